"""Prolog's tokens and comments, and where a clause ends."""

import re
from collections.abc import Iterator
from typing import NamedTuple

SYMBOL_CHARACTER = r"[-+*/\\^<>=~:.?@#&$]"
WORD = r"[^\W\d][\w\u0300-\u036f]*+"
ESCAPE = r"\\(?:x[0-9a-fA-F]{1,8}+\\?|[0-7]{1,8}+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\r\n|[\s\S])"
_CHARACTER = rf"(?:''|{ESCAPE}|[^\n])"  # what follows 0'
NUMBER = (
    rf"0'{_CHARACTER}|0x[0-9a-fA-F]{{1,999}}|0o[0-7]{{1,999}}|0b[01]{{1,999}}|[0-9]{{1,2}}'[0-9a-zA-Z]{{1,999}}"
    r"|[0-9]++(?:_[0-9]++| [0-9]{3}(?![0-9]))*+"
    r"(?:r[0-9]++|(?:\.[0-9]++(?:Inf|NaN)?)?(?:[eE][-+]?[0-9]++)?)"
)


def _quoted(quote: str) -> str:
    """Quoted text may span lines, but a quote that was left open must not swallow the clauses after it.

    So text over several lines has to end like an argument, and cannot hold the start of a clause.
    """
    inside = rf"[^{quote}\\\n]++|{quote}{quote}|{ESCAPE}"
    line_end = r"\n(?![a-z]\w*+(?:\([^\n]*\)\s*+(?:\.|:-|-->)|\s*+(?::-|-->)))"
    opener = rf"{quote}(?<!\\{quote})"  # or a line of \" would be searched to its end again and again
    return rf"{opener}(?>(?:{inside})*)(?:{quote}|(?>(?:{inside}|{line_end})*){quote}(?=\s*+[],)|.}}-]))"


QUOTED_ATOM = _quoted("'")
STRING = _quoted('"') + "|" + _quoted("`")
# All that may hold a % or a full stop. The quote of 0'c or 16'FF opens nothing.
QUOTED = rf"'(?<=0')(?<!\w0'){_CHARACTER}|'(?<=[0-9]')|{QUOTED_ATOM}|{STRING}"

_OPENER = re.compile(rf"{QUOTED}|%|/\*")
_BLOCK_MARK = re.compile(r"/\*|\*/")
_MOST_FAILED_SEARCHES = 8
# A full stop ends a clause before white space. Datalog's p(1).p(2). is let through as well.
_STOP = re.compile(
    rf"{QUOTED}|\.(?<!{SYMBOL_CHARACTER}\.)(?:(?!\S)(?P<stop>)|(?<=\)\.)(?=[a-z])(?P<cramped>))"
)
_DICT_CALL = re.compile(r"(?:\b[A-Z_]\w*+|\})\.[a-z]")


class CommentPlace(NamedTuple):
    start: int
    end: int
    block: bool
    unclosed: bool = False


def comments(text: str) -> Iterator[CommentPlace]:
    """Finds the comments. A block comment that is never closed takes only its own line."""
    position = failed_searches = 0
    last_closer = text.rfind("*/")
    if text.lstrip("\ufeff").startswith("#!"):
        position = _line_end(text, 0)
        yield CommentPlace(text.index("#"), position, block=False)
    while found := _OPENER.search(text, position):
        start, position = found.span()
        if found[0] == "/*" and position <= last_closer:
            # SWI-Prolog nests block comments, and GNU Prolog does not.
            end = _nested_end(text, start) if failed_searches < _MOST_FAILED_SEARCHES else None
            failed_searches += end is None
            position = end or text.index("*/", position) + 2
            yield CommentPlace(start, position, block=True)
        elif found[0] in ("%", "/*"):
            position = _line_end(text, start)
            yield CommentPlace(start, position, block=False, unclosed=found[0] == "/*")


def blank(text: str, places: list[CommentPlace]) -> str:
    """The text with spaces in place of its comments, so that offsets and lines hold."""
    pieces: list[str] = []
    position = 0
    for start, end, _, _ in places:
        pieces += (text[position:start], "\n".join([" " * len(line) for line in text[start:end].split("\n")]))
        position = end
    return "".join([*pieces, text[position:]]).replace("\ufeff", " ")


def clause_end(code: str, start: int) -> int:
    """The offset after the next full stop, or the end of a text whose comments are blanked."""
    position = start
    calls_dict = False
    while found := _STOP.search(code, position):
        position = found.end()
        if found.lastgroup == "cramped":
            calls_dict = calls_dict or _DICT_CALL.search(code, start, position) is not None
        if found.lastgroup == "stop" or (found.lastgroup == "cramped" and not calls_dict):
            return position
    return len(code)


def _nested_end(text: str, start: int) -> int | None:
    depth = 0
    for mark in _BLOCK_MARK.finditer(text, start):
        depth += 1 if mark[0] == "/*" else -1
        if not depth:
            return mark.end()
    return None


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end
