"""A rule that says several things becomes one rule for each, as if a student had split it."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice, product
from math import prod

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    CHOICE,
    CONDITIONAL,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.arithmetic import OPPOSITE, built_alike, has_one_value, is_compound
from kato_engine.rewrites.comparisons import AT_MOST_NONE, bounds_of, with_bounds
from kato_engine.rewrites.denials import counterexamples, denial, independent_parts
from kato_engine.rewrites.program import Program, changed, wiring_of
from kato_engine.rewrites.spelling import unbounded_choice
from kato_engine.rewrites.walk import (
    RULES_AT_HAND,
    comparison,
    counts_instances,
    fresh_variable,
    is_constraint,
    names_in,
    names_of,
    number,
    substitute,
    with_atom,
    with_body,
    with_elements,
)

_MOST_RULES = 6  # that one may become


def split_rules(program: Program) -> Program:
    """Parts a choice from its bounds and its other elements, and a body from its other cases."""
    result: Program = []
    for clause in program:
        whole = clause.rule
        plain = whole.keyword in ("", WEAK, WEAK_DLV)
        if plain and _may_split(whole.head + whole.body) and (rules := _split(whole)) is not None:
            result += [changed(clause, rule) for rule in rules]
        else:
            result.append(clause)
    return result


def _may_split(parts: Iterable[Part]) -> bool:
    for part in parts:
        if isinstance(part, Aggregate) or (part.atom.name == "!=" and is_compound(part.atom.arguments[0])):
            return True
    return False


@lru_cache(maxsize=RULES_AT_HAND)
def _split(rule: Rule) -> list[Rule] | None:
    """The rules that this one becomes; None if it stays."""
    rules = [case for each in _without_bounds(rule) for case in _cases(each)]
    return None if rules == [rule] else rules


def _without_bounds(rule: Rule) -> list[Rule]:
    """Turns 1 {a; b} 1 into {a}, {b} and :- not 1 {a; b} 1."""
    choice = rule.head[0] if len(rule.head) == 1 else None
    if not isinstance(choice, Aggregate) or choice.function != CHOICE or len(choice.elements) > _MOST_RULES:
        return [rule]
    if not all(has_one_value(bound.term) for bound in bounds_of(choice)):
        return [rule]
    defines, uses = wiring_of(Rule((choice,)))
    if choice.right and not set(defines).isdisjoint(uses):
        return [rule]  # clingo counts differently where a bounded choice is a condition of itself
    free = with_bounds(choice, [])
    guesses = [unbounded_choice(Rule((with_elements(free, (each,)),), rule.body)) for each in choice.elements]
    return [*guesses, Rule((), (*rule.body, choice._replace(nots=1)))] if choice.right else guesses


def _cases(rule: Rule) -> list[Rule]:
    """One rule for each way in which the body can hold."""
    if not _may_split(rule.body):
        return [rule]
    outer, most = set(names_in(outer_terms(rule))), 1 if counts_instances(rule) else _MOST_RULES
    for finely in (True, False):
        taken = set(names_of(rule))
        options = [_ways(part, rule, outer, taken, finely) for part in rule.body]
        if prod(map(len, options)) <= most:
            return [with_body(rule, tuple(chain.from_iterable(choice))) for choice in product(*options)]
    return [rule]


def _ways(part: Part, rule: Rule, outer: set[str], taken: set[str], finely: bool) -> list[tuple[Part, ...]]:
    """Conjunctions of which one holds just where the part does. `finely` parts a denial into its cases."""
    if isinstance(part, Literal):
        return [(each,) for each in _differences(part)]
    if part.function == CONDITIONAL:
        part = counterexamples(part, is_constraint(rule))
    counts = _ranges(part := _with_flat_tuples(part))
    # Elsewhere the aggregate may be part of a recursion, where only "none" is the same as "not some".
    if not is_constraint(rule) and [each.right for each in counts] != [AT_MOST_NONE]:
        counts = [part]
    return [way for each in counts for way in _as_literals(each, rule, outer, taken, finely)]


def _differences(literal: Literal) -> list[Literal]:
    """Turns (X,Y) != (A,B) into X != A and Y != B, of which one must hold."""
    if literal.atom.name != "!=" or literal.nots or literal.atom.kind is not Kind.COMPARISON:
        return [literal]
    left, right = literal.atom.arguments
    if not built_alike(left, right) or not has_one_value(literal.atom):
        return [literal]
    pairs = zip(left.arguments, right.arguments, strict=True)
    return [
        each
        for one, other in pairs
        for each in _differences(with_atom(literal, comparison(one, "!=", other)))
    ]


def _ranges(aggregate: Aggregate) -> list[Aggregate]:
    """Turns #count{..} != 1, and not 1 {..} 1, into too few and too many, of which one must hold."""
    bounds = bounds_of(aggregate)
    if not bounds or not all(each.operator in OPPOSITE and has_one_value(each.term) for each in bounds):
        return [aggregate]
    if aggregate.nots == 1:
        bounds = [Guard(OPPOSITE[operator], term) for operator, term in bounds]
    elif len(bounds) > 1:
        return [aggregate]
    sides = [
        Guard(side, term) for operator, term in bounds for side in ("<>" if operator == "!=" else [operator])
    ]
    return [with_bounds(aggregate._replace(nots=0), [side]) for side in sides]


def _as_literals(
    count: Aggregate, rule: Rule, outer: set[str], taken: set[str], finely: bool
) -> list[tuple[Part, ...]]:
    """Turns #count{X : p(X)} >= 1 into p(X), and with <= 0 into not p(_)."""
    if count.function not in (CHOICE, "#count") or count.nots or count.left:
        return [(count,)]
    conjunctions = [(own, *condition) if own else condition for _, own, condition in count.elements]
    defined = all(has_one_value(term) for element in count.elements for term in element.terms)
    if not defined or any(each.atom.has_pool for literals in conjunctions for each in literals):
        return [(count,)]
    if count.right == AT_MOST_NONE:
        groups = [independent_parts(each, outer) if finely else [[*each]] for each in conjunctions]
        denials = [[denial(each, outer, count.span, is_constraint(rule)) for each in own] for own in groups]
        return list(islice(product(*denials), _MOST_RULES + 1))
    if count.right != Guard(">=", number(1)) or len(conjunctions) != 1 or counts_instances(rule):
        return [(count,)]
    local = dict.fromkeys(names_in(each.atom for each in conjunctions[0]))
    apart = {name: fresh_variable(name, taken) for name in local if name not in outer}
    return [tuple([with_atom(each, substitute(each.atom, apart)) for each in conjunctions[0]])]


def _with_flat_tuples(aggregate: Aggregate) -> Aggregate:
    """Turns #sum{N,at(X,Y) : ..} into #sum{N,X,Y : ..}, where no other element needs telling apart."""
    if len(aggregate.elements) != 1 or aggregate.function not in ("#count", "#sum", "#sum+"):
        return aggregate
    (element,), first = aggregate.elements, aggregate.function != "#count"
    terms = (*element.terms[:first], *_leaves(element.terms[first:]))
    return with_elements(aggregate, (Element(terms or element.terms, element.literal, element.condition),))


def _leaves(terms: Iterable[Term]) -> Iterator[Term]:
    for term in terms:
        yield from _leaves(term.arguments) if is_compound(term) and not term.has_pool else [term]
