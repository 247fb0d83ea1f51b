"""Finds the second source of a patchwork.

The first source makes the second look ordinary, and what came from the first seems to speak against the
second. So a submission that stands out with its closest is looked at again, without all that the closest has.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kato_engine.evidence.constants import Constants
from kato_engine.evidence.formula import standing_out
from kato_engine.evidence.lists import Lists
from kato_engine.evidence.neighbours import Groups, Neighbours
from kato_engine.evidence.overlap import View, Weights

_LEAST_LEFT = 0.2  # of its weight, for a submission to have room for a second source
_MOST_MEMBERS = 20  # of the second source's ring or team


class SecondSource(NamedTuple):
    by_rules: float  # as in Measures
    first: int  # the submission whose traits were left out


def second_sources(
    view: View, neighbours: Neighbours, groups: Groups, constants: Constants, doubt: float
) -> dict[tuple[int, int], SecondSource]:
    """Gives the pairs, lower index first, that stand out once a first source is left out."""
    everyone, first, shared = np.arange(len(groups.of)), neighbours.closest, neighbours.most_shared
    level = (neighbours.own_level(everyone, shared) + neighbours.own_level(first, shared)) / 2
    lighter = np.minimum(view.totals, view.totals[first])
    scatter, chance = neighbours.scatter, constants.looks[0].chance
    stands_out = standing_out(shared, lighter, level, scatter, chance, constants, doubt) >= constants.cut
    patchworks = np.flatnonzero(stands_out & (shared < (1 - _LEAST_LEFT) * view.totals))
    found: dict[tuple[int, int], SecondSource] = {}
    if len(patchworks):
        rest = Rest(view, groups, constants.neighbours)

        def look(one: int, without: int) -> int | None:
            """Enters what stands out in the rest of `one`, and gives the first who reaches the cut."""
            reaching = []
            for other, measured in rest.closest(one, without):
                by_rules = standing_out(*measured, scatter, constants.second_source, constants, doubt).item()
                source, pair = SecondSource(by_rules, without), (min(one, other), max(one, other))
                found[pair] = max(source, found.get(pair, source))
                if by_rules >= constants.cut:
                    reaching.append(other)
            return reaching[0] if reaching else None

        for one in patchworks.tolist():
            if (second := look(one, int(first[one]))) is not None:
                look(one, second)  # the second source has made the first look more ordinary too
    return {pair: source for pair, source in found.items() if source.by_rules}


class Rest:
    """Weighs submissions without the traits of one of them."""

    def __init__(self, view: View, groups: Groups, neighbours: int) -> None:
        self._view, self._groups, self._neighbours = view, groups, neighbours
        self._bundles = Lists(view.holdings.holder, view.holdings.bundle, view.holdings.count)

    def closest(self, one: int, without: int) -> Iterator[tuple[int, tuple[Weights, Weights, Weights]]]:
        """Lists those who have most of what is left of `one`: what they share, the lighter, and the level."""
        group = self._groups.of
        shared, total = self.shared(one, without)
        shared[group == group[without]] = 0
        for other in np.flatnonzero(group == group[shared.argmax()])[:_MOST_MEMBERS].tolist():
            if shared[other]:
                theirs, their_total = self.shared(other, without)
                level = (self._level(shared, other) + self._level(theirs, one)) / 2
                values = np.array(
                    [shared[other], max(min(total, their_total), shared[other]), level], np.float32
                )
                yield other, (values[:1], values[1:2], values[2:])

    def shared(self, one: int, without: int) -> tuple[Weights, float]:
        """Gives what is left of what `one` shares with each outside its group, and of its own weight."""
        view, group = self._view, self._groups.of
        own = self._bundles.of_one(one)
        gone = np.isin(own, self._bundles.of_one(without))
        entry, holders = view.holdings.holders.of(own[~gone])
        shared = np.bincount(holders, view.weights[own[~gone]][entry], len(group)) * (group != group[one])
        return shared.astype(np.float32), float(view.totals[one] - view.weights[own[gone]].sum())

    def _level(self, shared: Weights, partner: int) -> float:
        best = self._groups.best_of_others(np.array([partner]), shared[None])[0]
        return float(np.sort(best)[-self._neighbours :].mean())
