"""Finds a borrowed part: a few rare rules that helper predicates tie together in both programs.

Honest students share as much weight as such a part has, but theirs is scattered over rules that have nothing
to do with each other, or lies in one or two.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Indices, mix, numbered
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.formula import standing_out
from kato_engine.evidence.neighbours import Groups
from kato_engine.evidence.overlap import Weights
from kato_engine.evidence.rings import components
from kato_engine.evidence.twins import Twins, key_of
from kato_engine.rewrites.program import Program, Signature
from kato_engine.rewrites.walk import is_fact

_FEWEST_RULES = 3


class _Helpers(NamedTuple):
    """The predicates of one rule that few other rules of its program mention."""

    defined: set[Signature]
    used: set[Signature]


class Subprograms:
    """The best subprogram of each pair. `further_lead` gives what pairs need beyond the level."""

    def __init__(
        self,
        twins: Twins,
        programs: Sequence[Program],
        groups: Groups,
        constants: Constants,
        doubt: float,
        further_lead: Callable[[Indices, Indices], Weights],
    ) -> None:
        self._twins = twins
        pair = np.cumsum(np.diff(twins.a * len(programs) + twins.b, prepend=-1) > 0) - 1
        ties = np.array([*_ties(twins, pair, programs, constants.helper_rules)], np.intp).reshape(-1, 2)
        self._part = part = components(ties[:, 0], ties[:, 1], len(pair))
        # For each twin, what its whole subprogram is worth.
        of_any_size = np.bincount(part, twins.worth)[part]
        self._worth = of_any_size * (np.bincount(part)[part] >= _FEWEST_RULES)

        firsts = np.flatnonzero(np.diff(pair, prepend=-1))
        a, b = twins.a[firsts], twins.b[firsts]
        level = _levels(a, b, np.maximum.reduceat(of_any_size, firsts), groups, constants.neighbours)
        level = constants.subprogram_level * level + constants.subprogram_lead + further_lead(a, b)
        worth = np.maximum.reduceat(self._worth, firsts)
        ahead = worth > level
        whole, others = np.array([worth[ahead], level[ahead]], np.float32)
        self.pairs = np.stack([a[ahead], b[ahead]], axis=1)  # those with a lead, lower index first
        self.by_rules = standing_out(whole, whole, others, 0, constants.second_source, constants, doubt)

    def evidence_of(self, a: int, b: int) -> float:
        return float(self.by_rules[(self.pairs == sorted((a, b))).all(axis=1)].max(initial=0))

    def rules_of(self, a: int, b: int) -> dict[tuple[int, int], float]:
        """Gives the worth of the twins in a pair's best subprogram, by the keys of the rules in a and b."""
        twins = self._twins
        own = np.flatnonzero((twins.a == min(a, b)) & (twins.b == max(a, b)))
        own = own[self._part[own] == self._part[own[self._worth[own].argmax()]]]
        in_a, in_b = (twins.in_a, twins.in_b) if a < b else (twins.in_b, twins.in_a)
        return {(int(in_a[at]), int(in_b[at])): float(twins.worth[at]) for at in own}


def _ties(twins: Twins, pair: Indices, programs: Sequence[Program], most: int) -> Iterator[tuple[int, int]]:
    """Lists the twins of which one defines, in both programs, a helper that the other uses or defines too."""
    helpers_of = cache(lambda at: _helpers(programs[at], most))
    definer, mentions = {}, []
    several = np.flatnonzero(np.bincount(pair)[pair] > 1)
    for twin, a, b, in_a, in_b in np.stack([several, *(each[several] for each in twins[:4])], 1).tolist():
        one, other = helpers_of(a).get(in_a), helpers_of(b).get(in_b)
        if one and other:
            defined = [(a, b, names) for names in product(one.defined, other.defined)]
            used = [(a, b, names) for names in product(one.used, other.used)]
            definer.update(dict.fromkeys(defined, twin))
            mentions += [(twin, each) for each in (*defined, *used)]
    return ((twin, definer[helper]) for twin, helper in mentions if helper in definer)


def _helpers(program: Program, most: int) -> dict[int, _Helpers]:
    """Gives the helpers of each typed rule, by its key. A helper stands in at most `most` different rules."""
    rules = [each for each in program if not is_fact(each.rule)]
    distinct = {each.origin.rule: each for each in rules}
    mentions = Counter(name for each in distinct.values() for name in {*each.defines, *each.uses})
    few = {name for each in rules for name in each.defines if mentions[name] <= most}
    found: defaultdict[int, _Helpers] = defaultdict(lambda: _Helpers(set(), set()))
    for clause in rules:
        own = found[key_of(clause.origin)]
        own.defined.update(few.intersection(clause.defines))
        own.used.update(few.intersection(clause.uses))
    return found


def _levels(
    a: Indices, b: Indices, worth: NDArray[np.float64], groups: Groups, neighbours: int
) -> NDArray[np.float64]:
    """Gives for each pair the mean of the best subprograms that the two have with their next closest."""
    one, other, both_ways = np.concatenate([a, b]), groups.of[np.concatenate([b, a])], np.tile(worth, 2)
    order = np.argsort(both_ways, kind="stable")
    best = order[numbered(mix(one, other)[order])[1]]  # with each group
    best = best[np.lexsort((-both_ways[best], one[best]))]
    rank = np.arange(len(best)) - np.searchsorted(one[best], one[best])
    best, rank = best[rank <= neighbours], rank[rank <= neighbours]
    # One more than needed is kept. The partner drops out if it is among them, else the last.
    closest = np.zeros((len(groups.of), neighbours + 1))
    closest[one[best], rank] = both_ways[best]
    own = (closest.sum(axis=1)[one] - np.maximum(both_ways, closest[one, -1])) / neighbours
    return np.asarray((own[: len(a)] + own[len(a) :]) / 2)
