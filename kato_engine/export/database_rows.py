"""Fills the tables of `kato export --database`, replacing what an earlier export of the class left."""

import re
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any

from sqlalchemy import Connection, String, Table, bindparam, select

from kato_engine.base.wording import code_point
from kato_engine.errors import KatoError
from kato_engine.export.database_classes import place_class
from kato_engine.export.database_tables import FORMAT_VERSION, Tables, tables_for
from kato_engine.export.rows import PairRows
from kato_engine.model.columns import technique_fields
from kato_engine.store.verdicts import Verdicts
from kato_engine.version import __version__

_BATCH_ROWS = 5000
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
Row = dict[str, Any]


def write_rows(connection: Connection, pairs: PairRows, verdicts: Verdicts) -> None:
    """Replaces all rows among the source's students, or for a choice of pairs only those."""
    tables = tables_for(connection.dialect)
    _prepare(connection, tables)
    class_id, outside = place_class(connection, tables, pairs, verdicts)
    key = {"class_id": class_id, "exercise": pairs.summary.exercise}
    about_pairs = (tables.pairs, tables.scores, tables.verdicts, tables.rulings)
    members = [pairs.summary.submissions[index] for index in pairs.members]
    if pairs.limited:
        _delete(connection, tables.submissions, [key | {"id": member.id} for member in members])
    else:
        for table in (tables.submissions, *about_pairs):
            _delete_all_but(connection, table, key, outside)
    described = select(tables.classes.c.name).filter_by(**_storable(tables.classes, [key])[0])
    if not outside or connection.scalar(described) is None:  # a group does not describe the whole class
        _delete(connection, tables.classes, [key])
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
            for table in about_pairs:
                _delete(connection, table, [key | {"a": row["a"], "b": row["b"]} for row in batch])
        _insert(connection, tables.pairs, (key | {name: row[name] for name in pair_fields} for row in batch))
        for technique in pairs.ranking.techniques:
            _insert(connection, tables.scores, _score_rows(key, technique, batch))
    judged = [key | row._asdict() for row in pairs.verdicts if row.a not in outside and row.b not in outside]
    for table, chosen in (
        (tables.verdicts, judged),
        (tables.rulings, [row for row in judged if row["final"]]),
    ):
        _insert(connection, table, ({column.name: row[column.name] for column in table.c} for row in chosen))


def _prepare(connection: Connection, tables: Tables) -> None:
    """Creates missing tables. This comes before any row is changed, since MySQL commits when it does so."""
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


def _delete_all_but(connection: Connection, table: Table, key: Row, outside: Collection[str]) -> None:
    """Deletes a class's rows, except those about the students `outside`."""
    spared = [_escaped(id_) for id_ in outside]
    ids = (table.c[name].not_in(spared) for name in ("id", "a", "b") if spared and name in table.c)
    connection.execute(table.delete().filter_by(**_storable(table, [key])[0]).where(*ids))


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


def _escaped(text: str) -> str:
    return _UNSTORABLE.sub(code_point, text)


def _storable(table: Table, rows: list[Row]) -> list[Row]:
    """Escapes what a column cannot hold, and refuses a long id, which a lenient server would cut short."""
    for column in table.columns:
        if not (isinstance(column.type, String) and rows and column.name in rows[0]):
            continue
        for text in {row[column.name] for row in rows}:
            safe = _escaped(text)
            if len(safe) > (column.type.length or len(safe)):
                raise KatoError(
                    f"{text!r} is longer than the {column.type.length} characters that the column "
                    f"{table.name}.{column.name} holds. No rows were changed. Shorten it."
                )
            if safe != text:
                rows = [row | {column.name: safe} if row[column.name] == text else row for row in rows]
    return rows
