"""Cuts rules into traits: parts that outlast renaming, reordering and the addition of literals.

A trait is a hash. Apart from the sorts that are about wording, none depends on the name of a variable or
of a predicate. Nothing here depends on the dialect.
"""

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cached_property

import numpy as np

from kato_engine.base.hashes import Hashes, Indices, distinct_sum_by, hash_of, mix, numbered, sum_by
from kato_engine.model.rules import ANONYMOUS, Rule
from kato_engine.rewrites.occurrences import BUILTIN, CONSTANT, NUMBER, PREDICATE, VARIABLE, Occurrences

_REACH = 8  # a variable's occurrence is joined to this many later ones, so a long rule costs no square
_RUN = 5
_UNNAMED = hash_of(ANONYMOUS.name)

Found = tuple[Indices, Hashes]  # for each trait, the rule that has it and its hash


class Sort(IntEnum):
    """What a trait describes."""

    LITERAL = 0  # one literal, with its numbers and the form of its terms
    FORMULA = 1  # one argument that is a number or a compound term
    JOIN = 2  # two places where one variable stands
    STAR = 4  # a literal with all those that share a variable with it
    RULE = 5  # a whole rule, once with and once without the names of its constants
    RUN = 6  # five symbols in the order in which they were typed
    ORDER = 7  # two rules, one after the other
    NAME = 8  # the name of a predicate, a variable or a constant
    VERBATIM = 9  # a whole rule with all its names
    COMMENT = 10  # a few words of a comment
    SLIP = 11  # a statement that could not be parsed
    # These two do not tell whether a variable stands alone, which an added literal could change.
    BARE_LITERAL = 12
    BARE_LINK = 13  # two literals that share variables, and how they share them
    # These two do not tell in which order a predicate has its arguments.
    LOOSE_LINK = 14
    LOOSE_STAR = 15


class Parts:
    """The traits of some rules, each sort worked out when asked for."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._table = table = Occurrences([rules])
        self._slots = mix(table.argument, table.path)
        self._rule_of_leaf = table.rule[table.literal]
        leaves, variables = table.variables
        lone = np.bincount(variables)[variables] == 1
        self._labels = table.labels(NUMBER)
        self._labels[leaves[lone]] = _UNNAMED
        self._bare_labels = np.where(table.sort == VARIABLE, _UNNAMED, self._labels)
        together = np.argsort(variables[~lone], kind="stable")
        self._leaves, self._variables = leaves[~lone][together], variables[~lone][together]
        # For each literal: its place in the rule, its sign, its arity, and its name if it is a built-in.
        self._heads = mix(table.place, self._labels[table.sort <= BUILTIN], table.arity)

    def traits(self, sort: Sort) -> Found:
        """Lists the traits of one sort that lie within a rule. A rule may have one several times."""
        finders: dict[Sort, Callable[[], Found]] = {
            Sort.LITERAL: lambda: (self._table.rule, self._literals(self._labels, self._slots)),
            Sort.FORMULA: self._formulas,
            Sort.JOIN: self._joins,
            Sort.STAR: lambda: self._stars(self._slots),
            Sort.RULE: self._rules,
            Sort.RUN: self._runs,
            Sort.NAME: self._names,
            Sort.VERBATIM: lambda: (np.arange(self._table.rule_count), self.verbatim),
            Sort.BARE_LITERAL: lambda: (self._table.rule, self._literals(self._bare_labels, self._slots)),
            Sort.BARE_LINK: lambda: self._links(self._bare_labels, self._slots),
            Sort.LOOSE_LINK: lambda: self._links(self._labels, self._loose_slots),
            Sort.LOOSE_STAR: lambda: self._stars(self._loose_slots),
        }
        return finders[sort]()

    # One value for each rule.

    @cached_property
    def shapes(self) -> Hashes:
        """Equal for rules that differ only in names and in the order of their literals."""
        return self._whole(self._labels)

    @cached_property
    def loose_shapes(self) -> Hashes:
        """Equal also for rules that differ in the order of their predicates' arguments."""
        return self._table.whole_rules(self._table.describe(self._labels, self._loose_slots)[1])

    @cached_property
    def verbatim(self) -> Hashes:
        """Equal for rules that differ only in layout and in the order of their literals."""
        table = self._table
        return sum_by(table.rule, self._by_literal(table.name, self._slots), table.rule_count)

    @cached_property
    def outlines(self) -> Hashes:
        """Equal for rules whose literals have the same places, signs and arities."""
        return distinct_sum_by(self._table.rule, self._heads, self._table.rule_count)

    @cached_property
    def families(self) -> Hashes:
        """Equal for the cases of one definition from the same predicates, and for constraints that differ
        only in numbers and constants. That covers tables, and the variants of a rule in several drafts.
        """
        table = self._table
        atoms = np.flatnonzero(table.is_predicate)
        predicates = mix(table.predicate[atoms], table.defines[atoms])
        family = distinct_sum_by(table.rule[atoms], predicates, table.rule_count)
        has_head = np.bincount(table.rule[table.defines], minlength=table.rule_count) > 0
        return np.where(has_head, family, mix(family, self._whole(table.labels())))

    @property
    def sizes(self) -> Indices:
        """The number of literals."""
        return np.bincount(self._table.rule, minlength=self._table.rule_count)

    def _whole(self, labels: Hashes) -> Hashes:
        return self._table.whole_rules(self._table.describe(labels, self._slots)[1])

    @cached_property
    def _loose_slots(self) -> Hashes:
        """For each leaf its place in its literal, but not which of a predicate's arguments it is in."""
        table = self._table
        return np.where(table.is_predicate[table.literal], mix(table.argument > 0, table.path), self._slots)

    def _by_literal(self, labels: Hashes, slots: Hashes) -> Hashes:
        table = self._table
        return mix(table.place, sum_by(table.literal, mix(labels, slots), len(table.rule)))

    @cached_property
    def _joined(self) -> tuple[Indices, Indices]:
        """The pairs of leaves that are one variable."""
        steps = range(1, _REACH + 1)
        firsts = [np.flatnonzero(self._variables[:-step] == self._variables[step:]) for step in steps]
        seconds = [each + step for step, each in zip(steps, firsts, strict=True)]
        return self._leaves[np.concatenate(firsts)], self._leaves[np.concatenate(seconds)]

    def _literals(self, labels: Hashes, slots: Hashes) -> Hashes:
        """For each literal, its leaves and the places in it that hold one variable."""
        literal = self._table.literal
        x, y = self._joined
        within = literal[x] == literal[y]
        x, y = x[within], y[within]
        return self._by_literal(labels, slots) + sum_by(
            literal[x], mix(slots[x] + slots[y]), len(self._heads)
        )

    def _skeletons(self, slots: Hashes) -> Hashes:
        """For each literal, what no other literal of its rule can change: all but variables and numbers."""
        table = self._table
        fixed = (table.sort != VARIABLE) & (table.name != _UNNAMED)
        leaves = mix(np.where(table.sort == NUMBER, NUMBER, self._labels), slots)
        return mix(table.place, sum_by(table.literal[fixed], leaves[fixed], len(table.rule)))

    @cached_property
    def _linked(self) -> tuple[Indices, Indices, Indices, Indices, Indices]:
        """Each two literals that share a variable, each two leaves that join some, and which they join."""
        table, count = self._table, max(len(self._heads), 1)
        x, y = self._joined
        apart = table.literal[x] != table.literal[y]
        x, y = x[apart], y[apart]
        pairs, pair_of = np.unique(table.literal[x] * count + table.literal[y], return_inverse=True)
        i, j = np.divmod(pairs, count)
        return i, j, x, y, pair_of

    def _both_ways(self, literals: Hashes, slots: Hashes) -> tuple[Hashes, Hashes]:
        """Gives the link of each two `_linked` literals, as seen from either."""
        table = self._table
        i, j, x, y, pair_of = self._linked
        one_predicate = table.predicate[i] == table.predicate[j]
        one_argument = one_predicate[pair_of] & (table.argument[x] == table.argument[y])
        forth, back = (
            sum_by(pair_of, mix(slots[own], slots[other], one_argument), len(i))
            for own, other in ((x, y), (y, x))
        )
        return mix(literals[i], literals[j], one_predicate, forth), mix(
            literals[j], literals[i], one_predicate, back
        )

    def _formulas(self) -> Found:
        table = self._table
        inner = np.flatnonzero(table.argument > 0)
        starts = table.path[inner] == 0
        argument, firsts = np.cumsum(starts) - 1, inner[starts]
        terms = sum_by(argument, mix(self._bare_labels[inner], table.path[inner]), len(firsts))
        wanted = (np.bincount(argument, minlength=len(firsts)) > 1) | (table.sort[firsts] == NUMBER)
        return self._rule_of_leaf[firsts[wanted]], terms[wanted]

    def _joins(self) -> Found:
        table = self._table
        x, y = self._joined
        i, j = table.literal[x], table.literal[y]
        places = mix(self._heads[table.literal], self._slots)
        return table.rule[i], mix(places[x] + places[y], i == j, table.predicate[i] == table.predicate[j])

    def _links(self, labels: Hashes, slots: Hashes) -> Found:
        forth, back = self._both_ways(self._literals(labels, slots), slots)
        return self._table.rule[self._linked[0]], forth + back

    def _stars(self, slots: Hashes) -> Found:
        (i, j, *_), (forth, back) = self._linked, self._both_ways(self._skeletons(slots), slots)
        around = sum_by(i, forth, len(self._heads)) + sum_by(j, back, len(self._heads))
        return self._table.rule, mix(self._literals(self._labels, slots), around)

    def _rules(self) -> Found:
        table = self._table
        named = self._whole(np.where(table.sort == CONSTANT, table.name, self._labels))
        return np.tile(np.arange(table.rule_count), 2), np.concatenate([self.shapes, named])

    def _runs(self) -> Found:
        """A variable is known by how far back in the run it last stood."""
        table, leaves = self._table, self._leaves
        symbols = np.where(table.sort <= BUILTIN, self._heads[table.literal], self._labels)
        again = np.flatnonzero(self._variables[1:] == self._variables[:-1])
        distances = np.zeros(len(symbols), np.intp)
        distances[leaves[again + 1]] = leaves[again + 1] - leaves[again]
        starts = np.flatnonzero(self._rule_of_leaf[: 1 - _RUN] == self._rule_of_leaf[_RUN - 1 :])
        runs = np.zeros(len(starts), np.uint64)
        for step in range(_RUN):
            back = distances[starts + step]
            runs = mix(runs + symbols[starts + step], back * (back <= step))
        return self._rule_of_leaf[starts], runs

    def _names(self) -> Found:
        named = np.isin(self._table.sort, (PREDICATE, VARIABLE, CONSTANT))
        return self._rule_of_leaf[named], self._table.name[named]


def once_in_each_rule(rules: Indices, hashes: Hashes) -> Found:
    """Keeps each trait of a rule once."""
    once = numbered(mix(rules, hashes))[1]
    return rules[once], hashes[once]
