"""When two rules are the same under a technique."""

from collections.abc import Hashable, Iterable
from itertools import groupby
from operator import itemgetter

from kato_engine.canonical.shapes import Orders, shapes_of
from kato_engine.model.rules import Rule, Statement

# Bounds the work on a highly symmetric rule, where the tied numberings are nearly always equivalent.
_MOST_STEPS = 200_000

_Numbering = dict[str, int]


def rule_key(rule: Rule, letters: str) -> Hashable:
    """Equal for two rules when σ is 1 both ways; with p, under some renaming of their predicates."""
    literals = []
    for form, predicate, orders, _ in shapes_of(rule, letters):
        if predicate is None:
            literals.append((form, orders))
        elif "p" in letters:
            name = str(predicate)
            literals.append((form, tuple((name, *order) for order in orders)))
        else:
            literals.append((f"{predicate.name} {form}", orders))
    literals.sort()
    forms = tuple([form for form, _ in literals])
    if "v" not in letters and "p" not in letters:
        return forms
    groups = [[orders for _, orders in alike] for _, alike in groupby(literals, itemgetter(0))]
    # Literals that pin down many names go first, which leaves few ties for the others.
    groups.sort(key=lambda group: (len(group) > 1, -len(group[0][0])))
    return forms, _least_numbering(groups)


def distinct(statements: Iterable[Statement]) -> tuple[Statement, ...]:
    """A rule that is repeated to the letter (τ1) counts once."""
    first: dict[Hashable, Statement] = {}
    for statement in statements:
        first.setdefault(rule_key(statement.rule, ""), statement)
    return tuple(first.values())


def _least_numbering(groups: list[list[Orders]]) -> tuple[int, ...]:
    """Numbers names by first occurrence, in the arrangement of each group that gives the least numbers."""
    numbers: list[int] = []
    tied: list[_Numbering] = [{}]
    most_tied = max(1, _MOST_STEPS // sum(len(group) * sum(map(len, group)) for group in groups))
    for group in groups:
        if len(tied) == len(group) == len(group[0]) == 1:
            numbering = tied[0]
            numbers += [numbering.setdefault(name, len(numbering)) for name in group[0][0]]
        elif len(group) ** 2 > _MOST_STEPS:
            tied = tied[:1]
            numbers += [tied[0].setdefault(name, len(tied[0])) for orders in group for name in orders[0]]
        else:
            states = [(numbering, group) for numbering in tied]
            for _ in group:
                least, states = _extend(states, most_tied)
                numbers += least
            tied = [numbering for numbering, _ in states]
    return tuple(numbers)


def _extend(
    states: list[tuple[_Numbering, list[Orders]]], most_tied: int
) -> tuple[list[int], list[tuple[_Numbering, list[Orders]]]]:
    """Every way to take one more literal that gives the least numbers."""
    least: list[int] = []
    extended: list[tuple[_Numbering, list[Orders]]] = []
    for numbering, rest in states:
        for index, orders in enumerate(rest):
            for order in orders:
                fresh: _Numbering = {}
                numbers = [
                    numbering[name]
                    if name in numbering
                    else fresh.setdefault(name, len(numbering) + len(fresh))
                    for name in order
                ]
                if not extended or numbers < least:
                    least, extended = numbers, []
                if numbers == least and len(extended) < most_tied:
                    extended.append((numbering | fresh, rest[:index] + rest[index + 1 :]))
    return least, extended
