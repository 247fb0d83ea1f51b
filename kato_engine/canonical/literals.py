"""Flattens a rule into literals, each tagged with where it stands.

The paper's rules have a head and a body of plain literals. Past that form, each literal inside a choice,
aggregate, condition, weak constraint or K statement counts as one, and so does the frame around them:
`1 {a(X) : d(X)} 1 :- b.` has four literals, namely `1 {} 1`, a(X), d(X) and b. So it is with
Prolog's nested goals: `a :- (b ; c), !.` has a, `;`, b and c. The cut is no literal.
"""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from kato_engine.canonical.nesting import Opened, place_after
from kato_engine.model.rules import (
    CHOICE,
    CONDITIONAL,
    NO_SPAN,
    QUERY,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Guard,
    Kind,
    Literal,
    Predicate,
    Rule,
    Span,
    Term,
    predicate_of,
)

# Names of the BUILTIN terms that a frame is made of.
GUARD = "#guard"
UNORDERED = "#unordered"

_SCOPE_MARK = "#"
_NESTING = frozenset((Kind.CONSTRUCT, Kind.CONTROL))
_NO_NAMES: frozenset[str] = frozenset()
_NO_GUARD = Term(Kind.BUILTIN, GUARD)
_STATEMENT_PLACES = {"": "", WEAK: "weak ", WEAK_DLV: "weak ", QUERY: "query "}
_INNER_PLACES = {CHOICE: "choice", CONDITIONAL: "conditional"}
_new: Callable[..., Any] = tuple.__new__  # skips the slow __new__ of a named tuple


class FlatLiteral(NamedTuple):
    """A variable that is local to an element is named apart, as X#1. A frame is a BUILTIN atom."""

    place: str
    atom: Term
    nots: int
    strong: bool
    span: Span
    frame: bool = False

    @property
    def predicate(self) -> Predicate | None:
        return predicate_of(self.atom)


def typed_name(variable: str) -> str:
    return variable.partition(_SCOPE_MARK)[0]


def flatten(rule: Rule) -> tuple[FlatLiteral, ...]:
    statement = _STATEMENT_PLACES.get(rule.keyword, "k ")
    literals: list[FlatLiteral] = []
    scopes = None
    for side, parts in (("head", rule.head), ("body", rule.body), ("after", rule.after)):
        place = statement + side
        outer: list[Opened] = []
        for part in parts:
            if not isinstance(part, Literal):
                scopes = scopes or Scopes(rule)
                literals.extend(_flatten_aggregate(part, place, scopes))
            elif part.atom.kind not in _NESTING:
                literals.append(
                    _new(FlatLiteral, (place, part.atom, part.nots, part.strong, part.span, False))
                )
            else:
                if part.atom.kind is Kind.CONSTRUCT:
                    literals.append(FlatLiteral(place, *part, frame=True))
                place = place_after(part.atom, place, outer)
    if rule.keyword or not literals:
        frame = Term(Kind.BUILTIN, f"#{rule.keyword} {rule.section}", rule.terms)
        literals.append(FlatLiteral("statement", frame, 0, False, NO_SPAN, frame=True))
    return tuple(literals)


class Scopes:
    """Gives each element of a rule its own copies of the variables that occur only inside elements."""

    def __init__(self, rule: Rule) -> None:
        self._global = _NO_NAMES.union(*[term.variables for term in outer_terms(rule)])
        self._element = 0

    def enter_element(self) -> None:
        self._element += 1

    def scoped(self, term: Term) -> Term:
        local = frozenset(term.variables) - self._global
        return _named_apart(term, local, self._element) if local else term


def outer_terms(rule: Rule) -> list[Term]:
    """The terms outside any element. Their variables are global, and all others are local."""
    terms = list(rule.terms)
    for part in rule.head + rule.body + rule.after:
        if isinstance(part, Literal):
            terms.append(part.atom)
        else:
            terms += [guard.term for guard in (part.left, part.right) if guard]
    return terms


def _flatten_aggregate(aggregate: Aggregate, place: str, scopes: Scopes) -> Iterator[FlatLiteral]:
    inside = f"{place} {_INNER_PLACES.get(aggregate.function, 'aggregate')}"
    condition = f"{inside} condition"
    tuples = []
    for element in aggregate.elements:
        scopes.enter_element()
        if element.terms:
            tuples.append(scopes.scoped(Term(Kind.TUPLE, "", element.terms)))
        if element.literal:
            atom, nots, strong, span = element.literal
            yield _new(FlatLiteral, (inside, scopes.scoped(atom), nots, strong, span, False))
        for atom, nots, strong, span in element.condition:
            yield _new(FlatLiteral, (condition, scopes.scoped(atom), nots, strong, span, False))
    elements = Term(Kind.BUILTIN, UNORDERED, tuple(dict.fromkeys(tuples)))
    frame = Term(
        Kind.BUILTIN, aggregate.function, (_guard(aggregate.left), elements, _guard(aggregate.right))
    )
    yield FlatLiteral(place, frame, aggregate.nots, False, aggregate.span, frame=True)


@lru_cache(maxsize=1 << 10)
def _guard(guard: Guard | None) -> Term:
    if guard is None:
        return _NO_GUARD
    return Term(Kind.BUILTIN, GUARD, (Term(Kind.COMPARISON, guard.operator, (guard.term,)),))


@cache
def _named_apart(term: Term, local: frozenset[str], element: int) -> Term:
    if local.isdisjoint(term.variables):
        return term
    if term.is_variable:
        return Term(Kind.VARIABLE, f"{term.name}{_SCOPE_MARK}{element}")
    return Term(term.kind, term.name, tuple(_named_apart(part, local, element) for part in term.arguments))
