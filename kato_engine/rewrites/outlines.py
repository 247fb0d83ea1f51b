"""What is needed of a rule to compare it with many others, worked out once."""

from collections.abc import Hashable
from functools import lru_cache
from itertools import chain

from kato_engine.canonical import rule_key
from kato_engine.model.rules import CHOICE, Aggregate, Kind, Literal, Rule, Term
from kato_engine.rewrites.claims import Known, claims_in
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.walk import RULES_AT_HAND, terms_of

_NAMED = (Kind.SYMBOL, Kind.NUMBER, Kind.COMPARISON)

Place = str  # the predicate, and the argument that is taken at each level


class Outline:
    """A rule's words, conclusion and body. It is hashed by address, so get one from `outline`."""

    __slots__ = ("conclusion", "goals", "known", "rule", "words")

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.words: set[str] = set().union(*map(_words_in, terms_of(rule)))
        self.conclusion = _conclusion(rule)
        self.goals = tuple(claims_in(rule.body))
        self.known = Known(self.goals)

    def asks_more_than(self, other: "Outline") -> bool:
        """Whether this rule needs two values to differ in a place where the other tests nothing."""
        return bool(self.known.tests) and not _compared_places(self)[0].isdisjoint(_compared_places(other)[1])

    def is_same_rule(self, other: "Outline") -> bool:
        """Whether the two differ only in the names of variables and in the order of literals and operands."""
        return (
            _symbols(self) == _symbols(other)
            and _tested_places(self) == _tested_places(other)
            and _key(self) == _key(other)
        )


outline = lru_cache(maxsize=RULES_AT_HAND)(Outline)


@lru_cache(maxsize=RULES_AT_HAND)
def _symbols(own: Outline) -> list[str]:
    return sorted(chain.from_iterable(map(_symbols_in, terms_of(own.rule))))


@lru_cache(maxsize=RULES_AT_HAND)
def _key(own: Outline) -> Hashable:
    return rule_key(own.rule, "vco")


@lru_cache(maxsize=RULES_AT_HAND)
def _compared_places(own: Outline) -> tuple[set[Place], set[Place]]:
    """The places whose variables must differ from another, and those where only untested variables stand."""
    tested: set[str] = set()
    unequal: set[str] = set()
    for test in own.known.tests:
        tested.update(test.variables)
        if test.name in ("!=", "<") and test.size == 3 == 1 + len(test.variables):
            unequal.update(test.variables)
    apart, free, taken = set(), set(), set()
    for each in own.known.literals:
        for place, term in () if each.nots else _places_in(each.atom):
            if not term.is_variable or term.name in tested:
                taken.add(place)
                if term.name in unequal:
                    apart.add(place)
            else:
                free.add(place)
    return apart, free - taken


@per_term
def _places_in(term: Term) -> list[tuple[Place, Term]]:
    """Each term within this one, with the way to it."""
    places: list[tuple[Place, Term]] = []
    for at, inner in enumerate(term.arguments):
        step = f"{term.name}/{at} "
        places.append((step, inner))
        places += [(step + place, each) for place, each in _places_in(inner)]
    return places


@lru_cache(maxsize=RULES_AT_HAND)
def _tested_places(own: Outline) -> set[frozenset[tuple[str, int]]]:
    """For each comparison, where its variables stand in atoms. This is far quicker to make than the key."""
    places: dict[str, list[tuple[str, int]]] = {}
    for each in own.known.literals if own.known.tests else ():
        ordered = not each.atom.has_operation
        for place, name in enumerate(each.atom.variables):
            places.setdefault(name, []).append((each.name, place if ordered else 0))
    return {
        frozenset([place for name in test.variables for place in places.get(name, ())])
        for test in own.known.tests
    }


@per_term
def _symbols_in(term: Term) -> tuple[str, ...]:
    symbols = [term.name] if term.kind in _NAMED else []
    for each in term.arguments:
        symbols += _symbols_in(each)
    return tuple(symbols)


@per_term
def _words_in(term: Term) -> tuple[str, ...]:
    return tuple([each for each in _symbols_in(term) if each[0].isalpha()])


def _conclusion(rule: Rule) -> Term | None:
    """What a rule derives, allows or charges, as one term; None for any other kind of head."""
    if not rule.head:
        return Term(Kind.TUPLE, "", rule.terms)
    head: Literal | Aggregate | None = rule.head[0]
    name = "derives"
    if isinstance(head, Aggregate) and head.function == CHOICE and not head.right and len(head.elements) == 1:
        head, name = None if head.elements[0].condition else head.elements[0].literal, "allows"
    if len(rule.head) > 1 or not isinstance(head, Literal):
        return None
    return Term(Kind.SYMBOL, f"{name} {head.nots} {head.strong}", (head.atom,))
