"""Equations that only give a value another name."""

from collections import Counter
from collections.abc import Iterable, Set
from functools import lru_cache

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import has_one_value, is_compound, is_test, without_neutral_steps
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    bind,
    comparison,
    counts_instances,
    elements_of,
    is_interval,
    map_rule,
    names_in,
    size_of,
    terms_of,
    value_of,
    variables_in,
    with_atom,
)

_LARGEST_RULE = 400  # terms; equations that build on one another could double a rule with each


def without_neutral_arithmetic(rule: Rule) -> Rule:
    """Turns p(X+0) into p(X), everywhere in the rule."""
    if (terms := terms_of(rule)) == [*map(without_neutral_steps, terms)]:
        return rule
    return map_rule(
        rule, lambda each: with_atom(each, without_neutral_steps(each.atom)), without_neutral_steps
    )


def without_idle_equations(rule: Rule, outer: Set[str] = frozenset()) -> Rule:
    """Takes out Y = X, Y = 3 and Y = f(X) by putting the value for Y, and Z = X+1 where nothing uses Z.

    The variables in `outer` occur outside the rule too, and stay.
    """
    while equations := _equations_in(rule):
        names = Counter(names_in(terms_of(rule)))
        for equation in equations:
            rest = rule._replace(body=tuple([part for part in rule.body if part is not equation]))
            if (simpler := _solved(equation, rest, names, outer)) is not None:
                rule = simpler
                break
        else:
            break
    return rule


def _equations_in(rule: Rule) -> list[Literal]:
    return [
        part
        for part in rule.body
        if isinstance(part, Literal) and part.atom.name == "=" and not part.nots and is_test(part.atom)
    ]


def _solved(equation: Literal, rest: Rule, names: Counter[str], outer: Set[str]) -> Rule | None:
    """The rest of the rule with the same meaning as the whole, if the equation is not needed for that."""
    left, right = equation.atom.arguments
    if is_compound(left) and (left[:2], len(left[2])) == (right[:2], len(right[2])):
        pairs = zip(left.arguments, right.arguments, strict=True)
        parts = [with_atom(equation, comparison(one, "=", other)) for one, other in pairs]
        return rest._replace(body=(*rest.body, *parts))
    sides = [(name, value) for name, value in ((right, left), (left, right)) if name.name not in outer]
    for name, value in sides:
        unused = name.kind is Kind.ANONYMOUS or (name.kind is Kind.VARIABLE and names[name.name] == 1)
        if unused and (has_one_value(value) or (_has_values(value) and not counts_instances(rest))):
            return rest
    for name, value in sides:
        plain = _is_pattern(value) and name.name not in variables_in(value)
        if (
            name.kind is Kind.VARIABLE
            and plain
            and (not value.arguments or sum(map(size_of, terms_of(rest))) < _LARGEST_RULE)
        ):
            simpler = bind(rest, {name.name: value})
            # A variable that only this equation made global would become local to an aggregate.
            if {*outer, *names_in(outer_terms(simpler))}.issuperset(variables_in(value)) or not elements_of(
                rest
            ):
                return simpler
    return None


def _is_pattern(term: Term) -> bool:
    """Whether the term is small and only puts variables and constants together, with nothing to compute."""
    if term.kind in (Kind.VARIABLE, Kind.STRING) or value_of(term) is not None:
        return True
    return (
        term.kind in (Kind.SYMBOL, Kind.TUPLE)
        and size_of(term) < 10
        and all(map(_is_pattern, term.arguments))
    )


def _has_values(term: Term) -> bool:
    """Whether the term is an interval of numbers that is not empty."""
    low, high = map(value_of, term.arguments) if is_interval(term) else (None, None)
    return low is not None and high is not None and low <= high


def bound_variables(literals: Iterable[Literal], given: Iterable[str]) -> set[str]:
    """The variables that get their values from these literals, which a safe rule needs of all of them."""
    bound = set(given)
    sides: list[tuple[Term, Term]] = []
    for atom, nots, _, _ in literals:
        if nots:
            continue
        if atom.kind is not Kind.COMPARISON:
            bound.update(_argument_variables(atom))
        elif atom.name == "=" and is_test(atom):
            left, right = atom.arguments
            sides += (left, right), (right, left)
    for _ in sides:
        for pattern, value in sides:
            if bound.issuperset(variables_in(value)):
                bound.update(_pattern_variables(pattern))
    return bound


@lru_cache(maxsize=CACHE_SIZE)
def _argument_variables(atom: Term) -> tuple[str, ...]:
    return tuple([name for each in atom.arguments for name in _pattern_variables(each)])


@lru_cache(maxsize=CACHE_SIZE)
def _pattern_variables(term: Term) -> tuple[str, ...]:
    """The variables whose values can be read off the term's value, as in f(X) and X+1."""
    if term.kind is Kind.VARIABLE:
        return (term.name,)
    if term.kind is Kind.POOL:
        return ()
    if term.kind is Kind.OPERATION and (term.name not in ("+", "-") or len(variables_in(term)) > 1):
        return ()
    return _argument_variables(term)
