"""The classes that a store knows, and which of them a source is."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from kato_engine.model.snapshot import Snapshot
from kato_engine.store.same_class import Likeness, is_same_work, likeness
from kato_engine.store.sqlite_file import DamagedRecordError, Transaction

SIGHTINGS_TABLE = """CREATE TABLE sightings (
    class TEXT NOT NULL, place TEXT NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL,
    snapshot TEXT NOT NULL, PRIMARY KEY (class, place, digest))"""
_KEPT_PER_PLACE = 3


@dataclass(frozen=True)
class Sighting:
    """A class as it was seen in one place."""

    name: str
    place: str
    snapshot: Snapshot
    class_id: str = ""  # where another store or a saved run has named it already

    @property
    def proposed_id(self) -> str:
        return self.class_id or self.snapshot.digest


def place_of(source: Path) -> str:
    return os.path.realpath(source)


def sightings(transaction: Transaction, apart_from: str | None = None) -> list[Sighting]:
    rows = transaction.rows(
        "SELECT name, place, snapshot, class FROM sightings WHERE class IS NOT ? ORDER BY rowid", apart_from
    )
    try:
        return [
            Sighting(name, place, Snapshot.from_data(json.loads(text)), id_)
            for name, place, text, id_ in rows
        ]
    except (ValueError, TypeError) as error:
        raise DamagedRecordError from error


def matching_classes(known: list[Sighting], seen: Sighting) -> list[str]:
    """The ids of the known classes that `seen` may be, the likeliest first."""
    best: dict[str, tuple[bool, Likeness]] = {}
    for then in known:
        same_place = bool(seen.place) and then.place == seen.place
        found = likeness(then.snapshot, seen.snapshot, same_place)
        named = then.class_id == seen.class_id
        if found or named:
            score = (named, found or Likeness(0, 0))
            best[then.class_id] = max(score, best.get(then.class_id, score))
    return sorted(best, key=best.__getitem__, reverse=True)


def find_class(transaction: Transaction, seen: Sighting) -> str | None:
    exact = transaction.rows(
        "SELECT class FROM sightings WHERE class = ?1 OR digest = ?2 ORDER BY class != ?1, rowid LIMIT 1",
        seen.proposed_id,
        seen.snapshot.digest,
    )
    if exact:
        return str(exact[0][0])
    return next(iter(matching_classes(sightings(transaction), seen)), None)


def find_classes(transaction: Transaction, seen: Sighting) -> list[str]:
    """The class, and then those that were judged apart and are parts of it, such as two tutors' groups."""
    main = find_class(transaction, seen)
    if main is None:
        return []
    found = [main]
    for then in sightings(transaction, apart_from=main):
        if then.class_id not in found and is_same_work(then.snapshot, seen.snapshot):
            found.append(then.class_id)
    return found


def enrol(transaction: Transaction, seen: Sighting, class_id: str | None = None) -> str:
    """Notes the sighting, so that a class that changes bit by bit stays known. Gives the class's id."""
    class_id = class_id or find_class(transaction, seen) or seen.proposed_id
    here = (class_id, seen.place)
    query = "SELECT 1 FROM sightings WHERE class = ? AND place = ? AND digest = ?"
    if not transaction.rows(query, *here, seen.snapshot.digest):
        text = json.dumps(seen.snapshot.to_data(), separators=(",", ":"))
        transaction.change(
            "INSERT INTO sightings VALUES (?, ?, ?, ?, ?)", *here, seen.name, seen.snapshot.digest, text
        )
        transaction.change(
            "DELETE FROM sightings WHERE rowid IN (SELECT rowid FROM sightings "
            "WHERE class = ? AND place = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?)",
            *here,
            _KEPT_PER_PLACE,
        )
    return class_id
