"""Says how the literals inside a rule's frames are grouped into elements.

`{go : ok; stay}` and `{go; stay : ok}` have the same flat literals, and differ only in this.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from kato_engine.canonical.literals import FlatLiteral, Scopes
from kato_engine.model.rules import Aggregate, Kind, Rule, Term

TUPLE_PLACE = "tuple"  # an element's tuple gets its shape as a literal in this place would


class FlatElement(NamedTuple):
    terms: Term  # its tuple, which is empty in a choice
    members: tuple[int, ...]


class Group(NamedTuple):
    """One aggregate, choice or conditional literal. The numbers are positions among the flat literals."""

    frame: int
    elements: tuple[FlatElement, ...]


def groups_of(rule: Rule, flat: Sequence[FlatLiteral]) -> list[Group]:
    """Finds the groups in `flat`, which is `flatten(rule)`: there each frame follows its own literals."""
    aggregates = [part for part in rule.head + rule.body + rule.after if isinstance(part, Aggregate)]
    if not aggregates:
        return []
    groups, scopes = [], Scopes(rule)
    frames = (position for position, literal in enumerate(flat) if literal.frame)
    for aggregate, frame in zip(aggregates, frames, strict=False):
        sizes = [len(element.condition) + bool(element.literal) for element in aggregate.elements]
        positions, elements = iter(range(frame - sum(sizes), frame)), []
        for element, size in zip(aggregate.elements, sizes, strict=True):
            scopes.enter_element()
            terms = scopes.scoped(Term(Kind.TUPLE, "", element.terms))
            elements.append(FlatElement(terms, tuple(islice(positions, size))))
        groups.append(Group(frame, tuple(elements)))
    return groups
