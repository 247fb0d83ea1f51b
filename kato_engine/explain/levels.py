"""The lowest level of the hierarchy at which two rules already match as well as they do in the end."""

from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from kato_engine.canonical.shapes import shape_letters
from kato_engine.matching.arrays import ANY_NAMES, SAME_NAMES
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import RuleMatcher
from kato_engine.model.rules import Statement
from kato_engine.model.techniques import LEVELS, letters_of


class FirstLevels:
    """Encoding rules is slow, so the `expected` statements are encoded together with the first that come."""

    def __init__(self, expected: Iterable[Statement] = ()) -> None:
        self._statements = {id(each): each for each in expected}
        self._number: dict[int, int] = {}  # of each encoded statement

    def of(
        self,
        pairs: Sequence[tuple[Statement, Statement]],
        similarities: Sequence[tuple[float, float]],
        technique: str,
    ) -> list[str]:
        """Only levels that the technique includes are considered; the technique itself is the last resort."""
        statements = {id(each): each for pair in pairs for each in pair}
        if not statements.keys() <= self._number.keys():
            self._statements |= statements
            self._number = {key: number for number, key in enumerate(self._statements)}
            table = LiteralTable([[(each,)] for each in self._statements.values()])
            self._matcher = cache(lambda letters: RuleMatcher(Encoding(table, letters)))
        left, right = (np.array([self._number[id(pair[at])] for pair in pairs], np.int32) for at in (0, 1))
        levels = [technique] * len(pairs)
        undecided = np.arange(len(pairs))
        wanted = np.array(similarities).reshape(-1, 2)
        for level, letters in LEVELS.items():
            if not len(undecided) or not set(letters) < set(letters_of(technique)):
                continue
            naming = ANY_NAMES if "p" in letters else SAME_NAMES
            found = self._matcher(shape_letters(letters)).similarities(
                left[undecided], right[undecided], naming
            )
            reached = (found >= wanted[undecided]).all(axis=1)
            for index in undecided[reached].tolist():
                levels[index] = level
            undecided = undecided[~reached]
        return levels
