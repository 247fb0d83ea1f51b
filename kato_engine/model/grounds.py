"""What a pair's evidence rests on, as plain data. Submissions are named by their index in the class."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from kato_engine.model.rules import Span


class Place(NamedTuple):
    """A typed statement or a comment."""

    path: str
    line: int
    span: Span


class Share(NamedTuple):
    """The part of a pair's evidence that one statement or comment carries."""

    place: Place
    share: float
    is_comment: bool
    partner: Place  # the place in the other submission that has most of it
    ring: tuple[int, ...]  # the other members of the pair's ring or teams who have nearly all that is shared
    outsiders: tuple[int, ...]  # everyone else who does


class OddityKind(StrEnum):
    CONSTANT = "constant"
    FORMULA = "formula"
    DATA = "data"  # a fact that is not the assignment's input
    NAME = "name"
    COMMENT = "comment"
    SLIP = "slip"  # a statement that cannot be parsed


class Oddity(NamedTuple):
    """Something that both have, that adds to their evidence, and that nobody outside their ring has."""

    kind: OddityKind
    text: str  # as it stands in a
    a: Place
    b: Place
    holders: tuple[int, ...]  # a, b and any members of their ring or teams


class Standing(NamedTuple):
    """How much of what is unusual in one of a pair's rules is found elsewhere."""

    weight: float  # of all that is unusual in it; a rule that few others have weighs about 1
    in_partner: float  # the share of that which the other of the pair has too
    in_next: float  # the most that any submission outside the pair and its ring has


@dataclass(frozen=True)
class Grounds:
    """What one pair's evidence rests on.

    The shares of either side sum to 1, heaviest first. There are none if nothing is shared.
    """

    shares_a: tuple[Share, ...]
    shares_b: tuple[Share, ...]
    standing_a: Standing
    standing_b: Standing
    oddities: tuple[Oddity, ...]  # heaviest first
    by_wording: float  # the share of the evidence that names, comments and slips carry
    ring: tuple[int, ...]  # a and b with their rings and all who reach the cut with both, if there are any
    mates: tuple[int, ...]  # the team mates and own earlier work of either, which `ring` leaves out
    identical: tuple[int, ...]  # a, b and all who are the same as they are, down to a comment of their own
    in_side_file: bool  # most of the evidence lies, for both, outside the files that answer the assignment
    shared_set_aside: tuple[tuple[str, str], ...]  # files of a and b that are alike, but are no evidence
    class_size: int  # the submissions with rules; a team counts once
    certainty: float  # what the size of the class leaves of a lead, at most 1
    # Those that both are flagged with. All the above is then about what the references lack.
    references: tuple[int, ...] = ()
    # Where one of the pair is a reference: the other students of the class who are flagged with it.
    also_flagged: tuple[int, ...] = ()
    # The files of a and b with the same rules, where the evidence rests on these alone.
    same_file: tuple[str, str] | None = None
    # The third submission that one of the two has much of, where the evidence rests on what that one lacks.
    first_source: int | None = None
    # The rules of a, each with its twin in b, where the evidence rests on a few that belong together.
    subprogram: tuple[tuple[Place, Place], ...] = ()
