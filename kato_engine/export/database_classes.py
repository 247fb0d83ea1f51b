"""Finds the class of an export among those in a database, by the rule of the verdict store."""

import hashlib
import json
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple

from sqlalchemy import Connection, select

from kato_engine.export.database_tables import LONGEST_KEY, Tables
from kato_engine.export.rows import PairRows
from kato_engine.export.saving import anonymous_class_id
from kato_engine.model.snapshot import Snapshot
from kato_engine.store.same_class import ID_PREFIX, Comparison, KnownClass, Sighting, key_for, recognise
from kato_engine.store.same_work import few_enough_changed
from kato_engine.store.verdicts import Verdicts


class Placed(NamedTuple):
    """Where an export's rows go."""

    class_id: str
    outside: Collection[str]  # students whom the class has and the source does not; their rows stay


def place_class(connection: Connection, tables: Tables, pairs: PairRows, verdicts: Verdicts) -> Placed:
    """Gives the export its class, and notes what the class looks like."""
    seen = _as_exported(pairs, verdicts)
    (sighting,) = seen.sightings
    known = _known(connection, tables)
    apart = [each.key for each in known if _holds_other_work(connection, tables, each, seen, pairs)]
    found = recognise([each for each in known if each.key not in apart], seen)
    # A hashed place cannot be looked for, so a first id takes over only a class that was nowhere else.
    own = [each for each in found.own if each.id or not seen.id or each.places == [sighting.place]]
    key = key_for(seen, found._replace(own=own), {each.key for each in known})
    for each in own:
        if each.key != key:
            _rename(connection, tables, each.key, key)

    ids = {pairs.summary.submissions[index].id for index in pairs.members}
    earlier = [s.snapshot for each in own for s in each.sightings if s.place == sighting.place]
    snapshot = Snapshot.combined([*(earlier if pairs.limited else ()), sighting.snapshot.only(ids)])
    table = tables.sightings
    connection.execute(table.delete().where(table.c.class_id == key, table.c.place == sighting.place))
    for each in known:
        if each.key in apart and len(each.sightings) > 1:
            connection.execute(table.delete().filter_by(class_id=each.key, place=sighting.place))
    row = {"class_id": key, "place": sighting.place, "snapshot": json.dumps(snapshot.to_data())}
    connection.execute(table.insert(), [row])
    return Placed(key, {id_ for each in own for id_ in Comparison(each, seen).outside})


def _as_exported(pairs: PairRows, verdicts: Verdicts) -> KnownClass:
    real, mask, key = verdicts.reviewed.sighting, pairs.mask, verdicts.class_id
    snapshot = Snapshot(real.snapshot.submissions, identities=real.snapshot.identities)
    if mask.enabled:
        snapshot = Snapshot({mask.id(id_): files for id_, files in real.snapshot.submissions.items()})
        key = ID_PREFIX * key.startswith(ID_PREFIX) + anonymous_class_id(key, mask)
    elif len(key) > LONGEST_KEY or not key.isprintable():
        key = ID_PREFIX + _hash(key)[:32]
    return KnownClass(key, (Sighting("", _hash(real.place), snapshot),))


def _hash(text: str) -> str:
    return hashlib.sha256(json.dumps(text).encode()).hexdigest()


def _known(connection: Connection, tables: Tables) -> list[KnownClass]:
    grouped: dict[str, list[Sighting]] = {}
    table = tables.sightings
    for class_id, place, text in connection.execute(select(table).order_by(*table.primary_key)).all():
        with suppress(ValueError, TypeError):
            sighting = Sighting("", place, Snapshot.from_data(json.loads(text)))
            grouped.setdefault(class_id, []).append(sighting)
    return [KnownClass(key, tuple(sightings)) for key, sightings in grouped.items()]


def _holds_other_work(
    connection: Connection, tables: Tables, known: KnownClass, seen: KnownClass, pairs: PairRows
) -> bool:
    """Whether an earlier Kato made one class of the source and another assignment, whose rows are there."""
    if known.id or len(known.sightings) < 2:
        return False
    each_place = [Comparison(KnownClass("", (sighting,)), seen) for sighting in known.sightings]
    if not any(c.is_proven for c in each_place) or all(c.is_proven or not c.overlaps for c in each_place):
        return False
    key = {"class_id": known.key, "exercise": pairs.summary.exercise}
    name = connection.scalar(select(tables.classes.c.name).filter_by(**key))
    rows = connection.execute(select(tables.submissions.c.id, tables.submissions.c.rules).filter_by(**key))
    rules = {submission.id: submission.rules for submission in pairs.summary.submissions}
    changed = [rules[id_] != count for id_, count in rows if id_ in rules]
    return name != pairs.summary.name or not few_enough_changed(sum(changed), len(changed))


def _rename(connection: Connection, tables: Tables, old: str, new: str) -> None:
    """Makes one class part of another. Where both have a row, that of `new` stays."""
    for table in tables:
        if "class_id" in table.c:
            rest = [column for column in table.primary_key if column.name != "class_id"]
            keys = (set(connection.execute(select(*rest).filter_by(class_id=key))) for key in (old, new))
            for both in set.intersection(*keys):
                connection.execute(table.delete().filter_by(class_id=old, **both._asdict()))
            connection.execute(table.update().filter_by(class_id=old).values(class_id=new))
