"""Finds where a statement ends, in text whose comments are blanked."""

import re
from functools import cache

from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.lexical import STRING
from kato_engine.syntax.asp.sections import HEADER

_BRACES = r"\{(?>(?:[^{}]++|\{(?>(?:[^{}]++|\{[^{}]*+\})*)\})*)\}"
# Theory operators may hold dots. Any other dot ends the statement even inside a bracket, so that a
# bracket left open costs one statement. 1.5 is kept whole, to be reported as one mistake.
_SKIPPED = (
    rf"{STRING}|\.\.++|&\s*+\w++\s*+(?:\([^{{}}.&]*+)?{_BRACES}(?:[^.{{}}]*+\.(?=[<>=!?*+/^|]))*+"
    rf"|#theory\s++\w++\s*+{_BRACES}"
    r"|\.(?<=[0-9]\.)[0-9]++(?!\s*+[{<#=])"
)
_TAKES_TAIL = re.compile(r":~|#(?:heuristic|external|const)\b")
# A bracket that is not closed takes the rest of its line.
_TAIL = re.compile(rf'\s*+\[(?:(?>(?:[^][."]++|{STRING}|\.\.|\[[^][]*+\])*)\]|[^][\n.]*+)')


class Splitter:
    def __init__(self, code: str, dialect: AspDialect) -> None:
        self._code = code
        self._search = _stops(dialect.queries, dialect.sections).search
        self._tails = "[" in code

    def end(self, start: int, past_queries: bool = False) -> int:
        """The end of the stretch from `start` to the next full stop, query mark or section header."""
        code = self._code
        position = start
        while stop := self._search(code, position):
            position = stop.end()
            if stop.lastgroup == "header":
                return stop.start()
            if stop.lastgroup == "stop":
                return position if not self._tails else self._after_tail(start, position)
            if stop.lastgroup == "query" and not past_queries:
                return position
        return len(code)

    def _after_tail(self, start: int, position: int) -> int:
        if _TAKES_TAIL.search(self._code, start, position) and (tail := _TAIL.match(self._code, position)):
            # In gringo 3 a statement may start with a bracket.
            is_constant = (
                self._code.startswith("#const", start) and self._code.find(":~", start, position) < 0
            )
            if not is_constant or tail[0].strip("[] \t\r\n") in ("default", "override"):
                return tail.end()
        return position


@cache
def _stops(queries: bool, sections: bool) -> re.Pattern[str]:
    """The pattern for what ends a statement. Its groups are empty, so each branch starts with a literal."""
    pattern = rf"{_SKIPPED}|\.(?P<stop>)"
    if sections:
        pattern += rf"|\?(?:\s*+\([^()]*+\))?(?:[ \t]*+\.)?(?P<query>)|\n[ \t]*+(?={HEADER})(?P<header>)"
    elif queries:
        pattern += r"|\?(?=[ \t\r]*+(?:\n|\Z))(?P<query>)"
    return re.compile(pattern)
