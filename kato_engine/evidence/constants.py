"""The numbers in the evidence formula that were chosen by measuring."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from kato_engine.evidence.parts import Sort

# What each sort of trait weighs, before a family's traits are divided by the root of their number.
Sizes = Mapping[Sort, float]


class Look(NamedTuple):
    """One way of comparing the rules of two programs."""

    as_typed: Sizes
    tidied: Sizes
    rewritten: Sizes
    chance: float  # always counts against a pair, so that a tiny lead is never enough
    least_lead: float = 0.0  # what honest solutions may lead by in this look
    least_overlap: float = 0.0  # the share of the lighter program below which no lead counts
    completeness: float = 0.0  # the evidence is multiplied by this power of the overlap
    longer: float = 0.0  # and counts in full only where one has this share more literals than the other


_MAIN = Look(
    as_typed={Sort.JOIN: 0.125, Sort.RULE: 0.14, Sort.FORMULA: 0.01},
    tidied={Sort.LITERAL: 0.32, Sort.STAR: 0.03, Sort.RULE: 0.02},
    rewritten={},
    chance=0.7,
)
# Unfolding brings honest solutions together too, so only a large lead and a large overlap tell.
_RESTRUCTURED = Look(
    {}, {}, {Sort.LOOSE_LINK: 0.12, Sort.LOOSE_STAR: 0.2}, chance=1.0, least_lead=0.9, least_overlap=0.55
)
# No added literal changes these traits, so they find padding that the rewrites cannot prove idle.
_PADDED = Look(
    {Sort.BARE_LITERAL: 0.2, Sort.BARE_LINK: 0.25}, {}, {}, chance=0.5, completeness=4, longer=0.45
)


@dataclass(frozen=True)
class Constants:
    """tests/benchmarks/accuracy_constants.py chooses these by leaving one assignment out.

    Weights are in rules: a rule of four or five literals that only two submissions have weighs about 1.
    """

    cut: float = 0.2

    looks: tuple[Look, ...] = (_MAIN, _RESTRUCTURED, _PADDED)  # the first also finds rings and second sources
    names: Sizes = field(
        default_factory=lambda: {Sort.NAME: 0.01, Sort.VERBATIM: 0.065, Sort.RUN: 0.01, Sort.ORDER: 0.03}
    )
    comment: float = 0.6
    table: float = 2.0  # the number of rules from which a family weighs no more

    neighbours: int = 2
    errors: float = 2.9  # how many times the class's own scatter is taken off a lead
    least_error: float = 0.8  # and this weight besides
    against: float = 0.05  # the lead that a pair needs for each rule that the lighter does not share
    most_against: float = 10.0  # the most of it that counts, beyond twice the level
    short: int = 20  # literals; honest programs with fewer often agree completely
    per_literal: float = 0.6  # the further lead that a pair needs for each literal that the shorter one lacks
    halfway: float = 0.5  # the further lead that takes evidence half of the way from the cut to 1
    second_source: float = 2.0  # what `chance` is for a second source, a file and a subprogram
    doubt: float = 1.0  # in a tiny class, the further lead needed for each rule that counts against a pair
    ample: float = 9.0  # the number of classmates from which a lead counts in full
    growth: float = 0.6  # the power of their number with which certainty grows until then

    uncovered: float = 0.7  # the lead that both halves of a patchwork need for each rule that is in neither
    halves_chance: float = 0.5  # what `chance` is for them

    few: int = 6  # the most holders of a trait that makes two rules twins
    unmatched: float = 0.5  # what a rare trait that only one of two rules has counts against them
    least_twin: float = 0.05  # what two rules must be worth
    helper_rules: int = 8  # a predicate that more rules mention does not tie them into a subprogram
    subprogram_level: float = 1.5  # how many times the best subprograms of the next closest are taken off
    subprogram_lead: float = 0.2  # what honest solutions may lead by beyond that

    ring: float = 0.9  # the overlap that links the members of a ring
    ring_gap: float = 1.0  # for each point less, a ring must be this much further from everyone else

    wording_chance: float = 0.5  # what `chance` is for rules
    alike: float = 5.0  # wording counts by this power of how alike the rules are
