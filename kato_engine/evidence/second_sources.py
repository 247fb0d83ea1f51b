"""Finds the two sources of a patchwork.

Each source makes the other look ordinary, and what came from one seems to speak against the other. So a
submission is looked at again without all that its closest has: if it stands out with that one, or if two
classmates could between them have nearly all of it.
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
    rest = Rest(view, groups, constants.neighbours)
    found: dict[tuple[int, int], SecondSource] = {}
    for search in (_behind_a_clear_source, _halves):
        for one, other, source in search(view, neighbours, rest, constants, doubt):
            pair = min(one, other), max(one, other)
            found[pair] = max(source, found.get(pair, source))
    return {pair: source for pair, source in found.items() if source.by_rules}


def _behind_a_clear_source(
    view: View, neighbours: Neighbours, rest: "Rest", constants: Constants, doubt: float
) -> Iterator[tuple[int, int, SecondSource]]:
    """Weighs the rest of each submission that stands out with its closest. No addition dilutes this."""
    everyone, first, shared = np.arange(len(view.totals)), neighbours.closest, neighbours.most_shared
    level = (neighbours.own_level(everyone, shared) + neighbours.own_level(first, shared)) / 2
    lighter = np.minimum(view.totals, view.totals[first])
    scatter, chance = neighbours.scatter, constants.looks[0].chance
    stands_out = standing_out(shared, lighter, level, scatter, chance, constants, doubt) >= constants.cut
    for one in np.flatnonzero(stands_out & (shared < (1 - _LEAST_LEFT) * view.totals)).tolist():
        sources = [int(first[one])]
        for without in sources:
            for other, measured in rest.closest(one, without):
                by_rules = standing_out(*measured, scatter, constants.second_source, constants, doubt).item()
                yield one, other, SecondSource(by_rules, without)
                if by_rules >= constants.cut and len(sources) == 1:
                    sources.append(other)  # the second source has made the first look more ordinary too


def _halves(
    view: View, neighbours: Neighbours, rest: "Rest", constants: Constants, doubt: float
) -> Iterator[tuple[int, int, SecondSource]]:
    """Finds submissions that two others cover, each with a part that nobody else has as much of."""
    chance, rate = constants.halves_chance, constants.uncovered + doubt / 2

    def needed(uncovered: Weights) -> Weights:
        return np.asarray(rate * (np.maximum(uncovered, 0) + chance), np.float32)

    at_best = neighbours.second_most_shared
    for one in np.flatnonzero(at_best > needed(view.totals - neighbours.most_shared - at_best)).tolist():
        seconds, lead, uncovered = rest.best(one, int(neighbours.closest[one]))
        if lead > (level := needed(np.array([uncovered]))):
            firsts, other_lead, _ = rest.best(one, seconds[0])
            both = np.array([max(min(lead, other_lead), level.item())], np.float32)
            by_rules = standing_out(both, both, level, 0, chance, constants).item()
            for sources, others in ((firsts, seconds), (seconds, firsts)):
                yield from ((one, each, SecondSource(by_rules, others[0])) for each in sources)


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

    def best(self, one: int, without: int) -> tuple[list[int], float, float]:
        """Gives all who have most of what is left of `one`, their lead over the next, and what they lack."""
        shared, total = self.shared(one, without)
        shared[self._groups.of == self._groups.of[without]] = 0
        most = float(shared.max())
        equals = np.flatnonzero(shared == most).tolist()
        return equals, most - self._level(shared, equals[0]), total - most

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
