"""Takes the snapshot by which a class is known again.

Snapshots are stored, so the way that marks are made is part of the store's format.
"""

import hashlib
import re
import zlib
from collections.abc import Iterable

from kato_engine.intake.classifying import is_likely_program
from kato_engine.model.snapshot import MARK_DIGITS, Snapshot
from kato_engine.model.submissions import ClassSummary, Handin, RawFile

_BYTES_READ = 200_000
_MOST_RULE_MARKS = 128
_MOST_FACT_MARKS = 32
_COMMENT = re.compile(rb"%[^\r\n]*")
_STATEMENT_END = re.compile(rb"(?<!\.)\.(?!\.)")
_RULE_SIGN = re.compile(rb":[-~]|[{|]")


def take_snapshot(handin: Handin) -> Snapshot:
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
    return Snapshot(submissions, archived)


def snapshot_of_summary(summary: ClassSummary) -> Snapshot:
    """For a class whose files are out of reach. It is known again only by identical files."""
    return Snapshot(
        {s.id: {file.sha256: "" for file in s.files} for s in summary.submissions if not s.archive},
        {s.id: [file.sha256 for file in s.files] for s in summary.submissions if s.archive},
    )


def is_rule(mark: int) -> bool:
    return bool(mark & 1)


def unpack_marks(packed: Iterable[str]) -> set[int]:
    text = "".join(packed)
    return {int(text[start : start + MARK_DIGITS], 16) for start in range(0, len(text), MARK_DIGITS)}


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
    return "".join(f"{mark:0{MARK_DIGITS}x}" for mark in rules + facts)
