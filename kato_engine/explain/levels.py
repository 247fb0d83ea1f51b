"""The lowest level of the hierarchy at which two rules already match as well as they do in the end."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from kato_engine.canonical.shapes import shape_letters
from kato_engine.matching.arrays import ANY_NAMES, SAME_NAMES
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import RuleMatcher
from kato_engine.model.rules import Statement
from kato_engine.model.techniques import LEVELS, letters_of

AtLevel = Callable[[str], RuleMatcher]


def first_levels(
    pairs: Sequence[tuple[Statement, Statement]],
    similarities: Sequence[tuple[float, float]],
    technique: str,
    at_hand: AtLevel | None = None,
) -> list[str]:
    """Gives each pair its level, among those that the technique includes, or else the technique itself.

    Encoding rules is slow, so the matchers `at_hand` are used if they hold all the rules.
    """
    statements = {id(each): each for pair in pairs for each in pair}.values()
    matcher_at = at_hand if at_hand and all(map(at_hand("t1").holds, statements)) else _encoded([*statements])
    levels = [technique] * len(pairs)
    undecided = np.arange(len(pairs))
    wanted = np.array(similarities).reshape(-1, 2)
    for level, letters in LEVELS.items():
        if not len(undecided) or not set(letters) < set(letters_of(technique)):
            continue
        naming = ANY_NAMES if "p" in letters else SAME_NAMES
        found = matcher_at(level).similarities([pairs[at] for at in undecided.tolist()], naming)
        reached = (found >= wanted[undecided]).all(axis=1)
        for index in undecided[reached].tolist():
            levels[index] = level
        undecided = undecided[~reached]
    return levels


def _encoded(statements: Sequence[Statement]) -> AtLevel:
    table = LiteralTable([[(each,)] for each in statements])
    by_letters = cache(lambda letters: RuleMatcher(Encoding(table, letters), range(len(statements))))
    return lambda level: by_letters(shape_letters(LEVELS[level]))
