"""Finds the literals of a body or a condition that follow from the others."""

from collections.abc import Iterable, Iterator, Sequence, Set
from typing import NamedTuple

from kato_engine.model.rules import ANONYMOUS, Term
from kato_engine.rewrites.claims import Claim, Known, bound_variables
from kato_engine.rewrites.proving import Binding, Prover, matches
from kato_engine.rewrites.walk import outline_of, substitute, subterms, variable

# Literals looked at in the search for idle groups. A chain such as e(A,B), e(B,C), ... could take hours.
_MOST_WORK = 200_000


class Setting(NamedTuple):
    """What stands outside a conjunction."""

    known: Known | None
    fixed: Set[str]  # the variables whose values matter there
    bound: Set[str]  # those that get their values there
    counted: bool  # whether the values of `_` matter too


def idle_among(literals: Sequence[Claim], setting: Setting, prover: Prover) -> set[int]:
    """The places of the literals that follow from those that stay."""

    def rank(place: int) -> tuple[int, str, int]:
        literal = literals[place]
        return prover.definitions.height(literal), outline_of(literal.atom), literal.nots

    conjunction = _Conjunction(literals, setting, prover)
    idle = conjunction.idle_groups(conjunction.literals)
    gone: set[int] = set()
    while idle:
        # Of two that imply each other, the one goes that is built on more. Names play no part.
        first, *others = sorted(idle, key=rank, reverse=True) if len(idle) > 1 else idle
        went = conjunction.drop(idle[first])
        for place in others:
            if place in conjunction.literals:
                went += conjunction.drop(conjunction.idle_with(place))
        gone.update(went)
        # A literal can have become idle only if one of its variables has become its own.
        touched = {name for place in went for name in literals[place].variables} - setting.fixed
        idle = conjunction.idle_groups(
            [place for place, each in conjunction.literals.items() if not touched.isdisjoint(each.variables)]
        )
    return gone


class _Conjunction:
    def __init__(self, literals: Sequence[Claim], setting: Setting, prover: Prover) -> None:
        self.literals = dict(enumerate(literals))  # those that are left, by their places
        self._setting, self._prover = setting, prover
        self._known = Known(literals, setting.known)
        self._work = 0
        self._variables: tuple[Set[str], Set[str]] | None = None

    def drop(self, places: list[int]) -> list[int]:
        """Takes these literals out, and returns their places."""
        if places:
            for place in places:
                del self.literals[place]
            self._known, self._variables = Known(self.literals.values(), self._setting.known), None
        return places

    def idle_groups(self, places: Iterable[int]) -> dict[int, list[int]]:
        return {place: group for place in places if (group := self.idle_with(place))}

    def idle_with(self, place: int) -> list[int]:
        """The literals that can go together with this one; none if it must stay."""
        literal = self.literals[place]
        if not self._prover.might_hold(literal, self._known):
            return []
        shared, scarce = self._variables or self._sort_variables()
        names = literal.variables
        if (
            (scarce.isdisjoint(literal.binds) or self._bound().isdisjoint(scarce & literal.binds))
            and self._prover.might_hold(literal, self._known, names & shared)
            and self._can_go([place], names, names - shared)
        ):
            return [place]
        if not literal.has_predicate or literal.nots or self._work >= _MOST_WORK:
            return []
        for other in self.literals.values():
            if other.name != literal.name or other is literal or other.nots:
                continue
            if not (mapping := _mapping(literal, other)) or _told_apart(self._known.tests, mapping):
                continue
            for group in self._groups_moved(mapping, other):
                names = frozenset([name for at in group for name in self.literals[at].variables])
                outside = [each.variables for at, each in self.literals.items() if at not in group]
                if self._can_go(group, names, names.difference(self._setting.fixed, *outside)):
                    return group
        return []

    def _sort_variables(self) -> tuple[Set[str], Set[str]]:
        """The variables that are no one literal's own, and those of them that at most one gives a value."""
        seen: set[str] = set()
        shared, once, twice = set(self._setting.fixed), set(self._setting.bound), set(self._setting.bound)
        for each in self.literals.values():
            shared |= seen & each.variables
            seen |= each.variables
            twice |= once & each.binds
            once |= each.binds
        self._variables = shared, shared - twice
        return self._variables

    def _bound(self) -> set[str]:
        return bound_variables(self.literals.values(), self._setting.bound)

    def _can_go(self, places: list[int], names: Set[str], private: Set[str]) -> bool:
        """`names` are the variables of these literals, and `private` those that nothing else has."""
        others = self.literals.copy()
        group = tuple(map(others.pop, places))
        known = Known(others.values(), self._setting.known)
        if private or len(group) > 1:
            binding = {name: variable(name) for name in sorted(names - private)}
            follows = self._prover.follows(group, known, binding)
        else:
            follows = self._prover.holds(group[0], known)
        if not follows:
            return False
        if self._setting.counted and any(ANONYMOUS in subterms(each.atom) for each in group if not each.nots):
            return False
        return self._bound() - private <= bound_variables(others.values(), self._setting.bound)

    def _groups_moved(self, mapping: Binding, onto: Claim) -> Iterator[list[int]]:
        """Ever larger groups of the literals that would move along with these variables."""
        moved, size = set(mapping), 1
        while moved.isdisjoint(self._setting.fixed) and self._work < _MOST_WORK:
            self._work += len(self.literals)
            group = {at: each for at, each in self.literals.items() if not moved.isdisjoint(each.variables)}
            if len(group) <= size:
                return
            yield list(group)
            size = len(group)
            moved = {name for each in group.values() for name in each.variables}
            moved.difference_update(self._setting.fixed, onto.variables)


def _mapping(literal: Claim, other: Claim) -> Binding:
    """The values that turn one literal into the other; none unless only its own variables have to change."""
    binding: Binding = {}
    if not matches(literal.atom, other.atom, binding):
        return {}
    moved = {name: term for name, term in binding.items() if term.name != name}
    return moved if other.variables.isdisjoint(moved) else {}


def _told_apart(tests: Iterable[Term], binding: Binding) -> bool:
    """A short cut for the usual reason to repeat a predicate, as in p(X), p(Y), X != Y."""
    for test in tests:
        if test.name in ("!=", "<") and not binding.keys().isdisjoint(test.variables):
            left, right = test.arguments
            if substitute(left, binding) is substitute(right, binding):
                return True
    return False
