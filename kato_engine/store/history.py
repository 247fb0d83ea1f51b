"""The verdict store's file: a list of decisions that only ever grows."""

import json
import math
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from kato_engine.files import private_path
from kato_engine.store.classes import SIGHTINGS_TABLE
from kato_engine.store.sqlite_file import DamagedRecordError, Format, SqliteFile, Transaction

CONFIRMED, CLEARED, OPEN, DISPUTED = "confirmed", "cleared", "open", "disputed"
VERDICTS = (CONFIRMED, CLEARED, OPEN)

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


class JudgedFiles(NamedTuple):
    """A submission's files at the time of a decision."""

    counted: dict[str, str]  # path -> SHA-256
    others: list[str]  # SHA-256 of those that the settings left out


class Entry(NamedTuple):
    """One decision of one reviewer on one pair, with a < b. The latest is the current one."""

    uid: str  # the same in every store that the entry is merged into
    exercise: str
    a: str
    b: str
    reviewer: str
    verdict: str
    note: str
    time: str  # ISO 8601 in UTC, to the microsecond
    action: str  # "verdict", "note" or "undo"
    scores: dict[str, float | None]
    files_a: JudgedFiles
    files_b: JudgedFiles
    settings: dict[str, str]

    def to_data(self) -> dict[str, Any]:
        return self._asdict() | {"files_a": self.files_a._asdict(), "files_b": self.files_b._asdict()}

    @classmethod
    def from_data(cls, data: Any) -> "Entry":
        """Raises ValueError unless `data` is what to_data gives."""
        try:
            files = {side: JudgedFiles(**data[side]) for side in ("files_a", "files_b")}
            entry = cls(**(data | files))
            texts = [*entry[:_TEXT_COLUMNS], *entry.settings.values()]
            for counted, others in files.values():
                texts += [*counted.values(), *others]
            if (
                all(isinstance(text, str) for text in texts)
                and all(score is None or math.isfinite(score) for score in entry.scores.values())
                and entry.verdict in VERDICTS
                and entry.a < entry.b
                and _stamp(datetime.fromisoformat(entry.time)) == entry.time < "9999"
            ):
                return entry
        except (KeyError, TypeError, AttributeError, OverflowError):
            pass
        raise ValueError("a verdict in it is malformed")


_TEXT_COLUMNS = Entry._fields.index("scores")  # the rest are JSON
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
        decoded = ((*row[:_TEXT_COLUMNS], *map(json.loads, row[_TEXT_COLUMNS:])) for row in rows)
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
            statement, class_id, *values[:_TEXT_COLUMNS], *map(json.dumps, values[_TEXT_COLUMNS:])
        )
    return added


def time_after(previous: Entry | None) -> str:
    """Now, unless a clock has gone wrong: a decision must sort after the one that it replaces."""
    now = datetime.now(UTC)
    if previous is not None:
        now = max(now, datetime.fromisoformat(previous.time) + timedelta(microseconds=1))
    return _stamp(now)


def _stamp(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
