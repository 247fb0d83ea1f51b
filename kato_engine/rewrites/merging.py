"""Several statements that spell one. Each step keeps the answer sets."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import lru_cache
from math import prod

from kato_engine.canonical import rule_key
from kato_engine.model.rules import CHOICE, WEAK_DLV, Aggregate, Kind, Literal, Rule, Term
from kato_engine.rewrites.comparisons import bounds_of, with_bounds, without_negation
from kato_engine.rewrites.program import Program, Signature, changed, definitions_of, signature_of
from kato_engine.rewrites.spelling import unbounded_choice
from kato_engine.rewrites.walk import (
    RULES_AT_HAND,
    is_constraint,
    literals_in,
    number,
    placed_at,
    single_head,
    value_of,
)

Ranges = tuple[tuple[int, int], ...]


def merge_bounds(program: Program) -> Program:
    """{a; b}. with :- not 1 {a; b} 1. becomes 1 {a; b} 1."""
    choices: dict[frozenset[Signature], list[int]] = {}  # those without bounds, by all their predicates
    for index, clause in enumerate(program):
        head = clause.rule.head
        if (
            len(head) == 1
            and isinstance(choice := head[0], Aggregate)
            and choice.function == CHOICE
            and not choice.right
        ):
            choices.setdefault(frozenset(clause.defines + clause.uses), []).append(index)
    merged: dict[int, Rule | None] = {}
    keys: dict[int, dict[Hashable, int]] = {}  # of each list of choices, under its first
    for index, clause in enumerate(program if choices else ()):
        if not is_constraint(clause.rule) or not (alike := choices.get(frozenset(clause.uses))):
            continue
        for part in clause.rule.body:
            if isinstance(part, Literal) or part.function != CHOICE or part.nots == 2:
                continue
            wanted = part._replace(nots=0) if part.nots else without_negation(part._replace(nots=1))
            body = tuple(other for other in clause.rule.body if other is not part)
            if alike[0] not in keys:
                keys[alike[0]] = {_key(program[at].rule): at for at in alike}
            at = keys[alike[0]].get(_key(unbounded_choice(Rule((with_bounds(wanted, []),), body))))
            if at is not None and not wanted.nots and not {at, index} & merged.keys():
                merged[at], merged[index] = None, Rule((with_bounds(wanted, bounds_of(wanted)),), body)
    return _with(program, merged)


@lru_cache(maxsize=RULES_AT_HAND)
def _key(rule: Rule) -> Hashable:
    return rule_key(rule, "vco")


def merge_guesses(program: Program) -> Program:
    """a :- not b. with b :- not a. becomes a | b, unless one of the two supports the other."""
    doubts: dict[tuple[Signature, Signature], list[tuple[int, Literal]]] = defaultdict(list)
    for index, clause in enumerate(program):
        for part in clause.rule.body if clause.defines else ():
            if part.nots != 1 or not isinstance(part, Literal) or not single_head(clause.rule):
                continue
            if other := signature_of(part):
                doubts[clause.defines[0], other].append((index, part))
    halves: dict[Hashable, dict[Hashable, list[tuple[int, Rule]]]] = defaultdict(dict)
    for (own, other), found in doubts.items():
        if (other, own) not in doubts or _supports(program, own, other):
            continue
        for index, doubt in found:
            rule = program[index].rule
            if any(each.atom.has_alternatives for each in (doubt, *literals_in(rule.head))):
                continue
            body = tuple(part for part in rule.body if part is not doubt)
            guess = Rule((*rule.head, doubt._replace(nots=0)), body)
            halves[_key(guess)].setdefault(_key(rule), []).append((index, guess))
    merged: dict[int, Rule | None] = {}
    for sides in halves.values():
        found_rules = [each for side in sides.values() for each in side]
        if len(sides) == 2 and merged.keys().isdisjoint(index for index, _ in found_rules):
            merged |= {index: None for index, _ in found_rules} | dict(found_rules[:1])
    return _with(program, merged)


def _supports(program: Program, own: Signature, other: Signature) -> bool:
    """Whether each of the two depends on the other without negation."""
    definitions = definitions_of(program)
    return _reaches(program, definitions, own, other) and _reaches(program, definitions, other, own)


def _reaches(
    program: Program, definitions: dict[Signature, list[int]], start: Signature, goal: Signature
) -> bool:
    seen: set[Signature | None] = set()
    waiting = [start]
    while waiting:
        for index in definitions.get(waiting.pop(), ()):
            used = {signature_of(each) for each in literals_in(program[index].rule.body) if not each.nots}
            waiting += filter(None, used - seen)
            seen |= used
    return goal in seen


def merge_costs(program: Program) -> Program:
    """Adds up the weights of DLV's weak constraints that have come out alike, since DLV charges for each.

    A rule that was typed twice still counts once, as it does in every score.
    """
    alike: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
    for index, clause in enumerate(program):
        if (rule := clause.rule).keyword == WEAK_DLV:
            charged = rule if value_of(rule.terms[0]) is None else rule._replace(terms=rule.terms[1:])
            alike[_key(charged)].setdefault(_key(clause.origin.rule), index)
    merged: dict[int, Rule | None] = {}
    for first, *others in (each.values() for each in alike.values() if len(each) > 1):
        rule = program[first].rule
        values = [value_of(program[index].rule.terms[0]) or 0 for index in (first, *others)]
        times = Term(Kind.OPERATION, "*", (number(len(values)), rule.terms[0]))
        weight = times if value_of(rule.terms[0]) is None else number(sum(values))
        merged |= dict.fromkeys(others) | {first: rule._replace(terms=(weight, *rule.terms[1:]))}
    return _with(program, merged)


def merge_ranges(programs: Sequence[Program]) -> list[Program]:
    """p(1). p(2). p(3). becomes p(1..3), if some submission has a fact with just that range."""
    tables = [_numeric_facts(program) for program in programs]
    typed = {ranges for table in tables for facts in table.values() for ranges in facts.values()}
    merged_programs = []
    for program, table in zip(programs, tables, strict=True):
        merged: dict[int, Rule | None] = {}
        for (name, _), facts in table.items():
            rows = set(facts.values())
            hull = tuple((min(column)[0], max(column)[1]) for column in zip(*rows, strict=True))
            single = all(low == high for row in rows for low, high in row)
            if single and hull in typed and 1 < len(rows) == prod(high - low + 1 for low, high in hull):
                first = min(facts)
                atom = Term(Kind.SYMBOL, name, tuple(_range(low, high) for low, high in hull))
                fact = Rule((placed_at(Literal(atom), program[first].rule.head[0].span),))
                merged |= dict.fromkeys(facts) | {first: fact}
        merged_programs.append(_with(program, merged))
    return merged_programs


def _numeric_facts(program: Program) -> dict[Signature, dict[int, Ranges]]:
    table: dict[Signature, dict[int, Ranges]] = defaultdict(dict)
    for index, clause in enumerate(program):
        if clause.rule.body or not (head := single_head(clause.rule)) or head.strong:
            continue
        ranges = []
        for term in head.atom.arguments:
            low, high = map(value_of, term.arguments) if term.name == ".." else [value_of(term)] * 2
            if low is None or high is None:
                break
            ranges.append((low, high))
        else:
            table[clause.defines[0]][index] = tuple(ranges)
    return table


def _range(low: int, high: int) -> Term:
    return number(low) if low == high else Term(Kind.OPERATION, "..", (number(low), number(high)))


def _with(program: Program, merged: dict[int, Rule | None]) -> Program:
    """Replaces the rules at the given indices; None drops one."""
    if not merged:
        return program
    rules = [merged.get(index, clause.rule) for index, clause in enumerate(program)]
    return [changed(clause, rule) for clause, rule in zip(program, rules, strict=True) if rule is not None]
