"""Runs the grammar on the skeleton of one bracket, and turns the result into steps that build its terms.

The skeleton keeps only whether each token is a term or an operator. A whole class has a few hundred different
ones, so the grammar runs once for each and not once for each clause.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from kato_engine.syntax.prolog.operators import INFIX, POSTFIX, PREFIX, roles_in

TERM = "t"
_BRACKETS = {"clause": ("", "."), "group": "()", "arguments": "()", "braces": "{}", "list": "[]"}
_LETTERS = {
    (PREFIX,): "p",
    (INFIX,): "i",
    (POSTFIX,): "s",
    (INFIX, PREFIX): "b",
    (INFIX, POSTFIX): "c",
    (POSTFIX, PREFIX): "d",
    (INFIX, POSTFIX, PREFIX): "e",
}
_PUNCTUATION = {"comma": ("xfy", 1000), "bar": ("xfy", 1105)}
_ROLES = ("primary", PREFIX, INFIX, POSTFIX, "tail", *_PUNCTUATION)
_HIGHEST_ARGUMENT = 999
_LONGEST_CACHED = 400

Skeleton = tuple[str, ...]  # for each token TERM, a comma, a bar, or an operator's roles


class Plan(NamedTuple):
    """Each step takes a token, applies it to as many of the last results, and leaves one result."""

    steps: tuple[tuple[int, int], ...]  # (the token's index, the number of its operands)
    has_tail: bool
    plain: bool  # whether every other token is a result as it stands


class Failure(NamedTuple):
    token: int  # the index of the one that does not fit; past the last where one is missing
    clashes_with: int | None = None


class _Waiting(NamedTuple):
    """An operator whose right operand is not complete yet."""

    token: int
    operands: int
    priority: int
    most_on_right: int


def plan_for(entry: str, skeleton: Skeleton) -> Plan | Failure:
    """How to read a skeleton as the grammar rule `entry`."""
    return (_cached_plan if len(skeleton) <= _LONGEST_CACHED else _plan)(entry, skeleton)


def _plan(entry: str, skeleton: Skeleton) -> Plan | Failure:
    from parsimonious.exceptions import ParseError

    opener, closer = tuple(_BRACKETS[entry])
    try:
        tree = _grammar()[entry].parse(opener + "".join(map(_letter, skeleton)) + closer)
    except ParseError as error:
        return Failure(error.pos - len(opener))
    roles = {position - len(opener): role for position, role in _roles(tree)}
    return _by_priority(skeleton, roles)


_cached_plan = lru_cache(maxsize=1 << 13)(_plan)


@cache
def _letter(token: str) -> str:
    return token if len(token) == 1 else _LETTERS[tuple(sorted(roles_in(token)))]


def _roles(node: Any) -> Iterator[tuple[int, str]]:
    if node.expr_name in _ROLES:
        yield node.start, node.expr_name
    for child in node.children:
        yield from _roles(child)


def _by_priority(skeleton: Skeleton, roles: dict[int, str]) -> Plan | Failure:
    """Orders the steps by the shunting-yard method. A run of commas becomes one step."""
    steps: list[tuple[int, int]] = []
    waiting: list[_Waiting] = []

    def finish(up_to: int) -> None:
        while waiting and waiting[-1].priority <= up_to:
            steps.append(waiting.pop()[:2])

    for index, token in enumerate(skeleton):
        role = roles.get(index)
        if role == "primary":
            steps.append((index, 0))
            continue
        if role is None or role == "tail":  # between two arguments or elements
            finish(1200)
            continue
        type_, priority = _PUNCTUATION.get(role) or roles_in(token)[role]
        if role != PREFIX:
            finish(priority - (type_[0] == "x"))
        # Some systems take X = \+ a, so only a prefix operator such as :- has to fit.
        if (
            waiting
            and priority > waiting[-1].most_on_right
            and (role != PREFIX or priority > _HIGHEST_ARGUMENT)
        ):
            return Failure(index, waiting[-1].token)
        if role == POSTFIX:
            steps.append((index, 1))
        elif role == "comma" and waiting and skeleton[waiting[-1].token] == ",":
            waiting[-1] = waiting[-1]._replace(operands=waiting[-1].operands + 1)
        else:
            waiting.append(
                _Waiting(index, 1 if role == PREFIX else 2, priority, priority - (type_[-1] == "x"))
            )
    finish(1200)
    return Plan(tuple(steps), "tail" in roles.values(), plain=not any(operands for _, operands in steps))


@cache
def _grammar() -> Any:
    from parsimonious.grammar import Grammar

    return Grammar(Path(__file__).with_name("prolog.peg").read_text(encoding="utf-8"))
