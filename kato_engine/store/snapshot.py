"""Takes the snapshot by which a class is known again.

Snapshots are stored, so the way that checksums are made is part of the store's format.
"""

import hashlib
import re
import zlib
from collections.abc import Iterable
from functools import cache

from kato_engine.intake.classifying import is_likely_program, may_be_program_file
from kato_engine.model.snapshot import CHECKSUM_DIGITS, Identity, Snapshot, is_rule
from kato_engine.model.submissions import ClassSummary, Handin, RawFile, RawSubmission, SubmissionSummary

_BYTES_READ = 200_000
_MOST_RULES = 128
_MOST_FACTS = 32
_COMMENT = re.compile(rb"%[^\r\n]*")
_STATEMENT_END = re.compile(rb"(?<!\.)\.(?!\.)")
_UPLOAD_NUMBER = re.compile(r"-\d{1,2}(?=(\.[^.]+)?$)")
_RULE_SIGN = re.compile(rb":[-~]|[{|]")


def take_snapshot(handin: Handin) -> Snapshot:
    """Describes every file of a class, whether or not it counts, so that settings do not change the class."""
    starter = {checksum for file in handin.starter for checksum in _checksums(file.data)}
    submissions: dict[str, dict[str, str]] = {}
    archived: dict[str, list[str]] = {}
    # Many submissions may hold the same large file.
    sha256_of = cache(lambda data: hashlib.sha256(data).hexdigest())
    sample_of = cache(lambda data: _sample(_checksums(data) - starter))
    is_program = cache(_is_program)
    for submission in handin.submissions:
        files = {sha256_of(file.data): RawFile(file.path, file.data) for file in submission.files}
        if submission.archive:
            archived[submission.id] = sorted(files)
        else:
            # A student's own script or cover sheet may be handed in unchanged every week.
            programs = {sha256 for sha256, file in files.items() if is_program(file)} or files
            submissions[submission.id] = dict.fromkeys(submission.set_aside, "") | {
                sha256: sample_of(file.data) if sha256 in programs else "" for sha256, file in files.items()
            }
    new = frozenset(sha256 for submission in handin.submissions for sha256 in _uploaded_twice(submission))
    return Snapshot(submissions, archived, _identities(handin.submissions), new)


def snapshot_of_summary(summary: ClassSummary) -> Snapshot:
    """Describes a class whose files are out of reach. It is known again only by identical files."""
    return Snapshot(
        {s.id: {file.sha256: "" for file in s.files} for s in summary.submissions if not s.archive},
        {s.id: [file.sha256 for file in s.files] for s in summary.submissions if s.archive},
        _identities(summary.submissions),
    )


def _identities(submissions: Iterable[RawSubmission | SubmissionSummary]) -> dict[str, Identity]:
    return {
        s.id: Identity(s.owner.account and f"{s.owner.platform} {s.owner.account}", s.owner.other_ids)
        for s in submissions
    }


def _uploaded_twice(submission: RawSubmission) -> list[str]:
    """The hashes of files such as Canvas's `plan.dl` and `plan-1.dl`, of which version 1 read only one."""
    if submission.owner.platform != "Canvas":
        return []
    names = [_UPLOAD_NUMBER.sub("", file.path) for file in submission.files]
    twice = (file for file, name in zip(submission.files, names, strict=True) if names.count(name) > 1)
    return [hashlib.sha256(file.data).hexdigest() for file in twice]


def _is_program(file: RawFile) -> bool:
    """Whether a file is a program, or a notebook or script with one."""
    start = file.data[:_BYTES_READ]
    return is_likely_program(file.path, start.replace(b"\0", b"").decode("latin-1")) or (
        b":-" in start and may_be_program_file(file.path, start)
    )


def _checksums(data: bytes) -> set[int]:
    """A checksum of each statement, without layout, line comments and the zero bytes of UTF-16."""
    text = data[:_BYTES_READ].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    statements = _STATEMENT_END.split(b"".join(_COMMENT.sub(b"", text).split()))
    return {zlib.crc32(s) & ~1 | bool(_RULE_SIGN.search(s)) for s in statements if s}


def _sample(checksums: set[int]) -> str:
    """The lowest checksums, so that two versions of a file pick the same statements."""
    ordered = sorted(checksums)
    rules = [checksum for checksum in ordered if is_rule(checksum)][:_MOST_RULES]
    facts = [checksum for checksum in ordered if not is_rule(checksum)][:_MOST_FACTS]
    return "".join(f"{checksum:0{CHECKSUM_DIGITS}x}" for checksum in rules + facts)
