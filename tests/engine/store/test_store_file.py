"""Permissions, and stores that are full, locked, read-only, damaged, foreign, newer or older."""

import os
import resource
import sqlite3
import stat
import subprocess
import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from kato_engine.errors import KatoError
from kato_engine.store import history, sqlite_file
from kato_engine.store.sqlite_file import SqliteFile
from tests.engine.store.classes import assignment, judged, listed, opened

FIRST = [("ada", "ben", "confirmed", False)]


@pytest.fixture
def source(write_class):
    return write_class(assignment())


@pytest.fixture
def store(source, tmp_path):
    judged(source, store=tmp_path / "team.db")
    return tmp_path / "team.db"


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def change(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        connection.execute(statement)


def test_the_private_store_is_closed_to_others(source):
    verdicts = opened(judged(source))
    assert (mode(verdicts.path), mode(verdicts.path.parent)) == (0o600, 0o700)


@pytest.mark.parametrize(
    ("folder_mode", "expected"), [(0o755, 0o600), (0o2770, 0o660), (0o770, 0o660), (0o1777, 0o600)]
)
def test_a_shared_store_is_open_to_the_group_of_its_folder_at_most(source, tmp_path, folder_mode, expected):
    folder = tmp_path / "course"
    folder.mkdir()
    folder.chmod(folder_mode)
    judged(source, store=folder / "a b?#%.db")
    assert mode(folder / "a b?#%.db") == expected


def test_a_missing_folder_is_named(source, tmp_path):
    with pytest.raises(KatoError, match=r"nowhere/team\.db.*Create its folder"):
        judged(source, store=tmp_path / "nowhere/team.db")


def test_a_locked_store_is_reported_and_works_again_later(source, store, monkeypatch):
    monkeypatch.setattr(sqlite_file, "LOCK_WAIT_SECONDS", 0.05)
    verdicts = opened(source, store=store)
    for lock in ("BEGIN EXCLUSIVE", "BEGIN"):  # a reader lets everything through but the commit
        with closing(sqlite3.connect(store, isolation_level=None)) as other:
            other.execute(lock)
            other.execute("SELECT * FROM history").fetchall()
            with pytest.raises(KatoError, match=r"locked.*Nothing was saved"):
                verdicts.record([("cleo", "dan")], "cleared")
            assert not verdicts.changed()
        assert len(verdicts.current()) == 1
    verdicts.record([("cleo", "dan")], "cleared")
    assert len(listed(source, store=store)) == 2


def test_a_full_disk_is_reported_and_loses_nothing(source, store):
    verdicts = opened(source, store=store)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (store.stat().st_size, limits[1]))
    try:
        with pytest.raises(KatoError, match=r"disk is full.*Nothing was saved"):
            verdicts.record([("cleo", "dan")], "cleared", "long " * 50_000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert len(verdicts.current()) == 1
    assert listed(source, store=store) == FIRST


WITHOUT_PRIVILEGE = """
import os, sys
from kato_engine.errors import KatoError
from kato_engine.store import history
from pathlib import Path
import urllib.parse  # pathlib loads it late, and Python may lie where the other user cannot read
store = history.store_at(Path(sys.argv[1]))
if os.getuid() == 0:  # root may write anywhere
    os.setuid(65534)
with store.reading() as transaction:
    print(transaction.rows("SELECT verdict FROM history"))
try:
    with store.writing() as transaction:
        transaction.change("DELETE FROM history")
except KatoError as error:
    print(error)
"""


def test_a_read_only_store_can_be_read_and_refuses_a_verdict(source):
    with tempfile.TemporaryDirectory() as name:  # pytest's own folders are closed to other users
        store = Path(name) / "team.db"
        judged(source, store=store)
        store.chmod(0o444)
        store.parent.chmod(0o555)
        ran = subprocess.run([sys.executable, "-c", WITHOUT_PRIVILEGE, store], capture_output=True, text=True)
        store.parent.chmod(0o700)
        assert listed(source, store=store) == FIRST
    assert "[('confirmed',)]" in ran.stdout, ran.stderr
    assert "read-only" in ran.stdout and "Nothing was saved" in ran.stdout


KILLED_DURING_A_COMMIT = """
import os, pwd, sys
from kato_engine.errors import KatoError
from kato_engine.store import history
from pathlib import Path
import urllib.parse
store = history.store_at(Path(sys.argv[1]))

def as_user(user, work):
    if os.fork() == 0:
        os.setgroups([4242])
        os.setgid(user)
        os.setuid(user)
        try:
            work()
        except KatoError as error:
            print(error, flush=True)
        os._exit(0)
    os.wait()

def die():
    with store.writing() as transaction:
        transaction.change("PRAGMA cache_size = 1")  # so that pages reach the file before the commit
        transaction.change("UPDATE history SET note = hex(zeroblob(200000))")
        os._exit(0)

def read():
    with store.reading() as transaction:
        print(transaction.rows("SELECT verdict, note FROM history"), flush=True)

for user, work in ((60001, die), (60002, read), (60001, read), (60002, read)):
    as_user(user, work)
"""


@pytest.mark.skipif(os.getuid() != 0, reason="only root can act as two users")
@pytest.mark.parametrize("folder_mode", [0o770, 0o2770, 0o3770])
def test_the_journal_of_a_killed_colleague_is_cleared_or_named(source, folder_mode):
    with tempfile.TemporaryDirectory() as name:
        store = Path(name) / "team.db"
        os.chown(name, 0, 4242)
        store.parent.chmod(folder_mode)
        judged(source, store=store)
        ran = subprocess.run(
            [sys.executable, "-c", KILLED_DURING_A_COMMIT, store], capture_output=True, text=True
        )
    colleague, *afterwards = ran.stdout.splitlines()
    assert afterwards == ["[('confirmed', '')]"] * 2, ran.stderr
    if folder_mode == 0o2770:
        assert colleague == afterwards[0]
    else:
        assert f"{store}-journal" in colleague and "user 60001" in colleague


def test_a_commit_waits_for_the_disk(store):
    """Killing a writer cannot show this: only a power cut loses what was not synced."""
    with history.store_at(store).writing() as transaction:
        assert transaction.rows("PRAGMA synchronous") == [(3,)]  # EXTRA
        assert transaction.rows("PRAGMA journal_mode") == [("delete",)]


def test_a_change_is_seen_in_a_store_that_had_been_quiet(source, store, monkeypatch):
    monkeypatch.setattr(sqlite_file, "_COARSEST_FILE_TIME_SECONDS", -1)
    verdicts = opened(source, store=store)
    assert not verdicts.changed()
    judged(source, ("cleo", "dan"), note="long " * 5000, store=store)
    assert verdicts.changed() and len(verdicts.current()) == 2


def foreign_database(path):
    path.unlink()
    change(path, "CREATE TABLE grades (id)")


def overwrite_pages(path):
    data = path.read_bytes()
    path.write_bytes(data[:8192] + b"\xa5" * (len(data) - 8192))


HARMS = {
    "text": (lambda path: path.write_text("a,b,verdict\n" * 50), "not a Kato verdict store"),
    "one byte": (lambda path: path.write_text("\n"), "not a Kato verdict store"),
    "foreign": (foreign_database, "not a Kato verdict store"),
    "cut short": (lambda path: os.truncate(path, 9000), "damaged"),
    "overwritten": (overwrite_pages, "damaged"),
    "table gone": (lambda path: change(path, "DROP TABLE history"), "damaged"),
    "bad row": (lambda path: change(path, "UPDATE history SET files_a = '[1'"), "damaged"),
    "newer": (lambda path: change(path, "PRAGMA user_version = 99"), "newer Kato"),
}


@pytest.mark.parametrize("harm", HARMS)
def test_an_unsound_store_is_reported_and_left_untouched(source, store, harm):
    do_harm, message = HARMS[harm]
    do_harm(store)
    before = store.read_bytes()
    with pytest.raises(KatoError, match=message) as raised:
        judged(source, store=store)
    assert str(store) in str(raised.value)
    assert store.read_bytes() == before


def test_damage_in_the_middle_of_a_review_is_not_written_over(source, store):
    verdicts = opened(source, store=store)
    store.write_text("oops\n" * 100)
    with pytest.raises(KatoError, match="untouched"):
        verdicts.record([("cleo", "dan")], "cleared")
    assert store.read_text() == "oops\n" * 100


def test_a_store_that_is_swapped_in_the_middle_of_a_review_is_read_afresh(source, store, tmp_path):
    verdicts = opened(source, store=store)
    judged(source, ("cleo", "dan"), store=tmp_path / "other.db")
    (tmp_path / "other.db").replace(store)
    assert verdicts.changed()
    assert [row.a for row in verdicts.current()] == ["cleo"]


def test_an_empty_file_is_an_empty_store(source, tmp_path):
    (tmp_path / "team.db").touch()
    assert listed(source, store=tmp_path / "team.db") == []
    assert listed(judged(source, store=tmp_path / "team.db"), store=tmp_path / "team.db") == FIRST


def later_format(*statements):
    return replace(history.FORMAT, migrations=(*history.FORMAT.migrations, statements))


def test_an_older_store_is_read_as_it_is_and_migrated_on_the_first_write(store):
    file = SqliteFile(store, later_format("ALTER TABLE history ADD COLUMN mood TEXT DEFAULT 'calm'"))
    before = store.read_bytes()
    with file.reading() as transaction:
        assert transaction.rows("SELECT verdict, mood FROM history") == [("confirmed", "calm")]
    assert store.read_bytes() == before
    with file.writing() as transaction:
        transaction.change("UPDATE history SET mood = 'glad'")
    with closing(sqlite3.connect(store)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (history.FORMAT.version + 1,)


def test_a_migration_that_fails_changes_nothing(store):
    before = store.read_bytes()
    with (
        pytest.raises(KatoError),
        SqliteFile(store, later_format("DROP TABLE history", "nonsense")).writing(),
    ):
        pass
    assert store.read_bytes() == before
