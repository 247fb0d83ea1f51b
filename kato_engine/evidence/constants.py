"""The numbers in the evidence formula that were chosen by measuring."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from kato_engine.evidence.parts import Sort


def _sizes(**sizes: float) -> Mapping[Sort, float]:
    return field(default_factory=lambda: {Sort[name.upper()]: size for name, size in sizes.items()})


@dataclass(frozen=True)
class Constants:
    """tests/benchmarks/accuracy_constants.py checks these by leaving one assignment out.

    Weights are in rules: a rule of four or five literals that only two submissions have weighs about 1.
    """

    cut: float = 0.2

    # What each sort of trait weighs, before a family's traits are divided by the root of their number.
    as_typed: Mapping[Sort, float] = _sizes(join=0.1, link=0.08, rule=0.06, formula=0.01)
    tidied: Mapping[Sort, float] = _sizes(literal=0.2, star=0.03)
    rewritten: Mapping[Sort, float] = _sizes(rule=0.025)
    unfolded: Mapping[Sort, float] = _sizes(literal=0.17, link=0.17, star=0.17)  # rewritten, on its own
    names: Mapping[Sort, float] = _sizes(name=0.01, verbatim=0.065, run=0.01, order=0.03)
    comment: float = 0.6
    table: float = 2.0  # the number of rules from which a family weighs no more

    neighbours: int = 2
    errors: float = 1.8  # how many times the class's own scatter is taken off a lead
    least_error: float = 0.2  # and this weight besides
    against: float = 0.68  # how far what the lighter of a pair does not share counts against the pair
    most_against: float = 15.0  # the most of it that counts, beyond twice the level
    chance: float = 0.25  # always counts against a pair, so that a tiny lead is never enough
    second_chance: float = 0.5  # and this besides, where a pair is looked at in a second way
    least_unfolded: float = 0.85  # the lead that honest solutions may have once their helpers are unfolded
    ample: float = 9.0  # the number of classmates from which a lead counts in full
    growth: float = 0.6  # the power of their number with which certainty grows until then

    ring: float = 0.8  # the overlap that links the members of a ring
    ring_gap: float = 1.5  # for each point less, a ring must be this much further from everyone else

    wording_chance: float = 0.5  # what `chance` is for rules
    alike: float = 5.0  # wording counts by this power of how alike the rules are
