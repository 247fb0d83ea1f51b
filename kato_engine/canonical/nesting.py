"""Tags the goals inside a construct, such as a branch of a disjunction or the goal of findall/3."""

from typing import NamedTuple

from kato_engine.model.rules import END_CONSTRUCT, NEXT_GROUP, Kind, Term

# The places of a construct's first group, and of its later ones.
_PLACES = {
    ";": ("body branch", "body branch"),
    "->": ("body test", "body then"),
    "*->": ("body test", "body then"),
    "\\+": ("body negated", ""),
}
_PASSED = ("body passed", "body passed later")


class Opened(NamedTuple):
    """A construct that has not ended yet."""

    around: str
    later_groups: str


def place_after(mark: Term, place: str, outer: list[Opened]) -> str:
    """The place of the goals that follow a CONSTRUCT or CONTROL term. It keeps `outer` up to date.

    Only the innermost construct gives the place, so goals still match when an outer one is changed.
    """
    if mark.kind is Kind.CONSTRUCT:
        first, later = _PLACES.get(mark.name, _PASSED)
        outer.append(Opened(place, later))
        return first
    if mark == NEXT_GROUP:
        return outer[-1].later_groups
    return outer.pop().around if mark == END_CONSTRUCT else place
