"""What the graders of a class arrange besides verdicts: whose case is whose, and what was handed out.

Like the history, the list only grows, so that stores can be merged in any direction.
"""

import json
from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from kato_engine.model.verdicts import JudgedFiles, time_stamp
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.classes import ClassTable
from kato_engine.store.sqlite_file import DamagedRecordError, Transaction

CREATE_TABLE = """CREATE TABLE arrangements (
    class TEXT NOT NULL, uid TEXT NOT NULL, time TEXT NOT NULL, author TEXT NOT NULL, kind TEXT NOT NULL,
    exercise TEXT NOT NULL, grader TEXT NOT NULL, text TEXT NOT NULL, members TEXT NOT NULL,
    UNIQUE (class, uid))"""


class Kind(StrEnum):
    DEALT = "dealt"  # gives a grader those pairs of a case that are nobody's yet
    DEALT_AGAIN = "dealt again"  # this and the next give them all of its pairs
    GIVEN = "given"
    SHARED = "shared"  # a rule or comment counts as handed out, in every exercise
    TAKEN_BACK = "taken back"


class Arrangement(NamedTuple):
    uid: str  # the same in every store and class that it is carried to
    time: str
    author: str
    kind: Kind
    exercise: str
    grader: str  # who gets the case
    text: str  # the rule or comment
    members: dict[str, JudgedFiles]  # of the case; the files let it follow a changed id

    @property
    def is_about_a_mark(self) -> bool:
        return self.kind in (Kind.SHARED, Kind.TAKEN_BACK)

    def followed(self, ids: ChangedIds) -> "Arrangement":
        """Gives the same arrangement under today's ids."""
        members = {ids.id_now(id_, files.hashes, files.counted): files for id_, files in self.members.items()}
        return self._replace(members=members)


TABLE = ClassTable(
    "arrangements", ", ".join(Arrangement._fields), students_in=lambda row: _decoded(**row).members
)


def in_order(arrangements: Iterable[Arrangement]) -> list[Arrangement]:
    """Lists each arrangement once, oldest first."""
    return sorted({each.uid: each for each in arrangements}.values(), key=lambda each: (each.time, each.uid))


def read(transaction: Transaction, *keys: str) -> list[Arrangement]:
    """Reads the arrangements of the classes with these keys, oldest first."""
    query = f"SELECT {TABLE.columns} FROM arrangements WHERE class = ?"
    try:
        return in_order(_decoded(*row) for key in keys for row in transaction.rows(query, key))
    except (ValueError, TypeError, AttributeError) as error:
        raise DamagedRecordError from error


def append(transaction: Transaction, key: str, arrangements: Iterable[Arrangement]) -> int:
    """Adds arrangements to a class, and gives the number that it did not have yet."""
    statement = (
        f"INSERT INTO arrangements (class, {TABLE.columns}) VALUES (?{', ?' * len(Arrangement._fields)}) "
        "ON CONFLICT (class, uid) DO NOTHING"
    )
    return sum(
        transaction.change(statement, key, *map(str, each[:-1]), json.dumps(each.members))
        for each in arrangements
    )


def _decoded(
    uid: str, time: str, author: str, kind: str, exercise: str, grader: str, text: str, members: str
) -> Arrangement:
    files = {id_: JudgedFiles(*held) for id_, held in json.loads(members).items()}
    hashes = [sha256 for held in files.values() for sha256 in held.hashes]
    is_a_time = time_stamp(datetime.fromisoformat(time)) == time < "9999"
    if not is_a_time or not all(isinstance(sha256, str) for sha256 in hashes):
        raise ValueError("an arrangement is malformed")
    return Arrangement(uid, time, author, Kind(kind), exercise, grader, text, files)
