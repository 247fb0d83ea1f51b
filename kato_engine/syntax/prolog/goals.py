"""The body of a clause as a tree, for whoever needs its nesting. A Rule holds the same goals in line."""

from collections.abc import Iterable
from typing import NamedTuple

from kato_engine.model.rules import END_CONSTRUCT, NEXT_GROUP, Kind, Literal, Part

OR, IF_THEN, SOFT_IF_THEN, NOT = ";", "->", "*->", "\\+"
TERMINALS = "#terminals"  # the built-in for a list or string in a grammar rule

NEXT = Literal(NEXT_GROUP)
END = Literal(END_CONSTRUCT)


class Construct(NamedTuple):
    """A disjunction, an if-then, a negation of several goals, or a call that takes goals."""

    frame: Literal
    groups: tuple[tuple["Goal", ...], ...]  # the branches; the test and what follows; or the goal arguments


Goal = Literal | Construct


def nested(body: Iterable[Part]) -> tuple[Goal, ...]:
    """The tree of a clause's body."""
    groups: list[list[Goal]] = [[]]
    outer: list[tuple[Literal, list[list[Goal]]]] = []
    for literal in body:
        assert isinstance(literal, Literal), "a Prolog clause has no aggregates"
        if literal.atom.kind is Kind.CONSTRUCT:
            outer.append((literal, groups))
            groups = [[]]
        elif literal.atom == NEXT_GROUP:
            groups.append([])
        elif literal.atom == END_CONSTRUCT:
            inner = tuple(map(tuple, groups))
            frame, groups = outer.pop()
            groups[-1].append(Construct(frame, inner))
        else:
            groups[-1].append(literal)
    return tuple(groups[0])


def in_line(goals: Iterable[Goal]) -> tuple[Literal, ...]:
    """The body that a tree stands for."""
    body: list[Literal] = []
    for goal in goals:
        if isinstance(goal, Literal):
            body.append(goal)
            continue
        for index, group in enumerate(goal.groups):
            body += (NEXT if index else goal.frame, *in_line(group))
        body.append(END)
    return tuple(body)
