"""Hashes of literals, rules and programs that survive renaming. They guide searches and decide nothing."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, digest_of, mix, numbered, sum_by
from kato_engine.matching.arrays import BUILT_IN

Indices = NDArray[np.integer[Any]]

_MOST_ROUNDS = 300
_MOST_REFINING_WORK = 5_000_000


def starts(owners: Indices, owner_count: int) -> NDArray[np.int32]:
    """Returns where each owner's items start once they are sorted by owner, and where the last ones end."""
    return np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=owner_count)))).astype(np.int32)


def text_hashes(texts: Iterable[str]) -> Hashes:
    return np.frombuffer(b"".join(map(digest_of, texts)), ">u8").astype(np.uint64)


def shared_sums(values: Hashes, scope: Indices, name: Indices) -> Hashes:
    """Returns for each value the sum over all values with the same name in the same scope."""
    groups, places = numbered(mix(scope.astype(np.int64) << 32 | name))
    return sum_by(groups, values, len(places))[groups]


def order_by_use(context: Hashes, rule: Indices, predicate: Indices, colour: Hashes) -> Indices:
    """Puts one program's predicates in an order that depends only on how they are used.

    This is colour refinement: a predicate's colour takes in those of the rules that it stands in, until no
    more are told apart. Predicates that stay alike are nearly always interchangeable, so one is singled out
    and refining goes on. Lining up the orders of a program and a renamed copy then gives the renaming.
    """
    predicate_count = len(colour)
    colour[0] = 1
    known = 0
    for step in range(min(_MOST_ROUNDS, 1 + _MOST_REFINING_WORK // (len(rule) + 1))):
        literal_colour = mix(context, colour[predicate])
        rule_colour = sum_by(rule, literal_colour, int(rule.max(initial=0)) + 1)
        colour = mix(colour, sum_by(predicate, mix(literal_colour, rule_colour[rule]), predicate_count))
        _, first, counts = np.unique(colour, return_index=True, return_counts=True)
        if len(counts) == predicate_count:
            return np.argsort(colour)
        if len(counts) == known:
            colour[first[np.argmax(counts > 1)]] = step + 2
        known = len(counts)
    return _order_of_visits(colour, mix(literal_colour, rule_colour[rule]), rule, predicate)


def _order_of_visits(colour: Hashes, literal_colour: Hashes, rule: Indices, predicate: Indices) -> Indices:
    """Orders predicates by a walk from rule to rule, which starts where colours are rarest.

    Refining takes a round for every rule of a long chain. The walk goes along it in one pass.
    """
    rules_of: dict[int, list[int]] = defaultdict(list)
    predicates_of: dict[int, list[int]] = defaultdict(list)
    in_order = np.argsort(literal_colour, kind="stable")
    for own_rule, own_predicate in zip(rule[in_order].tolist(), predicate[in_order].tolist(), strict=True):
        if own_predicate != BUILT_IN:
            rules_of[own_predicate].append(own_rule)
            predicates_of[own_rule].append(own_predicate)
    _, kind, counts = np.unique(colour, return_inverse=True, return_counts=True)
    waiting = np.lexsort((colour, counts[kind]))[::-1].tolist()
    visited: dict[int, None] = {}
    while waiting:
        current = waiting.pop()
        if current not in visited:
            visited[current] = None
            for own_rule in rules_of[current]:
                waiting += predicates_of.pop(own_rule, ())
    return np.array(list(visited))
