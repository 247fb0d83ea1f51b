"""A class at three stages: as handed in, as read, and as the summary that screens and stores need."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from kato_engine.base.wording import counted
from kato_engine.model.owners import UNKNOWN, Owner, Person
from kato_engine.model.rules import Comment, Directive, Problem, Rule, Statement
from kato_engine.model.skipped import Skipped as Skipped

REFERENCE = "(reference)"  # the `archive` of a known source
REFERENCE_PREFIX = "reference/"  # of its id
_PLACE = re.compile(r"(?::(?:cell \d+|page \d+|script))+$")


def split_place(path: str) -> tuple[str, str]:
    """Splits the path of a program inside a file, such as `a.ipynb:cell 3`, into `a.ipynb` and `:cell 3`."""
    place = _PLACE.search(path) if ":" in path else None
    return (path[: place.start()], place[0]) if place else (path, "")


class RawFile(NamedTuple):
    path: str  # from the top of its submission, with forward slashes
    data: bytes
    origin: str = ""  # from the top of the source, where that is not id/path


class _Origin:
    """Tells where a submission comes from: the class, an earlier year, or a known source.

    Only the class's own have no `archive`. The others are compared with those, and never with each other.
    """

    archive: str

    @property
    def is_reference(self) -> bool:
        return self.archive == REFERENCE

    @property
    def earlier_year(self) -> str:
        """The label of the earlier year that it comes from, if it does."""
        return "" if self.is_reference else self.archive


@dataclass(frozen=True)
class RawSubmission(_Origin):
    id: str
    name: str  # readable, where a platform gives one; else the id
    files: tuple[RawFile, ...]
    archive: str = ""  # the label of the earlier year that it comes from, or REFERENCE
    owner: Owner = UNKNOWN
    set_aside: tuple[str, ...] = ()  # SHA-256 of what the layout leaves out: feedback, earlier attempts


@dataclass(frozen=True)
class Handin:
    """Bytes grouped by student. Nothing is parsed yet, so this is cheap enough to key saved results."""

    name: str
    submissions: tuple[RawSubmission, ...]  # sorted by id
    starter: tuple[RawFile, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    notices: tuple[str, ...] = ()
    not_handed_in: tuple[Person, ...] = ()  # on the roster, and without a submission
    unlisted: tuple[tuple[str, str], ...] = ()  # the id of each submission that matches nobody on it, and why


@dataclass(frozen=True)
class SourceFile:
    """A file that was read, or the program in one cell, page or script of it."""

    path: str  # of a cell, page or script: see split_place
    text: str  # decoded, with \n line ends
    sha256: str  # of the bytes of the whole file, as handed in
    size: int
    dialect: str
    statements: tuple[Statement, ...] = ()
    directives: tuple[Directive, ...] = ()
    comments: tuple[Comment, ...] = ()
    problems: tuple[Problem, ...] = ()
    common_facts: bool = False  # many facts and nothing else, and most of the class holds it

    @cached_property
    def own_statements(self) -> tuple[Statement, ...]:
        """Every rule that is not starter code, repeats included."""
        has_starter = any(map(attrgetter("starter"), self.statements))
        return tuple(s for s in self.statements if not s.starter) if has_starter else self.statements


@dataclass(frozen=True)
class Submission(_Origin):
    id: str
    name: str
    files: tuple[SourceFile, ...]
    archive: str = ""
    owner: Owner = UNKNOWN
    not_checked: str = ""  # says which real part could not be read, if one could not

    @cached_property
    def own_statements(self) -> tuple[Statement, ...]:
        """Every rule that is not starter code, repeats included."""
        return tuple(chain.from_iterable(file.own_statements for file in self.files))

    @property
    def text_files(self) -> tuple[SourceFile, ...]:
        """The files that the text tests compare."""
        return tuple(file for file in self.files if not file.common_facts)


@dataclass(frozen=True)
class Class:
    """The submissions to one assignment, or to one exercise of it."""

    name: str
    submissions: tuple[Submission, ...]  # sorted by id
    starter: tuple[SourceFile, ...] = ()
    skipped: tuple[Skipped, ...] = ()
    notices: tuple[str, ...] = ()
    exercise: str = ""
    # Offered where most submissions share file names and no exercise is named: (name, globs).
    suggested_exercises: tuple[tuple[str, tuple[str, ...]], ...] = ()
    # The texts that each person goes by whom the settings or the roster name, and who may have no submission.
    mentioned: tuple[tuple[str, ...], ...] = ()

    @cached_property
    def starter_rules(self) -> frozenset[Rule]:
        """The rules of the starter code, as handed out and as the submissions have them."""
        files = {id(file.statements): file for each in self.submissions for file in each.files}
        rules = {each.rule for file in files.values() for each in file.statements if each.starter}
        return frozenset(rules.union(each.rule for file in self.starter for each in file.statements))


class FileSummary(NamedTuple):
    path: str
    dialect: str
    sha256: str


@dataclass(frozen=True)
class SubmissionSummary(_Origin):
    id: str
    name: str
    files: tuple[FileSummary, ...]
    rules: int  # distinct, without starter code
    problems: tuple[Problem, ...] = ()
    archive: str = ""
    owner: Owner = UNKNOWN
    not_checked: str = ""


@dataclass(frozen=True)
class ClassSummary:
    """A Class without its programs."""

    name: str
    submissions: tuple[SubmissionSummary, ...]
    skipped: tuple[Skipped, ...] = ()
    notices: tuple[str, ...] = ()
    exercise: str = ""
    suggested_exercises: tuple[tuple[str, tuple[str, ...]], ...] = ()
    absent: int = 0  # submissions of the class that a saved case leaves out
    mentioned: tuple[tuple[str, ...], ...] = ()

    @property
    def size(self) -> int:
        """How many submissions the whole class has, without references."""
        return len(self.submissions) - len(self.references) + self.absent

    @cached_property
    def references(self) -> tuple[int, ...]:
        """The indices of the known sources."""
        return tuple(index for index, submission in enumerate(self.submissions) if submission.is_reference)

    @property
    def partial(self) -> bool:
        """Whether this is a saved case, from which rarity and evidence cannot be worked out anew."""
        return self.absent > 0

    @property
    def gaps(self) -> str:
        """A sentence that counts what was skipped or not parsed; empty if nothing was."""
        gaps = (
            (len(self.skipped), "file", "skipped"),
            (sum(len(submission.problems) for submission in self.submissions), "statement", "not parsed"),
            (sum(not submission.rules for submission in self.submissions), "submission", "without rules"),
        )
        parts = [f"{counted(count, noun)} {state}" for count, noun, state in gaps if count]
        return f"{', '.join(parts)}. `kato check` lists them." if parts else ""

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {submission.id: index for index, submission in enumerate(self.submissions)}
