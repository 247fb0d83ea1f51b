"""Literals and conjunctions in the form that proofs read: what they ask of a literal is worked out once."""

from collections.abc import Iterable
from functools import lru_cache

from kato_engine.model.rules import Literal, Part, Term
from kato_engine.rewrites.arithmetic import is_test
from kato_engine.rewrites.walk import CACHE_SIZE, variable_set


class Claim:
    """A literal without its place in the text. It is hashed by address, so get one from `claim`."""

    __slots__ = ("atom", "has_predicate", "is_test", "mention", "name", "nots", "strong", "variables")

    def __init__(self, atom: Term, nots: int, strong: bool) -> None:
        self.atom, self.nots, self.strong = atom, nots, strong
        self.name = atom.name
        self.variables = variable_set(atom)
        self.has_predicate = atom.is_symbol
        self.is_test = not self.has_predicate and not nots and is_test(atom)
        self.mention = f"not {self.name}" if nots == 1 else self.name


claim = lru_cache(maxsize=CACHE_SIZE)(Claim)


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
