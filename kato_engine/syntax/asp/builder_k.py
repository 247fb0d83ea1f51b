"""Builds the statements of the planning language K."""

from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.syntax.asp.builder import Clause, Node, Values, builds, clauses, sequence, token

builds("k_keyword", "k_forbidden")(token)
builds("k_literals")(sequence)


@builds("k_requires", "k_if", "k_after", "k_where", "k_costs")
def _clause(node: Node, values: Values) -> Clause:
    return Clause(node.expr_name, values[0])


@builds("k_switch")
def _switch(node: Node, values: Values) -> Rule:
    return Rule(keyword=node.text[:-1].rstrip())


@builds("k_declared")
def _declared(node: Node, values: Values) -> Rule:
    """Builds a declaration. Only the section tells a fluent from an action, so sections.py says which."""
    found = clauses(values)
    cost = (found["k_costs"],) if "k_costs" in found else ()
    return Rule((values[0],), found.get("k_requires", ()), "", cost, found.get("k_where", ()))


@builds("k_rule")
def _rule(node: Node, values: Values) -> Rule:
    keyword = values.pop(0) if isinstance(values[0], str) else "caused"
    found = clauses(values)
    after = found.get("k_after", ())
    if keyword == "forbidden":
        return Rule((), values[0] if values and type(values[0]) is tuple else (), keyword, (), after)
    head: Literal = values[0]
    if head.atom == Term(Kind.SYMBOL, "false"):  # no predicate, so that it is never renamed
        head = head._replace(atom=Term(Kind.BUILTIN, "#false"))
    return Rule((head,), found.get("k_if", ()), keyword, (), after)


@builds("k_goal")
def _goal(node: Node, values: Values) -> Rule:
    body = values.pop(0) if values and type(values[0]) is tuple else ()
    return Rule((), body, "goal", tuple(values))
