"""The verdict store's file: a list of decisions that only ever grows."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from kato_engine.base.files import private_path
from kato_engine.model.verdicts import TEXT_COLUMNS, Entry, time_stamp
from kato_engine.store import arrangements
from kato_engine.store.classes import SIGHTINGS_TABLE, SIGHTINGS_VERSION_2, ClassTable
from kato_engine.store.regrouping import regroup_classes
from kato_engine.store.sqlite_file import DamagedRecordError, Format, SqliteFile, Transaction

_VERSION_1 = (
    SIGHTINGS_TABLE,
    """CREATE TABLE history (
        number INTEGER PRIMARY KEY AUTOINCREMENT, class TEXT NOT NULL, uid TEXT NOT NULL UNIQUE,
        exercise TEXT NOT NULL, a TEXT NOT NULL, b TEXT NOT NULL, reviewer TEXT NOT NULL,
        verdict TEXT NOT NULL, note TEXT NOT NULL, time TEXT NOT NULL, action TEXT NOT NULL,
        scores TEXT NOT NULL, files_a TEXT NOT NULL, files_b TEXT NOT NULL, settings TEXT NOT NULL)""",
    "CREATE INDEX history_by_pair ON history (class, exercise, a, b)",
)
_COLUMNS_1 = "uid, exercise, a, b, reviewer, verdict, note, time, action, scores, files_a, files_b, settings"
# Adds rulings and arrangements, and lets one decision be in several classes.
_VERSION_2 = (
    *SIGHTINGS_VERSION_2,
    "UPDATE sightings SET time = coalesce((SELECT max(time) FROM history WHERE class = sightings.class), '')",
    "ALTER TABLE history RENAME TO history_1",
    """CREATE TABLE history (
        number INTEGER PRIMARY KEY AUTOINCREMENT, class TEXT NOT NULL, uid TEXT NOT NULL,
        exercise TEXT NOT NULL, a TEXT NOT NULL, b TEXT NOT NULL, reviewer TEXT NOT NULL,
        verdict TEXT NOT NULL, note TEXT NOT NULL, time TEXT NOT NULL, action TEXT NOT NULL,
        scores TEXT NOT NULL, files_a TEXT NOT NULL, files_b TEXT NOT NULL, settings TEXT NOT NULL,
        final TEXT NOT NULL DEFAULT 'false', UNIQUE (class, uid))""",
    f"INSERT INTO history (number, class, {_COLUMNS_1}) SELECT number, class, {_COLUMNS_1} FROM history_1",
    "DROP TABLE history_1",
    partial(regroup_classes, ClassTable("history", _COLUMNS_1)),
    arrangements.CREATE_TABLE,
)
FORMAT = Format("verdict store", int.from_bytes(b"Kato"), (_VERSION_1, _VERSION_2))
_COLUMNS = ", ".join(Entry._fields)
TABLE = ClassTable("history", _COLUMNS, (arrangements.TABLE,), lambda row: (row["a"], row["b"]))


def store_at(path: Path | None) -> SqliteFile:
    """The shared store at `path`, or the user's own."""
    if path is None:
        return SqliteFile(private_path("data") / "verdicts.db", FORMAT, private_in="data")
    return SqliteFile(path, FORMAT)


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    """Each entry once, oldest first, whatever the order in which stores were merged."""
    return sorted({entry.uid: entry for entry in entries}.values(), key=lambda entry: (entry.time, entry.uid))


def read_entries(transaction: Transaction, class_id: str, after: int = 0) -> list[Entry]:
    """The entries of a class, from the row after the one numbered `after`."""
    rows = transaction.rows(f"SELECT {_COLUMNS} FROM history WHERE class = ? AND number > ?", class_id, after)
    try:
        decoded = ((*row[:TEXT_COLUMNS], *map(json.loads, row[TEXT_COLUMNS:])) for row in rows)
        return [Entry.from_data(dict(zip(Entry._fields, row, strict=True))) for row in decoded]
    except (ValueError, TypeError) as error:
        raise DamagedRecordError from error


def classes_after(transaction: Transaction, number: int) -> set[str]:
    """The classes that have gained entries since the row with this number."""
    return {id_ for (id_,) in transaction.rows("SELECT class FROM history WHERE number > ?", number)}


def append(transaction: Transaction, class_id: str, entries: Iterable[Entry]) -> int:
    """Adds entries to a class, and gives the number that it did not have yet."""
    statement = (
        f"INSERT INTO history (class, {_COLUMNS}) VALUES (?{', ?' * len(Entry._fields)}) "
        "ON CONFLICT (class, uid) DO NOTHING"
    )
    added = 0
    for entry in entries:
        values = list(entry.to_data().values())
        added += transaction.change(
            statement, class_id, *values[:TEXT_COLUMNS], *map(json.dumps, values[TEXT_COLUMNS:])
        )
    return added


def time_after(previous: Entry | arrangements.Arrangement | None) -> str:
    """Gives the time for a new decision: now, or just after the previous one if a clock has gone wrong.

    A decision must sort after the one that it replaces.
    """
    now = datetime.now(UTC)
    if previous is not None:
        now = max(now, datetime.fromisoformat(previous.time) + timedelta(microseconds=1))
    return time_stamp(now)
