import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import combinations

import pytest

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.store import history
from kato_engine.store.review_state import ReviewState
from kato_engine.store.reviewed_class import ReviewedClass
from tests.engine.store.classes import STUDENTS, assignment, files_under, judged, listed, opened, program

PAIR = ("ada", "ben")


@pytest.fixture
def source(write_class):
    return write_class(assignment())


def test_a_verdict_records_who_when_why_the_scores_and_the_hashes(source):
    scores = {"evidence": 0.75, "t4_ab": float("nan")}
    opened(source, reviewer="kim").record([("ben", "ada")], "confirmed", "same typo", [scores])
    (entry,) = opened(source).history(*PAIR)
    assert (entry.a, entry.b, entry.reviewer, entry.note) == ("ada", "ben", "kim", "same typo")
    assert entry.scores == {"evidence": 0.75, "t4_ab": None}
    assert entry.files_a.counted == {"main.dl": hashlib.sha256(program("ada").encode()).hexdigest()}
    assert datetime.fromisoformat(entry.time).tzinfo == UTC


def test_nothing_is_overwritten_and_undo_goes_several_steps_back(source):
    verdicts = opened(source)
    first = verdicts.record([PAIR], "confirmed", "why")
    second = verdicts.record([PAIR], "cleared")
    assert [(row.verdict, row.note) for row in verdicts.current()] == [("cleared", "")]
    verdicts.undo(second)
    assert [(row.verdict, row.note) for row in verdicts.current()] == [("confirmed", "why")]
    verdicts.undo(first)
    assert listed(source) == []
    assert [(entry.verdict, entry.action) for entry in opened(source).history(*PAIR)] == [
        ("confirmed", "verdict"),
        ("cleared", "verdict"),
        ("confirmed", "undo"),
        ("open", "undo"),
    ]


def test_a_group_is_one_step(source):
    verdicts = opened(source)
    verdicts.record([PAIR], "cleared")
    step = verdicts.record(list(combinations(STUDENTS[:3], 2)), "confirmed")
    assert [row[2] for row in listed(source)] == ["confirmed"] * 3
    verdicts.undo(step)
    assert listed(source) == [(*PAIR, "cleared", False)]


@pytest.mark.parametrize("bad", [("ada", "nobody"), ("ada", "ada")])
def test_a_group_with_a_bad_pair_saves_nothing(source, bad):
    with pytest.raises(KatoError, match=bad[1]):
        opened(source).record([PAIR, bad], "confirmed")
    assert listed(source) == []


def test_a_note_or_an_undo_does_not_freshen_a_stale_verdict(source):
    judged(source)
    (source / "ada/main.dl").write_text(program("ada", rules=5))
    verdicts = opened(source)
    verdicts.annotate(*PAIR, "look again")
    assert listed(source) == [(*PAIR, "confirmed", True)]
    step = verdicts.record([PAIR], "confirmed")
    assert listed(source) == [(*PAIR, "confirmed", False)]
    verdicts.undo(step)
    assert listed(source) == [(*PAIR, "confirmed", True)]


def test_a_clock_that_goes_back_does_not_revive_an_old_verdict(source, monkeypatch):
    judged(source)

    class Past(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2001, 1, 1, tzinfo=tz)

    monkeypatch.setattr(history, "datetime", Past)
    assert listed(judged(source, verdict="cleared")) == [(*PAIR, "cleared", False)]


@pytest.mark.parametrize("note", ["'); DROP TABLE history; --", "żółć 漢字 🙂", "a\0b\nc", "bad byte \udcff"])
def test_any_note_comes_back_unchanged(source, note):
    assert opened(judged(source, note=note)).current()[0].note == note


def test_graders_see_each_other_and_their_disputes(source, tmp_path):
    kim, lee = (opened(source, store=tmp_path / "team.db", reviewer=name) for name in ("kim", "lee"))
    assert not lee.changed()
    kim.record([PAIR], "confirmed")
    assert len(lee.history(*PAIR)) == 1
    assert lee.changed() and not kim.changed()
    assert lee.by_pair()[PAIR].verdict == "confirmed"
    assert not lee.changed()
    step = lee.record([PAIR], "cleared")
    assert kim.by_pair()[PAIR].verdict == "disputed"
    assert [row.reviewer for row in kim.current()] == ["kim", "lee"]
    lee.undo(step)
    lee.annotate(*PAIR, "unsure")
    assert kim.by_pair()[PAIR].verdict == "confirmed"
    assert listed(source) == []


def test_a_grader_with_other_settings_is_told(source, tmp_path):
    store = tmp_path / "team.db"
    judged(source, store=store, reviewer="kim", staff=("dan",))
    assert opened(source, store=store, reviewer="lee", staff=("dan",), jobs=1).settings_warning() is None
    warning = opened(source, store=store, reviewer="lee", techniques=("pv",)).settings_warning()
    assert "kim" in warning
    assert "staff, techniques (t1,t2,t3,t4; yours: pv)" in warning


def test_trying_another_technique_alone_is_no_cause_for_a_warning(source):
    assert opened(judged(source), techniques=("pv",)).settings_warning() is None


def test_reading_creates_no_file(source, private_home, tmp_path):
    verdicts = opened(source, store=tmp_path / "team.db")
    assert (verdicts.current(), verdicts.load_state(), verdicts.draft(*PAIR)) == ([], {}, "")
    assert verdicts.save_draft(*PAIR, "")
    assert listed(source) == []
    assert files_under(private_home) == []
    assert not (tmp_path / "team.db").exists()


def test_a_verdict_is_on_the_files_that_were_open_though_the_folder_changes(source, write_class):
    verdicts = opened(source)
    write_class(assignment("colour"))
    verdicts.record([PAIR], "confirmed")
    assert listed(source) == []
    assert listed(write_class(assignment(), "kept")) == [(*PAIR, "confirmed", False)]


def test_one_object_serves_several_threads(source):
    verdicts = opened(source)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda pair: verdicts.record([pair], "cleared"), combinations(STUDENTS, 2)))
    assert len(verdicts.current()) == len(listed(source)) == 6


def test_drafts_and_state_are_private_and_follow_the_class(source, tmp_path, write_class):
    store = tmp_path / "team.db"
    verdicts = opened(source, store=store, reviewer="kim")
    assert verdicts.save_draft("ben", "ada", "half a thou")
    assert verdicts.save_state({"technique": "t3"})
    moved = source.rename(tmp_path / "moved")
    assert opened(moved, store=store, reviewer="kim").draft(*PAIR) == "half a thou"
    unread = ReviewedClass(Options(source=moved, reviewer="kim"), None)
    assert ReviewState(unread).load_state() == {"technique": "t3"}
    assert opened(moved, store=store, reviewer="lee").draft(*PAIR) == ""
    assert opened(write_class(assignment("colour")), reviewer="kim").load_state() == {}
    assert not store.exists()


def test_state_that_cannot_be_saved_stops_nothing(source, private_home):
    (private_home / "state").write_text("in the way")
    verdicts = opened(source)
    assert not verdicts.save_state({"row": 3})
    assert verdicts.load_state() == {}
    assert listed(judged(source)) == [(*PAIR, "confirmed", False)]


@pytest.mark.parametrize(
    ("verdicts", "kept"),
    [
        (["cleared", "cleared"], True),
        (["open", "confirmed"], True),
        (["cleared", "open", "cleared"], True),
        (["cleared", "confirmed"], False),
        (["cleared", "open", "confirmed"], False),
    ],
)
def test_a_note_never_moves_to_the_opposite_verdict(source, verdicts, kept):
    store = opened(judged(source, verdict=verdicts[0], note="independent"))
    for verdict in verdicts[1:]:
        step = store.record([PAIR], verdict)
    assert (store.current()[0].note, step.left_a_note_behind) == ("independent" * kept, not kept)


@pytest.mark.parametrize("grader", ["kim", "lee"])
def test_a_verdict_on_a_cluster_leaves_pairs_that_were_judged_otherwise(source, grader):
    judged(source, verdict="cleared", note="independent", reviewer=grader)
    verdicts = opened(source, reviewer="kim")
    step = verdicts.record(list(combinations(STUDENTS[:3], 2)), "confirmed", leave_opposed=True)
    assert step.pairs == [("ada", "cleo"), ("ben", "cleo")]
    assert [(row.verdict, row.note) for row in verdicts.by_pair()[PAIR].rows] == [("cleared", "independent")]


def standing(verdicts):
    found = verdicts.by_pair()[PAIR]
    return found.verdict, found.ruling and (found.ruling.reviewer, found.ruling.note)


def test_a_ruling_stands_until_another_ruling(source):
    kim, lee = (opened(source, reviewer=name) for name in ("kim", "lee"))
    kim.record([PAIR], "confirmed", "same typo")
    lee.record([PAIR], "cleared")
    kim.record([PAIR], "confirmed", final=True)
    lee.record([PAIR], "cleared", "still not convinced")
    kim.record([PAIR], "cleared")
    assert standing(lee) == ("confirmed", ("kim", "same typo"))
    note = kim.annotate(*PAIR, "heard both")
    overruled = lee.record([PAIR], "cleared", "appeal", final=True)
    assert standing(kim) == ("cleared", ("lee", "appeal"))
    lee.undo(overruled)
    assert standing(kim) == ("confirmed", ("kim", "heard both"))
    kim.undo(note)
    assert standing(kim) == ("confirmed", ("kim", "same typo"))
    lee.record([PAIR], "open", final=True)
    assert standing(kim) == ("cleared", None)
    assert len(kim.history(*PAIR)) == 10


def test_a_ruling_travels_with_a_saved_run_and_a_merge(kato, source, tmp_path):
    judged(judged(source, reviewer="kim"), verdict="cleared", reviewer="lee")
    result = kato("verdict", source, *PAIR, "cleared", "--final", "--reviewer", "prof")
    assert "as a ruling" in result.stdout and "disputed" not in result.stderr
    assert "ruling of prof" in kato("verdict", source, *PAIR, "confirmed", "--reviewer", "kim").stderr
    listing = kato("verdicts", source).stdout
    assert "confirmed (overruled)" in listing and "cleared (final)" in listing
    kato("export", source, "--output", tmp_path / "run.kato")
    kato("merge", tmp_path / "run.kato", "--into", tmp_path / "team.db")
    assert standing(opened(source, store=tmp_path / "team.db")) == ("cleared", ("prof", ""))
