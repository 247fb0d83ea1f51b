import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import LCSseq

from kato_engine import intake
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.options import Options
from kato_engine.scoring import lcs
from kato_engine.scoring.fingerprint import attributes
from kato_engine.scoring.text_tests import TextTests


@pytest.fixture
def read(write_class):
    def read_files(files, **settings):
        options = Options(source=write_class(files), **settings)
        return intake.read_class(options, intake.gather(options))

    return read_files


def scores(class_, a=0, b=1):
    tests = TextTests(class_)
    pair = np.array([a], np.int32), np.array([b], np.int32)
    return {name: values[0] for test in TEXT_TESTS for name, values in tests.score(test, *pair).items()}


def common(test, class_):
    found = lcs.common_text(test, *class_.submissions)
    return [
        [file.text[start:end] for file in submission.files for start, end in spans.get(file.path, ())]
        for submission, spans in zip(class_.submissions, found, strict=True)
    ]


def test_programs_are_compared_by_character_without_white_space(read):
    found = scores(read({"a.dl": "p(1).", "b.dl": "p( 1 ).\n\tq(2). "}))
    assert (found["lcs_program_ab"], found["lcs_program_ba"]) == (1, 0.5)
    assert found["lcs_by_statement"] == 0


def test_comments_and_unparsed_text_take_part(read):
    found = scores(read({"a.dl": "p. q((. %xy", "b.dl": "p."}))
    assert found["lcs_program_ab"] == 2 / 9


def test_different_letters_outside_ascii_stay_different(read):
    found = scores(read({"a.dl": "p. %äж€", "b.dl": "p. %öж語"}))
    assert found["lcs_program_ab"] == 4 / 6


def test_comments_are_joined_and_compared_by_word(read):
    class_ = read(
        {"a.dl": "%%%%\n% guess a colour\np. % then check", "b.dl": "% ---\n% guess, a pitch then\nq."}
    )
    found = scores(class_)
    assert (found["lcs_comments_ab"], found["lcs_comments_ba"]) == (2 / 5, 2 / 4)
    assert common("lcs_comments", class_) == [["a", "then"], ["a", "then"]]


def test_no_comments_gives_zero(read):
    found = scores(read({"a.dl": "p.", "b.dl": "p."}))
    assert (found["lcs_comments_ab"], found["lcs_comments_ba"], found["fingerprint"]) == (0, 0, 1)


STARTER = "% fill in the rest\n#maxint=9.\nnode(X) :- arc(X,Y).\n"


def test_starter_code_counts_nowhere(read):
    class_ = read({"_template/t.dl": STARTER, "a.dl": STARTER + "p. % mine", "b.dl": "p. % mine"})
    found = scores(class_)
    assert [found[f"lcs_{test}_{way}"] for test in ("program", "comments") for way in ("ab", "ba")] == [1] * 4
    assert common("lcs_program", class_) == [["p. % mine"], ["p. % mine"]]
    assert dict(attributes(class_.submissions[0]))["Rules"] == 1


def test_untouched_starter_code_scores_zero(read):
    assert set(scores(read({"_template/t.dl": STARTER, "a.dl": STARTER, "b.dl": STARTER})).values()) == {0}


def test_own_comment_inside_a_starter_rule_is_kept(read):
    class_ = read({"_template/t.dl": STARTER, "a.dl": "node(X) :- % mine\n arc(X,Y).", "b.dl": "p."})
    assert lcs.cleansed_text(class_.submissions[0]) == "%mine"


def test_long_programs_are_compared_by_statement(read, monkeypatch):
    monkeypatch.setattr(lcs, "MOST_CHARACTERS", 12)
    class_ = read({"a.dl": "p(1). p(2). p(3). p(4).", "b.dl": "p( 2 ). p(5)."})
    found = scores(class_)
    assert (found["lcs_program_ab"], found["lcs_program_ba"], found["lcs_by_statement"]) == (1 / 4, 1 / 2, 1)
    assert common("lcs_program", class_) == [["p(2)."], ["p( 2 )."]]


def test_fingerprint_counts(read):
    text = 'p(a,1). p(f(b),"s").\nq(X) v r(X) :- p(X,_). % why\n:- #count{Y : q(Y)} > 2.'
    class_ = read({"a.dl": text, "b.dl": text.replace(" :- ", ":-")})
    assert [value for _, value in attributes(class_.submissions[0])[2:]] == [len(text), 4, 2, 1, 3, 5, 2, 1]
    assert scores(class_)["fingerprint"] == 0.8  # the bytes and the size differ


def test_a_batch_equals_its_pairs(sample_corpus):
    options = Options(source=sample_corpus)
    class_ = intake.read_class(options, intake.gather(options))
    a, b = (side.astype(np.int32) for side in np.triu_indices(len(class_.submissions), 1))
    for test in TEXT_TESTS:
        for name, values in TextTests(class_).score(test, a, b).items():
            assert values[77] == scores(class_, a[77], b[77])[name]


@given(st.lists(st.integers(0, 3), max_size=60), st.lists(st.integers(0, 3), max_size=60))
def test_halving_finds_a_longest_common_subsequence(a, b):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lcs, "_MOST_TABLE_BITS", 8)
        blocks = lcs._common_blocks(a, b)
    places = [(i + step, j + step) for i, j, size in blocks for step in range(size)]
    assert len(places) == LCSseq.similarity(a, b)
    assert all(a[i] == b[j] for i, j in places)
    assert all(list(side) == sorted(set(side)) for side in zip(*places, strict=True))


INSTANCE = "% given\n" + "".join(f"edge({n},{n + 1}).\n" for n in range(101))
PROGRAMS = {f"{name}/a.lp": f"{name}(X) :- edge(X,_). % by {name}" for name in ("ada", "bob", "cy", "dee")}


def with_instance(holders=3, text=INSTANCE):
    return PROGRAMS | {path.replace("a.lp", "graph.lp"): text for path in list(PROGRAMS)[:holders]}


def test_a_file_of_facts_that_most_hold_leaves_the_text_tests_and_a_notice_names_it(read):
    without, class_ = read(PROGRAMS), read(with_instance())
    assert scores(class_) == scores(without)
    assert len(class_.submissions[0].own_statements) == 102
    (notice,) = class_.notices
    assert "graph.lp" in notice
    assert "--all-facts" in notice


@pytest.mark.parametrize(
    ("files", "settings"),
    [
        (with_instance(), {"all_facts": True}),
        (with_instance(holders=2), {}),
        (with_instance(text=INSTANCE + "node(X) :- edge(X,_)."), {}),
        (with_instance(text=INSTANCE.replace("edge(0,1).", "")), {}),
    ],
)
def test_other_files_stay_in_the_text_tests(read, files, settings):
    class_ = read(files, **settings)
    assert scores(class_)["lcs_program_ab"] > 0.95
    assert not class_.notices
