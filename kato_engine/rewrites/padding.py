"""Takes out the literals of one rule that change nothing, and tells whether the rule can do anything."""

from collections.abc import Iterable, Sequence, Set
from functools import lru_cache
from itertools import count

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    ANONYMOUS,
    CHOICE,
    CONDITIONAL,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
)
from kato_engine.rewrites.arithmetic import entails, is_test, negation
from kato_engine.rewrites.claims import NOTHING, Claim, Known, claim, claim_of, claims_in
from kato_engine.rewrites.comparisons import bounds_of
from kato_engine.rewrites.equations import bound_variables, may_bind, without_idle_equations
from kato_engine.rewrites.proving import Binding, Prover, matches
from kato_engine.rewrites.vocabulary import PLAIN_KEYWORDS
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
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
    with_body,
    with_elements,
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
    fixed = set(names_in(terms_of(rule if counted else with_body(rule, tuple(others)))))
    limits, bound = _results_of(others) if others else (None, frozenset())
    if not (gone := _idle_among(claims, limits, fixed, bound, prover, counted)):
        return rule
    places = count()
    return with_body(
        rule, tuple([part for part in rule.body if isinstance(part, Aggregate) or next(places) not in gone])
    )


def _always_holds(part: Part, prover: Prover) -> bool:
    """Whether the part is a built-in that is true by itself, which needs no look at the rest of the rule."""
    return (
        isinstance(part, Literal)
        and part.atom.kind is not Kind.SYMBOL
        and prover.holds(claim_of(part), NOTHING)
    )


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


def _idle_among(
    literals: Sequence[Claim],
    context: Known | None,
    fixed: Set[str],
    bound: Set[str],
    prover: Prover,
    counted: bool,
) -> set[int]:
    """The places of the literals of a conjunction that follow from those that stay.

    `fixed` are the variables whose values matter outside it, and `bound` those that get them outside it.
    With `counted`, so do the values of `_`.
    """
    conjunction = _Conjunction(dict(enumerate(literals)), context, fixed, bound, prover, counted)
    idle = conjunction.idle_groups(range(len(literals)))
    gone: set[int] = set()
    while idle:
        # Of two that imply each other, the one goes that is built on more. Names play no part.
        order = sorted(
            idle,
            key=lambda at: (
                prover.definitions.height(literals[at]),
                outline_of(literals[at].atom),
                literals[at].nots,
            ),
            reverse=True,
        )
        touched: set[str] = set()
        for place in order:
            if place not in gone and (
                group := idle[place] if place == order[0] else conjunction.idle_with(place)
            ):
                gone.update(group)
                touched.update(*[literals[at].variables for at in group])
                kept = {at: each for at, each in conjunction.literals.items() if at not in gone}
                conjunction = _Conjunction(kept, context, fixed, bound, prover, counted)
        # A literal can have become idle only if one of its variables has become its own.
        touched -= fixed
        idle = conjunction.idle_groups(
            [at for at, each in conjunction.literals.items() if not touched.isdisjoint(each.variables)]
        )
    return gone


class _Conjunction:
    """Literals by their places, with the rest of the arguments of `_idle_among`."""

    def __init__(
        self,
        literals: dict[int, Claim],
        context: Known | None,
        fixed: Set[str],
        bound: Set[str],
        prover: Prover,
        counted: bool,
    ) -> None:
        self.literals = literals
        self._context, self._fixed, self._bound, self._prover, self._counted = (
            context,
            fixed,
            bound,
            prover,
            counted,
        )
        self._known = Known(literals.values(), context)
        self._all_bound = bound_variables(literals.values(), bound)
        seen: set[str] = set()
        self._shared = set(fixed)
        bound_once, bound_twice = set(bound), set(bound)
        for each in literals.values():
            self._shared |= seen & each.variables
            seen |= each.variables
            binds = may_bind(each)
            bound_twice |= bound_once & binds
            bound_once |= binds
        # The one literal that gives such a variable its value must stay.
        self._scarce = (self._all_bound & self._shared) - bound_twice

    def idle_groups(self, places: Iterable[int]) -> dict[int, Sequence[int]]:
        return {place: group for place in places if (group := self.idle_with(place))}

    def idle_with(self, place: int) -> Sequence[int]:
        """The literals that can go together with this one; none if it must stay."""
        literal = self.literals[place]
        if not self._prover.might_hold(literal, self._known):
            return ()
        if self._scarce.isdisjoint(may_bind(literal)) and self._can_go([place], literal.variables):
            return [place]
        if literal.has_predicate and not literal.nots:
            for group in _groups_around(place, self.literals, self._fixed):
                if self._can_go(group, frozenset().union(*[self.literals[at].variables for at in group])):
                    return group
        return ()

    def _can_go(self, places: list[int], names: Set[str]) -> bool:
        others = self.literals.copy()
        group, rest = tuple(map(others.pop, places)), others.values()
        known = Known(rest, self._context)
        if len(group) == 1:
            private = names - self._shared
        else:
            private = set(names).difference(self._fixed, *[each.variables for each in rest])
        if private or len(group) > 1:
            follows = self._prover.follows(
                group, known, {name: variable(name) for name in sorted(names - private)}
            )
        else:
            follows = self._prover.holds(group[0], known)
        if not follows:
            return False
        if self._counted and any(ANONYMOUS in subterms(each.atom) for each in group if not each.nots):
            return False
        return self._all_bound - private <= bound_variables(rest, self._bound)


def _groups_around(place: int, literals: dict[int, Claim], fixed: Set[str]) -> Iterable[list[int]]:
    """A literal with those that would move along if it were mapped onto a similar one."""
    literal = literals[place]
    for other in literals.values():
        if other.name != literal.name or other is literal or other.nots:
            continue
        binding: Binding = {}
        if not matches(literal.atom, other.atom, binding):
            continue
        moved = {name for name, term in binding.items() if term.name != name}
        anchors = fixed | other.variables
        size = 1
        while anchors.isdisjoint(moved):
            group = {at: each for at, each in literals.items() if not moved.isdisjoint(each.variables)}
            if len(group) <= size or any(_tells_apart(each.atom, binding) for each in group.values()):
                break
            yield list(group)
            size = len(group)
            moved = {name for each in group.values() for name in each.variables} - anchors


def _tells_apart(atom: Term, binding: Binding) -> bool:
    """A short cut for the usual reason to repeat a predicate, as in p(X), p(Y), X != Y."""
    return atom.name in ("!=", "<") and len({substitute(each, binding) for each in atom.arguments}) == 1


def _with_simpler_aggregates(rule: Rule, claims: list[Claim], known: Known, prover: Prover) -> Rule | None:
    outer = set(names_in(outer_terms(rule)))

    def simpler(aggregate: Aggregate) -> Aggregate:
        elements = [_simpler_element(each, claims, known, outer, prover, rule) for each in aggregate.elements]
        return with_elements(aggregate, tuple(filter(None, elements)))

    def may_count(element: Element) -> bool:
        return not element.literal or not prover.never(Known([claim_of(element.literal)]), rule)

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
                part = with_elements(part, tuple(filter(may_count, part.elements)))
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
    return Rule(tuple(head), tuple(body), *rule[2:])


def _simpler_element(
    element: Element, body: list[Claim], known: Known, outer: Set[str], prover: Prover, rule: Rule
) -> Element | None:
    """The element without idle conditions, or None if it never applies. `known` is the rule's `body`."""
    if not element.condition or len(element.condition) > LONGEST_BODY:
        return element
    as_rule = Rule((element.literal,) if element.literal else (), element.condition, "", element.terms)
    as_rule = without_idle_equations(as_rule, outer)
    condition = literals_in(as_rule.body)
    claims = claims_in(condition)
    if _has_false(claims) or prover.never(Known(body + claims), rule):
        return None
    fixed = outer | set(names_in(terms_of(with_body(as_rule, ()))))
    gone = _idle_among(claims, known, fixed, outer, prover, counted=False)
    kept = tuple([each for place, each in enumerate(condition) if place not in gone])
    return Element(as_rule.terms, next(iter(literals_in(as_rule.head)), None), kept)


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
        unused = names_in(terms_of(rule)).count(result.name) == 1 and not aggregate.nots
        return (unused and aggregate.function in (*_COUNTS, "#sum", "#sum+")) or None
    within = _is_within(aggregate.function, bool(aggregate.elements), bounds)
    return None if within is None else within != (aggregate.nots == 1)


@lru_cache(maxsize=CACHE_SIZE)
def _is_within(function: str, has_elements: bool, bounds: tuple[Guard, ...]) -> bool | None:
    """Whether the value of such an aggregate is always within the bounds or never; None if that depends."""
    value = variable("#value")
    tests = [comparison(value, operator, term) for operator, term in bounds]
    if not all(map(is_test, tests)):
        return None
    limits = []
    if function in _COUNTS or function == "#sum+":
        limits.append(comparison(number(0), "<=", value))
    if not has_elements and function in (*_COUNTS, "#sum", "#sum+"):
        limits.append(comparison(value, "=", number(0)))
    if all(entails(tuple(limits), test) for test in tests):
        return True
    return False if any(entails(tuple(limits), negation(test)) for test in tests) else None
