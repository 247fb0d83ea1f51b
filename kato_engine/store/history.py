"""The verdict store's file: a list of decisions that only ever grows."""

import json
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path

from kato_engine.base.files import private_path
from kato_engine.model.verdicts import TEXT_COLUMNS, Entry, time_stamp
from kato_engine.store.classes import SIGHTINGS_TABLE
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
FORMAT = Format("verdict store", int.from_bytes(b"Kato"), (_VERSION_1,))


_COLUMNS = ", ".join(Entry._fields)


def store_at(path: Path | None) -> SqliteFile:
    """The shared store at `path`, or the user's own."""
    if path is None:
        return SqliteFile(private_path("data") / "verdicts.db", FORMAT, private_in="data")
    return SqliteFile(path, FORMAT)


def in_order(entries: Iterable[Entry]) -> list[Entry]:
    """Oldest first, whatever the order in which stores were merged."""
    return sorted(entries, key=lambda entry: (entry.time, entry.uid))


def read_entries(transaction: Transaction, class_id: str, after: int = 0) -> list[Entry]:
    rows = transaction.rows(f"SELECT {_COLUMNS} FROM history WHERE class = ? AND number > ?", class_id, after)
    try:
        decoded = ((*row[:TEXT_COLUMNS], *map(json.loads, row[TEXT_COLUMNS:])) for row in rows)
        return [Entry.from_data(dict(zip(Entry._fields, row, strict=True))) for row in decoded]
    except (ValueError, TypeError) as error:
        raise DamagedRecordError from error


def classes_after(transaction: Transaction, number: int) -> set[str]:
    return {id_ for (id_,) in transaction.rows("SELECT class FROM history WHERE number > ?", number)}


def append(transaction: Transaction, class_id: str, entries: Iterable[Entry]) -> int:
    """Gives the number of entries that the store did not have yet."""
    statement = (
        f"INSERT INTO history (class, {_COLUMNS}) VALUES (?{', ?' * len(Entry._fields)}) "
        "ON CONFLICT (uid) DO NOTHING"
    )
    added = 0
    for entry in entries:
        values = list(entry.to_data().values())
        added += transaction.change(
            statement, class_id, *values[:TEXT_COLUMNS], *map(json.dumps, values[TEXT_COLUMNS:])
        )
    return added


def time_after(previous: Entry | None) -> str:
    """Now, unless a clock has gone wrong: a decision must sort after the one that it replaces."""
    now = datetime.now(UTC)
    if previous is not None:
        now = max(now, datetime.fromisoformat(previous.time) + timedelta(microseconds=1))
    return time_stamp(now)
