"""Hashes of literals, rules and programs that survive renaming. They guide searches and decide nothing."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, hash_of, mix, sum_by

Indices = NDArray[np.integer[Any]]

_MOST_ROUNDS = 300
_MOST_REFINING_WORK = 5_000_000


def text_marks(texts: Iterable[str]) -> Hashes:
    return np.fromiter(map(hash_of.__wrapped__, texts), np.uint64)  # each text comes once, so no cache


def shared_sums(values: Hashes, scope: Indices, name: Indices) -> Hashes:
    """For each value, the sum over all values with the same name in the same scope."""
    kinds, groups = np.unique(scope.astype(np.int64) << 32 | name, return_inverse=True)
    return sum_by(groups, values, len(kinds))[groups]


def order_by_use(context: Hashes, rule: Indices, predicate: Indices, predicate_count: int) -> Indices:
    """One program's predicates in an order that depends only on how they are used.

    This is colour refinement: a predicate's colour takes in those of the rules that it stands in, until no
    more are told apart. Predicates that stay alike are nearly always interchangeable, so one is singled out
    and refining goes on. Lining up the orders of a program and a renamed copy then gives the renaming.
    """
    colour = np.zeros(predicate_count, np.uint64)
    colour[0] = 1
    known = 0
    for step in range(min(_MOST_ROUNDS, 1 + _MOST_REFINING_WORK // (len(rule) + 1))):
        literal_colour = mix(context, colour[predicate])
        rule_colour = sum_by(rule, literal_colour, int(rule.max(initial=0)) + 1)
        colour = mix(colour, sum_by(predicate, mix(literal_colour, rule_colour[rule]), predicate_count))
        _, first, counts = np.unique(colour, return_index=True, return_counts=True)
        if len(counts) == predicate_count:
            break
        if len(counts) == known:
            colour[first[np.argmax(counts > 1)]] = step + 2
        known = len(counts)
    return np.argsort(colour, kind="stable")
