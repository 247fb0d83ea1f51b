"""The limits and the causes of failure that all readers share."""

import re

from kato_engine.model.rules import Problem, Span
from kato_engine.syntax.lines import Lines

MOST_DEPTH = 100  # later steps recurse over terms
MOST_CHARACTERS = 100_000  # the parser keeps about a kilobyte for each
MOST_FAILURES = 5000  # a file that is no program must not cost minutes
CHARACTERS_PER_FAILURE = 40  # a long broken statement counts several times

TOO_DEEP = f"a term is nested more than {MOST_DEPTH} deep"
TOO_LONG = f"the statement is longer than {MOST_CHARACTERS:,} characters"
GAVE_UP = "too much of this file is broken, so the rest was not read"
MISSING_STOP = "the full stop is missing"
NOT_CODE = "this is text or solver output, not a rule"
OPEN_COMMENT = "the block comment is not closed"
CONFLICT_MARKER = "this is one of Git's conflict markers, left by a merge that was not finished"

_OUTER_MARKER = re.compile(r"^(?:<{7}|>{7})(?: |\r?$)", re.MULTILINE)
_MARKER = re.compile(r"^(?:(?:<{7}|>{7}|\|{7})(?: [^\n]*+|(?=\r?$))|={7}(?=[ \t\r]*+$))", re.MULTILINE)


class Refused(Exception):
    """A statement that cannot be read; the message says why."""


def check_length(text: str) -> None:
    """Refuses a statement that is too long. Blanked comments and layout do not count."""
    if len(text) > MOST_CHARACTERS and len(text) - sum(map(text.count, " \t\r\n")) > MOST_CHARACTERS:
        raise Refused(TOO_LONG)


def without_conflict_markers(code: str, path: str) -> tuple[str, list[Problem]]:
    """Blanks Git's conflict markers and gives a problem for each, so that both versions are read."""
    if ("<<<<<<<" not in code and ">>>>>>>" not in code) or not _OUTER_MARKER.search(code):
        return code, []
    lines = Lines(code)
    problems = [
        Problem(path, lines.at(found.start()), CONFLICT_MARKER, Span(found.start(), found.start() + length))
        for found in _MARKER.finditer(code)
        if (length := len(found[0].rstrip()))
    ]
    return _MARKER.sub(lambda found: " " * len(found[0]), code), problems[:MOST_FAILURES]
