"""Numbers the distinct literals of a class once, so that each technique is array work from there on."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from kato_engine.canonical import flatten, rule_key
from kato_engine.canonical.grouping import TUPLE_PLACE, groups_of
from kato_engine.canonical.shapes import LiteralShape, literal_shape
from kato_engine.matching.groups import Groups
from kato_engine.model.rules import Statement, Term

LiteralKey = tuple[str, Term, int, bool]


class LiteralTable:
    """`statements` holds every program's rules in a row, without the repeats that count once.

    `literal` and `statement` have an entry for each flat literal of each of them, in flatten()'s order.
    """

    def __init__(self, programs: Sequence[Sequence[Statement]]) -> None:
        numbers: dict[LiteralKey, int] = {}
        self.statements: list[Statement] = []
        literals: list[int] = []
        lengths: list[int] = []
        rule_counts: list[int] = []
        groups: list[tuple[int, int]] = []
        tuples: list[tuple[int, int]] = []
        members: list[tuple[int, int]] = []
        for program in programs:
            seen: set[Hashable] = set()
            for statement in program:
                flat = flatten(statement.rule)
                own = [numbers.setdefault(literal[:4], len(numbers)) for literal in flat]
                # Only inside a frame can a repeat have other literals, since elements number their scopes.
                key = rule_key(statement.rule, "") if any(part.frame for part in flat) else frozenset(own)
                if key not in seen:
                    seen.add(key)
                    self.statements.append(statement)
                    for frame, elements in groups_of(statement.rule, flat):
                        groups.append((len(lengths), len(literals) + frame))
                        for terms, positions in elements:
                            members += [(len(tuples), len(literals) + position) for position in positions]
                            number = numbers.setdefault((TUPLE_PLACE, terms, 0, False), len(numbers))
                            tuples.append((len(groups) - 1, number))
                    literals += own
                    lengths.append(len(own))
            rule_counts.append(len(seen))
        pairs = (np.array(rows, np.int32).reshape(-1, 2).T for rows in (groups, tuples, members))
        self.groups = Groups(*(column for columns in pairs for column in columns))
        self.keys = list(numbers)
        self.literal = np.array(literals, np.int32)
        self.statement = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self.literal_start = np.cumsum([0, *lengths])
        self.rule_start = np.cumsum([0, *rule_counts]).astype(np.int32)
        self.program = np.repeat(np.arange(len(rule_counts), dtype=np.int32), rule_counts)

    def shapes(self, letters: str) -> list[LiteralShape]:
        """No technique changes a plain fact, and an instance file may hold tens of thousands."""
        return [
            typed if not letters or typed.inert else literal_shape(*key, letters)
            for key, typed in zip(self.keys, self._typed_shapes, strict=True)
        ]

    @cached_property
    def _typed_shapes(self) -> list[LiteralShape]:
        return [literal_shape(*key, "") for key in self.keys]
