"""What a class looked like at one time: enough to know it again, without its programs."""

import hashlib
import json
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

CHECKSUM_DIGITS = 8
_CHECKSUMS = re.compile(rf"(?:[0-9a-f]{{{CHECKSUM_DIGITS}}})*")

# The SHA-256 of each file -> checksums of a sample of its statements, run together in hexadecimal.
# A file that is no program has no checksums.
Files = Mapping[str, str]


class Identity(NamedTuple):
    """What tells a student from the others when their id changes."""

    account: str = ""  # the platform and its number for the student
    other_ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class Snapshot:
    """The files of each submission, by id."""

    submissions: Mapping[str, Files]
    archived: Mapping[str, Collection[str]] = field(default_factory=dict)  # id -> SHA-256 of each file
    identities: Mapping[str, Identity] = field(default_factory=dict)  # version 1 of the formats has none
    # Files that a snapshot of version 1 may lack though they were there. This is not stored.
    once_skipped: frozenset[str] = field(default=frozenset(), compare=False)

    @classmethod
    def from_data(cls, data: Any) -> "Snapshot":
        """The reverse of `to_data`. Raises ValueError for anything else."""
        try:
            submissions = {id_: dict(files.items()) for id_, files in data["submissions"].items()}
            archived = {id_: [str(sha256) for sha256 in files] for id_, files in data["archived"].items()}
            identities = {
                id_: Identity(str(account), tuple(map(str, other_ids)))
                for id_, (account, other_ids) in data.get("identities", {}).items()
            }
            if all(_CHECKSUMS.fullmatch(text) for files in submissions.values() for text in files.values()):
                return cls(submissions, archived, identities)
        except (KeyError, TypeError, AttributeError, ValueError):
            pass
        raise ValueError("its description of the class is malformed")

    @classmethod
    def combined(cls, snapshots: Iterable["Snapshot"]) -> "Snapshot":
        """Everyone who is in any of them, as the last one shows them."""
        listed = list(snapshots)
        if len(listed) == 1:
            return listed[0]
        return cls(
            {id_: files for each in listed for id_, files in each.submissions.items()},
            {id_: files for each in listed for id_, files in each.archived.items()},
            {id_: identity for each in listed for id_, identity in each.identities.items()},
        )

    def to_data(self) -> dict[str, Any]:
        return {
            "submissions": {id_: dict(files) for id_, files in self.submissions.items()},
            "archived": {id_: sorted(files) for id_, files in self.archived.items()},
            "identities": dict(self.identities),
        }

    def only(self, ids: Collection[str]) -> "Snapshot":
        """The part that is about these submissions."""
        return Snapshot(
            {id_: files for id_, files in self.submissions.items() if id_ in ids},
            {id_: files for id_, files in self.archived.items() if id_ in ids},
            {id_: identity for id_, identity in self.identities.items() if id_ in ids},
        )

    def hashes(self, id_: str) -> Collection[str] | None:
        """The SHA-256 of every file of a submission; None if it is not in the class."""
        return self.submissions[id_] if id_ in self.submissions else self.archived.get(id_)

    @cached_property
    def digest(self) -> str:
        """A hash of who handed in which files."""
        content = sorted((id_, sorted(files)) for id_, files in self.submissions.items())
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]

    @cached_property
    def ids_by_file(self) -> dict[str, list[str]]:
        """Who holds each file, by its SHA-256."""
        holders: dict[str, list[str]] = {}
        for id_, files in (*self.submissions.items(), *self.archived.items()):
            for sha256 in files:
                holders.setdefault(sha256, []).append(id_)
        return holders

    @cached_property
    def ids_by_alias(self) -> dict[str, list[str]]:
        """Who has each account, or each id besides their own."""
        holders: dict[str, list[str]] = {}
        for id_, (account, other_ids) in self.identities.items():
            for alias in {account, *other_ids} - {""}:
                holders.setdefault(alias, []).append(id_)
        return holders


def is_rule(checksum: int) -> bool:
    """Whether a checksum is that of a rule, and not of a fact."""
    return bool(checksum & 1)


def checksums_in(packed: Iterable[str]) -> set[int]:
    """Unpacks the checksums of some files."""
    text = "".join(packed)
    return {int(text[start : start + CHECKSUM_DIGITS], 16) for start in range(0, len(text), CHECKSUM_DIGITS)}
