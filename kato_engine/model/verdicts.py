"""A decision on a pair, as stores and saved runs keep it."""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from kato_engine.model.columns import other_way
from kato_engine.model.submissions import REFERENCE_PREFIX

CONFIRMED, CLEARED, OPEN, DISPUTED = "confirmed", "cleared", "open", "disputed"
VERDICTS = (CONFIRMED, CLEARED, OPEN)
REFERENCES = "references"  # their name among the stored settings


class JudgedFiles(NamedTuple):
    """A submission's files at the time of a decision."""

    counted: dict[str, str]  # path -> SHA-256
    others: list[str]  # SHA-256 of those that the settings left out

    @property
    def hashes(self) -> frozenset[str]:
        return frozenset((*self.counted.values(), *self.others))


class Entry(NamedTuple):
    """One decision of one grader on one pair, with a < b. The latest is the current one."""

    uid: str  # the same in every store and class that the entry is carried to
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
    final: bool = False  # a ruling, which overrides every grader's verdict

    def with_ids(self, a: str, b: str) -> "Entry":
        """The same decision under other ids. Files and scores turn round if the order of the ids does."""
        if a < b:
            return self._replace(a=a, b=b)
        scores = {name: self.scores.get(other_way(name)) for name in self.scores}
        return self._replace(a=b, b=a, scores=scores, files_a=self.files_b, files_b=self.files_a)

    def to_data(self) -> dict[str, Any]:
        return self._asdict() | {"files_a": self.files_a._asdict(), "files_b": self.files_b._asdict()}

    @classmethod
    def from_data(cls, data: Any) -> "Entry":
        """Reads what `to_data` gives, and raises ValueError for anything else."""
        try:
            files = {side: JudgedFiles(**data[side]) for side in ("files_a", "files_b")}
            entry = cls(**(data | files))
            texts = [*entry[:TEXT_COLUMNS], *entry.settings.values()]
            for counted, others in files.values():
                texts += [*counted.values(), *others]
            if (
                all(isinstance(text, str) for text in texts)
                and all(score is None or math.isfinite(score) for score in entry.scores.values())
                and entry.verdict in VERDICTS
                and isinstance(entry.final, bool)
                and entry.a < entry.b
                and time_stamp(datetime.fromisoformat(entry.time)) == entry.time < "9999"
            ):
                return entry
        except (KeyError, TypeError, AttributeError, OverflowError):
            pass
        raise ValueError("a verdict in it is malformed")


TEXT_COLUMNS = Entry._fields.index("scores")  # the rest are JSON


def references_in(entries: Iterable[Entry]) -> frozenset[str]:
    """The ids of the references that were judged, which the class may no longer have.

    The id alone does not tell, since an earlier year may lie in a folder called "reference".
    """
    with_references = (entry for entry in entries if entry.settings.get(REFERENCES))
    return frozenset(id_ for e in with_references for id_ in (e.a, e.b) if id_.startswith(REFERENCE_PREFIX))


def time_stamp(moment: datetime) -> str:
    """A moment in UTC as text that sorts by time."""
    return moment.strftime("%Y-%m-%dT%H:%M:%S.%fZ")
