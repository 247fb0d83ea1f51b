"""Equations that only give a value another name."""

from collections.abc import Mapping, Set

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import (
    built_alike,
    has_one_value,
    is_test,
    without_neutral_steps,
)
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.spelling import with_plain_tests
from kato_engine.rewrites.walk import (
    bind,
    comparison,
    counts_instances,
    elements_of,
    is_interval,
    map_rule,
    names_in,
    names_of,
    terms_of,
    value_of,
    with_atom,
    with_body,
    without_part,
)

_LARGEST_RULE = 400  # terms; equations that build on one another could double a rule with each


def without_neutral_arithmetic(rule: Rule) -> Rule:
    """Turns p(X+0) into p(X), everywhere in the rule."""
    terms = [each for each in terms_of(rule) if each.has_operation]
    if terms == [*map(without_neutral_steps, terms)]:
        return rule
    return map_rule(
        rule, lambda each: with_atom(each, without_neutral_steps(each.atom)), without_neutral_steps
    )


def with_values(rule: Rule, binding: Mapping[str, Term]) -> Rule:
    """Puts terms for variables. A number gets the spelling that it would have got if it had been typed."""
    rule = bind(rule, binding)
    if any(value_of(term) is not None for term in binding.values()):
        return with_plain_tests(without_neutral_arithmetic(rule))
    return rule


def without_idle_equations(rule: Rule, outer: Set[str] = frozenset()) -> Rule:
    """Takes out Y = X, Y = 3 and Y = f(X) by putting the value for Y, and Z = X+1 where nothing uses Z.

    The variables in `outer` occur outside the rule too, and stay.
    """
    while equations := equations_in(rule):
        names = names_of(rule)
        for equation in equations:
            if (simpler := _solved(equation, rule, names, outer)) is not None:
                rule = simpler
                break
        else:
            break
    return rule


def equations_in(rule: Rule) -> list[Literal]:
    return [
        part
        for part in rule.body
        if isinstance(part, Literal) and part.atom.name == "=" and not part.nots and is_test(part.atom)
    ]


def _solved(equation: Literal, rule: Rule, names: list[str], outer: Set[str]) -> Rule | None:
    """The rule without the equation and with the same meaning, if the equation is not needed for that."""
    left, right = equation.atom.arguments
    if built_alike(left, right):
        pairs = zip(left.arguments, right.arguments, strict=True)
        parts = [with_atom(equation, comparison(one, "=", other)) for one, other in pairs]
        return with_body(rule, (*without_part(rule, equation).body, *parts))
    sides = (right, left), (left, right)
    for name, value in sides:
        unused = name.kind is Kind.ANONYMOUS or (
            name.is_variable and name.name not in outer and names.count(name.name) == 1
        )
        if unused and (has_one_value(value) or (_has_values(value) and not counts_instances(rule))):
            return without_part(rule, equation)
    for name, value in sides:
        if (
            name.is_variable
            and _is_pattern(value)
            and (simpler := solved_for(rule, equation, name, value, outer))
        ):
            return simpler
    return None


def solved_for(rule: Rule, equation: Literal, name: Term, value: Term, outer: Set[str]) -> Rule | None:
    """The rule with the value in place of the variable and without their equation, if that means the same."""
    if name.name in outer or name.name in value.variables:
        return None
    rest = without_part(rule, equation)
    if value.arguments and sum(each.size for each in terms_of(rest)) >= _LARGEST_RULE:
        return None
    simpler = with_values(rest, {name.name: value})
    # A variable that only this equation made global would become local to an aggregate.
    is_safe = not elements_of(rest) or {*outer, *names_in(outer_terms(simpler))}.issuperset(value.variables)
    return simpler if is_safe else None


@per_term
def _is_pattern(term: Term) -> bool:
    """Whether the term is small and only puts variables and constants together, with nothing to compute."""
    if term.kind in (Kind.VARIABLE, Kind.STRING) or value_of(term) is not None:
        return True
    return term.kind in (Kind.SYMBOL, Kind.TUPLE) and term.size < 10 and all(map(_is_pattern, term.arguments))


def _has_values(term: Term) -> bool:
    """Whether the term is an interval of numbers that is not empty."""
    low, high = map(value_of, term.arguments) if is_interval(term) else (None, None)
    return low is not None and high is not None and low <= high
