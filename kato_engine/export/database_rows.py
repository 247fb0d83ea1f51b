"""Fills the tables of `kato export --database`, replacing what an earlier export of the class left."""

import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any

from sqlalchemy import Connection, String, Table, bindparam, select

from kato_engine.errors import KatoError
from kato_engine.export.database_tables import FORMAT_VERSION, Tables, tables_for
from kato_engine.export.rows import PairRows
from kato_engine.export.saving import anonymous_class_id
from kato_engine.model.columns import technique_fields
from kato_engine.model.snapshot import Snapshot
from kato_engine.store.classes import Sighting, matching_classes
from kato_engine.store.verdicts import Verdicts
from kato_engine.version import __version__

_BATCH_ROWS = 5000
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
Row = dict[str, Any]


def write_rows(connection: Connection, pairs: PairRows, verdicts: Verdicts) -> None:
    """A whole class replaces all of its rows; a choice of pairs replaces only those."""
    tables = tables_for(connection.dialect)
    _prepare(connection, tables)
    key = {
        "class_id": _class_id(connection, tables.sightings, pairs, verdicts),
        "exercise": pairs.summary.exercise,
    }
    for table in (tables.classes, tables.submissions, tables.pairs, tables.scores, tables.verdicts):
        if not pairs.limited or table is tables.classes:
            _delete(connection, table, [key])

    members = [pairs.summary.submissions[index] for index in pairs.members]
    if pairs.limited:
        _delete(connection, tables.submissions, [key | {"id": member.id} for member in members])
    _insert(connection, tables.classes, [key | _class_row(pairs)])
    _insert(
        connection,
        tables.submissions,
        (
            key
            | {
                "id": s.id,
                "name": s.name,
                "archive": s.archive,
                "rules": s.rules,
                "unparsed": len(s.problems),
            }
            for s in members
        ),
    )
    pair_fields = [column.name for column in tables.pairs.columns if column.name not in key]
    rows = iter(pairs)
    while batch := list(islice(rows, _BATCH_ROWS)):
        if pairs.limited:
            for table in (tables.pairs, tables.scores, tables.verdicts):
                _delete(connection, table, [key | {"a": row["a"], "b": row["b"]} for row in batch])
        _insert(connection, tables.pairs, (key | {name: row[name] for name in pair_fields} for row in batch))
        for technique in pairs.ranking.techniques:
            _insert(connection, tables.scores, _score_rows(key, technique, batch))
    _insert(connection, tables.verdicts, (key | row._asdict() for row in pairs.verdicts))


def _prepare(connection: Connection, tables: Tables) -> None:
    """Comes before any row is changed, since MySQL commits whenever a table is created."""
    tables.format.create(connection, checkfirst=True)
    version = connection.scalar(select(tables.format.c.version))
    if version is not None and version > FORMAT_VERSION:
        raise KatoError(
            f"The database was filled by a newer Kato (format {version}; this one writes {FORMAT_VERSION}). "
            "It was left untouched. Upgrade Kato."
        )
    tables.format.metadata.create_all(connection)
    if version is None:
        _insert(connection, tables.format, [{"name": "kato", "version": FORMAT_VERSION}])


def _class_id(connection: Connection, table: Table, pairs: PairRows, verdicts: Verdicts) -> str:
    """Knows a class again as the verdict store does, so that a late hand-in makes no second one."""
    real, mask = verdicts.reviewed.sighting, pairs.mask
    members = {pairs.summary.submissions[index].id for index in pairs.members}
    snapshot = Snapshot({mask.id(id_): files for id_, files in real.snapshot.submissions.items()})
    place = hashlib.sha256(json.dumps(real.place).encode()).hexdigest()
    proposed = anonymous_class_id(verdicts.class_id, mask) if mask.enabled else verdicts.class_id
    known = []
    for class_id, seen_at, text in connection.execute(select(table)).all():
        with suppress(ValueError, TypeError):
            known.append(Sighting("", seen_at, Snapshot.from_data(json.loads(text)), class_id))
    class_id = next(iter(matching_classes(known, Sighting("", place, snapshot, proposed))), proposed)
    if not pairs.limited or all(sighting.class_id != class_id for sighting in known):
        key = {"class_id": class_id, "place": place}
        _delete(connection, table, [key])
        _insert(connection, table, [key | {"snapshot": json.dumps(snapshot.only(members).to_data())}])
    return str(class_id)


def _class_row(pairs: PairRows) -> Row:
    ranking = pairs.ranking
    return {
        "name": pairs.summary.name,
        "kato_version": __version__,
        "techniques": ",".join(ranking.techniques),
        "cut": float(ranking.cut),
        "threshold": ranking.threshold,
        "pair_count": ranking.pair_count,
        "pairs_tested": int(ranking.tested),
        "notices": "\n".join(pairs.notices),
    }


def _score_rows(key: Row, technique: str, batch: list[Row]) -> Iterable[Row]:
    ab, ba, confidence = technique_fields(technique)[:3]
    for row in batch:
        if row[ab] is not None:
            scores = {"ab": row[ab], "ba": row[ba], "confidence": row[confidence]}
            yield {**key, "a": row["a"], "b": row["b"], "technique": technique, **scores}


def _insert(connection: Connection, table: Table, rows: Iterable[Row]) -> None:
    if listed := _storable(table, list(rows)):
        connection.execute(table.insert(), listed)


def _delete(connection: Connection, table: Table, keys: list[Row]) -> None:
    if keys:
        statement = table.delete().where(*(table.c[name] == bindparam(name) for name in keys[0]))
        connection.execute(statement, _storable(table, [dict(key) for key in keys]))


def _storable(table: Table, rows: list[Row]) -> list[Row]:
    """A lenient server would cut a long id short without a word."""
    for column in table.columns:
        if not (isinstance(column.type, String) and rows and column.name in rows[0]):
            continue
        for text in {row[column.name] for row in rows}:
            safe = _UNSTORABLE.sub(lambda found: f"<U+{ord(found[0]):04X}>", text)
            if len(safe) > (column.type.length or len(safe)):
                raise KatoError(
                    f"{text!r} is longer than the {column.type.length} characters that the column "
                    f"{table.name}.{column.name} holds. No rows were changed. Shorten it."
                )
            if safe != text:
                rows = [row | {column.name: safe} if row[column.name] == text else row for row in rows]
    return rows
