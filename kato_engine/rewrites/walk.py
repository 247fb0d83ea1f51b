"""Looking into rules and rebuilding them."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache

from kato_engine.model.rules import (
    COMMUTATIVE,
    QUERY,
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
from kato_engine.rewrites.memo import per_term

CACHE_SIZE = 1 << 15
RULES_AT_HAND = 1 << 10  # a program is looked at in several rounds, one after the other
_new = tuple.__new__  # makes a named tuple in half the time that its own constructor takes


@cache
def variable(name: str) -> Term:
    return Term(Kind.VARIABLE, name)


@cache
def number(value: int) -> Term:
    digits = Term(Kind.NUMBER, str(abs(value)))
    return digits if value >= 0 else Term(Kind.OPERATION, "-", (digits,))


@per_term
def value_of(term: Term) -> int | None:
    """The integer that a term spells, if it is one of a sensible size."""
    if term.kind is Kind.NUMBER:
        return int(term.name) if len(term.name) < 19 and term.name.removeprefix("-").isdecimal() else None
    if term.name == "-" and len(term.arguments) == 1 and term.arguments[0].kind is Kind.NUMBER:
        value = value_of(term.arguments[0])
        return None if value is None else -value
    return None


def comparison(left: Term, operator: str, right: Term) -> Term:
    return Term(Kind.COMPARISON, operator, (left, right))


def subterms(term: Term) -> list[Term]:
    terms, waiting = [], [term]
    while waiting:
        terms.append(term := waiting.pop())
        waiting += reversed(term.arguments)
    return terms


def variable_set(term: Term) -> frozenset[str]:
    return _as_set(term.variables)


@cache
def _as_set(names: tuple[str, ...]) -> frozenset[str]:
    return frozenset(names)


@per_term
def depth_of(term: Term) -> int:
    return 1 + max(map(depth_of, term.arguments), default=0)


def is_interval(term: Term) -> bool:
    return term.name == ".." and term.kind is Kind.OPERATION


@per_term
def outline_of(term: Term) -> str:
    """The term as text without any name that a student could change."""
    label = term.kind.value if term.kind in (Kind.VARIABLE, Kind.SYMBOL) else term.name
    parts = map(outline_of, term.arguments)
    return f"{label}({','.join(sorted(parts) if term.name in COMMUTATIVE else parts)})"


def substitute(term: Term, binding: Mapping[str, Term]) -> Term:
    if term.is_variable:
        return binding.get(term.name, term)
    arguments, same = [], True
    for each in term.arguments:
        if each.is_variable:
            value = binding.get(each.name, each)
        else:
            value = substitute(each, binding) if each.arguments else each
        arguments.append(value)
        same = same and value is each
    return term if same else Term(term.kind, term.name, tuple(arguments))


def parts_of(rule: Rule) -> tuple[Part, ...]:
    return rule.head + rule.body + rule.after


def literals_in(parts: Iterable[Part]) -> list[Literal]:
    literals = []
    for part in parts:
        if isinstance(part, Literal):
            literals.append(part)
        else:
            for element in part.elements:
                if element.literal:
                    literals.append(element.literal)
                literals += element.condition
    return literals


def element_terms(element: Element) -> list[Term]:
    terms = [*element.terms, element.literal.atom] if element.literal else [*element.terms]
    for literal in element.condition:
        terms.append(literal.atom)
    return terms


def elements_of(rule: Rule) -> list[Element]:
    return [element for part in parts_of(rule) if isinstance(part, Aggregate) for element in part.elements]


def terms_of(rule: Rule) -> list[Term]:
    """The terms outside any element, and then those inside."""
    terms = list(rule.terms)
    inner: list[Term] = []
    for part in rule.head + rule.body + rule.after:
        if isinstance(part, Literal):
            terms.append(part.atom)
            continue
        if part.left:
            terms.append(part.left.term)
        if part.right:
            terms.append(part.right.term)
        for element in part.elements:
            inner += element_terms(element)
    return terms + inner if inner else terms


def names_in(terms: Iterable[Term]) -> list[str]:
    names: list[str] = []
    for term in terms:
        names += term.variables
    return names


def names_of(rule: Rule) -> list[str]:
    """The variables of `terms_of`, with one entry for each occurrence."""
    names: list[str] = []
    for part in rule.head + rule.body:
        if type(part) is not Literal:
            break
        names += part.atom.variables
    else:
        if not rule.terms and not rule.after:
            return names
    return names_in(terms_of(rule))


def names_and_singles(terms: list[Term]) -> tuple[set[str], set[str]]:
    """The variables in these terms, and those that occur once."""
    names: set[str] = set()
    repeated: set[str] = set()
    for name in names_in(terms):
        (repeated if name in names else names).add(name)
    return names, names - repeated


def fresh_variable(name: str, taken: set[str]) -> Term:
    """Makes a variable whose name is not in `taken`, and adds the name to it."""
    suffix = len(taken)
    while f"{name}'{suffix}" in taken:
        suffix += 1
    taken.add(f"{name}'{suffix}")
    return variable(f"{name}'{suffix}")


def with_blanks_named(term: Term, taken: set[str]) -> Term:
    """The term with a fresh variable for each `_`."""
    if term.kind is Kind.ANONYMOUS:
        return fresh_variable("V", taken)
    if not term.has_alternatives:
        return term
    return Term(term.kind, term.name, tuple([with_blanks_named(each, taken) for each in term.arguments]))


def with_atom(literal: Literal, atom: Term) -> Literal:
    return _new(Literal, (atom, literal.nots, literal.strong, literal.span))


def with_body(rule: Rule, body: tuple[Part, ...]) -> Rule:
    return _new(Rule, (rule.head, body, rule.keyword, rule.terms, rule.after, rule.section))


def without_part(rule: Rule, unwanted: Part) -> Rule:
    """The rule without this part of its body."""
    return with_body(rule, tuple([part for part in rule.body if part is not unwanted]))


def element_as_rule(element: Element) -> Rule:
    """The element's literal as a head and its condition as a body, so that steps for rules apply to it."""
    terms, literal, condition = element
    return Rule((literal,) if literal else (), condition, "", terms)


def rule_as_element(rule: Rule) -> Element:
    return Element(rule.terms, next(iter(literals_in(rule.head)), None), tuple(literals_in(rule.body)))


def with_elements(aggregate: Aggregate, elements: tuple[Element, ...]) -> Aggregate:
    return _new(Aggregate, (aggregate.function, elements, *aggregate[2:]))


def map_part(part: Part, on_literal: Callable[[Literal], Literal], on_term: Callable[[Term], Term]) -> Part:
    """Rebuilds a part. `on_term` gets the terms that are in no literal: tuples and guards."""
    if isinstance(part, Literal):
        return on_literal(part)
    elements = [
        Element(
            tuple(map(on_term, terms)), literal and on_literal(literal), tuple(map(on_literal, condition))
        )
        for terms, literal, condition in part.elements
    ]
    left = part.left and Guard(part.left.operator, on_term(part.left.term))
    right = part.right and Guard(part.right.operator, on_term(part.right.term))
    return Aggregate(part.function, tuple(elements), left, right, part.nots, part.span)


def map_rule(
    rule: Rule, on_literal: Callable[[Literal], Literal], on_term: Callable[[Term], Term] = lambda term: term
) -> Rule:
    parts = tuple(
        [
            on_literal(part) if isinstance(part, Literal) else map_part(part, on_literal, on_term)
            for part in rule.head + rule.body + rule.after
        ]
    )
    body, after = len(rule.head), len(parts) - len(rule.after)
    terms = rule.terms and tuple(map(on_term, rule.terms))
    return _new(Rule, (parts[:body], parts[body:after], rule.keyword, terms, parts[after:], rule.section))


def bind(rule: Rule, binding: Mapping[str, Term]) -> Rule:
    untouched = binding.keys().isdisjoint
    return map_rule(
        rule,
        lambda each: (
            each if untouched(each.atom.variables) else with_atom(each, substitute(each.atom, binding))
        ),
        lambda term: substitute(term, binding),
    )


def placed_at(part: Part, span: Span) -> Part:
    """Gives a part one span throughout, since in another statement its own would point at the wrong text."""
    if isinstance(part, Literal):
        return _new(Literal, (part.atom, part.nots, part.strong, span))
    return map_part(part, lambda literal: literal._replace(span=span), lambda term: term)._replace(span=span)


def single_head(rule: Rule) -> Literal | None:
    """The head of a rule that derives one atom, with no choice about it."""
    if rule.keyword or len(rule.head) != 1:
        return None
    head = rule.head[0]
    return head if isinstance(head, Literal) and not head.nots and head.atom.is_symbol else None


def is_fact(rule: Rule) -> bool:
    return not rule.body and single_head(rule) is not None


def is_constraint(rule: Rule) -> bool:
    return not rule.head and not rule.keyword


def counts_instances(rule: Rule) -> bool:
    """Whether each ground instance of the body counts: DLV charges for each, and a query prints each."""
    return rule.keyword in (WEAK_DLV, QUERY)
