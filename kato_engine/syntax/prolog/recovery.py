"""Finds where a clause may start inside a stretch that could not be read."""

import re

from kato_engine.syntax.prolog.lexical import QUOTED

_MOST_TRIES = 30
_LONGEST_RECOVERED = 20_000

_QUOTED = re.compile(QUOTED)
_NECK = re.compile(r":-|-->|\?-")
_LINE_START = re.compile(r"\n([ \t]*+)(?=[a-z']|[:?]-)")
_GOES_ON = (",", ";", ":-", "->", "(", "[", "|", "\\+", "=", "+", " is")


def restarts(text: str, indent: int) -> list[int]:
    """Offsets at which the last clause of the stretch may start, the likeliest first.

    The last goals of a broken clause must not pass for a fact, so a start without a neck needs a reason.
    """
    code = _QUOTED.sub(lambda found: "'" * len(found[0]), text)
    necks = [found.start() for found in _NECK.finditer(code)]
    # What follows a restart is one clause, so it holds at most one neck.
    earliest = max(necks[-2] if len(necks) > 1 else 0, len(code) - _LONGEST_RECOVERED)
    lines = list(_LINE_START.finditer(code, earliest))
    # The last first: a comma may join the end of the broken clause to the next head.
    heads = [line.end() for line in reversed(lines) if necks and line.end() <= necks[-1]]
    facts = []
    if lines and not (necks and lines[-1].end() <= necks[-1]):
        for line in lines[-_MOST_TRIES:]:
            before = code[max(0, line.start() - 200) : line.start()].rstrip()
            is_level = len(line[1]) <= indent and (not necks or line.end() > necks[-1])
            if is_level and not before.endswith(_GOES_ON) and not _is_goal_line(code, line, necks):
                facts.append(line.end())
    return [*heads[:_MOST_TRIES], *facts]


def _is_goal_line(code: str, line: re.Match[str], necks: list[int]) -> bool:
    """Whether the line stands directly under a goal that is indented like it, so that a comma is missing."""
    start = code.rfind("\n", 0, line.start()) + 1
    above = code[start : line.start()]
    in_body = bool(necks) and necks[-1] < start
    return in_body and bool(above.strip()) and len(above) - len(above.lstrip()) == len(line[1])
