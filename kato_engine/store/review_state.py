"""One grader's place in one class, and their half-typed notes. Private, also beside a shared store."""

import json
from contextlib import suppress
from functools import partial
from typing import Any

from kato_engine.base.files import private_path
from kato_engine.errors import KatoError
from kato_engine.store.classes import SIGHTINGS_TABLE, SIGHTINGS_VERSION_2, ClassTable, enrol, known_classes
from kato_engine.store.regrouping import regroup_classes
from kato_engine.store.reviewed_class import ReviewedClass, grader_of
from kato_engine.store.same_class import recognise
from kato_engine.store.sqlite_file import Format, SqliteFile, Transaction

_VERSION_1 = (
    SIGHTINGS_TABLE,
    """CREATE TABLE desk (
        class TEXT NOT NULL, exercise TEXT NOT NULL, reviewer TEXT NOT NULL, key TEXT NOT NULL,
        value TEXT NOT NULL, PRIMARY KEY (class, exercise, reviewer, key))""",
)
TABLE = ClassTable("desk", "exercise, reviewer, key, value")
_VERSION_2 = (*SIGHTINGS_VERSION_2, partial(regroup_classes, TABLE))
FORMAT = Format("reviewer state", int.from_bytes(b"KatS"), (_VERSION_1, _VERSION_2))
_STATE = "state"
_WHERE = "WHERE class = ? AND exercise = ? AND reviewer = ? AND key = ?"


def review_state_file() -> SqliteFile:
    return SqliteFile(private_path("state") / "reviews.db", FORMAT, private_in="state")


class ReviewState:
    """Saves and loads them. Nothing here may stop a review: a failure gives False, or nothing."""

    def __init__(self, reviewed: ReviewedClass) -> None:
        self._reviewed = reviewed
        self._owner = (reviewed.exercise, grader_of(reviewed.options))
        self._file = review_state_file()
        self._class_key: str | None = None

    def prepare(self) -> None:
        """Reads the source now, which the first save would otherwise do while the grader is at work."""
        with suppress(KatoError):
            _ = self._reviewed.seen

    def save_state(self, state: dict[str, Any]) -> bool:
        return self._save(_STATE, json.dumps(state))

    def load_state(self) -> dict[str, Any]:
        with suppress(ValueError):
            if isinstance(state := json.loads(self._load(_STATE)), dict):
                return state
        return {}

    def save_draft(self, a: str, b: str, text: str) -> bool:
        """Keeps a half-typed note. An empty text drops it."""
        return self._save(_draft_key(a, b), text)

    def draft(self, a: str, b: str) -> str:
        return self._load(_draft_key(a, b))

    def _save(self, key: str, value: str) -> bool:
        try:
            if not value and not self._load(key):
                return True
            seen = self._reviewed.seen
            with self._file.writing() as transaction:
                class_key = self._enrolled(transaction) or enrol(transaction, TABLE, seen)
                row = (class_key, *self._owner, key)
                transaction.change(f"DELETE FROM desk {_WHERE}", *row)
                if value:
                    transaction.change("INSERT INTO desk VALUES (?, ?, ?, ?, ?)", *row, value)
        except KatoError:
            return False
        self._class_key = class_key
        return True

    def _enrolled(self, transaction: Transaction) -> str | None:
        """The key of the last save, if the class is still there. It spares each keystroke a search."""
        query = "SELECT 1 FROM sightings WHERE class = ? AND place = ?"
        return (
            self._class_key
            if transaction.rows(query, self._class_key, self._reviewed.sighting.place)
            else None
        )

    def _load(self, key: str) -> str:
        with suppress(KatoError):
            if self._file.exists():
                seen = self._reviewed.seen
                with self._file.reading() as transaction:
                    if enrolled := self._enrolled(transaction):
                        classes = [enrolled]
                    else:
                        classes = [each.key for each in recognise(known_classes(transaction), seen).classes]
                    query = f"SELECT value FROM desk {_WHERE}"
                    for class_key in classes:
                        for (value,) in transaction.rows(query, class_key, *self._owner, key):
                            return str(value)
        return ""


def pair_of(key: str) -> tuple[str, ...]:
    """The ids that a row of the table is about. The grader's place is about none in particular."""
    with suppress(ValueError, TypeError):
        return tuple(map(str, json.loads(key)[1:]))
    return ()


def _draft_key(a: str, b: str) -> str:
    return json.dumps(["draft", *sorted((a, b))])
