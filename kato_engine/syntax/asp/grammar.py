"""Runs a parsimonious grammar on one statement, or on one piece of it."""

import re
import sys
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from kato_engine.syntax.asp import builder, builder_gringo3, builder_k  # noqa: F401  (they register builders)
from kato_engine.syntax.asp.lexical import mask_strings
from kato_engine.syntax.problems import MOST_DEPTH, TOO_DEEP, Refused, check_length

# An atom, an aggregate and a pair that only groups may stand around a term of the full depth.
_MOST_BRACKETS = MOST_DEPTH + 5
_FRAMES_PER_BRACKET = 30
_SHALLOW = 10


class Failure(NamedTuple):
    position: int  # the furthest that the grammar got


@lru_cache(maxsize=4)  # a failure is asked for once more, to be explained
def run(files: tuple[str, ...], entry: str, text: str) -> Any:
    """What the builder of the rule `entry` makes of the text, or a Failure. Raises Refused past a limit."""
    from parsimonious.exceptions import ParseError

    check_length(text)
    if sum(map(text.count, "([{|")) > _SHALLOW:
        _make_room(text)
    try:
        return builder.build(_grammar(files)[entry].parse(text))
    except ParseError as error:
        return Failure(error.pos)
    except RecursionError:
        raise Refused(TOO_DEEP) from None


def _make_room(text: str) -> None:
    depth = deepest = 0
    for bracket in re.findall(r"[][(){}]", mask_strings(text)):
        depth += 1 if bracket in "([{" else -1
        deepest = max(deepest, depth)
    if deepest > _MOST_BRACKETS:
        raise Refused(TOO_DEEP)
    # Never lowered again, since another thread may be deep inside a term.
    if deepest + text.count("|") > _SHALLOW:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + _MOST_BRACKETS * _FRAMES_PER_BRACKET))


@cache
def _grammar(files: tuple[str, ...]) -> Any:
    from parsimonious.grammar import Grammar

    return Grammar("\n".join(Path(__file__).with_name(name).read_text(encoding="utf-8") for name in files))
