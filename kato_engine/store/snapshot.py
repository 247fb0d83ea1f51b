"""What a class looked like at one time: enough to know it again, without its programs.

Snapshots are stored, so the way that marks are made is part of the store's format.
"""

import hashlib
import json
import re
import zlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from kato_engine.intake.judging import is_likely_program
from kato_engine.submissions import ClassSummary, Handin, RawFile

_BYTES_READ = 200_000
_MOST_RULE_MARKS = 128
_MOST_FACT_MARKS = 32
_MARK_DIGITS = 8
_COMMENT = re.compile(rb"%[^\r\n]*")
_STATEMENT_END = re.compile(rb"(?<!\.)\.(?!\.)")
_RULE_SIGN = re.compile(rb":[-~]|[{|]")
_MARKS = re.compile(rf"(?:[0-9a-f]{{{_MARK_DIGITS}}})*")


@dataclass(frozen=True)
class Snapshot:
    """A file's marks are checksums of a sample of its statements, run together in hexadecimal."""

    submissions: Mapping[str, Mapping[str, str]]  # id -> SHA-256 of each file -> its marks
    archived: Mapping[str, Collection[str]] = field(default_factory=dict)  # id -> SHA-256 of each file

    @classmethod
    def of(cls, handin: Handin) -> "Snapshot":
        """Covers every file, whether or not it counts, so that settings do not change the class."""
        starter = {mark for file in handin.starter for mark in _all_marks(file.data)}
        submissions: dict[str, dict[str, str]] = {}
        archived: dict[str, list[str]] = {}
        for submission in handin.submissions:
            files = {hashlib.sha256(file.data).hexdigest(): file for file in submission.files}
            if submission.archive:
                archived[submission.id] = sorted(files)
            else:
                # A student's own script or cover sheet may be handed in unchanged every week.
                programs = {sha256 for sha256, file in files.items() if _is_program(file)} or files
                submissions[submission.id] = {
                    sha256: _sample(_all_marks(file.data) - starter) if sha256 in programs else ""
                    for sha256, file in files.items()
                }
        return cls(submissions, archived)

    @classmethod
    def of_summary(cls, summary: ClassSummary) -> "Snapshot":
        """For a class whose files are out of reach. It is known again only by identical files."""
        return cls(
            {s.id: {file.sha256: "" for file in s.files} for s in summary.submissions if not s.archive},
            {s.id: [file.sha256 for file in s.files] for s in summary.submissions if s.archive},
        )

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


def is_rule(mark: int) -> bool:
    return bool(mark & 1)


def unpack_marks(packed: Iterable[str]) -> set[int]:
    text = "".join(packed)
    return {int(text[start : start + _MARK_DIGITS], 16) for start in range(0, len(text), _MARK_DIGITS)}


def _is_program(file: RawFile) -> bool:
    return is_likely_program(file.path, file.data[:_BYTES_READ].replace(b"\0", b"").decode("latin-1"))


def _all_marks(data: bytes) -> set[int]:
    """Blind to layout and line comments. Zero bytes are dropped for the sake of UTF-16."""
    text = data[:_BYTES_READ].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    statements = _STATEMENT_END.split(b"".join(_COMMENT.sub(b"", text).split()))
    return {zlib.crc32(s) & ~1 | bool(_RULE_SIGN.search(s)) for s in statements if s}


def _sample(marks: set[int]) -> str:
    """The lowest checksums, so that two versions of a file pick the same statements."""
    ordered = sorted(marks)
    rules = [mark for mark in ordered if is_rule(mark)][:_MOST_RULE_MARKS]
    facts = [mark for mark in ordered if not is_rule(mark)][:_MOST_FACT_MARKS]
    return "".join(f"{mark:0{_MARK_DIGITS}x}" for mark in rules + facts)
