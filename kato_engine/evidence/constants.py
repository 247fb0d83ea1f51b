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
    as_typed: Mapping[Sort, float] = _sizes(
        literal=0.05, formula=0.01, join=0.05, link=0.01, exact=0.02, rule=0.05
    )
    tidied: Mapping[Sort, float] = _sizes(literal=0.1, star=0.05, rule=0.05)
    rewritten: Mapping[Sort, float] = _sizes(rule=0.03)
    names: Mapping[Sort, float] = _sizes(name=0.12, verbatim=0.25, run=0.02, order=0.05)
    comment: float = 0.6
    table: float = 2.0  # the number of rules from which a family weighs no more

    neighbours: int = 2
    errors: float = 0.4  # standard errors taken off the shared weight
    against: float = 0.72  # how far what the lighter of a pair does not share counts against the pair
    most_against: float = 15.0  # the most of it that counts, beyond twice the level
    chance: float = 0.3  # always counts against a pair, so that a small lead is never enough
    ample: float = 20.0  # the size of class from which a lead counts in full
    growth: float = 0.4  # the power of the class's size with which certainty grows until then
    ring: float = 0.8  # the overlap that links the members of a ring
    ring_chance: float = 0.15
    ring_gap: float = 2.0  # for each point less, it must be this much further from everyone else
    wording: float = 0.9  # the most that names and comments add, as a part of what is left to 1
    wording_chance: float = 2.0
    gate: float = 4.0
