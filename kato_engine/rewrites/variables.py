"""Spellings that depend on how often a variable occurs. Each step keeps the answer sets."""

from operator import itemgetter
from typing import TypeVar

from kato_engine.canonical import outer_terms, rule_key
from kato_engine.model.rules import (
    ANONYMOUS,
    CHOICE,
    MIRRORED,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.comparisons import with_bounds
from kato_engine.rewrites.walk import (
    bind,
    comparison,
    counts_instances,
    element_terms,
    elements_of,
    fresh_variable,
    is_constraint,
    is_fact,
    names_and_singles,
    names_in,
    names_of,
    number,
    parts_of,
    single_head,
    substitute,
    subterms,
    variable,
    with_atom,
    with_blanks_named,
    with_body,
    with_elements,
    without_part,
)

# Steps that retry after each change are skipped for a body longer than anyone types.
LONGEST_BODY = 100
LARGEST_FOLD = 60  # terms in a rule's equations, which may end up nested in one another

_Part = TypeVar("_Part", Literal, Part)
_first_field = itemgetter(0)


def tidy(rule: Rule) -> Rule:
    """Gives one form to counts, to equations for a variable that is used once, and to lone variables."""
    if is_fact(rule):
        return rule
    if len(rule.body) > LONGEST_BODY:
        return _blank_single_uses(rule)
    if Aggregate in map(type, rule.body):
        rule = _two_of_a_kind(_result_as_guard(_braces_as_count(rule)))
    equations, ordered = 0, False
    for test in _tests(rule):
        equations += test.atom.size if test.atom.name == "=" else 0
        ordered |= test.atom.name == "<"
    if 0 < equations <= LARGEST_FOLD:
        rule = _fold_definitions(rule)
    rule = _blank_single_uses(rule)
    return _order_as_difference(rule) if ordered and not counts_instances(rule) and not rule.after else rule


def _tests(rule: Rule) -> list[Literal]:
    return [
        part
        for part in rule.body
        if isinstance(part, Literal) and part.atom.kind is Kind.COMPARISON and part.atom.name in MIRRORED
    ]


def _braces_as_count(rule: Rule) -> Rule:
    """2 {p(X)} in a body becomes #count{X : p(X)} >= 2."""
    if not any(isinstance(part, Aggregate) and part.function == CHOICE for part in rule.body):
        return rule
    taken, outer = set(names_of(rule)), set(names_in(outer_terms(rule)))
    return with_body(rule, tuple([_as_count(part, taken, outer) for part in rule.body]))


def _as_count(part: Part, taken: set[str], outer: set[str]) -> Part:
    if isinstance(part, Literal) or part.function != CHOICE or len(part.elements) != 1:
        return part
    _, literal, condition = part.elements[0]
    if not literal or literal.nots or not literal.atom.is_symbol:
        return part
    atom = with_blanks_named(literal.atom, taken)
    local = [name for name in dict.fromkeys(atom.variables) if name not in outer]
    # Only where each atom belongs to one tuple: X/2 or 1..3 would break that.
    computed = (term for term in subterms(atom) if term.kind in (Kind.OPERATION, Kind.POOL))
    if not local or any(term.has_alternatives or {*term.variables} - outer for term in computed):
        return part
    element = Element(tuple(map(variable, local)), None, (with_atom(literal, atom), *condition))
    return part._replace(function="#count", elements=(element,))


def _result_as_guard(rule: Rule) -> Rule:
    """N = #count{..}, N > 1 becomes #count{..} > 1."""
    results = {part.right.term for part in rule.body if isinstance(part, Aggregate) and part.right}
    for part in rule.body:
        if isinstance(part, Literal) or part.nots or part.left or not part.right:
            continue
        operator, result = part.right
        if operator != "=" or not result.is_variable:
            continue
        if names_of(rule).count(result.name) != 2:
            continue
        for test in _tests(rule):
            left, right = test.atom.arguments
            # Of two results that are compared with each other, neither has the better claim.
            if result in (left, right) and not results >= {left, right}:
                bound = (
                    Guard(test.atom.name, right) if left == result else Guard(MIRRORED[test.atom.name], left)
                )
                body = (*without_part(without_part(rule, test), part).body, with_bounds(part, [bound]))
                return _result_as_guard(with_body(rule, body))
    return rule


def _two_of_a_kind(rule: Rule) -> Rule:
    """:- #count{X : p(X)} >= 2 becomes :- p(X), p(Y), X != Y."""
    aggregates = [part for part in rule.body if isinstance(part, Aggregate)]
    if not is_constraint(rule) or len(aggregates) != 1:
        return rule
    count = aggregates[0]
    if (count.function, count.nots, count.left, count.right) != ("#count", 0, None, Guard(">=", number(2))):
        return rule
    if len(count.elements) != 1 or not (element := count.elements[0]).terms:
        return rule
    if any(not term.is_variable for term in element.terms):
        return rule
    taken, outer = set(names_of(rule)), set(names_in(outer_terms(rule)))
    local = [name for name in dict.fromkeys(names_in(element_terms(element))) if name not in outer]
    second = {name: fresh_variable(name, taken) for name in local}
    copies = [with_atom(literal, substitute(literal.atom, second)) for literal in element.condition]
    first = element.terms[0] if len(element.terms) == 1 else Term(Kind.TUPLE, "", element.terms)
    differ = Literal(comparison(first, "!=", substitute(first, second)), span=count.span)
    return with_body(rule, (*without_part(rule, count).body, *element.condition, *copies, differ))


def _fold_definitions(rule: Rule) -> Rule:
    """r(Y) :- p(X), Y = X+1 becomes r(X+1) :- p(X), for a variable that is used just once."""
    names: list[str] = []
    for test in _tests(rule):
        if test.atom.name != "=":
            continue
        for name, value in (test.atom.arguments, test.atom.arguments[::-1]):
            if not name.is_variable or value.kind in (Kind.VARIABLE, Kind.ANONYMOUS):
                continue
            names = names or names_of(rule)
            if names.count(name.name) != 2:
                continue
            rest = without_part(rule, test)
            if name.name in names_in(_places_for(value, rest)):
                return _fold_definitions(bind(rest, {name.name: value}))
    return rule


def _places_for(value: Term, rule: Rule) -> list[Term]:
    """The terms that the value may move into. In a choice or a guard, an interval would mean more."""
    if not value.has_alternatives:
        return outer_terms(rule)
    parts = rule.head + rule.body if single_head(rule) else rule.body
    return [part.atom for part in parts if isinstance(part, Literal) and part.atom.is_symbol]


def _blank_single_uses(rule: Rule) -> Rule:
    """Turns p(X) into p(_) where nothing else mentions X, unless each value of X counts."""
    if counts_instances(rule):
        return rule
    if len(body := _each_once(rule.body)) < len(rule.body):
        rule = with_body(rule, body)
    outer, once = names_and_singles(outer_terms(rule))
    if Aggregate in map(type, parts_of(rule)):
        for element in elements_of(rule):
            once.difference_update(names_in(element_terms(element)))
        head, body = (tuple([_blank_locals(part, outer) for part in parts]) for parts in (rule.head, body))
        rule = Rule(head, body, *rule[2:])
    return with_body(rule, _blanked(body, once)) if once else rule


def _each_once(parts: tuple[_Part, ...]) -> tuple[_Part, ...]:
    """Leaves out repeats, since a literal that is typed twice counts once in every score."""
    if len(parts) < 2 or len(set(map(_first_field, parts))) == len(parts):
        return parts
    return tuple({part[:-1]: part for part in parts}.values())


def _blank_locals(part: Part, outer: set[str]) -> Part:
    if isinstance(part, Literal):
        return part
    elements = []
    for element in part.elements:
        if element.condition:
            element = Element(element.terms, element.literal, _each_once(element.condition))
            if once := names_and_singles(element_terms(element))[1] - outer:
                element = Element(element.terms, element.literal, _blanked(element.condition, once))
        elements.append(element)
    return with_elements(part, tuple(elements))


def _blanked(parts: tuple[_Part, ...], once: set[str]) -> tuple[_Part, ...]:
    """Puts `_` for these variables in the positive literals. Under `not`, a lone variable is unsafe."""
    blanks = dict.fromkeys(once, ANONYMOUS)
    return tuple(
        [
            with_atom(part, substitute(part.atom, blanks))
            if isinstance(part, Literal)
            and not once.isdisjoint(part.atom.variables)
            and not part.nots
            and part.atom.is_symbol
            else part
            for part in parts
        ]
    )


def _order_as_difference(rule: Rule) -> Rule:
    """:- p(X), p(Y), X < Y becomes the same with X != Y, if the rest does not tell X from Y."""
    for test in _tests(rule):
        left, right = test.atom.arguments
        if test.atom.name != "<" or not left.is_variable or not right.is_variable:
            continue
        rest = without_part(rule, test)
        names = names_of(rest)
        if names.count(left.name) != names.count(right.name):
            continue
        if rule_key(rest, "o") == rule_key(bind(rest, {left.name: right, right.name: left}), "o"):
            rule = with_body(rest, (*rest.body, with_atom(test, comparison(left, "!=", right))))
    return rule
