"""The numbers in the evidence formula that were chosen by measuring."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """tests/benchmarks/accuracy_constants.py checks each of these by leaving one assignment out."""

    cut: float = 0.2
    common: float = 0.75  # the share of the class from which a trait weighs nothing
    unshared: float = 0.5  # the weight of a trait that nobody else has
    errors: float = 1.0  # standard errors taken off a likeness
    neighbours: int = 2
    ring: float = 0.6  # the likeness that links the members of a ring
    many_rules: float = 6.0  # the shared weight, in rare rules, from which half that likeness is enough
    substance: float = 3.0  # the shared weight, in rare rules, below which evidence is scaled down
    wording: float = 0.5  # the most that names and comments add, as a part of what is left to 1
