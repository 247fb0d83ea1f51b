"""Files written by each released version must open whole, for ever. The samples are never regenerated.

The class in them is synthetic.
"""

import hashlib
import shlex
import shutil
from pathlib import Path

import pytest

from kato_engine.base.files import private_folder
from kato_engine.intake.settings import options_for
from kato_engine.model.options import Options
from kato_engine.saved_run.kato_file import read_saved_run
from kato_engine.store import recent
from tests.engine.store.classes import judged, opened

CURRENT = [
    ("ada", "ben", "confirmed", "same rules, renamed; café", "grader1", False),
    ("ada", "ben", "cleared", "", "grader2", False),
    ("ben", "cleo", "open", "team mates", "grader2", False),
]


@pytest.fixture
def samples(tmp_path):
    return shutil.copytree(Path(__file__).parent / "version1", tmp_path / "version1")


def current(verdicts):
    return [(row.a, row.b, row.verdict, row.note, row.reviewer, row.stale) for row in verdicts.current()]


def test_the_verdict_store_opens_whole_and_takes_more(samples):
    store = {"store": samples / "verdicts.db"}
    verdicts = opened(samples / "ferry", **store)
    assert current(verdicts) == CURRENT
    entries = verdicts.entries()
    assert [entry.action for entry in entries] == ["verdict", "verdict", "undo", "verdict", "note"]
    assert entries[0].scores["t4_ab"] == 1
    program = (samples / "ferry/ada/crossing.dl").read_bytes()
    assert entries[0].files_a.counted == {"crossing.dl": hashlib.sha256(program).hexdigest()}
    assert verdicts.settings_warning() is None
    assert len(opened(judged(samples / "ferry", **store), **store).entries()) == 6


def test_the_stored_class_is_known_by_its_rules_when_no_file_is_the_same(samples, kato):
    for path in (samples / "ferry").glob("*/crossing.dl"):
        path.write_text("% edited\n" + path.read_text().replace(":-", " :-\n"))
    store = samples / "verdicts.db"
    command = opened(samples / "ferry", store=store).lookalike_notice().partition("with: kato ")[2]
    assert kato(*shlex.split(command)).exit_code == 0
    assert current(opened(samples / "ferry", store=store)) == [(*row[:-1], True) for row in CURRENT]


def test_the_reviewer_state_and_recent_classes_open_whole(samples):
    for name in ("reviews.db", "recent.json"):
        shutil.copy(samples / name, private_folder("state"))
    verdicts = opened(samples / "ferry")
    assert (verdicts.load_state(), verdicts.draft("ben", "cleo")) == ({"technique": "t4"}, "half a note")
    assert recent.places() == ["/course/ferry"]


def test_the_saved_run_opens_whole(samples):
    saved = read_saved_run(samples / "ferry.kato")
    assert {s.id: [file.data for file in s.files] for s in saved.handin.submissions} == {
        id_: [(samples / "ferry" / id_ / "crossing.dl").read_bytes()] for id_ in ("ada", "ben", "cleo")
    }
    assert [file.data for file in saved.handin.starter] == [
        (samples / "ferry/_template/ports.dl").read_bytes()
    ]
    options = options_for(samples / "ferry")
    assert len(saved.settings) == 13
    assert saved.settings == {name: getattr(options, name) for name in saved.settings}
    ranking = saved.ranking
    assert (len(ranking), ranking.tested, ranking.pair_count, ranking.techniques) == (3, 3, 3, ("t1", "t4"))
    assert ranking.score("t4_ab", ranking.row_of(0, 1)) == 1
    assert current(opened(samples / "ferry.kato")) == CURRENT


def test_the_settings_file_opens_whole(samples):
    assert options_for(samples / "ferry") == Options(
        source=samples / "ferry",
        techniques=("t1", "t4"),
        include=("*.dl",),
        exclude=("draft*",),
        exercise="crossing",
        exercises=(("crossing", ("cross*.dl",)), ("fares", ("fare*.dl",))),
        dialect="dlv",
        threshold=0.9,
        cut=0.5,
        exhaustive=True,
        reviewer="grader1",
        jobs=1,
        no_cache=True,
        staff=("tutor",),
        teams=(("ben", "cleo"),),
        handed_out=("shore(X) :- port(X).",),
    )
