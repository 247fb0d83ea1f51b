"""Files in which the first release had made one class of two assignments, and two classes of one.

They hold the synthetic classes below, judged in this order: h1, h2, monday, friday, h3. The tables hold h1,
replaced by h2.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from kato_engine.store import sqlite_file
from tests.engine.export.test_database import counts, export, verdicts_by_class
from tests.engine.store.classes import TWELVE, among, judged, listed, second_files, twelve

CLASSES = {
    "h1": twelve(),
    "h2": twelve() | second_files(),
    "h3": twelve("colour"),
    "friday": among(twelve("colour"), TWELVE[6:]),
}
# What the first release lists.
LISTED = {
    "h1": [("s01", "s02", "confirmed", False), ("s07", "s08", "cleared", True)],
    "h2": [("s01", "s02", "confirmed", False), ("s07", "s08", "cleared", False)],
    "h3": [
        ("s01", "s02", "cleared", False),
        ("s01", "s12", "confirmed", False),
        ("s07", "s08", "confirmed", False),
    ],
    "friday": [
        ("s01", "s02", "cleared", True),
        ("s01", "s12", "confirmed", True),
        ("s07", "s08", "confirmed", False),
    ],
}


@pytest.fixture
def course(tmp_path, write_class):
    shutil.copytree(Path(__file__).parent / "version1-joined", tmp_path, dirs_exist_ok=True)
    for name, files in CLASSES.items():
        write_class(files, name)
    return tmp_path


def listings(course):
    return {name: listed(course / name, store=course / "verdicts.db") for name in CLASSES}


def test_every_folder_lists_what_it_did_and_reading_changes_nothing(course):
    before = (course / "verdicts.db").read_bytes()
    assert listings(course) == LISTED
    assert (course / "verdicts.db").read_bytes() == before


def test_a_store_that_cannot_be_written_opens_with_an_id_too(course, monkeypatch):
    def read_only(file, wait=None):
        return sqlite3.connect(f"{file.path.as_uri()}?mode=ro", uri=True, isolation_level=None)

    monkeypatch.setattr(sqlite_file.SqliteFile, "_connect", read_only)
    assert listed(course / "h1", store=course / "verdicts.db", id="hw1") == LISTED["h1"]


@pytest.mark.parametrize("name", ["h1", "h2"])
def test_the_two_assignments_are_apart_from_now_on(kato, course, name):
    judged(course / name, ("s01", "s02"), "cleared", store=course / "verdicts.db", reviewer="grader1")
    assert listings(course) == LISTED | {name: [("s01", "s02", "cleared", False), LISTED[name][1]]}
    with closing(sqlite3.connect(course / "verdicts.db")) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (2,)


@pytest.mark.parametrize("name", ["h1", "h2"])
def test_forgetting_one_leaves_the_other(kato, course, name):
    assert kato("forget", course / name, "--store", course / "verdicts.db", "--yes").exit_code == 0
    assert listings(course) == LISTED | {name: []}


def test_merging_the_store_loses_nothing(kato, course):
    old = (course / "verdicts.db").rename(course / "old.db")
    kato("merge", old, course / "h2.kato", "--into", course / "verdicts.db")
    assert listings(course) == LISTED
    assert " 0 decisions added" in kato("merge", old, "--into", course / "verdicts.db").stdout


def test_a_saved_run_with_the_key_of_another_assignment_does_not_join_it(kato, course):
    store = course / "own.db"
    judged(course / "h1", ("s03", "s04"), store=store)
    kato("merge", course / "h2.kato", "--into", store)
    assert listed(course / "h1", store=store) == [("s03", "s04", "confirmed", False)]
    assert listed(course / "h2", store=store) == LISTED["h2"]


def test_the_tables_take_more_and_keep_the_rows_of_the_other_assignment(course):
    url = f"sqlite:///{course}/tables.db"
    before = verdicts_by_class(url)
    export(url, judged(course / "h1", ("s03", "s04")))
    assert verdicts_by_class(url) == [("h1", "s03", "confirmed"), *before] and len(before) == 2
    for name in ("h2", "h1"):
        export(url, course / name)
    assert counts(url)[:3] == [2, 24, 132]
