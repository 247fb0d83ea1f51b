"""What the rules of one program say about each atom: how it can come to be true, and whether it can."""

from collections.abc import Set
from functools import lru_cache

from kato_engine.model.rules import Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import built_alike, contradict, is_compound
from kato_engine.rewrites.claims import Claim, Known, claim, claims_in
from kato_engine.rewrites.program import (
    Program,
    Signature,
    definitions_of,
    depends_on,
    derivable,
    positive_uses,
    signature_of_atom,
    wiring_of,
)
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    RULES_AT_HAND,
    comparison,
    single_head,
    value_of,
    variable,
)

_MOST_RULES = 60  # for one predicate; with more it is a table of data, about which nothing is proved
_NO_DEMANDS: frozenset[str] = frozenset()

Differences = tuple[tuple[str, ...], ...]  # for each, the constants that must stand for themselves


class Support:
    """One way in which an atom can come to be true."""

    __slots__ = ("body", "goals", "head", "is_recursive", "mentions", "needs", "strong")

    def __init__(self, head: Term, strong: bool, body: list[Claim], definite: bool) -> None:
        self.head, self.strong = head, strong
        self.body = Known(body)
        self.goals = tuple(body) if definite else None  # the body, where it is enough to make the head true
        self.mentions: set[str] = set()
        self.needs: list[Signature] = []
        self.is_recursive = False
        for each in self.body.literals:
            self.mentions.add(each.mention)
            if not each.nots:
                self.needs.append(signature_of_atom(each.atom))
            if each.name == head.name:
                self.is_recursive = True


class Origins:
    """The ways in which one atom can come to be true."""

    __slots__ = ("complete", "definite", "demands", "impossible", "supports")

    def __init__(self, supports: list[Support], complete: bool, impossible: bool, demands: Set[str]) -> None:
        self.supports = supports
        self.definite = [each for each in supports if each.goals is not None] if supports else supports
        self.complete = complete  # there is no other way
        self.impossible = impossible
        self.demands = demands  # the mentions that every way might demand, directly or not


_UNKNOWN, _IMPOSSIBLE = (Origins([], False, impossible, _NO_DEMANDS) for impossible in (False, True))


class Definitions:
    """The origins of each literal with a predicate in one program, found when first asked for.

    A literal's `not` plays no part.
    """

    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self._program = program
        self._origins: dict[Claim, Origins] = {}
        self._vocabulary = vocabulary
        self._indices = definitions_of(program)
        self._derivable = derivable(program, vocabulary.open)
        self._empty = {each for clause in program for each in clause.uses} - self._derivable
        self._supports: dict[Signature, list[Support] | None] = {}
        self._mentions: dict[Signature, set[str]] = {}
        self._general: dict[tuple[Signature, bool], Origins] = {}
        self._are_literal = vocabulary.constants.isdisjoint

    def __getitem__(self, literal: Claim) -> Origins:
        if (found := self._origins.get(literal)) is not None:
            return found
        atom = literal.atom
        signature = signature_of_atom(atom)
        if atom.has_pool:
            found = _UNKNOWN if signature in self._derivable else _IMPOSSIBLE
        else:
            key = signature, literal.strong
            found = self._general.get(key) or self._general.setdefault(key, self._origins_of_any(*key))
            if found.supports and _is_particular(atom):
                supports = [each for each in found.supports if not self._out_of_reach(atom, each)]
                if len(supports) < len(found.supports):
                    found = self._origins_among(supports, found.complete, found.impossible)
        self._origins[literal] = found
        return found

    def _origins_of_any(self, signature: Signature, strong: bool) -> Origins:
        """Gives the origins of the atom whose arguments are all different variables."""
        impossible = signature not in self._derivable
        if (supports := self._supports_of(signature)) is None:
            return _IMPOSSIBLE if impossible else _UNKNOWN
        supports = [each for each in supports if each.strong == strong]
        # Where only -p has rules, as in -p :- not p, p may be input; and the other way round.
        given = signature in self._vocabulary.open or not (supports or impossible)
        return self._origins_among(supports, not given, impossible)

    def _origins_among(self, supports: list[Support], complete: bool, impossible: bool) -> Origins:
        if not complete:
            return Origins(supports, False, False, _NO_DEMANDS) if supports else _UNKNOWN
        demands: Set[str] | None = None
        for each in supports:
            own = each.mentions.union(*map(self._mentioned_below, each.needs))
            if not (demands := own if demands is None else demands & own):
                break
        return Origins(supports, True, impossible or not supports, demands or _NO_DEMANDS)

    def _out_of_reach(self, atom: Term, support: Support) -> bool:
        if (found := _differences_within(atom, support.head)) and any(map(self._are_literal, found)):
            return True
        tests = support.body.tests
        values = _equations_between(support.head, atom) if tests else ()
        return bool(values) and contradict(tests + values)

    def starves(self, rule: Rule) -> bool:
        """Whether the rule needs a predicate that holds for nothing, which is quicker to see than origins."""
        return bool(self._empty) and not self._empty.isdisjoint(positive_uses(rule))

    def height(self, literal: Claim) -> int:
        """How many predicates the literal's own is built on."""
        return len(self._mentioned_below(signature_of_atom(literal.atom))) if literal.has_predicate else 0

    def is_built_on(self, literal: Claim, rule: Rule) -> bool:
        heads = wiring_of(rule)[0]
        return bool(heads) and depends_on(self._program, signature_of_atom(literal.atom), heads)

    def _mentioned_below(self, signature: Signature) -> set[str]:
        """What the rules for a predicate mention, and the rules for what they need, and so on."""
        if (found := self._mentions.get(signature)) is None:
            found = self._mentions[signature] = set()
            waiting, seen = [signature], {signature}
            while waiting and len(seen) < _MOST_RULES:
                current = waiting.pop()
                for support in () if current in self._vocabulary.open else self._supports_of(current) or ():
                    found |= support.mentions
                    for inner in support.needs:
                        if inner not in seen:
                            seen.add(inner)
                            waiting.append(inner)
        return found

    def clash(self, one: Term, other: Term) -> bool:
        """Whether the two terms differ for all values of their variables."""
        return any(map(self._are_literal, _differences(one, other)))

    def _supports_of(self, signature: Signature) -> list[Support] | None:
        """The program's rules for a predicate; None if nothing can be concluded from them."""
        if signature not in self._supports:
            self._supports[signature] = self._found_supports(signature)
        return self._supports[signature]

    def _found_supports(self, signature: Signature) -> list[Support] | None:
        indices = dict.fromkeys(self._indices.get(signature, ()))
        if len(indices) > _MOST_RULES or signature in self._vocabulary.stepwise:
            return None
        plain: list[Support] = []
        recursive: list[Support] = []
        for index in indices:
            for each in _supports_in(self._program[index].rule, signature):
                if each.head.has_pool:
                    return None
                (recursive if each.is_recursive else plain).append(each)
        # Recursive rules come last, since the others are quicker to refute a guarantee.
        return plain + recursive


def _is_particular(atom: Term) -> bool:
    """Whether the atom has anything but different variables."""
    count = len(atom.arguments)
    return atom.size > count + 1 or len(set(atom.variables)) < count


def _differences(one: Term, other: Term) -> Differences:
    """The reasons why the two terms differ for all values of their variables."""
    if one is other or one.is_variable or other.is_variable:
        return ()
    if is_compound(one) and is_compound(other):
        return _differences_within(one, other) if built_alike(one, other) else ((),)
    if one.is_symbol and other.is_symbol:
        return (tuple([each.name for each in (one, other) if not each.arguments]),)
    if Kind.STRING in (one.kind, other.kind):
        return ((),) if {one.kind, other.kind} <= {Kind.STRING, Kind.NUMBER} else ()
    first, second = value_of(one), value_of(other)
    if first is None or second is None:
        return ((),) if first != second and (is_compound(one) or is_compound(other)) else ()
    return ((),) if first != second else ()


def _differences_within(one: Term, other: Term) -> Differences:
    found: list[tuple[str, ...]] = []
    for each in map(_differences, one.arguments, other.arguments):
        found += each
    return tuple(found)


@lru_cache(maxsize=CACHE_SIZE)
def _equations_between(head: Term, atom: Term) -> tuple[Term, ...]:
    """What the atom's numbers and repeated variables demand of the head's arguments."""
    pairs = list(zip(head.arguments, atom.arguments, strict=True))
    values = [comparison(own, "=", given) for own, given in pairs if value_of(given) is not None]
    first: dict[Term, Term] = {}
    for own, given in pairs:
        if given.is_variable and first.setdefault(given, own) is not own:
            values.append(comparison(first[given], "=", own))
    return tuple(values)


@lru_cache(maxsize=RULES_AT_HAND)
def _supports_in(rule: Rule, signature: Signature) -> list[Support]:
    supports = []
    body = claims_in(rule.body)
    definite = len(body) == len(rule.body) and single_head(rule) is not None
    for part in rule.head:
        for _, head, condition in [((), part, ())] if isinstance(part, Literal) else part.elements:
            if head and not head.nots and head.atom.is_symbol and signature_of_atom(head.atom) == signature:
                atom, equations = _with_named_arguments(head.atom)
                supports.append(
                    Support(atom, head.strong, [*body, *claims_in(condition), *equations], definite)
                )
    return supports


def _with_named_arguments(atom: Term) -> tuple[Term, list[Claim]]:
    """Turns p(1..9) into p(V) and V = 1..9, so that the value has a name."""
    if not atom.has_alternatives:
        return atom, []
    arguments, equations = list(atom.arguments), []
    for place, term in enumerate(arguments):
        if term.has_alternatives and not term.has_pool:
            arguments[place] = variable(f"..{place}")
            equations.append(claim(comparison(arguments[place], "=", term), 0, False))
    return Term(atom.kind, atom.name, tuple(arguments)), equations
