"""Says how the literals inside a rule's frames are grouped into elements.

`{go : ok; stay}` and `{go; stay : ok}` have the same flat literals, and differ only in this.
"""

from collections.abc import Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from kato_engine.canonical.literals import FlatLiteral, Scopes
from kato_engine.model.rules import END_CONSTRUCT, NEXT_GROUP, Aggregate, Kind, Literal, Rule, Term

TUPLE_PLACE = "tuple"  # an element's tuple gets its shape as a literal in this place would
_NO_TERMS = Term(Kind.TUPLE, "")


class FlatElement(NamedTuple):
    terms: Term  # its tuple, which is empty in a choice or construct
    members: tuple[int, ...]


class Group(NamedTuple):
    """One aggregate, choice, conditional literal or Prolog construct. Numbers are those of flat literals."""

    frame: int
    elements: tuple[FlatElement, ...]


def groups_of(rule: Rule, flat: Sequence[FlatLiteral]) -> list[Group]:
    """Finds the groups in `flat`, which is `flatten(rule)`."""
    frames = [position for position, literal in enumerate(flat) if literal.frame]
    if not frames:
        return []
    return _constructs(rule) if flat[frames[0]].atom.kind is Kind.CONSTRUCT else _aggregates(rule, frames)


def _aggregates(rule: Rule, frames: list[int]) -> list[Group]:
    """Lists a rule's aggregates. Among the flat literals, the frame of each follows its own literals."""
    aggregates = [part for part in rule.head + rule.body + rule.after if isinstance(part, Aggregate)]
    has_tuples = any(element.terms for aggregate in aggregates for element in aggregate.elements)
    groups, scopes = [], Scopes(rule) if has_tuples else None
    for aggregate, frame in zip(aggregates, frames, strict=False):
        sizes = [len(element.condition) + bool(element.literal) for element in aggregate.elements]
        positions, elements = iter(range(frame - sum(sizes), frame)), []
        for element, size in zip(aggregate.elements, sizes, strict=True):
            terms = _NO_TERMS
            if scopes:
                scopes.enter_element()
                terms = scopes.scoped(Term(Kind.TUPLE, "", element.terms))
            elements.append(FlatElement(terms, tuple(islice(positions, size))))
        groups.append(Group(frame, tuple(elements)))
    return groups


def _constructs(rule: Rule) -> list[Group]:
    """Lists a clause's constructs. An element is a branch or goal argument, with goals at any depth."""
    groups = []
    opened: list[list[int]] = []  # for each construct that has not ended, where its elements start
    position = len(rule.head)
    for goal in (part.atom for part in rule.body if isinstance(part, Literal)):
        if goal.kind is not Kind.CONTROL:
            position += 1
            if goal.kind is Kind.CONSTRUCT:
                opened.append([position])
        elif goal == NEXT_GROUP:
            opened[-1].append(position)
        elif goal == END_CONSTRUCT:
            starts = opened.pop()
            members = (tuple(range(*ends)) for ends in pairwise((*starts, position)))
            groups.append(Group(starts[0] - 1, tuple(FlatElement(_NO_TERMS, own) for own in members)))
    return groups
