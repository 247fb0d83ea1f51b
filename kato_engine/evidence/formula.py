"""Turns what a pair shares into a number from 0 to 1."""

import numpy as np

from kato_engine.evidence.constants import Constants
from kato_engine.evidence.overlap import Weights


def standing_out(
    shared: Weights, lighter: Weights, level: Weights, scatter: float, chance: float, constants: Constants
) -> Weights:
    """Gives the lead over `level`, as a share of that lead and of what speaks against it."""
    missing = np.maximum(lighter - shared, 0)
    # Chance seldom gives all of a program, so the error vanishes as the overlap becomes complete.
    error = constants.errors * scatter * np.sqrt(shared) + constants.least_error
    lead = np.maximum(shared - level - error * np.square(np.cbrt(missing / lighter)), 0)
    against = np.minimum(missing, constants.most_against + 2 * level) + chance
    return np.asarray(lead / (lead + constants.against * against), np.float32)
