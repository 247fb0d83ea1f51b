"""Turns a parse tree into the rule model.

Each function here is registered for grammar rules. It gets its node and the values of the nearest
registered nodes below it, in source order; all other nodes only pass values up.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

from kato_engine.model.rules import (
    ANONYMOUS,
    CHOICE,
    CONDITIONAL,
    OMITTED,
    QUERY,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
    Span,
    Term,
)
from kato_engine.syntax.asp import terms
from kato_engine.syntax.problems import MOST_DEPTH


class Node(Protocol):
    start: int
    end: int
    children: list["Node"]

    @property
    def expr_name(self) -> str: ...

    @property
    def text(self) -> str: ...


class Clause(NamedTuple):
    """A value that its parent finds by the name of the grammar rule."""

    name: str
    value: Any


Values = list[Any]
Builder = Callable[[Node, Values], Any]
_B = TypeVar("_B", bound=Builder)
_BUILDERS: dict[str, Builder] = {}
_SHORT_NAMES = {"#infimum": "#inf", "#supremum": "#sup"}
_ARITHMETIC = {("#mod", 2): "\\", ("#div", 2): "/", ("#pow", 2): "**", ("#abs", 1): "|"}


def builds(*rules: str) -> Callable[[_B], _B]:
    def register(builder: _B) -> _B:
        _BUILDERS.update(dict.fromkeys(rules, builder))
        return builder

    return register


def build(tree: Node) -> Any:
    values: Values = []
    _collect(tree, values)
    return values[0]


def _collect(node: Node, into: Values) -> None:
    builder = _BUILDERS.get(node.expr_name)
    values: Values = [] if builder else into
    for child in node.children:
        _collect(child, values)
    if builder:
        into.append(builder(node, values))


def clauses(values: Values) -> dict[str, Any]:
    return dict(value for value in values if isinstance(value, Clause))


def _span(node: Node) -> Span:
    return Span(node.start, node.start + len(node.text.rstrip()))


@builds("word", "prefix_name", "unary", "function", "if", "directive", "bar", "strong")
@builds("pool_mark", "last_comma", "level_colon")
def token(node: Node, values: Values) -> str:
    return node.text.rstrip()


@builds("head", "body", "terms", "literals")
def sequence(node: Node, values: Values) -> tuple[Any, ...]:
    return tuple(values)


@builds("builtin_name")
def _builtin_name(node: Node, values: Values) -> str:
    return "".join(node.text.split())


@builds("negation")
def _negation(node: Node, values: Values) -> str:
    return "not"


@builds("relation")
def _relation(node: Node, values: Values) -> str:
    return node.text.rstrip().replace(":=", "=")


@builds("operator")
def _operator(node: Node, values: Values) -> str:
    operator = node.text.rstrip().lstrip("#")
    return terms.OPERATOR_WORDS.get(operator, operator)


@builds("direction", "old_direction")
def _direction(node: Node, values: Values) -> str:
    return "#minimize" if "min" in node.text else "#maximize"


@builds("number")
def _number(node: Node, values: Values) -> Term:
    return terms.number_term(node.text.rstrip())


@builds("string")
def _string(node: Node, values: Values) -> Term:
    return Term(Kind.STRING, node.text.rstrip())


@builds("format_string")
def _format_string(node: Node, values: Values) -> Term:
    return terms.format_string(node.text.rstrip())


@builds("anonymous")
def _anonymous(node: Node, values: Values) -> Term:
    return ANONYMOUS


@builds("symbol")
def _symbol(node: Node, values: Values) -> Term:
    return Term(Kind.SYMBOL, *values) if len(values) > 1 else terms.word_term(values[0])


@builds("quoted")
def _quoted(node: Node, values: Values) -> Term:
    return Term(Kind.SYMBOL, values[0].name, *values[1:])


@builds("builtin")
def _builtin(node: Node, values: Values) -> Term:
    name: str = values[0]
    return Term(Kind.BUILTIN, _SHORT_NAMES.get(name, name), *values[1:])


@builds("arguments")
def _arguments(node: Node, values: Values) -> tuple[Term, ...]:
    lists: list[tuple[Term, ...]] = [()]
    for value in values:
        if isinstance(value, str):
            lists.append(())
        else:
            lists[-1] = value
    return terms.pooled_arguments(lists)


@builds("tuple")
def _tuple(node: Node, values: Values) -> Term:
    members: tuple[Term, ...] = values[0] if values and values[0] != "," else ()
    return members[0] if len(members) == len(values) == 1 else Term(Kind.TUPLE, "", members)


@builds("group", "old_pool")
def _group(node: Node, values: Values) -> Term:
    return terms.pool(values)


@builds("absolute")
def _absolute(node: Node, values: Values) -> Term:
    return Term(Kind.OPERATION, "|", (terms.pool(values[1:-1]),))


@builds("list")
def _list(node: Node, values: Values) -> Term:
    if len(values) > 1:
        return Term(Kind.LIST, "|", (*values[0], values[2]))
    return Term(Kind.LIST, "", *values)


@builds("operand")
def _operand(node: Node, values: Values) -> Term:
    term: Term = values.pop()
    if term.kind is Kind.BUILTIN and (operator := _ARITHMETIC.get((term.name, len(term.arguments)))):
        term = Term(Kind.OPERATION, operator, term.arguments)
    for sign in reversed(values):
        term = Term(Kind.OPERATION, sign, (term,))
    return term


@builds("simple")
def _simple(node: Node, values: Values) -> Term:
    return terms.number_term(node.text) if node.text.isdigit() else terms.word_term(node.text)


@builds("chain")
def _chain(node: Node, values: Values) -> Term:
    term: Term = terms.fold(values[::2], values[1::2]) if len(values) > 1 else values[0]
    if node.end - node.start > MOST_DEPTH:
        terms.check_depth(term)
    return term


@builds("comparison")
def _comparison(node: Node, values: Values) -> Literal:
    return Literal(Term(Kind.COMPARISON, " ".join(values[1::2]), tuple(values[::2])))


@builds("prefix")
def _prefix(node: Node, values: Values) -> Literal:
    return Literal(Term(Kind.PREFIX, *values))


@builds("theory")
def _theory(node: Node, values: Values) -> Literal:
    return Literal(terms.theory_atom(node.text))


@builds("hex_atom")
def _hex_atom(node: Node, values: Values) -> Literal:
    """Builds dlvhex's &f[In](Out) as DLV2's &f(In;Out)."""
    lists = [values[1].arguments, values[2] if len(values) > 2 else ()]
    return Literal(Term(Kind.BUILTIN, values[0], terms.pooled_arguments(lists)))


@builds("atom")
def _atom(node: Node, values: Values) -> Literal:
    atom = values[-1]
    if atom.is_variable:  # DLV lets a predicate start with a capital
        atom = Term(Kind.SYMBOL, atom.name)
    return Literal(atom, strong=len(values) > 1)


@builds("literal", "plain_literal")
def _literal(node: Node, values: Values) -> Literal:
    inner = values.pop()
    return Literal(inner.atom, _nots(len(values) + inner.nots), inner.strong, _span(node))


def _nots(count: int) -> int:
    """Reduces a number of negations: three mean what one does."""
    return count and 2 - count % 2


@builds("condition")
def _condition(node: Node, values: Values) -> Clause:
    chained = not values or isinstance(values[0], Literal)
    return Clause("condition", tuple(values) if chained else values[0])


@builds("conditional")
def _conditional(node: Node, values: Values) -> Part:
    literal: Literal = values[0]
    if len(values) == 1:
        return literal
    return Aggregate(CONDITIONAL, (Element((), literal, values[1].value),), span=_span(node))


@builds("element", "head_element", "body_element", "cost_element")
def _element(node: Node, values: Values) -> Element:
    literal = next((value for value in values if isinstance(value, Literal)), None)
    members = values[0] if type(values[0]) is tuple else ()
    return Element(members, literal, clauses(values).get("condition", ()))


@builds("choice", "old_choice")
def _choice(node: Node, values: Values) -> Aggregate:
    return Aggregate(CHOICE, tuple(values))


@builds("head_set", "body_set")
def _set(node: Node, values: Values) -> Aggregate:
    return Aggregate(values[0], tuple(values[1:]))


@builds("optimize")
def _optimize(node: Node, values: Values) -> Aggregate:
    aggregate = values[0] if isinstance(values[0], Aggregate) else _set(node, values)
    return aggregate._replace(span=_span(node))


@builds("left", "bound")
def _left(node: Node, values: Values) -> Clause:
    return Clause("left", Guard(values[1] if len(values) > 1 else "", values[0]))


@builds("right")
def _right(node: Node, values: Values) -> Clause:
    return Clause("right", Guard(values[0] if len(values) > 1 else "", values[-1]))


@builds("head_aggregate", "body_aggregate")
def _aggregate(node: Node, values: Values) -> Aggregate:
    inner = next(value for value in values if isinstance(value, Aggregate))
    guards = clauses(values)
    nots = _nots(values.count("not"))
    return Aggregate(
        inner.function, inner.elements, guards.get("left"), guards.get("right"), nots, _span(node)
    )


@builds("priority")
def _priority(node: Node, values: Values) -> tuple[Term, Term]:
    return values[0], values[1] if len(values) > 1 else OMITTED


@builds("cost")
def _cost(node: Node, values: Values) -> tuple[Term, ...]:
    return (*values[0], *values[1:])


@builds("dlv_cost")
def _dlv_cost(node: Node, values: Values) -> Clause:
    return Clause("dlv_cost", tuple(OMITTED if value == ":" else value for value in (values[0], values[-1])))


@builds("weak")
def _weak(node: Node, values: Values) -> Rule:
    body = values.pop(0) if node.children[1].children else ()
    if values and not isinstance(values[0], Clause):
        return Rule((), body, WEAK, values[0])
    return Rule((), body, WEAK_DLV, values[0].value if values else (OMITTED, OMITTED))


@builds("query")
def _query(node: Node, values: Values) -> Rule:
    return Rule((), values[0], QUERY)


@builds("rule")
def _rule(node: Node, values: Values) -> Rule:
    head = () if values[0] == ":-" else values.pop(0)
    return Rule(head, values[1] if len(values) > 1 else ())
