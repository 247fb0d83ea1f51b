"""What the rules of one program say about each atom: how it can come to be true, and whether it can."""

from collections.abc import Iterable, Set
from functools import cached_property, lru_cache
from typing import NamedTuple

from kato_engine.model.rules import Kind, Literal, Part, Rule, Term
from kato_engine.rewrites.arithmetic import (
    contradict,
    is_compound,
    is_test,
)
from kato_engine.rewrites.program import (
    Program,
    Signature,
    definitions_of,
    depends_on,
    derivable,
    signature_of,
    wiring_of,
)
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    has_alternatives,
    has_pool,
    single_head,
    terms_of,
    value_of,
    variable,
    with_atom,
)

_MOST_RULES = 60  # for one predicate; with more it is a table of data, about which nothing is proved
_RULES_AT_HAND = 512  # a program is looked at in several rounds, one after the other
_SYMBOL, _VARIABLE = Kind.SYMBOL, Kind.VARIABLE

Mention = tuple[str, int]  # the name of a predicate, and 1 if it stands under `not`


class Known(NamedTuple):
    """A conjunction: its literals with a predicate, and its comparisons."""

    literals: tuple[Literal, ...] = ()
    tests: tuple[Term, ...] = ()


class Support(NamedTuple):
    """One way in which an atom can come to be true."""

    head: Literal
    body: Known
    goals: tuple[Literal, ...] | None  # the body, where it is enough to make the head true


_NOTHING = Known()


def known_from(parts: Iterable[Part], also: Known = _NOTHING) -> Known:
    literals, tests = [], []
    for part in parts:
        if not isinstance(part, Literal):
            continue
        if part.atom.kind is _SYMBOL:
            literals.append(part)
        elif not part.nots and is_test(part.atom):
            tests.append(part.atom)
    return Known((*literals, *also.literals), (*tests, *also.tests))


class Origins(NamedTuple):
    """The ways in which one atom can come to be true."""

    supports: list[Support]
    complete: bool  # there is no other way
    impossible: bool
    demands: Set[Mention]  # all that every way might demand, directly or not


class Definitions:
    """The rules of one program by the atoms that they derive, each looked up once."""

    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self._program = program
        self._vocabulary = vocabulary
        self._indices = definitions_of(program)
        self._supports: dict[Signature, list[Support] | None] = {}
        self._mentions: dict[Signature, set[Mention]] = {}
        self._origins: dict[tuple[Term, bool], Origins] = {}
        self._general: dict[tuple[Signature, bool], Origins] = {}

    def origins(self, literal: Literal) -> Origins:
        """For a literal with a predicate; its `not` plays no part."""
        key = literal.atom, literal.strong
        if (found := self._origins.get(key)) is None:
            found = self._origins[key] = self._origins_of(literal)
        return found

    def _origins_of(self, literal: Literal) -> Origins:
        atom, signature = literal.atom, signature_of(literal)
        if signature is None or has_pool(atom):
            return Origins([], False, signature is not None and signature not in self._derivable, frozenset())
        key = signature, literal.strong
        if (general := self._general.get(key)) is None:
            general = self._general[key] = self._origins_of_any(*key)
        if general.supports and _is_particular(atom):
            supports = [each for each in general.supports if not self._out_of_reach(atom, each)]
            if len(supports) < len(general.supports):
                return self._origins_among(supports, general.complete, general.impossible)
        return general

    def _origins_of_any(self, signature: Signature, strong: bool) -> Origins:
        """Gives the origins of the atom whose arguments are all different variables."""
        impossible = signature not in self._derivable
        if (supports := self._supports_of(signature)) is None:
            return Origins([], False, impossible, frozenset())
        supports = [each for each in supports if each.head.strong == strong]
        # Where only -p has rules, as in -p :- not p, p may be input; and the other way round.
        given = signature in self._vocabulary.open or not (supports or impossible)
        return self._origins_among(supports, not given, impossible)

    def _origins_among(self, supports: list[Support], complete: bool, impossible: bool) -> Origins:
        if not complete:
            return Origins(supports, False, False, frozenset())
        demands = [self._mentioned_by(each.body) for each in supports]
        return Origins(supports, True, impossible or not supports, set.intersection(*demands or [set()]))

    def _out_of_reach(self, atom: Term, support: Support) -> bool:
        head, tests = support.head.atom, support.body.tests
        if any(map(self.clash, atom.arguments, head.arguments)):
            return True
        values = _equations_between(head, atom) if tests else ()
        return bool(values) and contradict((*tests, *values))

    def needs_only(self, support: Support, known: Known) -> bool:
        """A quick first test of whether the rule's body could follow from the conjunction."""
        names = {each.atom.name for each in known.literals}
        for goal in support.body.literals:
            if goal.nots or goal.atom.name in names:
                continue
            recursive = goal.atom.name == support.head.atom.name
            if not recursive and any(each.goals is not None for each in self.origins(goal).supports):
                continue
            if not any((goal.atom.name, 0) in self.origins(each).demands for each in known.literals):
                return False
        return True

    def height(self, literal: Literal) -> int:
        """How many predicates the literal's own is built on."""
        signature = signature_of(literal)
        return len(self._mentioned_below(signature)) if signature else 0

    def is_built_on(self, literal: Literal, rule: Rule) -> bool:
        signature, heads = signature_of(literal), wiring_of(rule)[0]
        return bool(signature and heads and depends_on(self._program, signature, heads))

    def _mentioned_by(self, body: Known) -> set[Mention]:
        below = (signature_of(each) for each in body.literals if not each.nots)
        own = {(each.atom.name, each.nots % 2) for each in body.literals}
        return own.union(*map(self._mentioned_below, filter(None, below)))

    def _mentioned_below(self, signature: Signature) -> set[Mention]:
        """What the rules for a predicate mention, and the rules for what they need, and so on."""
        if signature not in self._mentions:
            found = self._mentions[signature] = set()
            waiting, seen = [signature], {signature}
            while waiting and len(seen) < _MOST_RULES:
                current = waiting.pop()
                for support in () if current in self._vocabulary.open else self._supports_of(current) or ():
                    for atom, nots, _, _ in support.body.literals:
                        found.add((atom.name, nots % 2))
                        if not nots and (inner := (atom.name, len(atom.arguments))) not in seen:
                            seen.add(inner)
                            waiting.append(inner)
        return self._mentions[signature]

    def clash(self, one: Term, other: Term) -> bool:
        """Whether the two terms differ for all values of their variables."""
        if one is other or one.kind is _VARIABLE or other.kind is _VARIABLE:
            return False
        if is_compound(one) and is_compound(other):
            if one.name != other.name or len(one.arguments) != len(other.arguments):
                return True
            return any(map(self.clash, one.arguments, other.arguments))
        if one.kind is _SYMBOL and other.kind is _SYMBOL:
            return not any(each.name in self._names_for_values for each in (one, other) if not each.arguments)
        if Kind.STRING in (one.kind, other.kind):
            return {one.kind, other.kind} <= {Kind.STRING, Kind.NUMBER}
        values = [value_of(each) for each in (one, other)]
        if values != [None, None] and (is_compound(one) or is_compound(other)):
            return True
        return None not in values and values[0] != values[1]

    @cached_property
    def _names_for_values(self) -> set[str]:
        """Constants that #const or the command line may replace, so that two of them may be equal."""
        terms = {term for clause in self._program for term in terms_of(clause.rule)}
        return set(self._vocabulary.constants).union(*map(_computed_with, terms))

    @cached_property
    def _derivable(self) -> set[Signature]:
        return derivable(self._program, self._vocabulary.open)

    def _supports_of(self, signature: Signature) -> list[Support] | None:
        """The program's rules for a predicate; None if nothing can be concluded from them."""
        if signature not in self._supports:
            self._supports[signature] = None
            indices = dict.fromkeys(self._indices.get(signature, ()))
            if len(indices) <= _MOST_RULES and signature not in self._vocabulary.stepwise:
                found = [
                    each for index in indices for each in _supports_in(self._program[index].rule, signature)
                ]
                if not any(has_pool(each.head.atom) for each in found):
                    # Recursive rules come last, since the others are quicker to refute a guarantee.
                    self._supports[signature] = sorted(found, key=_is_recursive)
        return self._supports[signature]


@lru_cache(maxsize=CACHE_SIZE)
def _is_particular(atom: Term) -> bool:
    """Whether the arguments are anything but different variables."""
    return len({term.name for term in atom.arguments if term.kind is _VARIABLE}) < len(atom.arguments)


@lru_cache(maxsize=CACHE_SIZE)
def _equations_between(head: Term, atom: Term) -> tuple[Term, ...]:
    """What the atom's numbers and repeated variables demand of the head's arguments."""
    pairs = list(zip(head.arguments, atom.arguments, strict=True))
    values = [comparison(own, "=", given) for own, given in pairs if value_of(given) is not None]
    first: dict[Term, Term] = {}
    for own, given in pairs:
        if given.kind is _VARIABLE and first.setdefault(given, own) is not own:
            values.append(comparison(first[given], "=", own))
    return tuple(values)


def _is_recursive(support: Support) -> bool:
    return any(each.atom.name == support.head.atom.name for each in support.body.literals)


@lru_cache(maxsize=_RULES_AT_HAND)
def _supports_in(rule: Rule, signature: Signature) -> list[Support]:
    supports = []
    definite = single_head(rule) and all(isinstance(part, Literal) for part in rule.body)
    for part in rule.head:
        for _, head, condition in [((), part, ())] if isinstance(part, Literal) else part.elements:
            if head is None or head.nots or signature_of(head) != signature:
                continue
            atom, equations = _with_named_arguments(head.atom)
            body = (*rule.body, *condition, *equations)
            goals = tuple([each for each in body if isinstance(each, Literal)]) if definite else None
            supports.append(Support(with_atom(head, atom), known_from(body), goals))
    return supports


@lru_cache(maxsize=CACHE_SIZE)
def _with_named_arguments(atom: Term) -> tuple[Term, tuple[Literal, ...]]:
    """Turns p(1..9) into p(V) and V = 1..9, so that the value has a name."""
    arguments, equations = list(atom.arguments), []
    for place, term in enumerate(arguments):
        if has_alternatives(term) and not has_pool(term):
            arguments[place] = variable(f"..{place}")
            equations.append(Literal(comparison(arguments[place], "=", term)))
    return Term(atom.kind, atom.name, tuple(arguments)), tuple(equations)


@lru_cache(maxsize=CACHE_SIZE)
def _computed_with(term: Term) -> tuple[str, ...]:
    """The constants in a term that stand where only a number makes sense."""
    numeric = term.kind is Kind.OPERATION or (term.kind is Kind.COMPARISON and "<" in term.name)
    own = [each.name for each in term.arguments if numeric and each.kind is _SYMBOL]
    return (*own, *(name for each in term.arguments for name in _computed_with(each)))
