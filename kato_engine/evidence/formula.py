"""Turns what a pair shares into a number from 0 to 1."""

import numpy as np

from kato_engine.evidence.constants import Constants
from kato_engine.evidence.overlap import Weights


def standing_out(
    shared: Weights,
    lighter: Weights,
    level: Weights,
    scatter: float,
    chance: float,
    constants: Constants,
    doubt: Weights | float = 0,
    least_overlap: float = 0,
) -> Weights:
    """Turns the lead over `level` into evidence. A lead that just reaches its bar gives the default cut.

    Chance seldom gives all of a program, so a lead counts in full where the overlap is complete. Below that,
    an error is taken off it, or else it falls to nothing at `least_overlap`. Few classmates show too little
    of what honest solutions can share, so the level rises by `doubt` times what counts against a pair.
    """
    missing = np.maximum(lighter - shared, 0)
    level = level + np.asarray(doubt, np.float32) * (missing + np.float32(chance))
    if least_overlap:
        lead = np.maximum(shared - level, 0) * np.maximum(1 - missing / lighter / (1 - least_overlap), 0)
    else:
        error = constants.errors * scatter * np.sqrt(shared) + constants.least_error
        lead = np.maximum(shared - level - error * np.square(np.cbrt(missing / lighter)), 0)
    bar = constants.against * (np.minimum(missing, constants.most_against + 2 * level) + chance)
    beyond = np.maximum(lead - bar, 0)
    evidence = constants.cut * np.minimum(lead / bar, 1)
    return np.asarray(evidence + (1 - constants.cut) * beyond / (beyond + constants.halfway), np.float32)
