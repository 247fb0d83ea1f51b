"""One pair, explained: what the reviewer, `kato compare` and the case file show."""

from dataclasses import dataclass
from typing import NamedTuple

from kato_engine.model.ranking import Caveat
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission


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
    holders: tuple[str, ...]  # ids of the submissions that hold this rule, its own included


@dataclass(frozen=True)
class Match:
    a: MatchedRule
    b: MatchedRule
    first_level: str  # the lowest of t1..t5 at which the two match this well; else the technique
    variables: tuple[tuple[str, str], ...]  # renamed from a to b
    predicates: tuple[tuple[str, str], ...]  # the part of the pair's renaming that this match uses
    holders: tuple[str, ...]  # those of the rarer of the two rules, which are the same for a full match
    confidence: float  # 0 unless the match is full
    common: bool  # so much of the class holds the rule that sharing it says little
    lower_bound: bool  # the variable search ran out of steps

    @property
    def full(self) -> bool:
        return self.a.similarity == self.b.similarity == 1


class SharedComment(NamedTuple):
    text: str
    path_a: str
    line_a: int
    path_b: str
    line_b: int
    holders: int  # submissions with this comment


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
    reasons: tuple[str, ...]  # plain sentences that name no submission and quote no comment
    renaming: tuple[tuple[str, str], ...]  # predicates of a that stand for others in b: ("flow/2", "rate/2")
    matches: tuple[Match, ...]  # every rule's best match, in the order of a's text
    shared_comments: tuple[SharedComment, ...]
    class_size: int
    lower_bound: bool
