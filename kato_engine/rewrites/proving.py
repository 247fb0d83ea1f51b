"""Proves that a literal holds wherever a conjunction of others does, in every answer set of one program.

A proof may use three things: a literal of the conjunction itself; a *guarantee*, which is what every rule
for one of its predicates demands; and a rule that derives the literal. `_` in a goal means "some value".
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat

from kato_engine.model.rules import ANONYMOUS, Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import (
    contradict,
    entails,
    is_compound,
    is_single_valued,
    is_test,
    negation,
)
from kato_engine.rewrites.definitions import Definitions, Known, Mention
from kato_engine.rewrites.program import Program
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    size_of,
    substitute,
    subterms,
    variable,
    variables_in,
    with_atom,
)

_MOST_STEPS = 300  # for one question
_DEEPEST = 8
_MOST_RULES_IN_A_ROW = 4
_LARGEST_GOAL = 60  # terms; each step of a proof could double them
_TRUTH = {"#true": True, "#false": False}
_SYMBOL, _VARIABLE, _ANONYMOUS = Kind.SYMBOL, Kind.VARIABLE, Kind.ANONYMOUS

Binding = dict[str, Term]
_Question = tuple[Term, bool, Term, int, bool]  # a literal, and the goal that it may guarantee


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
    return not arguments or all(map(matches, arguments, term.arguments, repeat(binding)))


class Prover:
    """Answers questions about the rules of one program. "No" may always mean "cannot tell"."""

    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self.definitions = Definitions(program, vocabulary)
        self._assumed: set[_Question] = set()
        self._settled: dict[_Question, bool] = {}
        self._deriving: list[str] = []
        self._steps = 0
        self._cut_short = 0  # how often a limit has ended a proof

    def follows(
        self, goals: Sequence[Literal], known: Known, binding: Binding, by_rules: bool = True
    ) -> bool:
        """Whether the goals hold for some values of those variables that `binding` leaves open."""
        self._steps = _MOST_STEPS
        return self._all_hold(goals, known, binding, _DEEPEST, by_rules)

    def holds(self, goal: Literal, known: Known, by_rules: bool = True) -> bool:
        self._steps = _MOST_STEPS
        return self._holds(goal, known, _DEEPEST, by_rules)

    def might_hold(self, goal: Literal, known: Known) -> bool:
        """A quick first test of whether a literal of the conjunction could follow from the others in it."""
        atom, origins = goal.atom, self.definitions.origins
        if atom.kind is not _SYMBOL:
            return True
        wanted = atom.name, goal.nots % 2
        for other in known.literals:
            if other is not goal and (other.atom.name == atom.name or wanted in origins(other).demands):
                return True
        if goal.nots == 1:
            return origins(goal).impossible
        return any(
            each.goals is not None and self.definitions.needs_only(each, known)
            for each in origins(goal).supports
        )

    def never(self, known: Known, rule: Rule) -> bool:
        """Whether the conjunction, in this rule, is false in every answer set."""
        demands: set[Mention] = set()
        for literal in known.literals:
            origins = self.definitions.origins(literal)
            if origins.impossible and literal.nots != 1:
                return True
            demands |= origins.demands
        if known.tests and contradict(known.tests):
            return True
        for test in known.tests:
            if is_single_valued(test) and self.holds(Literal(negation(test)), Known(known.literals)):
                return True
        for literal in known.literals:
            # Whatever follows from the others contradicts its opposite.
            if literal.nots != 1 and not literal.strong and (literal.atom.name, 1) not in demands:
                continue
            opposite = Literal(literal.atom, 0 if literal.nots == 1 else 1, literal.strong)
            if not self.holds(opposite, known):
                continue
            # The rule must be no part of the proof, as it would be in `bad :- clash, not bad`.
            if self.holds(opposite, known, False) or not self.definitions.is_built_on(literal, rule):
                return True
        return False

    def _holds(self, goal: Literal, known: Known, depth: int, by_rules: bool) -> bool:
        self._steps -= 1
        if self._steps < 0 or not depth or (depth < _DEEPEST - 1 and size_of(goal.atom) > _LARGEST_GOAL):
            self._cut_short += 1
            return False
        atom, nots, _, _ = goal
        if atom.kind is not _SYMBOL:
            return self._builtin_holds(goal, known, depth)
        for other in known.literals:
            if other.atom.name == atom.name and _covers(other, goal):
                return True
        origins, wanted = self.definitions.origins, (atom.name, nots % 2)
        for other in known.literals:
            if not other.nots and wanted in origins(other).demands and self._guarantees(other, goal, depth):
                return True
        if nots == 1:
            return origins(goal).impossible
        # Going round a recursion again would seldom help, and would multiply the work.
        if not by_rules or atom.name in self._deriving or len(self._deriving) == _MOST_RULES_IN_A_ROW:
            return False
        self._deriving.append(atom.name)
        derived = self._derives(goal, known, depth)
        self._deriving.pop()
        return derived

    def _derives(self, goal: Literal, known: Known, depth: int) -> bool:
        """Whether a rule makes the goal true."""
        for support in self.definitions.origins(goal).supports:
            if support.goals is None or not self.definitions.needs_only(support, known):
                continue
            binding: Binding = {}
            if (equations := self._equations(support.head.atom, goal.atom, binding)) is None:
                continue
            if self._all_hold((*support.goals, *equations), known, binding, depth - 1, True):
                return True
        return False

    def _builtin_holds(self, goal: Literal, known: Known, depth: int) -> bool:
        atom = goal.atom
        if atom.name in _TRUTH:
            return _TRUTH[atom.name] != (goal.nots == 1)
        if goal.nots or not is_test(atom):
            return False
        if entails(known.tests, atom) or (atom.name == "!=" and self.definitions.clash(*atom.arguments)):
            return True
        if not variables_in(atom):
            return False
        return any(not other.nots and self._guarantees(other, goal, depth) for other in known.literals)

    def _all_hold(
        self, goals: Sequence[Literal], known: Known, binding: Binding, depth: int, by_rules: bool
    ) -> bool:
        unbound: set[str] = set()
        joined: set[str] = set()
        for goal in goals:
            for name in variables_in(goal.atom):
                if name not in binding:
                    (joined if name in unbound else unbound).add(name)
        later = []
        for goal in goals:
            names = variables_in(goal.atom)
            if not joined.isdisjoint(names):
                later.append(goal)
                continue
            values = tuple(map(binding.get, names, repeat(ANONYMOUS)))
            # Under `not`, `_` would mean "every value".
            if goal.nots == 1 and not all(map(is_single_valued, values)):
                return False
            if not self._holds(with_atom(goal, _filled(goal.atom, values)), known, depth, by_rules):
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
            elif not is_single_valued(wanted) or self.definitions.clash(own, wanted):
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
        supports, complete, _, _ = self.definitions.origins(literal)
        if not complete or self._steps < 0:
            self._cut_short += complete
            return False
        question = literal.atom, literal.strong, goal.atom, goal.nots, goal.strong
        # The same question inside its own proof is about an atom that was derived earlier: induction.
        if question in self._assumed:
            return True
        if (answer := self._settled.get(question)) is not None:
            return answer
        self._assumed.add(question)
        cut_short, answer = self._cut_short, True
        for head, body, _ in supports:
            atom = _carried_over(goal.atom, literal.atom, head.atom)
            if atom is None or not self._holds(with_atom(goal, atom), body, depth - 1, False):
                answer = False
                break
        self._assumed.remove(question)
        if (answer and not self._assumed) or (not answer and cut_short == self._cut_short):
            self._settled[question] = answer
        return answer


@lru_cache(maxsize=CACHE_SIZE)
def _filled(atom: Term, values: tuple[Term, ...]) -> Term:
    """The atom with a value for each occurrence of a variable."""
    return substitute(atom, dict(zip(variables_in(atom), values, strict=True)))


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
