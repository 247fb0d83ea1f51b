"""Numbers the distinct literals of a class once, so that each technique is array work from there on."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kato_engine.canonical import flatten, rule_key
from kato_engine.canonical.grouping import TUPLE_PLACE, groups_of
from kato_engine.canonical.shapes import LiteralShape, literal_shape
from kato_engine.matching.fact_sets import NO_FACT, FactSets, Parts
from kato_engine.matching.groups import Groups
from kato_engine.model.rules import Literal, Rule, Statement

LiteralKey = tuple[Any, ...]  # place, atom, nots and strong. Given a length, mypyc would copy it at each use


class _Numbered(NamedTuple):
    """A rule with numbers for its literals. Each group is its frame's position and its elements."""

    literals: list[int]
    groups: list[tuple[int, list[tuple[int, tuple[int, ...]]]]]
    outline: Hashable  # equal for two rules that are the same, and only for those if they have no groups


class LiteralTable:
    """`statements` holds every program's rules in a row, without repeats and the facts in `fact_sets`.

    `literal` and `statement` have an entry for each flat literal of each of them, in flatten()'s order.
    """

    def __init__(self, programs: Sequence[Parts]) -> None:
        self.fact_sets = FactSets(programs)
        self._numbers: dict[LiteralKey, int] = {}
        self._shapes: dict[str, list[LiteralShape]] = {}
        known: dict[int, _Numbered] = {}  # by the rule's address, since equal texts share one rule
        kept = [list(self._without_repeats(program, known)) for program in self.fact_sets.rest]
        self.statements = [statement for program in kept for statement in program]
        rules = [known[id(statement.rule)] for statement in self.statements]
        lengths, rule_counts = [len(rule.literals) for rule in rules], list(map(len, kept))
        self.keys = list(self._numbers)
        self.literal = np.array([literal for rule in rules for literal in rule.literals], np.int32)
        self.statement = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self.literal_start = np.cumsum([0, *lengths])
        self.rule_start = np.cumsum([0, *rule_counts]).astype(np.int32)
        self.program = np.repeat(np.arange(len(rule_counts), dtype=np.int32), rule_counts)
        self.groups = _groups(rules, self.literal_start.tolist())
        heads = [n for n, (place, atom, _, _) in enumerate(self.keys) if place == "head" and atom.is_symbol]
        self.batch = np.full(len(self.keys), NO_FACT, np.int32)  # by key
        self.batch[heads] = self.fact_sets.batch_arguments([Literal(*self.keys[n][1:]) for n in heads])

    def shapes(self, letters: str) -> list[LiteralShape]:
        """Returns the shape of each key. Most literals have no operator, so that c and o leave them alone."""
        if letters not in self._shapes:
            plain = "v" * ("v" in letters)
            if letters == plain:
                self._shapes[letters] = [literal_shape(*key, letters) for key in self.keys]
            else:
                pairs = zip(self.keys, self.shapes(plain), strict=True)
                self._shapes[letters] = [
                    literal_shape(*key, letters) if shape.has_operators else shape for key, shape in pairs
                ]
        return self._shapes[letters]

    def _without_repeats(
        self, program: Sequence[Statement], known: dict[int, _Numbered]
    ) -> Iterator[Statement]:
        first: dict[Hashable, Rule] = {}
        seen: set[Hashable] = set()  # the keys of the rules whose outline is not enough to tell
        for statement in program:
            rule = statement.rule
            if id(rule) not in known:
                known[id(rule)] = self._numbered(rule)
            _, groups, outline = known[id(rule)]
            if outline not in first:
                first[outline] = rule
                yield statement
            elif groups:
                seen.add(rule_key(first[outline], ""))
                if (key := rule_key(rule, "")) not in seen:
                    seen.add(key)
                    yield statement

    def _numbered(self, rule: Rule) -> _Numbered:
        numbers, flat = self._numbers, flatten(rule)
        own = []
        for literal in flat:
            if (number := numbers.get(key := literal[:4])) is None:
                number = numbers[key] = len(numbers)
            own.append(number)
        groups = [
            (
                frame,
                [
                    (numbers.setdefault((TUPLE_PLACE, terms, 0, False), len(numbers)), members)
                    for terms, members in elements
                ],
            )
            for frame, elements in groups_of(rule, flat)
        ]
        if not groups:
            return _Numbered(own, groups, tuple(sorted(set(own))))
        # Elements number their scopes, so a repeat with its elements in another order has other literals.
        shapes = frozenset([literal_shape(*literal[:4], "")[:2] for literal in flat])
        return _Numbered(own, groups, hash(shapes))


def _groups(rules: Sequence[_Numbered], literal_start: Sequence[int]) -> Groups:
    groups: list[tuple[int, int]] = []
    tuples: list[tuple[int, int]] = []
    members: list[tuple[int, int]] = []
    for number, rule in enumerate(rules):
        for frame, elements in rule.groups:
            for terms, positions in elements:
                members += [(len(tuples), literal_start[number] + position) for position in positions]
                tuples.append((len(groups), terms))
            groups.append((number, literal_start[number] + frame))
    pairs = (np.array(rows, np.int32).reshape(-1, 2).T for rows in (groups, tuples, members))
    return Groups(*(column for columns in pairs for column in columns))
