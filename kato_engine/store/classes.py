"""The classes in a store's file: reads them, and notes which of them a source is."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from kato_engine.model.snapshot import Snapshot
from kato_engine.model.verdicts import time_stamp
from kato_engine.store.same_class import Comparison, KnownClass, Sighting, key_for, recognise
from kato_engine.store.sqlite_file import DamagedRecordError, Transaction

SIGHTINGS_TABLE = """CREATE TABLE sightings (
    class TEXT NOT NULL, place TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL,
    snapshot TEXT NOT NULL, PRIMARY KEY (class, place, digest))"""
SIGHTINGS_VERSION_2 = (
    "ALTER TABLE sightings ADD COLUMN time TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE sightings ADD COLUMN superseded INTEGER NOT NULL DEFAULT 0",
)
_KEPT_PER_PLACE = 3


class ClassTable(NamedTuple):
    """The table in which a file keeps its rows about classes."""

    name: str
    columns: str  # all but `class` and a row number
    beside: "tuple[ClassTable, ...]" = ()  # further tables, whose rows go wherever the class goes
    students_in: Callable[[Mapping[str, Any]], Iterable[str]] = lambda _: ()  # whom a row is about

    def copy(self, transaction: Transaction, key: str, to: str, without: Collection[str] = ()) -> None:
        """Gives a class the rows of another that it lacks, except those about the students in `without`."""
        for name, columns, _, students_in in (self, *self.beside):
            fields = columns.split(", ")
            insert = f"INSERT OR IGNORE INTO {name} (class, {columns}) VALUES (?{', ?' * len(fields)})"
            for row in transaction.rows(f"SELECT {columns} FROM {name} WHERE class = ? ORDER BY rowid", key):
                if not any(id_ in without for id_ in students_in(dict(zip(fields, row, strict=True)))):
                    transaction.change(insert, to, *row)

    def move(self, transaction: Transaction, key: str, to: str) -> None:
        """Makes one class part of another."""
        self.copy(transaction, key, to)
        transaction.change("UPDATE OR IGNORE sightings SET class = ? WHERE class = ?", to, key)
        self.drop(transaction, key)

    def drop(self, transaction: Transaction, key: str) -> None:
        """Deletes a class with all of its rows."""
        for table in (*self.names, "sightings"):
            transaction.change(f"DELETE FROM {table} WHERE class = ?", key)

    @property
    def names(self) -> list[str]:
        return [table.name for table in (self, *self.beside)]


def known_classes(transaction: Transaction, key: str | None = None) -> list[KnownClass]:
    """Every class of the file, or the one with this key."""
    rows = transaction.rows(
        "SELECT class, name, place, snapshot, time, superseded FROM sightings "
        "WHERE ?1 IS NULL OR class = ?1 ORDER BY rowid",
        key,
    )
    grouped: dict[str, list[Sighting]] = {}
    try:
        for class_key, name, place, text, time, superseded in rows:
            snapshot = Snapshot.from_data(json.loads(text))
            grouped.setdefault(class_key, []).append(Sighting(name, place, snapshot, time, bool(superseded)))
    except (ValueError, TypeError) as error:
        raise DamagedRecordError from error
    return [KnownClass(class_key, tuple(sightings)) for class_key, sightings in grouped.items()]


def named_class(known: Sequence[KnownClass], handle: str) -> KnownClass | None:
    """The class with this id, or with this short key as Kato prints it."""
    found = [each for each in known if handle in (each.handle, each.key)]
    return found[0] if len(found) == 1 else None


def enrol(
    transaction: Transaction, table: ClassTable, seen: KnownClass, apart_from: Collection[str] = ()
) -> str:
    """Gives the key of the source's class, which is created, given its id or joined from groups as needed.

    The sightings are noted, so that a class that changes bit by bit stays known.
    """
    known = known_classes(transaction)
    found = recognise([each for each in known if each.key not in apart_from], seen)
    key = key_for(seen, found, {each.key for each in known})
    for each in found.own:
        if each.key != key:
            table.move(transaction, each.key, key)
    for each in found.copied:
        table.copy(transaction, each.key, key, without=Comparison(each, seen).strangers)
        for sighting in seen.sightings:
            leave_place(transaction, each.key, sighting.place)
    for sighting in seen.sightings:
        _note(transaction, key, sighting)
    return key


def leave_place(transaction: Transaction, key: str, place: str) -> None:
    """Forgets that a class was in a place. What it looked like there still tells who belongs to it."""
    transaction.change(
        "UPDATE OR REPLACE sightings SET place = '', superseded = 1 WHERE class = ? AND place = ?", key, place
    )


def supersede(transaction: Transaction, place: str, by: str = "") -> None:
    """Notes that the classes which were seen in a place, other than `by`, are no longer there."""
    transaction.change(
        "UPDATE sightings SET superseded = 1 WHERE place = ? AND class != ? AND NOT superseded", place, by
    )


def _note(transaction: Transaction, key: str, seen: Sighting) -> None:
    """Records a sighting of a class.

    A sighting without a time is of this moment; the others come from another store.
    """
    text = json.dumps(seen.snapshot.to_data(), separators=(",", ":"))
    row = (key, seen.place, seen.snapshot.digest)
    last = transaction.rows(
        "SELECT class, snapshot, superseded, time FROM sightings WHERE place = ? "
        "ORDER BY time DESC, rowid DESC LIMIT 1",
        seen.place,
    )
    is_there = transaction.rows("SELECT 1 FROM sightings WHERE class = ? AND place = ? AND digest = ?", *row)
    if (seen.time and is_there) or (last and last[0][:3] == (key, text, 0)):
        return
    time = seen.time or max(time_stamp(datetime.now(UTC)), last[0][3] if last else "")
    superseded = seen.superseded or bool(last and last[0][0] != key and last[0][3] > time)
    if not superseded:
        supersede(transaction, seen.place, by=key)
    transaction.change(
        "INSERT OR REPLACE INTO sightings VALUES (?, ?, ?, ?, ?, ?, ?)",
        *(key, seen.place, seen.name, seen.snapshot.digest, text, time, superseded),
    )
    transaction.change(
        "DELETE FROM sightings WHERE rowid IN (SELECT rowid FROM sightings "
        "WHERE class = ? AND place = ? ORDER BY time DESC, rowid DESC LIMIT -1 OFFSET ?)",
        *(key, seen.place, _KEPT_PER_PLACE),
    )
