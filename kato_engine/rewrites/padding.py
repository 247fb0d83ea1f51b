"""Takes out the literals of one rule that change nothing, and tells whether the rule can do anything."""

from collections.abc import Iterable, Sequence, Set

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    ANONYMOUS,
    CHOICE,
    CONDITIONAL,
    Aggregate,
    Element,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.arithmetic import entails, is_test, negation
from kato_engine.rewrites.comparisons import bounds_of
from kato_engine.rewrites.definitions import Known, known_from
from kato_engine.rewrites.equations import bound_variables, without_idle_equations
from kato_engine.rewrites.proving import Binding, Prover, matches
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS
from kato_engine.rewrites.walk import (
    comparison,
    counts_instances,
    literals_in,
    names_in,
    number,
    outline_of,
    substitute,
    subterms,
    terms_of,
    variable,
    variables_in,
)

LONGEST_BODY = 400  # the work grows with the square of a body's length
_COUNTS = (CHOICE, "#count")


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
    rule = without_idle_equations(rule)
    known = known_from(rule.body)
    if _is_idle(rule, known, prover):
        return None
    if any(isinstance(part, Aggregate) for part in rule.head + rule.body):
        if (simpler := _with_simpler_aggregates(rule, known, prover)) is None:
            return None
        rule = simpler
    literals = [part for part in rule.body if isinstance(part, Literal)]
    others = [part for part in rule.body if isinstance(part, Aggregate)]
    fixed = set(names_in(terms_of(rule if counts_instances(rule) else rule._replace(body=tuple(others)))))
    results = [
        comparison(part.right.term, "=", number(0))
        for part in others
        if part.right and part.right.operator == "="
    ]
    context = Known((), tuple(_limits_of_counts(others)))
    kept = _needed(
        literals, context, fixed, bound_variables(map(Literal, results), ()), prover, counts_instances(rule)
    )
    if len(kept) == len(literals):
        return rule
    body = tuple(
        [part for part in rule.body if isinstance(part, Aggregate) or any(part is each for each in kept)]
    )
    # What went may have been all that kept an equation or an aggregate.
    return (
        without_padding(rule._replace(body=body), prover)
        if others or known.tests
        else rule._replace(body=body)
    )


def _always_holds(part: Part, prover: Prover) -> bool:
    """Whether the part is a built-in that is true by itself, which needs no look at the rest of the rule."""
    return isinstance(part, Literal) and part.atom.kind is not Kind.SYMBOL and prover.holds(part, Known())


def _is_false(part: Part) -> bool:
    return isinstance(part, Literal) and part.atom.name == ("#true" if part.nots == 1 else "#false")


def _is_idle(rule: Rule, known: Known, prover: Prover) -> bool:
    if any(map(_is_false, rule.body)):
        return True
    heads = [part for part in rule.head if isinstance(part, Literal)]
    if len(rule.head) == 1 and isinstance(choice := rule.head[0], Aggregate) and not choice.right:
        heads = [each.literal for each in choice.elements if each.literal and len(choice.elements) == 1]
    # A head that had to be true for the body to hold adds nothing, as in a :- a.
    return prover.never(known, rule) or any(
        not head.nots and prover.holds(head, known, False) for head in heads
    )


def _limits_of_counts(aggregates: Iterable[Aggregate]) -> list[Term]:
    return [
        comparison(number(0), "<=", each.right.term)
        for each in aggregates
        if each.function in _COUNTS and not each.nots and each.right and each.right.operator == "="
    ]


def _needed(
    literals: Sequence[Literal],
    context: Known,
    fixed: Set[str],
    bound: Set[str],
    prover: Prover,
    counted: bool,
) -> list[Literal]:
    """The literals of a conjunction that do not follow from the others.

    `fixed` are the variables whose values matter outside it, and `bound` those that get them outside it.
    With `counted`, so do the values of `_`.
    """
    kept = list(literals)

    def known_without(group: Sequence[Literal]) -> tuple[list[Literal], Known]:
        rest = kept
        for gone in group:
            rest = [each for each in rest if each is not gone]
        return rest, known_from(rest, context)

    def idle_with(literal: Literal) -> Sequence[Literal]:
        """The literals that can go together with this one."""
        for group in _groups_around(literal, kept, fixed):
            rest, known = known_without(group)
            names = {name for each in group for name in variables_in(each.atom)}
            private = names.difference(fixed)
            if private:
                private.difference_update(*[variables_in(each.atom) for each in rest])
            if private or len(group) > 1:
                follows = prover.follows(group, known, {name: variable(name) for name in names - private})
            else:
                follows = prover.holds(literal, known)
            if not follows:
                continue
            if counted and any(ANONYMOUS in subterms(each.atom) for each in group if not each.nots):
                continue
            if bound_variables(kept, bound) - private <= bound_variables(rest, bound):
                return group
        return ()

    everything = known_without(())[1]
    idle = [literal for literal in kept if prover.might_hold(literal, everything) and idle_with(literal)]
    while idle:
        # Of two that imply each other, the one goes that is built on more. Names play no part.
        idle.sort(
            key=lambda each: (prover.definitions.height(each), outline_of(each.atom), each.nots), reverse=True
        )
        touched: set[str] = set()
        for literal in idle:
            if any(literal is each for each in kept):
                group = idle_with(literal)
                kept = known_without(group)[0]
                touched.update(*[variables_in(each.atom) for each in group])
        # A literal can have become idle only if one of its variables has become its own.
        touched -= fixed
        idle = [each for each in kept if not touched.isdisjoint(variables_in(each.atom)) and idle_with(each)]
    return kept


def _groups_around(literal: Literal, literals: Sequence[Literal], fixed: Set[str]) -> Iterable[list[Literal]]:
    """The literal alone, and with those that would move along if it were mapped onto a similar one."""
    yield [literal]
    if literal.nots or literal.atom.kind is not Kind.SYMBOL:
        return
    for other in literals:
        binding: Binding = {}
        if other.atom.name != literal.atom.name or other is literal or other.nots:
            continue
        if not matches(literal.atom, other.atom, binding):
            continue
        moved = {name for name, term in binding.items() if term.name != name}
        anchors = fixed | set(variables_in(other.atom))
        size = 1
        while anchors.isdisjoint(moved):
            group = [each for each in literals if not moved.isdisjoint(variables_in(each.atom))]
            if len(group) <= size or any(_tells_apart(each.atom, binding) for each in group):
                break
            yield group
            size = len(group)
            moved = {name for each in group for name in variables_in(each.atom)} - anchors


def _tells_apart(atom: Term, binding: Binding) -> bool:
    """A short cut for the usual reason to repeat a predicate, as in p(X), p(Y), X != Y."""
    return atom.name in ("!=", "<") and len({substitute(each, binding) for each in atom.arguments}) == 1


def _with_simpler_aggregates(rule: Rule, known: Known, prover: Prover) -> Rule | None:
    outer = set(names_in(outer_terms(rule)))

    def simpler(aggregate: Aggregate) -> Aggregate:
        elements = [_simpler_element(each, known, outer, prover, rule) for each in aggregate.elements]
        return aggregate._replace(elements=tuple(filter(None, elements)))

    def may_count(element: Element) -> bool:
        return not element.literal or not prover.never(known_from([element.literal]), rule)

    head = [part if isinstance(part, Literal) else simpler(part) for part in rule.head]
    if len(head) == 1 and isinstance(only := head[0], Aggregate) and not (only.elements or only.right):
        return None if only.function != CONDITIONAL else rule
    if any(
        isinstance(part, Aggregate) and part.function == CONDITIONAL and not part.elements for part in head
    ):
        head = list(rule.head)
    body: list[Part] = []
    for part in rule.body:
        if isinstance(part, Aggregate):
            if part.function == CHOICE:
                part = part._replace(elements=tuple(filter(may_count, part.elements)))
            part = simpler(part)
            truth = _truth_of(part, known, rule, prover)
            if truth is False:
                return None
            if truth or any(part[:-1] == earlier[:-1] for earlier in body):
                continue
            if (
                part.function == CONDITIONAL
                and (element := part.elements[0]).literal
                and not element.condition
            ):
                part = element.literal
        body.append(part)
    return rule._replace(head=tuple(head), body=tuple(body))


def _simpler_element(
    element: Element, known: Known, outer: Set[str], prover: Prover, rule: Rule
) -> Element | None:
    """The element without idle conditions, or None if it never applies. `known` is the rule's own body."""
    if not element.condition or len(element.condition) > LONGEST_BODY:
        return element
    as_rule = Rule((element.literal,) if element.literal else (), element.condition, "", element.terms)
    as_rule = without_idle_equations(as_rule, outer)
    condition = literals_in(as_rule.body)
    if any(map(_is_false, condition)) or prover.never(known_from((*rule.body, *condition)), rule):
        return None
    fixed = outer | set(names_in(terms_of(as_rule._replace(body=()))))
    kept = _needed(condition, known, fixed, outer, prover, counted=False)
    return Element(as_rule.terms, next(iter(literals_in(as_rule.head)), None), tuple(kept))


def _truth_of(aggregate: Aggregate, known: Known, rule: Rule, prover: Prover) -> bool | None:
    """Whether an aggregate in a body always holds or never does; None if that depends."""
    if aggregate.function == CONDITIONAL:
        return (
            all(
                literal and prover.holds(literal, known_from(condition))
                for _, literal, condition in aggregate.elements
            )
            or None
        )
    value = variable("#value")
    tests = [comparison(value, operator, term) for operator, term in bounds_of(aggregate)]
    if not all(map(is_test, tests)):
        return None
    limits = []
    if aggregate.function in _COUNTS or aggregate.function == "#sum+":
        limits.append(comparison(number(0), "<=", value))
    if not aggregate.elements and aggregate.function in (*_COUNTS, "#sum", "#sum+"):
        limits.append(comparison(value, "=", number(0)))
    if len(tests) == 1 and tests[0].name == "=" and (result := tests[0].arguments[1]).kind is Kind.VARIABLE:
        # Only a count or a sum has a value whatever its elements are.
        unused = names_in(terms_of(rule)).count(result.name) == 1 and not aggregate.nots
        return (unused and aggregate.function in (*_COUNTS, "#sum", "#sum+")) or None
    if all(entails(tuple(limits), test) for test in tests):
        return aggregate.nots != 1
    if any(entails(tuple(limits), negation(test)) for test in tests):
        return aggregate.nots == 1
    return None
