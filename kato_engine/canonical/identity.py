"""When two rules are the same under a technique."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

from kato_engine.canonical.grouping import TUPLE_PLACE, Group, groups_of
from kato_engine.canonical.literals import flatten
from kato_engine.canonical.numbering import Labelled, numbered
from kato_engine.canonical.shapes import LiteralShape, literal_shape, shape_letters
from kato_engine.model.rules import Rule, Statement

_ONE_EACH = _GROUP, _ELEMENT = "group", "element"


def rule_key(rule: Rule, letters: str) -> Hashable:
    """Returns a key that is equal for two rules when σ is 1 both ways; with p, under some renaming."""
    flat, shaping, any_predicates = flatten(rule), shape_letters(letters), "p" in letters
    shapes = [literal_shape(*literal[:4], shaping) for literal in flat]
    items = [_labelled(shape, any_predicates) for shape in {s.identity: s for s in shapes}.values()]
    memberships = list(_memberships(groups_of(rule, flat), shapes, shaping, any_predicates))
    if sum(label in _ONE_EACH for label, _ in memberships) > 2:  # one element is grouped in only one way
        items += memberships
    elif "v" not in letters and not any_predicates:
        return tuple(sorted([label for label, _ in items]))
    return numbered(items)


def distinct(statements: Iterable[Statement]) -> tuple[Statement, ...]:
    """A rule that is repeated to the letter (τ1) counts once."""
    first: dict[Hashable, Statement] = {}
    for statement in statements:
        first.setdefault(rule_key(statement.rule, ""), statement)
    return tuple(first.values())


def _labelled(shape: LiteralShape, any_predicates: bool) -> Labelled:
    if shape.predicate is None:
        return shape.form, shape.variables
    if any_predicates:
        return shape.form, tuple((str(shape.predicate), *order) for order in shape.variables)
    return f"{shape.predicate.name} {shape.form}", shape.variables


def _memberships(
    groups: Sequence[Group], shapes: Sequence[LiteralShape], letters: str, any_predicates: bool
) -> Iterator[Labelled]:
    """Gives each group and element a name of its own, and lists what belongs to it. Repeats count once."""

    def belonging(owner: str, shape: LiteralShape) -> Labelled:
        label, orders = _labelled(shape, any_predicates)
        return f"in {label}", tuple((owner, *order) for order in orders)

    seen: set[Hashable] = set()
    for group in groups:
        elements = {}
        for terms, members in group.elements:
            parts = [literal_shape(TUPLE_PLACE, terms, 0, False, letters), *(shapes[m] for m in members)]
            by_identity = {part.identity: part for part in parts}
            elements[frozenset(by_identity)] = by_identity.values()
        if (content := (shapes[group.frame].identity, frozenset(elements))) not in seen:
            seen.add(content)
            name = f"group {group.frame}"
            yield _GROUP, ((name,),)
            yield belonging(name, shapes[group.frame])
            for number, own in enumerate(elements.values()):
                yield _ELEMENT, ((name, f"{name} element {number}"),)
                yield from (belonging(f"{name} element {number}", part) for part in own)
