"""Pairs off single rules of different submissions that have most of their rare traits in common.

Only rules with a rare trait in common are compared, so no pair of submissions is searched.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, Indices, hash_of, mix, numbered
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.lists import Lists
from kato_engine.evidence.neighbours import Groups
from kato_engine.evidence.overlap import SCALE, Traits, View
from kato_engine.model.grounds import Place
from kato_engine.model.rules import Statement

NO_RULE = 0
_MOST_HOLDERS = 40  # a few teams or rings; no weighing makes a trait rare that more have


class RuleTraits(NamedTuple):
    """Traits, each with the `key_of` the typed rule that it comes from."""

    holder: NDArray[np.int32]
    hash: Hashes
    size: NDArray[np.float32]
    rule: Indices


class Twins(NamedTuple):
    """Sorted by pair. In one pair, a rule has at most one twin."""

    a: Indices
    b: Indices  # the higher of the two submissions
    in_a: Indices  # the `key_of` the rule
    in_b: Indices
    worth: NDArray[np.float64]  # a whole multiple of 1/SCALE, so that sums are exact in any order


def key_of(typed: Statement | Place) -> int:
    """Gives a number that tells a statement from the others of its submission."""
    return (hash_of(typed.path) >> 2) + typed.span[0]


def once_for_each_holder(traits: Traits, rules: Indices) -> RuleTraits:
    """Keeps each trait once for each holder. One that stands in several of its rules points to none."""
    own, places = numbered(mix(traits.holder, traits.hash))
    rule = rules[places]
    rule[own[rules != rule[own]]] = NO_RULE
    sizes = np.zeros(len(places), np.float32)
    np.maximum.at(sizes, own, traits.size)
    return RuleTraits(traits.holder[places], traits.hash[places], sizes, rule)


def rare(parts: Sequence[RuleTraits]) -> RuleTraits:
    """Joins the results of `once_for_each_holder`, and keeps the traits with a rule and few holders."""
    none = np.zeros(0, np.intp)
    empty = RuleTraits(none.astype(np.int32), none.astype(np.uint64), none.astype(np.float32), none)
    holder, hashes, size, rule = (np.concatenate(column) for column in zip(empty, *parts, strict=True))
    trait = numbered(hashes)[0]
    kept = (np.bincount(trait)[trait] <= _MOST_HOLDERS) & (rule != NO_RULE)
    return RuleTraits(holder[kept], hashes[kept], size[kept], rule[kept])


def twins_in(traits: RuleTraits, view: View, groups: Groups, constants: Constants) -> Twins:
    """Finds the twins outside rings and teams. They are worth what both have, less some of what one lacks."""
    holdings = view.holdings
    weights = np.rint(traits.size * SCALE).astype(np.float64)
    shared, bundles, sizes = holdings.find(traits.hash)
    holding = holdings.groups_holding(groups.of)[bundles]
    weights[shared] = np.rint(sizes * SCALE * view.rarity[bundles]) * (holding <= constants.few)
    rule = numbered(mix(traits.holder, traits.rule))[0]
    totals = np.bincount(rule, weights)

    is_present = np.bincount(holdings.holder, minlength=holdings.count) > 0  # references may be left out
    shared = shared[(weights[shared] > 0) & (holding > 1) & is_present[traits.holder[shared]]]
    trait, distinct = numbered(traits.hash[shared])
    entry, second = Lists(trait, shared, len(distinct)).of(trait)
    first = shared[entry]
    a, b = traits.holder[first], traits.holder[second]
    wanted = (a < b) & (groups.of[a] != groups.of[b])
    first, second = first[wanted], second[wanted]
    both, once = numbered(mix(rule[first], rule[second]))
    common, first, second = np.bincount(both, weights[first], len(once)), first[once], second[once]

    unmatched = (totals[rule[first]] + totals[rule[second]]) / 2 - common
    worth = np.rint(common - constants.unmatched * unmatched) / SCALE
    kept = np.flatnonzero(worth > constants.least_twin)
    for own, other in ((first, second), (second, first)):
        kept = kept[np.argsort(worth[kept], kind="stable")]
        kept = kept[numbered(mix(rule[own[kept]], traits.holder[other[kept]]))[1]]
    kept = kept[np.lexsort((traits.holder[second[kept]], traits.holder[first[kept]]))]
    first, second = first[kept], second[kept]
    a, b = (traits.holder[each].astype(np.intp) for each in (first, second))
    return Twins(a, b, traits.rule[first], traits.rule[second], worth[kept])
