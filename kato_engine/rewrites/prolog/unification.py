"""Solves the `=` goals of a clause, so that a pattern stands where it would if it were typed in place."""

from kato_engine.model.rules import ANONYMOUS, Kind, Literal, Rule, Term
from kato_engine.rewrites.walk import (
    comparison,
    literals_in,
    names_and_singles,
    names_of,
    terms_of,
    with_atom,
    with_blanks_named,
)
from kato_engine.syntax.prolog.goals import Goal, in_line, nested

_LARGEST_CLAUSE = 600  # terms; equations that build on one another could double a clause with each
_LARGEST_VALUE = 40


def with_equations_solved(rule: Rule) -> Rule | None:
    """The clause without its outermost `=` goals and with `_` for lone variables; None if one must fail."""
    if not any(map(_is_equation, rule.body)):
        return _with_singletons_blanked(rule)
    taken = set(names_of(rule))
    heads, goals = literals_in(rule.head), list(nested(rule.body))
    at = 0
    while at < len(goals):
        equation = goals[at]
        if not isinstance(equation, Literal) or not _is_equation(equation):
            at += 1
            continue
        left, right = (with_blanks_named(each, taken) for each in equation.atom.arguments)
        if right.is_variable:
            left, right = right, left
        if left == right:
            del goals[at]
        elif {left.kind, right.kind} == {Kind.STRING, Kind.LIST}:  # a flag decides whether a string is a list
            at += 1
        elif not left.is_variable:
            if (pairs := _parts_side_by_side(left, right)) is None:
                return None
            goals[at : at + 1] = [with_atom(equation, comparison(one, "=", other)) for one, other in pairs]
        elif left.name in right.variables or _too_large(right, heads, goals):
            at += 1
        else:
            del goals[at]
            heads = [_bound(each, {left.name: right}) for each in heads]
            goals = list(nested(_bound(each, {left.name: right}) for each in in_line(goals)))
    return _with_singletons_blanked(Rule(tuple(heads), in_line(goals)))


def bound_term(term: Term, binding: dict[str, Term]) -> Term:
    """The term with values for its variables. A list that gets a list for its tail becomes one list."""
    if term.is_variable:
        return binding.get(term.name, term)
    if not term.arguments:
        return term
    arguments = tuple([bound_term(each, binding) for each in term.arguments])
    if term.kind is Kind.LIST and term.name == "|" and (tail := arguments[-1]).kind is Kind.LIST:
        return Term(Kind.LIST, tail.name, arguments[:-1] + tail.arguments)
    return Term(term.kind, term.name, arguments)


def _bound(literal: Literal, binding: dict[str, Term]) -> Literal:
    if binding.keys().isdisjoint(literal.atom.variables):
        return literal
    return with_atom(literal, bound_term(literal.atom, binding))


def _is_equation(goal: object) -> bool:
    return (
        isinstance(goal, Literal)
        and goal.atom.name == "="
        and goal.atom.kind is Kind.COMPARISON
        and not goal.nots
    )


def _too_large(value: Term, heads: list[Literal], goals: list[Goal]) -> bool:
    if not value.arguments:
        return False
    clause = sum(each.atom.size for each in (*heads, *in_line(goals)))
    return value.size > _LARGEST_VALUE or clause > _LARGEST_CLAUSE


def _parts_side_by_side(left: Term, right: Term) -> list[tuple[Term, Term]] | None:
    """The pairs that must be equal for two terms, neither a variable, to be so; None if they never are."""
    if (
        left.kind is right.kind
        and left.kind in (Kind.LIST, Kind.TUPLE)
        and left.arguments
        and right.arguments
    ):
        return [(left.arguments[0], right.arguments[0]), (_rest_of(left), _rest_of(right))]
    if (left.kind, left.name, len(left.arguments)) != (right.kind, right.name, len(right.arguments)):
        return None
    return list(zip(left.arguments, right.arguments, strict=True))


def _rest_of(sequence: Term) -> Term:
    """A list or a tuple without its first member."""
    rest = sequence.arguments[1:]
    open_ended = sequence.kind is Kind.TUPLE or sequence.name == "|"
    return rest[0] if open_ended and len(rest) == 1 else Term(sequence.kind, sequence.name, rest)


def _with_singletons_blanked(rule: Rule) -> Rule:
    if not (blanks := dict.fromkeys(names_and_singles(terms_of(rule))[1], ANONYMOUS)):
        return rule
    head, body = (tuple([_bound(each, blanks) for each in literals_in(parts)]) for parts in rule[:2])
    return Rule(head, body)
