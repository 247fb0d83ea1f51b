"""Rules as columns of numbers, so that a whole class can be described without a search or a slow loop.

The hashes depend neither on the order of literals nor on the names of variables.
"""

import struct
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, count, repeat

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import ODD, Hashes, Indices, hash_of, mix, numbered, sum_by
from kato_engine.model.rules import COMMUTATIVE, Guard, Kind, Literal, Rule, Term

# What a leaf is. Each atom starts with one leaf of the first two kinds.
PREDICATE, BUILTIN, VARIABLE, CONSTANT, NUMBER, OTHER = range(6)
_SORTS = {Kind.VARIABLE: VARIABLE, Kind.SYMBOL: CONSTANT, Kind.NUMBER: NUMBER}
_LEAF = struct.Struct("=4Q")
_ALL_BITS = (1 << 64) - 1
_RULES_AT_ONCE = 4000
_DEPTH, _SIDE, _SCOPE = 8, 32, 128  # each is more than all that the smaller ones can add up to


def batches(programs: Sequence[Sequence[object]]) -> Iterator[slice]:
    """Runs of programs that are small enough to hold as one table."""
    start = size = 0
    for index, program in enumerate(programs, 1):
        size += len(program)
        if size >= _RULES_AT_ONCE or index == len(programs):
            yield slice(start, index)
            start, size = index, 0


def _leaves(atom: Term) -> bytes:
    """Rows of (sort, name, argument, path within the argument). Swapping operands changes no row."""
    if atom.leaves is not None:
        return atom.leaves
    kind, name, arguments = atom.kind, atom.name, atom.arguments
    sort = PREDICATE if kind is Kind.SYMBOL else BUILTIN
    rows = [_LEAF.pack(sort, hash_of(name), 0, len(arguments))]
    unordered = name in COMMUTATIVE and len(arguments) == 2
    rows += map(_argument_leaves, arguments, repeat(1) if unordered else count(1))
    leaves = atom.leaves = b"".join(rows)
    return leaves


@cache
def _argument_leaves(argument: Term, place: int) -> bytes:
    rows = []
    waiting = [(argument, 0)]
    while waiting:
        inner, path = waiting.pop()
        kind, name, arguments = inner.kind, inner.name, inner.arguments
        rows.append(_LEAF.pack(_SORTS.get(kind, OTHER), hash_of(name), place, path))
        operator = hash_of(name) if kind is Kind.OPERATION else 1
        unordered = name in COMMUTATIVE
        for index, term in enumerate(arguments):
            waiting.append((term, (path * ODD + operator + (0 if unordered else index)) & _ALL_BITS))
    return b"".join(rows)


@cache
def _frame(function: str, left: Guard | None, right: Guard | None) -> Term:
    guards = [guard for guard in (left, right) if guard]
    name = " ".join([function, *(guard.operator for guard in guards)])
    return Term(Kind.BUILTIN, name, tuple([guard.term for guard in guards]))


class Occurrences:
    """The literals of some programs and the leaves of their terms. Frames and tuples count as literals."""

    def __init__(self, programs: Sequence[Sequence[Rule]]) -> None:
        atoms: list[Term] = []
        codes: list[int] = []  # for each literal: its scope, side, depth and sign as one number
        ends: list[int] = []  # for each rule, how many literals it and those before it have
        for rule in chain.from_iterable(programs):
            scope = 0
            for side, parts in (0, rule.head), (_SIDE, rule.body), (2 * _SIDE, rule.after):
                for part in parts:
                    if isinstance(part, Literal):
                        atoms.append(part.atom)
                        codes.append(side + 2 * part.nots + part.strong)
                        continue
                    atoms.append(_frame(part.function, part.left, part.right))
                    codes.append(side + 2 * part.nots)
                    for terms, own, condition in part.elements:
                        scope += _SCOPE
                        if terms:
                            atoms.append(Term(Kind.TUPLE, "", terms))
                            codes.append(scope + side + 3 * _DEPTH)
                        for literal in (own, *condition) if own else condition:
                            atoms.append(literal.atom)
                            depth = _DEPTH if literal is own else 2 * _DEPTH
                            codes.append(scope + side + depth + 2 * literal.nots + literal.strong)
            if rule.keyword or not (rule.head or rule.body):
                atoms.append(Term(Kind.BUILTIN, f"{rule.keyword} {rule.section}", rule.terms))
                codes.append(3 * _SIDE)
            ends.append(len(atoms))
        self.rule_count = len(ends)
        self.program_of_rule = np.repeat(np.arange(len(programs)), [len(each) for each in programs])

        # By literal.
        self.rule = np.repeat(np.arange(len(ends)), np.diff([0, *ends]))
        self._scope, rest = np.divmod(np.array(codes, np.intp), _SCOPE)
        sides, depths, signs = rest // _SIDE, rest % _SIDE // _DEPTH, rest % _DEPTH
        self.program = self.program_of_rule[self.rule]
        self.place = mix(sides, depths, signs)

        # By leaf.
        leaves = np.frombuffer(b"".join([_leaves(each) for each in atoms]), np.uint64).reshape(-1, 4)
        self.sort, self.name, self.argument, self.path = leaves.T.copy()
        first = self.sort <= BUILTIN
        self.literal = np.cumsum(first) - 1

        self.is_predicate = self.sort[first] == PREDICATE
        self.arity = self.path[first]
        self.predicate = mix(self.name[first], self.arity)
        self.defines = self.is_predicate & (sides == 0) & (depths <= 1)

    @cached_property
    def variables(self) -> tuple[Indices, Indices]:
        """The leaves that are variables, and for each a number that it shares with its other occurrences."""
        leaves = np.flatnonzero(self.sort == VARIABLE)
        scope = self._scope[self.literal[leaves]]
        names = mix(self.rule[self.literal[leaves]], self.name[leaves])
        numbers, places = numbered(names)
        is_global = np.zeros(len(places), np.bool_)
        is_global[numbers[scope == 0]] = True
        local = np.flatnonzero(~is_global[numbers])
        # A variable's number is the place of one of its occurrences.
        found = places[numbers]
        numbers, places = numbered(names[local] + scope[local].astype(np.uint64))
        found[local] = local[places[numbers]]
        return leaves, found

    @cached_property
    def own_predicates(self) -> tuple[Indices, NDArray[np.bool_]]:
        """For each literal: a number for its predicate in its program, and whether the program defines it."""
        numbers, places = numbered(mix(self.program, self.predicate))
        defined = np.zeros(len(places), np.bool_)
        defined[numbers[self.defines]] = True
        return numbers, defined[numbers]

    def labels(self, *named: int) -> Hashes:
        """For each leaf its sort, with its name only if it is an operator or of a sort in `named`."""
        keep = np.array([sort in (BUILTIN, OTHER) or sort in named for sort in range(OTHER + 1)])
        return np.where(keep[self.sort.astype(np.intp)], self.name, self.sort)

    def describe(self, labels: Hashes, slots: Hashes) -> tuple[Hashes, Hashes]:
        """Hashes for each literal on its own, and for each leaf in the light of the literals around it."""
        alone = mix(self.place, sum_by(self.literal, mix(labels, slots), len(self.rule)))
        around = mix(alone[self.literal], slots)
        leaves, numbers = self.variables
        around[leaves] = mix(around[leaves], sum_by(numbers, around[leaves], len(leaves))[numbers])
        return alone, around

    def whole_rules(self, around: Hashes) -> Hashes:
        return sum_by(self.rule, mix(sum_by(self.literal, around, len(self.rule))), self.rule_count)


def rule_shapes(programs: Sequence[Sequence[Rule]]) -> list[list[int]]:
    """A hash for each rule that no renaming of variables, predicates or constants changes."""
    shapes = []
    for batch in batches(programs):
        table = Occurrences(programs[batch])
        _, around = table.describe(table.labels(NUMBER), mix(table.argument, table.path))
        marks = iter(table.whole_rules(around).tolist())
        shapes += [[next(marks) for _ in program] for program in programs[batch]]
    return shapes
