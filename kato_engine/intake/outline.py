"""A cheap first look at whether two rules can be the same, which spares most rules their full key."""

from collections.abc import Hashable

from kato_engine.model.rules import Kind, Literal, Rule


def outline(rule: Rule) -> Hashable:
    """Gives the predicate names of a rule's head and body.

    They are equal for rules that are the same under any technique that keeps predicate names.
    """
    symbol = Kind.SYMBOL
    return (
        frozenset([p.atom.name for p in rule.head if type(p) is Literal and p.atom.kind is symbol]),
        frozenset([p.atom.name for p in rule.body if type(p) is Literal and p.atom.kind is symbol]),
    )
