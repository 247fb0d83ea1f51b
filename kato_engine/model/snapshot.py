"""What a class looked like at one time: enough to know it again, without its programs."""

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

MARK_DIGITS = 8
_MARKS = re.compile(rf"(?:[0-9a-f]{{{MARK_DIGITS}}})*")


@dataclass(frozen=True)
class Snapshot:
    """A file's marks are checksums of a sample of its statements, run together in hexadecimal."""

    submissions: Mapping[str, Mapping[str, str]]  # id -> SHA-256 of each file -> its marks
    archived: Mapping[str, Collection[str]] = field(default_factory=dict)  # id -> SHA-256 of each file

    @classmethod
    def from_data(cls, data: Any) -> "Snapshot":
        """Raises ValueError unless `data` is what to_data gives."""
        try:
            submissions = {id_: dict(files.items()) for id_, files in data["submissions"].items()}
            archived = {id_: [str(sha256) for sha256 in files] for id_, files in data["archived"].items()}
            if all(_MARKS.fullmatch(marks) for files in submissions.values() for marks in files.values()):
                return cls(submissions, archived)
        except (KeyError, TypeError, AttributeError):
            pass
        raise ValueError("its description of the class is malformed")

    def to_data(self) -> dict[str, Any]:
        return {
            "submissions": {id_: dict(files) for id_, files in self.submissions.items()},
            "archived": {id_: sorted(files) for id_, files in self.archived.items()},
        }

    def only(self, ids: Collection[str]) -> "Snapshot":
        return Snapshot(
            {id_: files for id_, files in self.submissions.items() if id_ in ids},
            {id_: files for id_, files in self.archived.items() if id_ in ids},
        )

    def hashes(self, id_: str) -> Collection[str] | None:
        """Of every file of a submission; None if it is not in the class."""
        return self.submissions[id_] if id_ in self.submissions else self.archived.get(id_)

    @cached_property
    def digest(self) -> str:
        content = sorted((id_, sorted(files)) for id_, files in self.submissions.items())
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]
