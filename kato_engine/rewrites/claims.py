"""Literals and conjunctions in the form that proofs read: what they ask of a literal is worked out once."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import chain

from kato_engine.model.rules import Kind, Literal, Part, Term
from kato_engine.rewrites.arithmetic import is_test
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.walk import CACHE_SIZE, variable_set

_NO_NAMES: frozenset[str] = frozenset()


class Claim:
    """A literal without its place in the text. It is hashed by address, so get one from `claim`."""

    __slots__ = (
        "atom",
        "binds",
        "has_predicate",
        "is_test",
        "mention",
        "name",
        "nots",
        "strong",
        "variables",
    )

    def __init__(self, atom: Term, nots: int, strong: bool) -> None:
        self.atom, self.nots, self.strong = atom, nots, strong
        self.name = atom.name
        self.variables = variable_set(atom)
        self.has_predicate = atom.is_symbol
        self.is_test = not self.has_predicate and not nots and is_test(atom)
        self.mention = f"not {self.name}" if nots == 1 else self.name
        # The variables that it gives values. An equation does so only if its other side has one.
        self.binds = self.variables
        if nots or (atom.kind is Kind.COMPARISON and not (self.is_test and self.name == "=")):
            self.binds = _NO_NAMES
        elif atom.has_operation or atom.has_pool:
            self.binds = frozenset(_argument_variables(atom))


_negated_claim = lru_cache(maxsize=CACHE_SIZE)(Claim)


def claim(atom: Term, nots: int, strong: bool) -> Claim:
    if nots or strong:
        return _negated_claim(atom, nots, strong)
    if atom.claim is None:
        atom.claim = Claim(atom, 0, False)
    found: Claim = atom.claim
    return found


def claim_of(literal: Literal) -> Claim:
    return claim(literal.atom, literal.nots, literal.strong)


def claims_in(parts: Iterable[Part]) -> list[Claim]:
    """The literals among the parts."""
    return [claim(part.atom, part.nots, part.strong) for part in parts if isinstance(part, Literal)]


class Known:
    """A conjunction: its literals with a predicate, and its comparisons. Those of `also` come last."""

    __slots__ = ("literals", "tests")

    def __init__(self, claims: Iterable[Claim] = (), also: "Known | None" = None) -> None:
        literals, tests = [], []
        for each in claims:
            if each.has_predicate:
                literals.append(each)
            elif each.is_test:
                tests.append(each.atom)
        if also:
            literals += also.literals
            tests += also.tests
        self.literals: list[Claim] = literals
        self.tests: tuple[Term, ...] = tuple(tests)


NOTHING = Known()


def bound_variables(literals: Iterable[Claim], given: Iterable[str]) -> set[str]:
    """The variables that get their values from these literals, which a safe rule needs of all of them."""
    bound = set(given)
    sides: list[tuple[Term, Term]] = []
    for each in literals:
        if each.is_test and each.name == "=":
            left, right = each.atom.arguments
            sides += (left, right), (right, left)
        else:
            bound |= each.binds
    size = -1
    while sides and size < len(bound):
        size = len(bound)
        for pattern, value in sides:
            if bound.issuperset(value.variables):
                bound.update(_pattern_variables(pattern))
    return bound


def _argument_variables(atom: Term) -> tuple[str, ...]:
    return tuple(chain.from_iterable(map(_pattern_variables, atom.arguments)))


@per_term
def _pattern_variables(term: Term) -> tuple[str, ...]:
    """The variables whose values can be read off the term's value, as in f(X) and X+1."""
    if term.is_variable:
        return (term.name,)
    if term.kind is Kind.POOL:
        return ()
    if term.kind is Kind.OPERATION and (term.name not in ("+", "-") or len(term.variables) > 1):
        return ()
    return _argument_variables(term)
