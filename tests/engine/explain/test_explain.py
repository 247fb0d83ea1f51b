from kato_engine.model.options import Options
from kato_engine.run import Run

MINE = """\
reach(X,Y) :- road(X,Y), % one step
    not closed(X,Y).
:- load(T,W), W > 40, heavy(T).
1 {use(T) : truck(T)} 2 :- day(D).
open(north).
"""
THEIRS = """\
open(north).
link(A,B) :- not closed(A,B), road(A,B).
:- load(T,W), 40 < W, light(T,W).
1 {use(T) : truck(T)} 3 :- day(D).
"""


def report_for(write_class, **others):
    files = {"a.lp": MINE, "b.lp": THEIRS} | {f"{id_}.lp": text for id_, text in others.items()}
    return Run(Options(source=write_class(files))).explain("a", "b")


def test_each_match_says_how_it_was_disguised(write_class):
    renamed, respelled, bounded, same = report_for(write_class).matches
    assert (renamed.first_level, renamed.a.line, renamed.b.line) == ("t4", 1, 2)
    assert renamed.predicates == (("reach", "link"),)
    assert renamed.variables == (("X", "A"), ("Y", "B"))
    assert "one step" not in renamed.a.text
    assert [match.first_level for match in (respelled, bounded, same)] == ["t3", "t1", "t1"]


def test_the_literals_that_differ_are_marked(write_class):
    _, respelled, bounded, same = report_for(write_class).matches
    assert [MINE[start:end] for start, end in respelled.a.differing] == ["heavy(T)"]
    assert [THEIRS[start:end] for start, end in respelled.b.differing] == ["light(T,W)"]
    assert [THEIRS[start:end] for start, end in bounded.b.differing] == ["1 {", " : ", "} 3"]
    assert same.a.differing == ()


def test_rarity_is_counted_and_said_in_words(write_class):
    report = report_for(write_class, c="open(north).", d="open(north). x :- y.")
    assert [match.holders for match in report.matches if match.full] == [("a", "b"), ("a", "b", "c", "d")]
    assert [match.common for match in report.matches if match.full] == [False, True]
    assert report.scores["t4_confidence"] == 1 - 2 / 11
    assert "too short to tell" in report.reasons[0] and "no other submission has" in report.reasons[1]


def test_rules_that_r_splits_are_the_same_only_if_all_their_parts_are(write_class):
    run = Run(Options(source=write_class({"a.lp": MINE, "b.lp": THEIRS})))
    (bounded,) = (match for match in run.explain("a", "b", "t5").matches if match.a.line == 4)
    assert 0.5 < bounded.strength < 1


def test_a_rule_that_many_have_in_another_form_says_how_few_write_it_this_way(write_class):
    files = {f"{id_}.lp": ":- p(X), q(X), X < 3." for id_ in "cde"}
    source = write_class(files | dict.fromkeys(("a.lp", "b.lp"), ":- p(Y), q(Y), not Y >= 3."))
    (match,) = Run(Options(source=source)).explain("a", "b").matches
    assert (len(match.holders), match.written_alike) == (5, 2)


def test_only_variables_that_were_typed_are_shown_as_renamed(write_class):
    mine = ":- near(A,B), #count{ S : sells(S,K), at(S,A) } > 0, #count{ U : sells(U,K), at(U,B) } > 0."
    theirs = ":- near(P,Q), #count{ R : sells(R,G), at(R,P) } >= 1, #count{ T : sells(T,G), at(T,Q) } >= 1."
    (match,) = (
        Run(Options(source=write_class({"a.lp": mine, "b.lp": theirs}))).explain("a", "b", "t5").matches
    )
    assert match.variables and all(a in mine and b in theirs for a, b in match.variables)


def test_a_rewritten_rule_is_shown_as_typed(write_class):
    source = write_class({"a.lp": ":- p(X), q(X), X < 3.", "b.lp": ":- p(Y), q(Y), not Y >= 3."})
    (match,) = Run(Options(source=source)).explain("a", "b", "t5").matches
    assert (match.full, match.first_level, match.b.text) == (True, "t5", ":- p(Y), q(Y), not Y >= 3.")


def test_a_constraint_that_goes_through_a_helper_is_matched_with_the_rule_of_that_helper(write_class):
    guess = "{ put(X,Y,N) : num(N) } = 1 :- cell(X,Y).\n"
    row, column = "put(X,Y,N), put(X,Z,N), Y != Z, hard(X)", "put(X,Y,N), put(Z,Y,N), X != Z"
    direct = f"{guess}:- {row}.\n:- {column}, N > 4.\n"
    routed = f"{guess}bad(row) :- {row}.\nbad(column) :- {column}, N > 3.\n:- bad(K).\n"
    report = Run(Options(source=write_class({"a.lp": direct, "b.lp": routed}))).explain("a", "b", "t5")
    _, same, edited = report.matches
    assert [(match.a.line, match.b.line) for match in (same, edited)] == [(2, 2), (3, 3)]
    assert same.full
    assert same.variables == ()
    assert [routed[start:end] for start, end in edited.b.differing] == ["N > 3"]
