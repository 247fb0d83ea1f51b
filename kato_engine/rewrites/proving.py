"""Proves that a literal holds wherever a conjunction of others does, in every answer set of one program.

A proof may use three things: a literal of the conjunction itself; a *guarantee*, which is what every rule
for one of its predicates demands; and a rule that derives the literal. `_` in a goal means "some value".
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import repeat
from typing import NamedTuple

from kato_engine.model.rules import ANONYMOUS, Kind, Literal, Part, Rule, Term
from kato_engine.rewrites.arithmetic import (
    contradict,
    entails,
    is_compound,
    is_single_valued,
    is_test,
    negation,
)
from kato_engine.rewrites.program import (
    Program,
    Signature,
    definitions_of,
    depends_on,
    positive_uses,
    signature_of,
)
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    has_alternatives,
    has_pool,
    single_head,
    size_of,
    substitute,
    subterms,
    terms_of,
    value_of,
    variable,
    variables_in,
    with_atom,
)

_MOST_RULES = 60  # for one predicate; with more it is a table of data, about which nothing is proved
_MOST_STEPS = 300  # for one question
_DEEPEST = 8
_LARGEST_GOAL = 60  # terms; each step of a proof could double them
_TRUTH = {"#true": True, "#false": False}
_SYMBOL, _VARIABLE, _ANONYMOUS = Kind.SYMBOL, Kind.VARIABLE, Kind.ANONYMOUS

Binding = dict[str, Term]


class Known(NamedTuple):
    """A conjunction: its literals with a predicate, and its comparisons."""

    literals: tuple[Literal, ...] = ()
    tests: tuple[Term, ...] = ()


class Support(NamedTuple):
    """One way in which an atom can come to be true."""

    head: Literal
    body: Known
    goals: tuple[Literal, ...] | None  # the body, where it is enough to make the head true


def known_from(parts: Iterable[Part]) -> Known:
    literals, tests = [], []
    for part in parts:
        if not isinstance(part, Literal):
            continue
        if part.atom.kind is _SYMBOL:
            literals.append(part)
        elif not part.nots and is_test(part.atom):
            tests.append(part.atom)
    return Known(tuple(literals), tuple(tests))


def matches(pattern: Term, term: Term, binding: Binding | None) -> bool:
    """Whether the pattern covers the term. Its variables are bound on the way, or without a binding fixed."""
    kind, name, arguments = pattern
    if kind is _ANONYMOUS:
        return True
    if kind is _VARIABLE and binding is not None:
        if name not in binding:
            binding[name] = term
            return True
        return binding[name] == term and is_single_valued(term)
    if name != term.name or kind is not term.kind or len(arguments) != len(term.arguments):
        return False
    if name == ".." or kind is Kind.POOL:
        return False
    return all(map(matches, arguments, term.arguments, repeat(binding)))


class Prover:
    """Answers questions about the rules of one program. "No" may always mean "cannot tell"."""

    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self._program = program
        self._vocabulary = vocabulary
        self._definitions = definitions_of(program)
        self._supports: dict[Signature | None, list[Support] | None] = {}
        self._demands: dict[Signature | None, set[tuple[str, int]]] = {}
        self._assumed: set[tuple[int, Term, int, bool]] = set()
        self._settled: dict[tuple[int, Term, int, bool], bool] = {}
        self._steps = 0

    def follows(
        self, goals: Sequence[Literal], known: Known, binding: Binding, by_rules: bool = True
    ) -> bool:
        """Whether the goals hold for some values of those variables that `binding` leaves open."""
        self._steps = _MOST_STEPS
        return self._all_hold(goals, known, binding, _DEEPEST, by_rules)

    def holds(self, goal: Literal, known: Known, by_rules: bool = True) -> bool:
        self._steps = _MOST_STEPS
        return self._holds(goal, known, _DEEPEST, by_rules)

    def never(self, known: Known, heads: Sequence[Signature]) -> bool:
        """Whether the conjunction, in a rule for these predicates, is false in every answer set."""
        if known.tests and contradict(known.tests):
            return True
        for test in known.tests:
            if is_single_valued(test) and self.holds(Literal(negation(test)), Known(known.literals)):
                return True
        for literal in known.literals:
            if literal.nots != 1 and self._impossible(literal):
                return True
            # Whatever follows from the others contradicts its opposite.
            opposite = Literal(literal.atom, 0 if literal.nots == 1 else 1, literal.strong)
            if not self.holds(opposite, known):
                continue
            # The rule must be no part of the proof, as it would be in `bad :- clash, not bad`.
            signature = signature_of(literal)
            if self.holds(opposite, known, False) or not (
                signature and depends_on(self._program, signature, heads)
            ):
                return True
        return False

    def height(self, literal: Literal) -> int:
        """How many predicates the literal's own is built on."""
        return len(self._demanded(signature_of(literal)))

    def clash(self, one: Term, other: Term) -> bool:
        """Whether the two terms differ for all values of their variables."""
        if is_compound(one) and is_compound(other):
            if one.name != other.name or len(one.arguments) != len(other.arguments):
                return True
            return any(map(self.clash, one.arguments, other.arguments))
        if one.kind is _VARIABLE or other.kind is _VARIABLE or one == other:
            return False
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
        return {*self._vocabulary.constants, *(name for term in terms for name in _computed_with(term))}

    def _holds(self, goal: Literal, known: Known, depth: int, by_rules: bool) -> bool:
        self._steps -= 1
        if self._steps < 0 or not depth or (depth < _DEEPEST and size_of(goal.atom) > _LARGEST_GOAL):
            return False
        atom, nots, strong, _ = goal
        if atom.kind is not _SYMBOL:
            return self._builtin_holds(goal, known, depth)
        for other in known.literals:
            if other.atom.name == atom.name and _covers(other, goal):
                return True
        if nots == 1 and self._impossible(goal):
            return True
        wanted = atom.name, nots % 2
        for other in known.literals:
            if other.nots or wanted not in self._demanded((other.atom.name, len(other.atom.arguments))):
                continue
            if self._guarantees(other, goal, depth):
                return True
        if nots == 1 or not by_rules:
            return False
        for head, _, goals in self._supports_of(signature_of(goal), False) or ():
            binding: Binding = {}
            if goals is None or head.strong != strong:
                continue
            equations = self._equations(head.atom, atom, binding)
            if equations is not None and self._all_hold(
                (*goals, *equations), known, binding, depth - 1, True
            ):
                return True
        return False

    def _builtin_holds(self, goal: Literal, known: Known, depth: int) -> bool:
        atom = goal.atom
        if atom.name in _TRUTH:
            return _TRUTH[atom.name] != (goal.nots == 1)
        if goal.nots or not is_test(atom):
            return False
        if entails(known.tests, atom) or (atom.name == "!=" and self.clash(*atom.arguments)):
            return True
        return any(not other.nots and self._guarantees(other, goal, depth) for other in known.literals)

    def _all_hold(
        self, goals: Sequence[Literal], known: Known, binding: Binding, depth: int, by_rules: bool
    ) -> bool:
        unbound = [name for goal in goals for name in variables_in(goal.atom) if name not in binding]
        joined = {name for name in unbound if unbound.count(name) > 1}
        later = []
        for goal in goals:
            names = variables_in(goal.atom)
            if not joined.isdisjoint(names):
                later.append(goal)
                continue
            values = {name: binding.get(name, ANONYMOUS) for name in names}
            # Under `not`, `_` would mean "every value".
            if goal.nots == 1 and not all(map(is_single_valued, values.values())):
                return False
            if not self._holds(with_atom(goal, substitute(goal.atom, values)), known, depth, by_rules):
                return False
        if not later:
            return True
        first = next((goal for goal in later if not goal.nots and goal.atom.kind is _SYMBOL), None)
        if first is None:
            return False
        later.remove(first)
        for other in known.literals:
            if other.nots or other.strong != first.strong or other.atom.name != first.atom.name:
                continue
            self._steps -= 1
            extended = dict(binding)
            if self._steps < 0 or not matches(first.atom, other.atom, extended):
                continue
            definite = all(is_single_valued(extended[name]) for name in joined if name in extended)
            if definite and self._all_hold(later, known, extended, depth, by_rules):
                return True
        return False

    def _equations(self, head: Term, goal: Term, binding: Binding) -> list[Literal] | None:
        """Binds a rule's variables so that its head is the goal, and returns what else that takes."""
        equations = []
        for own, wanted in zip(head.arguments, goal.arguments, strict=True):
            if wanted.kind is _ANONYMOUS:
                if not all(part.kind is not Kind.OPERATION for part in subterms(own)):
                    return None
            elif is_compound(own) and (own[:2], len(own[2])) == (wanted[:2], len(wanted[2])):
                if (inner := self._equations(own, wanted, binding)) is None:
                    return None
                equations += inner
            elif not is_single_valued(wanted) or self.clash(own, wanted):
                return None
            elif own.kind is _VARIABLE and own.name not in binding:
                binding[own.name] = wanted
            else:
                name = f"={len(binding)}"
                binding[name] = wanted
                equations.append(Literal(comparison(variable(name), "=", own)))
        return equations

    def _guarantees(self, literal: Literal, goal: Literal, depth: int) -> bool:
        """Whether each rule that could have made the literal true demands the goal."""
        own = variables_in(literal.atom)
        for name in variables_in(goal.atom):
            if name not in own:
                return False
        supports = self._supports_of(signature_of(literal), True)
        if supports is None or has_pool(literal.atom):
            return False
        for support in supports:
            if support.head.strong != literal.strong or self.clash(literal.atom, support.head.atom):
                continue
            atom = _carried_over(goal.atom, literal.atom, support.head.atom)
            if atom is None:
                return False
            key = id(support), atom, goal.nots, goal.strong
            # The same question inside its own proof is about an atom that was derived earlier: induction.
            if key in self._assumed:
                continue
            if (answer := self._settled.get(key)) is None:
                self._assumed.add(key)
                answer = self._holds(with_atom(goal, atom), support.body, depth - 1, False)
                self._assumed.remove(key)
                if not self._assumed and self._steps >= 0:
                    self._settled[key] = answer
            if not answer:
                return False
        return True

    def _impossible(self, literal: Literal) -> bool:
        """Whether no rule could derive the literal's atom."""
        signature = signature_of(literal)
        if signature not in self._derivable:
            return True
        if all(term.kind is _VARIABLE for term in literal.atom.arguments) or has_pool(literal.atom):
            return False
        supports = self._supports_of(signature, True)
        return supports is not None and all(self._out_of_reach(literal.atom, each) for each in supports)

    def _out_of_reach(self, atom: Term, support: Support) -> bool:
        if self.clash(atom, support.head.atom):
            return True
        pairs = zip(support.head.atom.arguments, atom.arguments, strict=True)
        values = [comparison(own, "=", given) for own, given in pairs if value_of(given) is not None]
        return bool(values and support.body.tests) and contradict((*support.body.tests, *values))

    @cached_property
    def _derivable(self) -> set[Signature | None]:
        """The predicates that may hold for something."""
        found: set[Signature | None] = {None, *self._vocabulary.open}
        waiting: dict[Signature | None, list[tuple[list[Signature], list[Signature]]]] = {}
        ready: list[tuple[list[Signature], list[Signature]]] = []
        for clause in self._program:
            if not clause.uses:
                found.update(clause.defines)
            elif clause.defines:
                ready.append((positive_uses(clause.rule), clause.defines))
        for needs, defines in ready:
            while needs and needs[-1] in found:
                needs.pop()
            if needs:
                waiting.setdefault(needs[-1], []).append((needs, defines))
                continue
            for signature in defines:
                found.add(signature)
                ready += waiting.pop(signature, ())
        return found

    def _demanded(self, signature: Signature | None) -> set[tuple[str, int]]:
        """The names that a guarantee of this predicate can speak of, each with 1 if under `not`."""
        if signature not in self._demands:
            found = self._demands[signature] = set()
            waiting, seen = [signature], {signature}
            while waiting and len(seen) < _MOST_RULES:
                for support in self._supports_of(waiting.pop(), True) or ():
                    for literal in support.body.literals:
                        found.add((literal.atom.name, literal.nots % 2))
                        if not literal.nots and (inner := signature_of(literal)) not in seen:
                            seen.add(inner)
                            waiting.append(inner)
        return self._demands[signature]

    def _supports_of(self, signature: Signature | None, complete: bool) -> list[Support] | None:
        """The program's rules for a predicate. With `complete`, None if there may be others."""
        if signature is None or (complete and signature in self._vocabulary.open):
            return None
        if signature not in self._supports:
            self._supports[signature] = None
            indices = dict.fromkeys(self._definitions.get(signature, ()))
            if len(indices) <= _MOST_RULES and signature not in self._vocabulary.stepwise:
                found = [
                    each for index in indices for each in _supports_in(self._program[index].rule, signature)
                ]
                if not any(has_pool(each.head.atom) for each in found):
                    self._supports[signature] = found
        return self._supports[signature]


def _covers(known: Literal, goal: Literal) -> bool:
    """Whether one literal implies another of the same predicate."""
    if goal.nots != 1:
        return (
            known.nots in (0, goal.nots)
            and known.strong == goal.strong
            and matches(goal.atom, known.atom, None)
        )
    if known.strong != goal.strong:
        return not known.nots and known.atom == goal.atom and is_single_valued(goal.atom)
    return known.nots == 1 and matches(known.atom, goal.atom, None)


def _supports_in(rule: Rule, signature: Signature) -> Iterator[Support]:
    definite = single_head(rule) and all(isinstance(part, Literal) for part in rule.body)
    for part in rule.head:
        for _, head, condition in [((), part, ())] if isinstance(part, Literal) else part.elements:
            if head is None or head.nots or signature_of(head) != signature:
                continue
            atom, equations = _with_named_arguments(head.atom)
            body = (*rule.body, *condition, *equations)
            goals = tuple([each for each in body if isinstance(each, Literal)]) if definite else None
            yield Support(with_atom(head, atom), known_from(body), goals)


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
def _carried_over(goal: Term, atom: Term, head: Term) -> Term | None:
    """The goal, which speaks of the atom's arguments, in the words of a rule whose head is that atom."""
    places: dict[Term, Term] = {}
    pairs = list(zip(atom.arguments, head.arguments, strict=True))
    for given, own in pairs:
        if variables_in(given) and is_single_valued(given):
            places.setdefault(given, own)
        if is_compound(given) and (given[:2], len(given[2])) == (own[:2], len(own[2])):
            pairs += zip(given.arguments, own.arguments, strict=True)

    def carried(term: Term) -> Term | None:
        if term in places or not variables_in(term):
            return places.get(term, term)
        arguments = [each for each in map(carried, term.arguments) if each]
        whole = term.arguments and len(arguments) == len(term.arguments)
        return Term(term.kind, term.name, tuple(arguments)) if whole else None

    return carried(goal)


@lru_cache(maxsize=CACHE_SIZE)
def _computed_with(term: Term) -> tuple[str, ...]:
    """The constants in a term that stand where only a number makes sense."""
    numeric = term.kind is Kind.OPERATION or (term.kind is Kind.COMPARISON and "<" in term.name)
    own = [each.name for each in term.arguments if numeric and each.kind is _SYMBOL]
    return (*own, *(name for each in term.arguments for name in _computed_with(each)))
