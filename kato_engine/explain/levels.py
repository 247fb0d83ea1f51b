"""The lowest level of the hierarchy at which two rules already match as well as they do in the end."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from kato_engine.canonical.shapes import shape_letters
from kato_engine.matching.arrays import ANY_NAMES, SAME_NAMES
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import rule_similarities
from kato_engine.model.rules import Statement
from kato_engine.model.techniques import LEVELS, letters_of


def first_levels(
    pairs: Sequence[tuple[Statement, Statement]], similarities: Sequence[tuple[float, float]], technique: str
) -> list[str]:
    """Only levels that the technique includes are considered; the technique itself is the last resort."""
    levels = [technique] * len(pairs)
    undecided = np.arange(len(pairs))
    wanted = np.array(similarities).reshape(-1, 2)
    table = LiteralTable([[(statement,)] for pair in pairs for statement in pair])
    encoding = cache(partial(Encoding, table))
    for level, letters in LEVELS.items():
        if not len(undecided) or not set(letters) < set(letters_of(technique)):
            continue
        rules = 2 * undecided.astype(np.int32)
        naming = ANY_NAMES if "p" in letters else SAME_NAMES
        found = rule_similarities(encoding(shape_letters(letters)), rules, rules + 1, naming)
        reached = (found >= wanted[undecided]).all(axis=1)
        for index in undecided[reached].tolist():
            levels[index] = level
        undecided = undecided[~reached]
    return levels
