"""Writes a rule back as text that parses to the same rule, in clingo's spelling where there is one."""

from collections.abc import Iterable

from kato_engine.model.rules import (
    CHOICE,
    CONDITIONAL,
    OMITTED,
    QUERY,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Element,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.syntax.asp.sections import SWITCHES
from kato_engine.syntax.asp.terms import HOLE, PRECEDENCE

_TIGHTEST = max(PRECEDENCE.values()) + 1


def render(rule: Rule) -> str:
    """Writes a rule as text. A K statement comes with the header of its section."""
    body = _body(rule.body)
    if rule.keyword == WEAK:
        return f":~ {body}. [{_cost(rule.terms)}]"
    if rule.keyword == WEAK_DLV:
        weight, level = ("" if term == OMITTED else render_term(term) for term in rule.terms)
        return f":~ {body}. [{weight}:{level}]" if weight or level else f":~ {body}."
    if rule.keyword == QUERY:
        return f"{body}?"
    if rule.keyword:
        return _k_statement(rule)
    head = "; ".join(_part(part) for part in rule.head)
    return f"{head} :- {body}.".lstrip() if body or not head else f"{head}."


def render_term(term: Term) -> str:
    kind, name, arguments = term.kind, term.name, term.arguments
    if kind is Kind.OPERATION:
        return _operation(term)
    if kind is Kind.COMPARISON:
        sides = zip(name.split(), arguments[1:], strict=True)
        return render_term(arguments[0]) + "".join(f" {sign} {render_term(side)}" for sign, side in sides)
    if kind is Kind.TUPLE:
        return f"({_terms(arguments)}{',' if len(arguments) == 1 else ''})"
    if kind is Kind.LIST:
        return (
            f"[{_terms(arguments[:-1])}|{render_term(arguments[-1])}]" if name else f"[{_terms(arguments)}]"
        )
    if kind is Kind.POOL:
        alternatives = ";".join([render_term(argument) for argument in arguments])
        return alternatives if arguments[0].kind is Kind.ARGUMENTS else f"({alternatives})"
    if kind is Kind.ARGUMENTS:
        return _terms(arguments)
    if kind is Kind.BUILTIN and "{" in name:
        fillings = [*map(render_term, arguments), ""]
        return "".join(text + filling for text, filling in zip(name.split(HOLE), fillings, strict=True))
    return f"{name}({_terms(arguments)})" if arguments else name


def _terms(terms: Iterable[Term]) -> str:
    return ",".join([render_term(term) for term in terms])


def _operation(term: Term) -> str:
    name, arguments = term.name, term.arguments
    if name == "|":
        return f"|{render_term(arguments[0])}|"
    if len(arguments) == 1:
        return name + _operand(arguments[0], _TIGHTEST)
    level = PRECEDENCE[name]
    left, right = (level + 1, level) if name == "**" else (level, level + 1)
    sign = " \\ " if name == "\\" else name  # no string opens right after a backslash
    return _operand(arguments[0], left) + sign + _operand(arguments[1], right)


def _operand(term: Term, least: int) -> str:
    loose = term.kind is Kind.OPERATION and len(term.arguments) == 2 and PRECEDENCE[term.name] < least
    return f"({render_term(term)})" if loose else render_term(term)


def _cost(terms: tuple[Term, ...]) -> str:
    weight, level, *rest = terms
    priority = render_term(weight) + ("" if level == OMITTED else f"@{render_term(level)}")
    return ",".join([priority, *map(render_term, rest)])


def _body(parts: tuple[Part, ...]) -> str:
    """Joins the parts of a body, with a semicolon after a condition, which a comma would continue."""
    pieces = []
    for part in parts:
        pieces += [
            _part(part),
            "; " if isinstance(part, Aggregate) and part.function == CONDITIONAL else ", ",
        ]
    return "".join(pieces[:-1])


def _part(part: Part) -> str:
    nots = "not " * part.nots
    if isinstance(part, Literal):
        return nots + ("-" if part.strong else "") + render_term(part.atom)
    if part.function == CONDITIONAL:
        element = part.elements[0]
        return _element(element, CHOICE) + ("" if element.condition else " : ")
    elements = "; ".join(_element(element, part.function) for element in part.elements)
    words = [f"{'' if part.function == CHOICE else part.function}{{{elements}}}"]
    if part.left:
        words[:0] = [render_term(part.left.term), part.left.operator]
    if part.right:
        words += [part.right.operator, render_term(part.right.term)]
    return nots + " ".join(filter(None, words))


def _element(element: Element, function: str) -> str:
    fields = []
    if function != CHOICE:
        fields.append((_cost if function in ("#minimize", "#maximize") else _terms)(element.terms))
    if element.literal:
        fields.append(_part(element.literal))
    if element.condition or fields == [""]:
        fields.append(_body(element.condition))
    return " : ".join(fields)


def _k_statement(rule: Rule) -> str:
    head, body, after, terms = _body(rule.head), _body(rule.body), _body(rule.after), _terms(rule.terms)
    if rule.keyword == "goal":
        return f"goal: {body} ?" + (f" ({terms})" if terms else "")
    if rule.keyword in SWITCHES:
        return f"always: {rule.keyword}."
    if rule.keyword in ("fluent", "action"):
        start = f"{rule.keyword}s: {head}"
        clauses = [("requires ", body), ("costs ", terms), ("where ", after)]
    else:
        start = f"{rule.section or 'always'}: {rule.keyword}"
        clauses = [
            ("", "false" if head == "#false" else head),
            ("if " if head else "", body),
            ("after ", after),
        ]
    return " ".join([start, *(word + text for word, text in clauses if text)]) + "."
