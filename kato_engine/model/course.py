"""What a course keeps of each assignment: who handed in, and the pairs that are flagged or judged."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from kato_engine.model.owners import Person
from kato_engine.model.submissions import ClassSummary
from kato_engine.model.verdicts import CLEARED, DISPUTED, OPEN


class Judgement(NamedTuple):
    """One grader's current verdict on a pair."""

    grader: str
    verdict: str
    note: str
    time: str
    final: bool


class Finding(NamedTuple):
    """A pair of submissions that is flagged or has a verdict."""

    assignment: str
    exercise: str
    a: str
    b: str
    evidence: float | None = None  # None for a judged pair that the ranking does not list
    flagged: bool = False
    verdict: str = OPEN
    stale: bool = False
    judgements: tuple[Judgement, ...] = ()
    grader: str = ""  # to whom it is dealt

    @property
    def place(self) -> str:
        return f"{self.assignment} ({self.exercise})" if self.exercise else self.assignment

    @property
    def is_waiting(self) -> bool:
        """Whether it is still to be judged."""
        return self.verdict == DISPUTED or (self.flagged and (self.verdict == OPEN or self.stale))

    @property
    def stands(self) -> bool:
        """Whether it still counts against the two, which a cleared pair does not."""
        return self.verdict != CLEARED or self.is_waiting

    @property
    def deciding(self) -> list[Judgement]:
        """The ruling, or else the verdicts that amount to the pair's."""
        return [j for j in self.judgements if j.final] or [j for j in self.judgements if j.verdict != OPEN]

    @property
    def state(self) -> str:
        """The verdict, or "flagged" while there is none."""
        return "flagged" if self.verdict == OPEN else self.verdict


class Workload(NamedTuple):
    """How far the judging of some pairs has come."""

    flagged: int
    waiting: int

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "Workload":
        counted = [each for each in findings if each.flagged or each.is_waiting]
        return cls(len(counted), sum(each.is_waiting for each in counted))

    @property
    def judged(self) -> int:
        return self.flagged - self.waiting


@dataclass(frozen=True)
class AssignmentResult:
    """An assignment as far as evidence and flags. Without a summary it has an error, or is not read yet."""

    name: str
    summary: ClassSummary | None = None
    findings: tuple[Finding, ...] = ()  # by exercise, most evidence first
    exercises: tuple[str, ...] = ()  # those that were ranked on their own
    graders: tuple[str, ...] = ()
    not_handed_in: tuple[Person, ...] = ()
    unlisted: tuple[tuple[str, str], ...] = ()  # as in Handin
    not_checked: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    error: str = ""
    judged_references: frozenset[str] = frozenset()  # their ids; the assignment may no longer have them
