"""Takes out the literals of one rule that change nothing, and tells whether the rule can do anything."""

from collections.abc import Iterable, Set
from functools import lru_cache
from itertools import count

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    CHOICE,
    CONDITIONAL,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
)
from kato_engine.rewrites.arithmetic import entails, has_one_value, is_test, negation
from kato_engine.rewrites.claims import NOTHING, Claim, Known, bound_variables, claim, claim_of, claims_in
from kato_engine.rewrites.comparisons import bounds_of
from kato_engine.rewrites.conjunctions import Setting, idle_among
from kato_engine.rewrites.equations import without_idle_equations
from kato_engine.rewrites.proving import Prover
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    counts_instances,
    element_as_rule,
    names_in,
    names_of,
    number,
    rule_as_element,
    variable,
    with_body,
    with_elements,
)

LONGEST_BODY = 400  # the work grows with the square of a body's length
_COUNTS = (CHOICE, "#count")
_COUNTS_AND_SUMS = (*_COUNTS, "#sum", "#sum+")


def without_padding(rule: Rule, prover: Prover) -> Rule | None:
    """The rule without its idle literals, or None if it can never derive or forbid anything."""
    if len(rule.body) > LONGEST_BODY or rule.keyword not in PLAIN_KEYWORDS:
        body, after = (
            tuple([each for each in parts if not _always_holds(each, prover)])
            for parts in (rule.body, rule.after)
        )
        rule = rule._replace(body=body, after=after)
        if len(rule.body) > LONGEST_BODY or rule.keyword not in PLAIN_KEYWORDS:
            return rule
    if prover.definitions.starves(rule):
        return None
    shortened = None  # the rule just after literals went, when only its equations and aggregates can change
    while True:
        rule = without_idle_equations(rule)
        claims = claims_in(rule.body)
        known = Known(claims)
        if rule is not shortened and _is_idle(rule, claims, known, prover):
            return None
        if len(claims) < len(rule.body) or Aggregate in map(type, rule.head):
            if (simpler := _with_simpler_aggregates(rule, claims, known, prover)) is None:
                return None
            if simpler != rule:
                rule, claims = simpler, claims_in(simpler.body)
        if rule is shortened:
            return rule
        shortened = _without_idle_literals(rule, claims, prover)
        # What went may have been all that kept an equation or an aggregate.
        if shortened is rule or (len(claims) == len(rule.body) and not known.tests):
            return shortened
        rule = shortened


def _without_idle_literals(rule: Rule, claims: list[Claim], prover: Prover) -> Rule:
    if not claims:
        return rule
    others = (
        [part for part in rule.body if isinstance(part, Aggregate)] if len(claims) < len(rule.body) else []
    )
    counted = counts_instances(rule)
    fixed = set(names_of(rule if counted else with_body(rule, tuple(others))))
    limits, bound = _results_of(others) if others else (None, frozenset())
    if not (gone := idle_among(claims, Setting(limits, fixed, bound, counted), prover)):
        return rule
    places = count()
    return with_body(
        rule, tuple([part for part in rule.body if isinstance(part, Aggregate) or next(places) not in gone])
    )


def _always_holds(part: Part, prover: Prover) -> bool:
    """Whether the part is a built-in that is true by itself, which needs no look at the rest of the rule."""
    return isinstance(part, Literal) and not part.atom.is_symbol and prover.holds(claim_of(part), NOTHING)


def _has_false(claims: Iterable[Claim]) -> bool:
    for each in claims:
        if not each.has_predicate and each.name == ("#true" if each.nots == 1 else "#false"):
            return True
    return False


def _is_idle(rule: Rule, claims: list[Claim], known: Known, prover: Prover) -> bool:
    if _has_false(claims) or prover.never(known, rule):
        return True
    # A head that had to be true for the body to hold adds nothing, as in a :- a.
    for part in rule.head:
        if isinstance(part, Literal):
            head: Literal | None = part
        else:
            alone = len(rule.head) == 1 == len(part.elements) and not part.right
            head = part.elements[0].literal if alone else None
        if head and not head.nots and prover.holds(claim_of(head), known, False):
            return True
    return False


def _results_of(aggregates: Iterable[Aggregate]) -> tuple[Known, Set[str]]:
    """What is known of each N in N = #count{..} and its like, and the variables that get values so."""
    limits, results = [], []
    for each in aggregates:
        if each.right and each.right.operator == "=":
            results.append(claim(comparison(each.right.term, "=", number(0)), 0, False))
            if each.function in _COUNTS and not each.nots:
                limits.append(claim(comparison(number(0), "<=", each.right.term), 0, False))
    return Known(limits), bound_variables(results, ())


def _with_simpler_aggregates(rule: Rule, claims: list[Claim], known: Known, prover: Prover) -> Rule | None:
    outer = set(names_in(outer_terms(rule)))
    head = [
        part if isinstance(part, Literal) else _simpler_aggregate(part, claims, known, outer, prover, rule)
        for part in rule.head
    ]
    if len(head) == 1 and isinstance(only := head[0], Aggregate) and not (only.elements or only.right):
        return None if only.function != CONDITIONAL else rule
    if head and any(
        isinstance(part, Aggregate) and part.function == CONDITIONAL and not part.elements for part in head
    ):
        head = list(rule.head)
    body: list[Part] = []
    for part in rule.body:
        if isinstance(part, Aggregate):
            if part.function == CHOICE:
                part = with_elements(
                    part, tuple([each for each in part.elements if _may_count(each, prover, rule)])
                )
            part = _simpler_aggregate(part, claims, known, outer, prover, rule)
            truth = _truth_of(part, known, rule, prover)
            if truth is False:
                return None
            if truth or part[:-1] in [earlier[:-1] for earlier in body]:
                continue
            if (
                part.function == CONDITIONAL
                and (element := part.elements[0]).literal
                and not element.condition
            ):
                part = element.literal
        body.append(part)
    return Rule(tuple(head), tuple(body), *rule[2:])


def _may_count(element: Element, prover: Prover, rule: Rule) -> bool:
    return not element.literal or not prover.never(Known([claim_of(element.literal)]), rule)


def _simpler_aggregate(
    aggregate: Aggregate, body: list[Claim], known: Known, outer: Set[str], prover: Prover, rule: Rule
) -> Aggregate:
    elements = [_simpler_element(each, body, known, outer, prover, rule) for each in aggregate.elements]
    return with_elements(aggregate, tuple(filter(None, elements)))


def _simpler_element(
    element: Element, body: list[Claim], known: Known, outer: Set[str], prover: Prover, rule: Rule
) -> Element | None:
    """The element without idle conditions, or None if it never applies. `known` is the rule's `body`."""
    if not element.condition or len(element.condition) > LONGEST_BODY:
        return element
    terms, literal, condition = element
    as_rule = element_as_rule(element)
    if (solved := without_idle_equations(as_rule, outer)) is not as_rule:
        terms, literal, condition = rule_as_element(solved)
    claims = claims_in(condition)
    if _has_false(claims) or prover.never(Known(body + claims), rule):
        return None
    fixed = outer | set(names_in((*terms, literal.atom) if literal else terms))
    if gone := idle_among(claims, Setting(known, fixed, outer, False), prover):
        condition = tuple([each for place, each in enumerate(condition) if place not in gone])
    return Element(terms, literal, condition)


def _truth_of(aggregate: Aggregate, known: Known, rule: Rule, prover: Prover) -> bool | None:
    """Whether an aggregate in a body always holds or never does; None if that depends."""
    if aggregate.function == CONDITIONAL:
        return (
            all(
                literal and prover.holds(claim_of(literal), Known(claims_in(condition)))
                for _, literal, condition in aggregate.elements
            )
            or None
        )
    bounds = tuple(bounds_of(aggregate))
    if len(bounds) == 1 and bounds[0].operator == "=" and (result := bounds[0].term).kind is Kind.VARIABLE:
        # Only a count or a sum has a value whatever its elements are.
        unused = names_of(rule).count(result.name) == 1 and not aggregate.nots
        return (unused and aggregate.function in _COUNTS_AND_SUMS) or None
    certain = any(
        not (literal or condition) and all(map(has_one_value, terms))
        for terms, literal, condition in aggregate.elements
    )
    within = _is_within(aggregate.function, bool(aggregate.elements), certain, bounds)
    return None if within is None else within != (aggregate.nots == 1)


@lru_cache(maxsize=CACHE_SIZE)
def _is_within(function: str, has_elements: bool, certain: bool, bounds: tuple[Guard, ...]) -> bool | None:
    """Whether the value of such an aggregate is always within the bounds or never; None if that depends.

    It is `certain` if one of its elements always counts.
    """
    value = variable("#value")
    tests = [comparison(value, operator, term) for operator, term in bounds]
    if not all(map(is_test, tests)):
        return None
    limits = []
    if function in _COUNTS or function == "#sum+":
        limits.append(comparison(number(int(certain and function in _COUNTS)), "<=", value))
    if not has_elements and function in _COUNTS_AND_SUMS:
        limits.append(comparison(value, "=", number(0)))
    if all(entails(tuple(limits), test) for test in tests):
        return True
    return False if any(entails(tuple(limits), negation(test)) for test in tests) else None
