"""Turns the rules of a class into arrays for one technique.

Everything is numbered and ordered by content, never by position in the class or in a file. So a pair gets
the same scores in any class, in either order, and however its rules are laid out.
"""

from collections.abc import Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

from kato_engine.base.hashes import Hashes, mix, numbered, order_by, sum_by
from kato_engine.matching.arrays import (
    ORDER_COUNT,
    ORDER_LENGTH,
    ORDERS,
    PREDICATE_BITS,
    PREDICATE_MASK,
    TRUNCATED,
    Ints,
    Longs,
    Programs,
)
from kato_engine.matching.hashing import Indices, order_by_use, shared_sums, starts, text_hashes
from kato_engine.matching.heads import Heads
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.model.rules import Predicate

_BUILT_IN = Predicate("", -1)  # sorts first
_Value = TypeVar("_Value", str, Predicate)


def _ranked(values: Sequence[_Value]) -> tuple[list[_Value], Ints]:
    ordered = sorted(set(values))
    number = {value: index for index, value in enumerate(ordered)}
    return ordered, np.fromiter(map(number.__getitem__, values), np.int32, len(values))


def _short(hashes: Hashes) -> Ints:
    return (hashes >> np.uint64(33)).astype(np.int32)


class _Shapes:
    """What a technique makes of each distinct literal of the class."""

    def __init__(self, table: LiteralTable, letters: str) -> None:
        shapes = table.shapes(letters)
        form, predicates, variables, identity, truncated = zip(*shapes, strict=True) if shapes else [()] * 5
        forms, self.form = _ranked(form)
        self.form_hash = text_hashes(forms)[self.form]
        identities, self.identity = _ranked(identity)
        self.identity_hash = text_hashes(identities)[self.identity]
        self.predicates, predicate = _ranked(
            [_BUILT_IN, *[each or _BUILT_IN for each in predicates], *table.fact_sets.predicates]
        )
        self.predicate, self.fact_predicate = np.split(predicate[1:], [len(shapes)])
        names = list(chain.from_iterable(chain.from_iterable(variables)))
        self.variable_names, self.variables = _ranked(names)
        self.columns = np.zeros((len(shapes), 4), np.int32)
        self.columns[:, ORDER_LENGTH] = [len(orders[0]) for orders in variables]
        self.columns[:, ORDER_COUNT], self.columns[:, TRUNCATED] = list(map(len, variables)), truncated
        lengths = self.columns[:, ORDER_LENGTH] * self.columns[:, ORDER_COUNT]
        self.columns[:, ORDERS] = np.cumsum(lengths) - lengths


class Encoding:
    """A class under one technique. `programs` is for the kernels; the rest leads back to what was typed."""

    def __init__(self, table: LiteralTable, letters: str) -> None:
        self.table = table
        shapes = _Shapes(table, letters)
        self.predicates = shapes.predicates
        self.variable_names = shapes.variable_names
        self.identity, self.predicate = shapes.identity, shapes.predicate  # by literal of the table
        rule_count, program_count = len(table.statements), len(table.rule_start) - 1

        in_rule = table.statement.astype(np.int64) << 32 | shapes.identity[table.literal]
        _, kept, kept_as = np.unique(in_rule, return_index=True, return_inverse=True)
        content = sum_by(table.statement[kept], mix(shapes.identity_hash[table.literal[kept]]), rule_count)
        self.statement_of_rule = np.lexsort((content, table.program))
        rule_of_statement = np.argsort(self.statement_of_rule)
        rule = rule_of_statement[table.statement[kept]]

        literal = table.literal[kept]
        self.heads = heads = Heads(
            table, shapes.fact_predicate, literal, table.program[rule], shapes.predicate
        )
        predicate, predicate_start, predicate_name = _own_predicates(
            np.concatenate((shapes.predicate[literal], heads.predicate)),
            np.concatenate((table.program[rule], heads.program)),
            program_count,
        )
        predicate, head_predicate = np.split(predicate, [len(literal)])
        key = shapes.form[literal].astype(np.int64) << PREDICATE_BITS | predicate
        dense_key = shapes.form[literal].astype(np.int64) * (predicate.max(initial=0) + 1) + predicate
        by_rule = order_by(rule, dense_key)
        rule, literal, predicate, key = rule[by_rule], literal[by_rule], predicate[by_rule], key[by_rule]
        self.literal = literal
        groups = table.groups.renumbered(rule_of_statement, np.argsort(by_rule)[kept_as])

        context = _contexts(shapes, literal, rule)
        predicate_hash = text_hashes(map(str, shapes.predicates))
        name_hash = predicate_hash[shapes.predicate[literal]]
        self.named_hash = sum_by(rule, mix(context, name_hash), rule_count)
        self.unnamed_hash = sum_by(rule, mix(context, shared_sums(context, rule, predicate)), rule_count)
        outline = sum_by(table.program, mix(self.unnamed_hash), program_count)
        facts = np.flatnonzero(heads.facts)
        set_hash = shared_sums(mix(heads.batch[facts]), heads.program[facts], head_predicate[facts])
        outline += sum_by(heads.program[facts], mix(set_hash), program_count)

        literal_start = starts(rule, rule_count)
        self.rule_lengths = np.diff(literal_start)
        short_context = _short(mix(context, self.unnamed_hash[rule]))
        by_program = order_by(table.program[rule], dense_key[by_rule])
        surroundings = groups.surroundings(mix(shapes.form_hash[literal], name_hash), shapes.form_hash)
        group_rows, element_rows = groups.tables(shapes.columns, shapes.form)
        self.programs = Programs(
            key=key,
            literals=np.column_stack(
                (shapes.columns[literal], short_context, _short(surroundings), heads.of_literal[by_rule])
            ),
            variables=shapes.variables,
            literal_start=literal_start,
            group_start=starts(groups.rule, rule_count),
            groups=group_rows,
            elements=element_rows,
            members=groups.literal.astype(np.int32),
            rule_start=table.rule_start,
            posting_key=key[by_program],
            posting_rule=rule[by_program].astype(np.int32),
            posting_context=short_context[by_program],
            predicate_start=predicate_start,
            predicate_name=predicate_name,
            predicate_by_use=np.zeros(len(predicate_name), np.int32),
            outline=outline.view(np.int64),
            fact_count=np.array([len(facts.key) for facts in table.fact_sets.facts], np.int32),
            head_start=starts(heads.program, program_count),
            head_key=heads.batch << PREDICATE_BITS | head_predicate,
            head_facts=heads.facts,
        )
        self.content_hash = sum_by(table.program, mix(content), program_count)
        # Unlike the batches, the numbers of facts do not depend on the rest of the class.
        self.content_hash += sum_by(
            heads.program, predicate_hash[heads.predicate] * heads.facts.astype(np.uint64), program_count
        )
        self._uses = context, rule, predicate, groups, shapes.form_hash

    def order_predicates_by_use(self) -> None:
        """Fills `predicate_by_use`, which only p needs, for programs that may be renamed copies of others."""
        programs = self.programs
        context, rule, predicate, groups, form_hash = self._uses
        # Predicates stand together in rules, in groups and in elements. Each of these gets a number.
        group, inner = groups.group[groups.element], groups.literal
        inner_context = mix(
            context[inner], form_hash[groups.terms[groups.element]], context[groups.frame[group]]
        )
        literal = np.concatenate((np.arange(len(rule)), inner, inner))
        together = np.concatenate((3 * rule, 3 * group + 1, 3 * groups.element + 2))
        contexts = np.concatenate((context, mix(inner_context, 1), mix(inner_context, 2)))
        owner = self.table.program[rule[literal]]
        by_program, first = np.argsort(owner, kind="stable"), starts(owner, len(programs.outline))
        _, kind, counts = np.unique(programs.outline, return_inverse=True, return_counts=True)
        for program in np.flatnonzero(counts[kind] > 1):
            own = by_program[first[program] : first[program + 1]]
            start, end = programs.predicate_start[program : program + 2]
            places = np.unique(together[own], return_inverse=True)[1]
            heads = slice(*programs.head_start[program : program + 2])
            key, facts = programs.head_key[heads], programs.head_facts[heads]
            colours = sum_by(key & PREDICATE_MASK, mix(key >> PREDICATE_BITS) * (facts > 0), end - start)
            order = order_by_use(contexts[own], places, predicate[literal[own]], colours)
            programs.predicate_by_use[start:end] = order


def _own_predicates(name: Indices, program: Indices, program_count: int) -> tuple[Ints, Ints, Longs]:
    """Numbers each program's predicates from 1; 0 stands for the built-ins, which every program gets."""
    built_ins = np.arange(program_count, dtype=np.int64) << 32
    uses = np.concatenate((program.astype(np.int64) << 32 | name, built_ins))
    owned, position = np.unique(uses, return_inverse=True)
    start = starts(owned >> 32, program_count)
    number = position[: len(name)] - start[program]
    return number.astype(np.int32), start, owned & 0xFFFFFFFF


def _contexts(shapes: _Shapes, literal: Indices, rule: Indices) -> Hashes:
    """Returns for each literal a hash of its form and of where else in the rule its variables stand."""
    columns = shapes.columns[literal]
    lengths = columns[:, ORDER_LENGTH]
    owner = np.repeat(np.arange(len(literal)), lengths)
    position = np.arange(len(owner)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    variable = shapes.variables[columns[owner, ORDERS] + position]
    position[columns[owner, ORDER_COUNT] > 1] = 0  # variables that may change places
    context = shapes.form_hash[literal]
    name, names = numbered(mix(rule[owner].astype(np.int64) << 32 | variable))
    for _ in range(2):
        colour = sum_by(name, mix(context[owner], position), len(names))[name]
        context = mix(context, sum_by(owner, mix(colour, position), len(literal)))
    return context
