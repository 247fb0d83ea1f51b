"""Version 2 of the store, the reviewer's state and saved runs. The class is that of version 1, with an id."""

import shutil
from pathlib import Path

import pytest

from kato_engine.base.files import private_folder
from kato_engine.saved_run.kato_file import read_saved_run
from kato_engine.store.shared_marks import shared_marks
from tests.engine.store.classes import judged, opened

HERE = Path(__file__).parent
ID = "ferry-2026"
CURRENT = [
    ("chair", "confirmed", "heard both", False, True),
    ("grader1", "confirmed", "same rules", False, False),
    ("grader2", "cleared", "", False, False),
]


@pytest.fixture
def samples(tmp_path):
    shutil.copytree(HERE / "version1/ferry", tmp_path / "ferry")
    return shutil.copytree(HERE / "version2", tmp_path, dirs_exist_ok=True)


def current(verdicts):
    return [(row.reviewer, row.verdict, row.note, row.stale, row.final) for row in verdicts.current()]


def test_the_verdict_store_opens_whole_and_takes_more(samples):
    settings = {"store": samples / "verdicts.db", "id": ID}
    assert current(opened(samples / "ferry", **settings)) == CURRENT
    assert len(opened(judged(samples / "ferry", **settings), **settings).entries()) == 4


def test_the_verdict_store_has_the_deal_and_the_shared_marks(samples):
    verdicts = opened(samples / "ferry", store=samples / "verdicts.db", id=ID, graders=("grader1", "grader2"))
    assert [each.kind for each in verdicts.arranged] == ["dealt", "shared", "shared", "taken back", "given"]
    assert verdicts.deal([]).grader_of(("ada", "ben")) == "grader2"
    assert [mark.text for mark in shared_marks(verdicts.reviewed.options)] == ["bank(left)."]


def test_the_reviewer_state_opens_whole(samples):
    shutil.copy(samples / "reviews.db", private_folder("state"))
    verdicts = opened(samples / "ferry", id=ID)
    assert (verdicts.load_state(), verdicts.draft("ben", "cleo")) == ({"technique": "t4"}, "half a note")


def test_the_saved_run_opens_whole(samples):
    saved = read_saved_run(samples / "ferry.kato")
    assert (saved.class_id, sorted(saved.snapshot.identities)) == (
        f"id:{ID}",
        ["ada", "ben", "cleo", "tutor"],
    )
    assert saved.ranking.score("t4_ab", saved.ranking.row_of(0, 1)) == 1
    assert current(opened(samples / "ferry.kato")) == CURRENT


@pytest.mark.parametrize("version", ["version1", "version2"])
def test_a_saved_run_knows_whom_its_settings_name(version):
    assert read_saved_run(HERE / version / "ferry.kato").summary.mentioned == (
        ("ben",),
        ("cleo",),
        ("tutor",),
    )
