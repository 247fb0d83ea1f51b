"""One pair, explained: what the reviewer, `kato explain`, `kato compare` and the documents show."""

from dataclasses import dataclass
from typing import NamedTuple

from kato_engine.model.grounds import Place
from kato_engine.model.ranking import Caveat
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission

BEST = "best"  # in place of a technique: the level that best explains the pair
LEAST_LINKED = 0.5  # below this mean σ, a rule's best match is mostly chance


@dataclass(frozen=True)
class MatchedRule:
    """One side of a match. Spans count in the text of the file at `path`."""

    path: str
    line: int
    span: Span
    text: str  # as typed, without comments
    similarity: float  # σ from this rule to the other
    differing: tuple[Span, ...]  # its literals that the other rule lacks
    best: bool  # the other rule is this rule's best match, and so counts towards S
    holders: tuple[str, ...]  # ids of the submissions that hold this rule at any level, its own included

    @property
    def place(self) -> Place:
        return Place(self.path, self.line, self.span)


@dataclass(frozen=True)
class Match:
    a: MatchedRule
    b: MatchedRule
    first_level: str  # the lowest of t1..t5 at which the two match this well; else the technique
    variables: tuple[tuple[str, str], ...]  # renamed from a to b
    predicates: tuple[tuple[str, str], ...]  # the part of the pair's renaming that this match uses
    holders: tuple[str, ...]  # those of either rule if the match is full, else those of the rarer
    confidence: float  # 0 unless the match is full, or a part of it that r split off
    common: bool  # so much of the class, outside the pair's ring, holds the rule that it says little alone
    lower_bound: bool  # the variable search ran out of steps
    weight: float = 0.0  # its share of the pair's evidence
    written_alike: int = 0  # how many write the rule as both do, if most holders write it otherwise

    @property
    def full(self) -> bool:
        return self.a.similarity == self.b.similarity == 1

    @property
    def strength(self) -> float:
        return (self.a.similarity + self.b.similarity) / 2


class SharedComment(NamedTuple):
    text: str
    path_a: str
    line_a: int
    path_b: str
    line_b: int
    holders: int  # submissions with this comment
    weight: float = 0.0  # its share of the pair's evidence


class Reason(NamedTuple):
    """A plain sentence that names no submission and quotes no comment, with the places that it speaks of."""

    text: str
    a: tuple[Place, ...] = ()
    b: tuple[Place, ...] = ()


class FoundDisguise(NamedTuple):
    """One place where a submission differs from its partner in form only."""

    kind: str  # a DisguiseKind
    submission: str
    path: str
    line: int
    span: Span
    text: str  # such as "check/3 only stands for sudoku/3"


class Difference(NamedTuple):
    """Sums up one way in which the two differ in form only, such as "3 rules feed nothing"."""

    submission: str  # empty where it is a matter of both, as a renaming is
    text: str


@dataclass(frozen=True)
class PairReport:
    a: Submission
    b: Submission
    technique: str  # of the matches, the renaming and the two similarities
    similarity_ab: float
    similarity_ba: float
    scores: dict[str, float | None]  # the score_fields of the run
    evidence: float
    flagged: bool
    caveat: Caveat
    placed_reasons: tuple[Reason, ...]  # at most three, the strongest first
    renaming: tuple[tuple[str, str], ...]  # predicates of a that stand for others in b: ("flow/2", "rate/2")
    matches: tuple[Match, ...]  # every rule's best match, in the order of a's text
    shared_comments: tuple[SharedComment, ...]
    class_size: int
    lower_bound: bool
    disguises: tuple[FoundDisguise, ...] = ()
    differences: tuple[Difference, ...] = ()  # the most telling first
    shuffled: bool = False  # the matched rules stand in another order
    ring: tuple[str, ...] = ()  # the other members of the ring that both belong to

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(reason.text for reason in self.placed_reasons)
