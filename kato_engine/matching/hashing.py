"""Hashes of literals, rules and programs that survive renaming. They guide searches and decide nothing."""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]
Indices = NDArray[np.integer[Any]]

_MOST_ROUNDS = 300
_MOST_REFINING_WORK = 5_000_000


def text_hashes(texts: Iterable[str]) -> Hashes:
    """Unlike hash(), the same in every process."""
    digests = (blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest() for text in texts)
    return np.frombuffer(b"".join(digests), "<u8")


def mixed(first: NDArray[Any], second: NDArray[Any] | int = 0) -> Hashes:
    """Scrambles the bits, so that a sum of hashes stands for a multiset."""
    value: Hashes = first.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.asarray(second).astype(
        np.uint64
    )
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


def sums(values: Hashes, groups: Indices, group_count: int) -> Hashes:
    totals = np.zeros(group_count, np.uint64)
    np.add.at(totals, groups, values)
    return totals


def shared_sums(values: Hashes, scope: Indices, name: Indices) -> Hashes:
    """For each value, the sum over all values with the same name in the same scope."""
    kinds, groups = np.unique(scope.astype(np.int64) << 32 | name, return_inverse=True)
    return sums(values, groups, len(kinds))[groups]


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
        literal_colour = mixed(context, colour[predicate])
        rule_colour = sums(literal_colour, rule, int(rule.max(initial=0)) + 1)
        colour = mixed(colour, sums(mixed(literal_colour, rule_colour[rule]), predicate, predicate_count))
        _, first, counts = np.unique(colour, return_index=True, return_counts=True)
        if len(counts) == predicate_count:
            break
        if len(counts) == known:
            colour[first[np.argmax(counts > 1)]] = step + 2
        known = len(counts)
    return np.argsort(colour, kind="stable")
