"""Takes the ground facts out of programs that have many, so that they can be matched as sets.

No technique changes such a fact but by renaming its predicate, and its σ is 0 or 1. So all that matters is
how many facts of one predicate have the same arguments as facts of another. The arguments that occur in
exactly the same predicates of the same programs form a *batch*, and are counted together: an instance file
that the whole class holds is a handful of batches.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from kato_engine.matching.arrays import Ints, Longs
from kato_engine.model.rules import COMMUTATIVE, Literal, Predicate, Rule, Statement, Term

MOST_FACTS_AS_RULES = 100
NO_FACT = -1

Parts = Sequence[Sequence[Statement]]  # one program, as its files

_NONE = np.zeros(0, np.int64)


class Facts(NamedTuple):
    """One program's facts, each once."""

    key: Longs  # the predicate above the arguments; ascending
    position: Longs  # among the program's statements


class FactSets:
    """Holds the sets of a class, and the `rest` of each program. Call `batch_arguments` before `batches`."""

    def __init__(self, in_parts: Sequence[Parts]) -> None:
        self.programs = programs = [parts[0] if len(parts) == 1 else [*chain(*parts)] for parts in in_parts]
        self.rest = list(programs)
        self.facts = [Facts(_NONE, _NONE)] * len(programs)
        self.batch = np.zeros(0, np.int32)  # by arguments
        self._arguments: dict[Hashable, int] = {}
        self._predicates: dict[tuple[str, int], int] = {}
        large = [index for index, program in enumerate(programs) if len(program) > MOST_FACTS_AS_RULES]
        known: dict[bytes, tuple[Longs, Longs]] = {}
        for index, keys in zip(large, self._keys([in_parts[index] for index in large]), strict=True):
            positions = np.flatnonzero(keys != NO_FACT)
            if (content := keys[positions].tobytes()) not in known:
                known[content] = np.unique(keys[positions], return_index=True)
            distinct, first = known[content]
            if len(distinct) > MOST_FACTS_AS_RULES:
                self.facts[index] = Facts(distinct, positions[first])
                self.rest[index] = [programs[index][k] for k in np.flatnonzero(keys == NO_FACT).tolist()]
        self.predicates = [Predicate(*predicate) for predicate in self._predicates]

    def batch_arguments(self, heads: Sequence[Literal]) -> Ints:
        """Forms the batches, and returns those of the other rules' head literals, or NO_FACT.

        Arguments that stand in such a literal get a batch to themselves.
        """
        numbers = np.array([self._arguments.get(_arguments_key(head), NO_FACT) for head in heads], np.int64)
        label, unused = np.zeros(len(self._arguments), np.int64), 1
        for arguments in self._distinct_sets():
            kinds, kind = np.unique(label[arguments], return_inverse=True)
            label[arguments] = unused + kind
            unused += len(kinds)
        shared = numbers != NO_FACT
        label[numbers[shared]] = unused + numbers[shared]
        self.batch = np.unique(label, return_inverse=True)[1].astype(np.int32)
        self._arguments.clear()
        numbers[shared] = self.batch[numbers[shared]]
        return numbers.astype(np.int32)

    def batches(self) -> tuple[Longs, Longs, Longs, Longs]:
        """Returns the columns program, batch, predicate and number of facts."""
        counted: dict[int, Longs] = {}
        rows = [np.zeros((0, 4), np.int64)]
        for program, (key, _) in enumerate(self.facts):
            if len(key):
                if id(key) not in counted:
                    kinds, counts = np.unique(
                        key >> 32 << 32 | self.batch[key & 0xFFFFFFFF], return_counts=True
                    )
                    counted[id(key)] = np.column_stack((kinds & 0xFFFFFFFF, kinds >> 32, counts))
                rows.append(np.insert(counted[id(key)], 0, program, axis=1))
        program_column, batch, predicate, count = np.concatenate(rows).T
        return program_column, batch, predicate, count

    def _distinct_sets(self) -> Iterator[Longs]:
        """Yields the arguments of each predicate of each program, but once for programs with equal facts."""
        for key in {id(facts.key): facts.key for facts in self.facts if len(facts.key)}.values():
            yield from np.split(key & 0xFFFFFFFF, np.flatnonzero(np.diff(key >> 32)) + 1)

    def _keys(self, programs: Sequence[Parts]) -> Iterator[Longs]:
        """Gives each statement its key as a fact, or NO_FACT. A part that programs share is read once."""
        by_part: dict[int, Longs] = {}
        by_rules: dict[bytes, Longs] = {}  # under another name, a file shares only its rules
        for parts in programs:
            for part in parts:
                if id(part) not in by_part:
                    rules = list(map(itemgetter(0), part))
                    addresses = np.fromiter(map(id, rules), np.int64, len(rules)).tobytes()
                    if addresses not in by_rules:
                        by_rules[addresses] = np.fromiter(map(self._key, rules), np.int64, len(rules))
                    by_part[id(part)] = by_rules[addresses]
            yield np.concatenate([by_part[id(part)] for part in parts])

    def _key(self, rule: Rule) -> int:
        if rule.body or rule.keyword or len(rule.head) != 1:
            return NO_FACT
        head = rule.head[0]
        if not isinstance(head, Literal) or not head.atom.is_symbol:
            return NO_FACT
        name, arguments = head.atom.name, head.atom.arguments
        if not _are_inert(arguments):
            return NO_FACT
        predicate = (len(arguments) == 1 and head.predicate) or (
            name,
            len(arguments),
        )  # a pool hides the arity
        number = self._predicates.setdefault(predicate, len(self._predicates))
        return number << 32 | self._arguments.setdefault(_arguments_key(head), len(self._arguments))


def _arguments_key(head: Literal) -> Hashable:
    """Returns all of a literal but its predicate's name. The usual case needs no new object."""
    return (head.nots, head.strong, head.atom.arguments) if head.nots or head.strong else head.atom.arguments


def _are_inert(terms: tuple[Term, ...]) -> bool:
    """Says whether the terms have no variables to rename and no operands to swap."""
    for term in terms:
        if term.variables or (
            term.arguments and (term.name in COMMUTATIVE or not _are_inert(term.arguments))
        ):
            return False
    return True
