"""Builds gringo 3's weight constraints in the shape of the clingo 5 aggregates that replaced them."""

from kato_engine.model.rules import OMITTED, Aggregate, Element, Kind, Literal, Term
from kato_engine.syntax.asp.builder import Clause, Node, Values, builds, clauses, sequence

_ONE = Term(Kind.NUMBER, "1")

builds("old_terms", "weighted_set")(sequence)


@builds("old_function")
def _function(node: Node, values: Values) -> str:
    return "#" + node.text.rstrip().lstrip("#")


@builds("level")
def _level(node: Node, values: Values) -> tuple[Term, Term]:
    return _ONE, values[0]


@builds("weight")
def _weight(node: Node, values: Values) -> Clause:
    return Clause("weight", values[0])


@builds("weighted")
def _weighted(node: Node, values: Values) -> Element:
    literal, *condition = (value for value in values if isinstance(value, Literal))
    return Element(clauses(values).get("weight", (_ONE, OMITTED)), literal, tuple(condition))


@builds("weighted_head", "weighted_body")
def _weight_constraint(node: Node, values: Values) -> Aggregate:
    elements = [element._replace(terms=element.terms[:1]) for element in values[-1]]
    if node.expr_name == "weighted_body":
        elements = [_as_condition(element) for element in elements]
    return Aggregate(values[0] if len(values) > 1 else "#sum", tuple(elements))


@builds("old_optimize")
def _optimize(node: Node, values: Values) -> Aggregate:
    return Aggregate(values[0], tuple(_as_condition(element) for element in values[1]))


def _as_condition(element: Element) -> Element:
    assert element.literal is not None
    return Element(element.terms, None, (element.literal, *element.condition))
