"""One reviewer's place in one class, and their half-typed notes. Private, also beside a shared store."""

import json
from contextlib import suppress
from typing import Any

from kato_engine.base.files import private_path
from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.store.classes import SIGHTINGS_TABLE, enrol, find_class
from kato_engine.store.reviewed_class import ReviewedClass, reviewer_of
from kato_engine.store.sqlite_file import Format, SqliteFile

_VERSION_1 = (
    SIGHTINGS_TABLE,
    """CREATE TABLE desk (
        class TEXT NOT NULL, exercise TEXT NOT NULL, reviewer TEXT NOT NULL, key TEXT NOT NULL,
        value TEXT NOT NULL, PRIMARY KEY (class, exercise, reviewer, key))""",
)
FORMAT = Format("reviewer state", int.from_bytes(b"KatS"), (_VERSION_1,))
_STATE = "state"
_WHERE = "WHERE class = ? AND exercise = ? AND reviewer = ? AND key = ?"


def review_state_file() -> SqliteFile:
    return SqliteFile(private_path("state") / "reviews.db", FORMAT, private_in="state")


class ReviewState:
    """Nothing here may stop a review: saving says whether it worked, and loading falls back to nothing."""

    def __init__(self, reviewed: ReviewedClass) -> None:
        self._reviewed = reviewed
        self._owner = (reviewed.exercise, reviewer_of(reviewed.options))
        self._file = review_state_file()

    @classmethod
    def open(cls, options: Options) -> "ReviewState":
        """Needs no summary, so the state can be had before a run starts."""
        return cls(ReviewedClass(options, None))

    def save_state(self, state: dict[str, Any]) -> bool:
        return self._save(_STATE, json.dumps(state))

    def load_state(self) -> dict[str, Any]:
        with suppress(ValueError):
            if isinstance(state := json.loads(self._load(_STATE)), dict):
                return state
        return {}

    def save_draft(self, a: str, b: str, text: str) -> bool:
        """An empty text drops the draft."""
        return self._save(_draft_key(a, b), text)

    def draft(self, a: str, b: str) -> str:
        return self._load(_draft_key(a, b))

    def _save(self, key: str, value: str) -> bool:
        try:
            if not value and not self._load(key):
                return True
            sighting = self._reviewed.sighting
            with self._file.writing() as transaction:
                row = (enrol(transaction, sighting), *self._owner, key)
                transaction.change(f"DELETE FROM desk {_WHERE}", *row)
                if value:
                    transaction.change("INSERT INTO desk VALUES (?, ?, ?, ?, ?)", *row, value)
        except KatoError:
            return False
        return True

    def _load(self, key: str) -> str:
        with suppress(KatoError):
            if self._file.exists():
                sighting = self._reviewed.sighting
                with self._file.reading() as transaction:
                    row = (find_class(transaction, sighting), *self._owner, key)
                    return "".join(
                        str(v) for (v,) in transaction.rows(f"SELECT value FROM desk {_WHERE}", *row)
                    )
        return ""


def _draft_key(a: str, b: str) -> str:
    return json.dumps(["draft", *sorted((a, b))])
