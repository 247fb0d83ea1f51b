"""Brings one clause into a plain form: no cut, no output, no disjunction, and patterns in their places."""

from collections.abc import Iterable, Set
from itertools import product
from math import prod
from typing import NamedTuple

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import CUT, IDENTICAL, Kind, Literal, Rule, Term
from kato_engine.rewrites.arithmetic import entails
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.program import Signature, signature_of
from kato_engine.rewrites.prolog.unification import with_equations_solved
from kato_engine.rewrites.walk import comparison, subterms, value_of
from kato_engine.syntax.prolog.goals import IF_THEN, NOT, OR, SOFT_IF_THEN, Construct, Goal, in_line, nested

MOST_BRANCHES = 12  # clauses that one may become

_PRINTS = {"write", "writeln", "print", "writeq", "write_canonical", "write_term", "writef", "format"}
_PRINTS |= {"nl", "tab", "put_char", "print_message", "portray_clause", "display", "flush_output", "debug"}
_TYPE_CHECKS = {"nonvar", "ground", "is_list", "integer", "number", "atom", "atomic", "compound", "must_be"}
_FAILS = (Term(Kind.BUILTIN, "fail"), Term(Kind.BUILTIN, "false"))
_TRUE = (Term(Kind.BUILTIN, "true"), Term(Kind.BUILTIN, "otherwise"))
_JUST_RUN = (IF_THEN, SOFT_IF_THEN, "once", "time")  # as logic, these are their goals one after the other
_STORES = frozenset(["assert", "asserta", "assertz", "retract", "retractall", "clause"])

_PLAIN = {"#=": "is", "=:=": "is", "#\\=": "=\\=", "#<": "<", "#=<": "<=", "#>": ">", "#>=": ">="}
_PLAIN |= {f"{name}#": plain for name, plain in _PLAIN.items()}
_OPPOSITES = {"<": ">=", ">": "<=", "is": "=\\=", "=": "\\=", IDENTICAL: "\\==", "@<": "@>=", "@>": "@=<"}
_OPPOSITES |= {other: one for one, other in _OPPOSITES.items()}
_AS_IN_ASP = {"<": "<", "<=": "<=", ">": ">", ">=": ">=", "=\\=": "!=", "#=": "="}
_EXACT = frozenset((Kind.OPERATION, name) for name in "+-*")

Removed = list[tuple[DisguiseKind, Literal]]


class Plain(NamedTuple):
    rules: list[Rule]  # none if the clause can never succeed
    removed: Removed  # the goals that are worth naming among those that were left out


def plain_clauses(rule: Rule, tracers: Set[Signature] = frozenset()) -> Plain:
    """`tracers` are the student's own predicates that only print."""
    if not rule.body:
        return Plain([*filter(None, [with_equations_solved(rule)])], [])
    removed: Removed = []
    goals = nested(rule.body)
    if _fails_at_once(goals):
        return Plain([], [])
    # A clause that does nothing but print, or check a type, is there for that.
    keep = {kind} if (kind := _sole_purpose(goals)) else set()
    bodies = _branches(_stripped(goals, tracers, keep, removed))
    rules = [with_equations_solved(Rule(rule.head, in_line(body))) for body in bodies]
    return Plain([*filter(None, rules)], removed)


def only_prints(rule: Rule) -> bool:
    return _sole_purpose(nested(rule.body)) is DisguiseKind.TRACE


def is_stored(construct: Construct) -> bool:
    """Whether the goals inside are clauses that are added or looked up, and not run."""
    return construct.frame.atom.name in _STORES


def _fails_at_once(goals: Iterable[Goal]) -> bool:
    first = next((goal for goal in goals if not isinstance(goal, Literal) or goal.atom not in _TRUE), None)
    return isinstance(first, Literal) and first.atom in _FAILS and not first.nots


def _sole_purpose(goals: Iterable[Goal]) -> DisguiseKind | None:
    """Whether the goals only print or only check types, apart from cuts and goals that always hold."""
    found = None
    for goal in goals:
        if isinstance(goal, Literal) and goal.atom is CUT:
            continue
        if (kind := _idle_kind(goal, frozenset())) is not DisguiseKind.REDUNDANT_LITERAL:
            if kind is None or found not in (None, kind):
                return None
            found = kind
    return found


def _idle_kind(goal: Goal, tracers: Set[Signature]) -> DisguiseKind | None:
    """Why a goal adds nothing to what its clause says; None if it does."""
    if not isinstance(goal, Literal):
        return None
    kind, name, arguments = goal.atom.kind, goal.atom.name, goal.atom.arguments
    if goal.nots == 1:
        return DisguiseKind.REDUNDANT_LITERAL if goal.atom in _FAILS else None
    if kind is Kind.SYMBOL:
        return DisguiseKind.TRACE if signature_of(goal) in tracers else None
    if kind is Kind.COMPARISON:
        return DisguiseKind.REDUNDANT_LITERAL if _always_holds(goal.atom) else None
    if name in _PRINTS:
        to_text = name == "format" and len(arguments) == 3 and arguments[0].arguments
        return None if to_text else DisguiseKind.TRACE
    if name in _TYPE_CHECKS:
        return DisguiseKind.TYPE_CHECK
    return DisguiseKind.REDUNDANT_LITERAL if goal.atom in _TRUE else None


@per_term
def _always_holds(test: Term) -> bool:
    left, right = test.arguments
    if test.name in ("=", IDENTICAL):
        return left == right or (test.name == "=" and Kind.ANONYMOUS in (left.kind, right.kind))
    operator = _AS_IN_ASP.get("#=" if test.name == "=:=" else test.name)
    # Only whole numbers and + - * mean the same in both languages.
    exact = all(
        term.is_variable or value_of(term) is not None or (term.kind, term.name) in _EXACT
        for side in test.arguments
        for term in subterms(side)
    )
    return bool(operator and exact and entails((), comparison(left, operator, right)))


def _stripped(
    goals: Iterable[Goal], tracers: Set[Signature], keep: Set[DisguiseKind], removed: Removed
) -> tuple[Goal, ...]:
    """The goals without those that say nothing, and with one spelling for each comparison."""
    kept: list[Goal] = []
    for goal in goals:
        if isinstance(goal, Literal):
            if (kind := _idle_kind(goal, tracers)) and kind not in keep:
                removed.append((kind, goal))
            elif goal.atom != CUT:
                kept.append(_respelled(goal))
        elif is_stored(goal):
            kept.append(goal)
        else:
            kept += _stripped_construct(goal, tracers, keep, removed)
    return tuple(kept)


def _stripped_construct(
    construct: Construct, tracers: Set[Signature], keep: Set[DisguiseKind], removed: Removed
) -> Iterable[Goal]:
    name = construct.frame.atom.name
    just_run = name in _JUST_RUN or (name == "call" and len(construct.frame.atom.arguments) == 1)
    # In a test, or in a goal that is passed on, a check of a type is what the goal is about.
    tests = {*keep, DisguiseKind.TYPE_CHECK}
    groups = tuple(
        _stripped(group, tracers, keep if at and just_run else tests, removed)
        for at, group in enumerate(construct.groups)
    )
    if just_run:
        return [goal for group in groups for goal in group]
    if name == NOT and len(groups[0]) == 1 and isinstance(only := groups[0][0], Literal):
        return [_respelled(only._replace(nots=1 + only.nots % 2))]
    if name == OR:
        groups = tuple(group for group in groups if not _fails_at_once(group)) or groups[:1]
        return groups[0] if len(groups) == 1 else [Construct(construct.frame, groups)] if any(groups) else []
    if all(groups):
        return [Construct(construct.frame, groups)]
    return [] if name in ("forall", "ignore") and not groups[-1] else [construct]


def _respelled(goal: Literal) -> Literal:
    """Turns X #= Y into X is Y, and `\\+ X < Y` into X >= Y."""
    if goal.atom.kind is not Kind.COMPARISON:
        return goal._replace(atom=_FAILS[0]) if goal.atom in _FAILS else goal
    name, (left, right), nots = _PLAIN.get(goal.atom.name, goal.atom.name), goal.atom.arguments, goal.nots
    if nots == 1 and name in _OPPOSITES:
        name, nots = _OPPOSITES[name], 0
    # The two sides of #= may stand in either order, and those of `is` may not.
    return Literal(comparison(left, "#=" if name == "is" else name, right), nots, False, goal.span)


def _branches(goals: tuple[Goal, ...]) -> list[tuple[Goal, ...]]:
    """One conjunction for each way through the disjunctions, unless there are too many."""
    if Construct not in map(type, goals):
        return [goals]
    options = [
        [branch for group in goal.groups for branch in _branches(group)]
        if isinstance(goal, Construct) and goal.frame.atom.name == OR
        else [(goal,)]
        for goal in goals
    ]
    if prod(map(len, options)) > MOST_BRANCHES:
        return [goals]
    return [tuple([goal for part in choice for goal in part]) for choice in product(*options)]
