"""Lists the heads of a class: each batch of arguments with each predicate that a program has it with."""

import numpy as np

from kato_engine.matching.arrays import Ints, Longs
from kato_engine.matching.fact_sets import NO_FACT
from kato_engine.matching.hashing import Indices
from kato_engine.matching.literal_table import LiteralTable


class Heads:
    """Columns by head, sorted by program, batch and predicate. Predicates have their class-wide numbers."""

    def __init__(
        self, table: LiteralTable, fact_predicate: Ints, literal: Indices, program: Indices, predicate: Ints
    ) -> None:
        """Takes the table's `literal` and the `program` of each literal of each rule."""
        self._sets, self._fact_predicate = table.fact_sets, fact_predicate
        owner, batch, own_predicate, count = table.fact_sets.batches()
        in_rules = np.flatnonzero(table.batch[literal] != NO_FACT)
        owner = np.concatenate((owner, program[in_rules]))
        key = np.concatenate(
            (
                batch << 32 | fact_predicate[own_predicate],
                table.batch[literal[in_rules]].astype(np.int64) << 32 | predicate[literal[in_rules]],
            )
        )
        order = np.lexsort((key, owner))
        is_new = (np.diff(key[order], prepend=-1) != 0) | (np.diff(owner[order], prepend=-1) != 0)
        head = np.empty(len(order), np.int32)
        head[order] = np.cumsum(is_new) - 1
        self.program, self._key = owner[order[is_new]], key[order[is_new]]
        self.batch, self.predicate = self._key >> 32, self._key & 0xFFFFFFFF
        self.facts = np.zeros(len(self._key), np.int32)
        self.facts[head[: len(count)]] = count
        self.of_literal = np.full(len(literal), NO_FACT, np.int32)
        self.of_literal[in_rules] = head[len(count) :]

    def of_facts(self, program: int) -> Longs:
        """Returns the head of each fact in a program's sets."""
        start, end = self.program.searchsorted((program, program + 1))
        key = self._sets.facts[program].key
        wanted = self._sets.batch[key & 0xFFFFFFFF].astype(np.int64) << 32 | self._fact_predicate[key >> 32]
        return start + self._key[start:end].searchsorted(wanted)  # type: ignore[no-any-return]
