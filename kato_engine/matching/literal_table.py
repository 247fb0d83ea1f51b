"""Numbers the distinct literals of a class once, so that each technique is array work from there on."""

from collections.abc import Sequence

import numpy as np

from kato_engine.canonical import distinct, flatten
from kato_engine.model import Statement, Term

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
        for program in programs:
            kept = distinct(program)
            rule_counts.append(len(kept))
            for statement in kept:
                own = [numbers.setdefault(flat[:4], len(numbers)) for flat in flatten(statement.rule)]
                self.statements.append(statement)
                literals += own
                lengths.append(len(own))
        self.keys = list(numbers)
        self.literal = np.array(literals, np.int32)
        self.statement = np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)
        self.literal_start = np.cumsum([0, *lengths])
        self.rule_start = np.cumsum([0, *rule_counts]).astype(np.int32)
        self.program = np.repeat(np.arange(len(rule_counts), dtype=np.int32), rule_counts)
