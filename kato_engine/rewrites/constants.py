"""A constant is replaced by its #const value, or if it is private by the name of its counterpart."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from kato_engine.base.hashes import distinct_sum_by, hash_of, mix, numbered
from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.model.submissions import Class, SourceFile
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.occurrences import CONSTANT, NUMBER, Occurrences, batches
from kato_engine.rewrites.program import Program
from kato_engine.rewrites.spelling import with_plain_parts
from kato_engine.rewrites.walk import (
    literals_in,
    map_rule,
    with_atom,
)

_DEFINITION = re.compile(r"#const\s+([\w']+)\s*=(.*)\.", re.DOTALL)
_ROUNDS = 3
_LARGEST_VALUE = 30  # in terms; constants that are made of one another could double at each step


class _Mentions(NamedTuple):
    """The rules of a program that have constants, and those constants in the order of the text."""

    rules: list[Rule]
    names: dict[str, None]


def fill_in_constants(class_: Class, programs: Sequence[Program]) -> list[Program]:
    """`#const n = 9` puts 9 for n, unless another submission uses n in the same way for another value."""
    values = [_values((*each.files, *class_.starter)) for each in class_.submissions]
    if not any(values):
        return list(programs)
    roles = _roles([*map(_mentions, programs)])
    meanings = defaultdict(set)
    for own_roles, own_values in zip(roles, values, strict=True):
        for name, role in own_roles.items():
            meanings[name, role].add(own_values.get(name))
    filled = []
    for program, own_roles, own_values in zip(programs, roles, values, strict=True):
        agreed = {name for name in own_values if len(meanings[name, own_roles.get(name, 0)]) == 1}
        filled.append(_replaced(program, {name: own_values[name] for name in agreed}))
    return filled


def _values(files: Iterable[SourceFile]) -> dict[str, Term]:
    typed = defaultdict(set)
    for directive in (directive for file in files for directive in file.directives):
        if match := _DEFINITION.match(directive.text):
            typed[match[1]].add(_term_of(match[2].strip()))
    values = {name: term for name, terms in typed.items() for term in terms if term and len(terms) == 1}
    for _ in range(_ROUNDS):
        filled = {name: _with_values(term, values) for name, term in values.items()}
        values = {name: term for name, term in filled.items() if term.size <= _LARGEST_VALUE}
    return values


@lru_cache(maxsize=1024)
def _term_of(text: str) -> Term | None:
    from kato_engine.syntax import parse

    if text.isascii() and text.isdigit():
        return Term(Kind.NUMBER, text.lstrip("0") or "0")
    heads = [
        each for statement in parse(f"value({text}).").statements for each in literals_in(statement.rule.head)
    ]
    if len(heads) != 1 or len(heads[0].atom.arguments) != 1:
        return None
    value = heads[0].atom.arguments[0]
    return value if value.size <= _LARGEST_VALUE else None


def align_constants(class_: Class, programs: Sequence[Program], notes: Sequence[Notes]) -> list[Program]:
    """A constant that no other submission has takes the name that the class gives to the same role."""
    mentions = [*map(_mentions, programs)]
    names = [each.names for each in mentions]
    holders = Counter(name for own in names for name in own)
    given = constants_in(each.rule for file in class_.starter for each in file.statements)
    private = {name for name, count in holders.items() if count == 1 and name not in given}
    if not private:
        return list(programs)
    groups = []
    spellings: dict[tuple[int, int], Counter[tuple[str, ...]]] = defaultdict(Counter)
    for own_roles in _roles(mentions):
        alike = defaultdict(list)
        for name, role in own_roles.items():
            alike[role].append(name)
        groups.append(alike)
        for role, group in alike.items():
            spellings[role, len(group)][tuple(sorted(group))] += 1
    usual = {
        key: max(counts, key=lambda group: (counts[group], len({*group} - private), group))
        for key, counts in spellings.items()
    }
    aligned = []
    for program, own, alike, own_notes in zip(programs, names, groups, notes, strict=True):
        renaming: dict[str, str] = {}
        for role, group in alike.items():
            free = [name for name in usual[role, len(group)] if name not in own]
            renaming.update(zip((name for name in group if name in private), free, strict=False))
        # Two roles may have the same usual name, and a renaming must stay one to one.
        takers = Counter(renaming.values())
        own_notes.constants = {old: new for old, new in renaming.items() if takers[new] == 1}
        aligned.append(_renamed(program, own_notes.constants))
    return aligned


@per_term
def _constants_of(term: Term) -> tuple[str, ...]:
    return (term.name, *_constants_inside(term)) if term.is_symbol else _constants_inside(term)


@per_term
def _constants_inside(term: Term) -> tuple[str, ...]:
    return tuple(chain.from_iterable(map(_constants_of, term.arguments)))


def _constants_in_rule(rule: Rule) -> list[str]:
    names: list[str] = []
    for term in rule.terms:
        names += _constants_of(term)
    for part in rule.head + rule.body + rule.after:
        if isinstance(part, Literal):
            names += _constants_inside(part.atom)
            continue
        for guard in part.left, part.right:
            names += _constants_of(guard.term) if guard else ()
        for element in part.elements:
            for term in element.terms:
                names += _constants_of(term)
        for literal in literals_in([part]):
            names += _constants_inside(literal.atom)
    return names


def constants_in(rules: Iterable[Rule]) -> dict[str, None]:
    """The constants and function names of these rules, in the order of the text."""
    return dict.fromkeys(chain.from_iterable(map(_constants_in_rule, rules)))


def _mentions(program: Program) -> _Mentions:
    rules, names = [], []
    for clause in program:
        if own := _constants_in_rule(clause.rule):
            rules.append(clause.rule)
            names += own
    return _Mentions(rules, dict.fromkeys(names))


def _roles(programs: Sequence[_Mentions]) -> list[dict[str, int]]:
    """For each constant a hash of how it is used, which no renaming changes."""
    found = []
    for batch in batches([each.rules for each in programs]):
        table = Occurrences([each.rules for each in programs[batch]])
        leaves = np.flatnonzero(table.sort == CONSTANT)
        owners = table.program[table.literal[leaves]]
        constants, firsts = numbered(mix(owners, table.name[leaves]))
        labels, slots = table.labels(NUMBER), mix(table.argument, table.path)
        rounds = []
        for _ in range(_ROUNDS):
            around = table.describe(labels, slots)[1]
            rules = table.whole_rules(around)[table.rule[table.literal[leaves]]]
            roles = distinct_sum_by(constants, mix(around[leaves], rules), len(firsts))
            labels[leaves] = roles[constants]
            rounds.append(roles)
        # The first round survives more edits, so later ones only tell apart what it leaves tied.
        alike = numbered(mix(owners[firsts], rounds[0]))[0]
        roles = np.where(np.bincount(alike)[alike] == 1, rounds[0], rounds[-1])
        keys = zip(owners[firsts].tolist(), table.name[leaves[firsts]].tolist(), strict=True)
        role_of = dict(zip(keys, roles.tolist(), strict=True))
        for index, program in enumerate(programs[batch]):
            found.append({name: role_of[index, hash_of(name)] for name in program.names})
    return found


def _with_values(term: Term, values: Mapping[str, Term]) -> Term:
    if not term.arguments:
        return values.get(term.name, term) if term.is_symbol else term
    return Term(term.kind, term.name, tuple([_with_values(each, values) for each in term.arguments]))


def _with_names(term: Term, names: Mapping[str, str]) -> Term:
    name = names.get(term.name, term.name) if term.is_symbol else term.name
    return Term(term.kind, name, tuple([_with_names(each, names) for each in term.arguments]))


def _replaced(program: Program, values: Mapping[str, Term]) -> Program:
    """Fills in the values. A comparison with a number has another plain spelling than one with a name."""
    filled = _mapped(program, values, lambda term: _with_values(term, values))
    return [
        new if new is old else new.with_rule(with_plain_parts(new.rule))
        for old, new in zip(program, filled, strict=True)
    ]


def _renamed(program: Program, names: Mapping[str, str]) -> Program:
    return _mapped(program, names, lambda term: _with_names(term, names))


def _mapped(program: Program, names: Mapping[str, object], change: Callable[[Term], Term]) -> Program:
    def in_literal(literal: Literal) -> Literal:
        return with_atom(literal, literal.atom.with_arguments(tuple(map(change, literal.atom.arguments))))

    if not names:
        return program
    return [
        clause.with_rule(map_rule(clause.rule, in_literal, change))
        if not names.keys().isdisjoint(_constants_in_rule(clause.rule))
        else clause
        for clause in program
    ]
