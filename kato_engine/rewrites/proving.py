"""Proves that a literal holds wherever a conjunction of others does, in every answer set of one program.

A proof may use three things: a literal of the conjunction itself; a *guarantee*, which is what every rule
for one of its predicates demands; and a rule that derives the literal. `_` in a goal means "some value".
"""

from collections.abc import Set
from functools import lru_cache

from kato_engine.model.rules import ANONYMOUS, Kind, Rule, Term
from kato_engine.rewrites.arithmetic import (
    built_alike,
    contradict,
    entails,
    is_single_valued,
    negation,
)
from kato_engine.rewrites.claims import Claim, Known, claim
from kato_engine.rewrites.definitions import Definitions, Support
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.program import Program
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    substitute,
    variable,
)

_MOST_STEPS = 300  # for one question
_DEEPEST = 8
_MOST_RULES_IN_A_ROW = 4
_LARGEST_GOAL = 60  # terms; each step of a proof could double them
_STAGES_AT_HAND = 1 << 13
_TRUTH = {"#true": True, "#false": False}

Binding = dict[str, Term]
Goals = tuple[Claim, ...]
_Question = tuple[object, ...]  # a literal, and the goal that it may guarantee


def matches(pattern: Term, term: Term, binding: Binding | None) -> bool:
    """Whether the pattern covers the term. Its variables are bound on the way, or without a binding fixed."""
    if (pairs := _variables_against(pattern, term)) is None:
        return False
    if binding is None:
        return all(value.is_variable and value.name == name for name, value in pairs)
    for name, value in pairs:
        if name not in binding:
            binding[name] = value
        elif binding[name] is not value or not is_single_valued(value):
            return False
    return True


@lru_cache(maxsize=CACHE_SIZE)
def _variables_against(pattern: Term, term: Term) -> tuple[tuple[str, Term], ...] | None:
    """What the term has for each occurrence of a variable in the pattern; None if it differs elsewhere."""
    kind, name = pattern.kind, pattern.name
    if pattern.is_variable:
        return ((name, term),)
    if pattern is ANONYMOUS:
        return ()
    if name != term.name or kind is not term.kind or len(pattern.arguments) != len(term.arguments):
        return None
    if name == ".." or kind is Kind.POOL:
        return None
    pairs: list[tuple[str, Term]] = []
    for inner in map(_variables_against, pattern.arguments, term.arguments):
        if inner is None:
            return None
        pairs += inner
    return tuple(pairs)


class Prover:
    """Answers questions about the rules of one program. "No" may always mean "cannot tell"."""

    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self.definitions = Definitions(program, vocabulary)
        self._assumed: set[_Question] = set()
        self._settled: dict[_Question, bool] = {}
        self._deriving: list[str] = []
        self._steps = 0
        self._cut_short = 0  # how often a limit has ended a proof

    def follows(self, goals: Goals, known: Known, binding: Binding, by_rules: bool = True) -> bool:
        """Whether the goals hold for some values of those variables that `binding` leaves open."""
        self._steps = _MOST_STEPS
        return self._all_hold(goals, known, binding, _DEEPEST, by_rules)

    def holds(self, goal: Claim, known: Known, by_rules: bool = True) -> bool:
        self._steps = _MOST_STEPS
        return self._holds(goal, known, _DEEPEST, by_rules)

    def might_hold(self, goal: Claim, known: Known, fixed: Set[str] = frozenset()) -> bool:
        """A quick first test of whether a literal of the conjunction could follow from the others in it.

        `fixed` are those of its variables that cannot stand for just any value.
        """
        if not goal.has_predicate:
            return True
        origins, seen = self.definitions, False
        for other in known.literals:
            if other is goal and not seen:
                seen = True  # a repeat counts as another
            elif (other.name == goal.name or goal.mention in origins[other].demands) and (
                goal.nots == 1 or fixed <= other.variables
            ):
                return True
        return origins[goal].impossible if goal.nots == 1 else bool(origins[goal].definite)

    def never(self, known: Known, rule: Rule) -> bool:
        """Whether the conjunction, in this rule, is false in every answer set."""
        origins = self.definitions
        demands: set[str] = set()
        for literal in known.literals:
            found = origins[literal]
            if found.impossible and literal.nots != 1:
                return True
            demands |= found.demands
        if known.tests:
            if contradict(known.tests):
                return True
            untested = Known(known.literals)
            for test in known.tests:
                if (opposite := _opposite_of(test)) and self.holds(opposite, untested):
                    return True
        for literal in known.literals:
            # Whatever follows from the others contradicts its opposite.
            if literal.nots != 1 and not literal.strong and f"not {literal.name}" not in demands:
                continue
            opposite = claim(literal.atom, 0 if literal.nots == 1 else 1, literal.strong)
            if not self.holds(opposite, known):
                continue
            # The rule must be no part of the proof, as it would be in `bad :- clash, not bad`.
            if self.holds(opposite, known, False) or not origins.is_built_on(literal, rule):
                return True
        return False

    def _holds(self, goal: Claim, known: Known, depth: int, by_rules: bool) -> bool:
        self._steps -= 1
        if self._steps < 0 or not depth or (depth < _DEEPEST - 1 and goal.atom.size > _LARGEST_GOAL):
            self._cut_short += 1
            return False
        if not goal.has_predicate:
            return self._builtin_holds(goal, known, depth)
        name, origins = goal.name, self.definitions
        for other in known.literals:
            if other.name == name and _covers(other, goal):
                return True
        for other in known.literals:
            may = (
                goal.variables <= other.variables
                and not other.nots
                and goal.mention in origins[other].demands
            )
            if may and self._guarantees(other, goal, depth):
                return True
        if goal.nots == 1:
            return origins[goal].impossible
        # Going round a recursion again would seldom help, and would multiply the work.
        if not by_rules or name in self._deriving or len(self._deriving) == _MOST_RULES_IN_A_ROW:
            return False
        if not (supports := origins[goal].definite):
            return False
        self._deriving.append(name)
        derived = self._derives(goal, supports, known, depth)
        self._deriving.pop()
        return derived

    def _derives(self, goal: Claim, supports: list[Support], known: Known, depth: int) -> bool:
        """Whether one of these rules makes the goal true."""
        mentioned = set()
        for each in known.literals:
            mentioned.add(each.name)
            mentioned |= self.definitions[each].demands
        for support in supports:
            if support.goals is None or not self._needs_only(support, mentioned):
                continue
            binding: Binding = {}
            if (equations := self._equations(support.head, goal.atom, binding)) is None:
                continue
            if self._all_hold((*support.goals, *equations), known, binding, depth - 1, True):
                return True
        return False

    def _needs_only(self, support: Support, mentioned: Set[str]) -> bool:
        """A quick first test of whether the rule's body could follow from literals with these names."""
        for goal in support.body.literals:
            if goal.nots or goal.name in mentioned:
                continue
            if goal.name in self._deriving or not self.definitions[goal].definite:
                return False
        return True

    def _builtin_holds(self, goal: Claim, known: Known, depth: int) -> bool:
        if not goal.is_test:
            return goal.name in _TRUTH and _TRUTH[goal.name] != (goal.nots == 1)
        atom, variables = goal.atom, goal.variables
        if entails(known.tests, atom) or (goal.name == "!=" and self.definitions.clash(*atom.arguments)):
            return True
        for other in known.literals if variables else ():
            if variables <= other.variables and not other.nots and self._guarantees(other, goal, depth):
                return True
        return False

    def _all_hold(self, goals: Goals, known: Known, binding: Binding, depth: int, by_rules: bool) -> bool:
        apart, joined, first, later = _stage(goals, tuple(binding))
        for goal in apart:
            filled = _filled(goal, tuple(map(binding.get, goal.atom.variables)))
            if not filled or not self._holds(filled, known, depth, by_rules):
                return False
        if first is None:
            return not later
        for other in known.literals:
            if other.name != first.name or other.nots or other.strong != first.strong:
                continue
            self._steps -= 1
            extended = binding.copy()
            if self._steps < 0 or not matches(first.atom, other.atom, extended):
                continue
            definite = is_single_valued(other.atom) or all(
                is_single_valued(extended[name]) for name in joined
            )
            if definite and self._all_hold(later, known, extended, depth, by_rules):
                return True
        return False

    def _equations(self, head: Term, goal: Term, binding: Binding) -> list[Claim] | None:
        """Binds a rule's variables so that its head is the goal, and returns what else that takes."""
        equations = []
        for own, wanted in zip(head.arguments, goal.arguments, strict=True):
            if wanted is ANONYMOUS:
                if own.has_operation:
                    return None
            elif own.is_variable and own.name not in binding and is_single_valued(wanted):
                binding[own.name] = wanted
            elif built_alike(own, wanted):
                if (inner := self._equations(own, wanted, binding)) is None:
                    return None
                equations += inner
            elif not is_single_valued(wanted) or self.definitions.clash(own, wanted):
                return None
            else:
                name = f"={len(binding)}"
                binding[name] = wanted
                equations.append(claim(comparison(variable(name), "=", own), 0, False))
        return equations

    def _guarantees(self, literal: Claim, goal: Claim, depth: int) -> bool:
        """Whether each rule that could have made the literal true demands the goal.

        The literal must have all of the goal's variables.
        """
        origins = self.definitions[literal]
        if not origins.complete or self._steps < 0:
            self._cut_short += origins.complete
            return False
        question = literal.atom, literal.strong, goal.atom, goal.nots, goal.strong
        # The same question inside its own proof is about an atom that was derived earlier: induction.
        if question in self._assumed:
            return True
        if (answer := self._settled.get(question)) is not None:
            return answer
        self._assumed.add(question)
        cut_short, answer = self._cut_short, True
        for support in origins.supports:
            carried = _carried_over(goal, literal.atom, support.head)
            if carried is None or not self._holds(carried, support.body, depth - 1, False):
                answer = False
                break
        self._assumed.remove(question)
        if (answer and not self._assumed) or (not answer and cut_short == self._cut_short):
            self._settled[question] = answer
        return answer


@lru_cache(maxsize=_STAGES_AT_HAND)
def _stage(goals: Goals, bound: tuple[str, ...]) -> tuple[list[Claim], Set[str], Claim | None, Goals]:
    """The next step in proving all goals, where these variables have values.

    Gives the goals that share no other variable; those that the next goal shares; that goal; and the rest.
    """
    unbound: set[str] = set()
    joined: set[str] = set()
    for goal in goals:
        for name in goal.atom.variables:
            if name not in bound:
                (joined if name in unbound else unbound).add(name)
    apart, first, later = [], None, []
    for goal in goals:
        if joined.isdisjoint(goal.variables):
            apart.append(goal)
        elif first is None and goal.has_predicate and not goal.nots:
            first = goal
        else:
            later.append(goal)
    return apart, first.variables & joined if first else joined, first, tuple(later)


@lru_cache(maxsize=CACHE_SIZE)
def _filled(goal: Claim, values: tuple[Term | None, ...]) -> Claim | None:
    """The goal with a value, or else `_`, for each occurrence of a variable; None if that would say more."""
    terms = [value or ANONYMOUS for value in values]
    # Under `not`, `_` would mean "every value".
    if goal.nots == 1 and not all(map(is_single_valued, terms)):
        return None
    atom = substitute(goal.atom, dict(zip(goal.atom.variables, terms, strict=True)))
    return claim(atom, goal.nots, goal.strong)


@per_term
def _opposite_of(test: Term) -> Claim | None:
    return claim(negation(test), 0, False) if is_single_valued(test) else None


def _covers(known: Claim, goal: Claim) -> bool:
    """Whether one literal implies another of the same predicate."""
    if goal.nots != 1:
        return (
            known.nots in (0, goal.nots)
            and known.strong == goal.strong
            and goal.variables <= known.variables
            and matches(goal.atom, known.atom, None)
        )
    if known.strong != goal.strong:
        return not known.nots and known.atom is goal.atom and is_single_valued(goal.atom)
    return known.nots == 1 and matches(known.atom, goal.atom, None)


def _carried_over(goal: Claim, atom: Term, head: Term) -> Claim | None:
    """The goal, which speaks of the atom's arguments, in the words of a rule whose head is that atom."""
    carried = _in_places(goal.atom, _places(atom, head))
    return None if carried is None else claim(carried, goal.nots, goal.strong)


@lru_cache(maxsize=_STAGES_AT_HAND)
def _places(atom: Term, head: Term) -> dict[Term, Term]:
    """What the head has for each part of the atom that holds a variable."""
    places: dict[Term, Term] = {}
    pairs = list(zip(atom.arguments, head.arguments, strict=True))
    for given, own in pairs:
        if given.variables and is_single_valued(given):
            places.setdefault(given, own)
        if given.arguments and built_alike(given, own):
            pairs += zip(given.arguments, own.arguments, strict=True)
    return places


def _in_places(term: Term, places: dict[Term, Term]) -> Term | None:
    if term in places or not term.variables:
        return places.get(term, term)
    arguments = []
    for each in term.arguments:
        if (carried := _in_places(each, places)) is None:
            return None
        arguments.append(carried)
    return Term(term.kind, term.name, tuple(arguments)) if arguments else None
