"""Finds comments and scripts and blanks them, so that statements keep their offsets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

# In clingo 6's f"{g("a")}" the braces may hold strings.
_FORMATTED = r'(?<=f")(?<!\wf")(?:[^"\\\n{]|\\.|\{\{|\{(?:[^{}"\n]|"[^"\n]*+")*+\})*+"'
# The last form is DLV's, where a backslash escapes nothing. No string opens after a backslash, or a
# line of \" would be searched to its end again and again. A quote before a word opens the next string,
# so it does not close one that was left open.
STRING = rf'"(?<!\\")(?:{_FORMATTED}|' r'[^"\\\n]*+(?:\\.[^"\\\n]*+){0,9999}"(?![\w"\\])|[^"\n]*+"(?!\w))'
WORD = r"[\w'\u0300-\u036f]++"

_STRING = re.compile(STRING)
_OPENER = re.compile(rf"{STRING}|%|#!|#script\s*+\(\s*+\w++|#begin_lua\b")
_BLOCK_MARK = re.compile(r"%\*|\*%|%[^\n]*+")
_SCRIPT_END = re.compile(r"#end(?:_lua)?\b(?:\s*+\.)?")
_BANNER = re.compile(r"%\*[*(%=-]|[^\n]*\*%")
_MOST_FAILED_SEARCHES = 8


class Aside(NamedTuple):
    """A stretch of text that holds no statement."""

    kind: str  # "line", "block" or "script"
    start: int
    end: int
    unclosed: bool = False


def line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def mask_strings(text: str) -> str:
    """Masks the inside of strings, so that nothing there passes for syntax. The length stays."""
    return _STRING.sub(lambda found: f'"{"_" * (len(found[0]) - 2)}"', text) if '"' in text else text


def blank(text: str, stretches: list[Aside]) -> str:
    pieces = []
    position = 0
    for kind, start, end, _ in stretches:
        pieces.append(text[position:start])
        if kind == "line":
            pieces.append(" " * (end - start))
        else:
            pieces.append("\n".join(" " * len(line) for line in text[start:end].split("\n")))
        position = end
    pieces.append(text[position:])
    return "".join(pieces).replace("\ufeff", " ")


def asides(text: str, block_comments: bool = True) -> Iterator[Aside]:
    """Finds the comments and scripts. One that is never closed takes only its own line.

    A dialect without block comments still honours one that spans lines, since its author meant it.
    """
    if "%" not in text and "#" not in text:
        return
    blocks = _Blocks(text)
    scripts_end = True
    position = 0
    while found := _OPENER.search(text, position):
        start, position = found.span()
        if found[0][0] == '"':
            continue
        if found[0] not in ("%", "#!"):
            closer = _SCRIPT_END.search(text, position) if scripts_end else None
            scripts_end = closer is not None
            position = closer.end() if closer else line_end(text, start)
            yield Aside("script", start, position, unclosed=closer is None)
            continue
        opens = text.startswith("%*", start)
        end = blocks.end(start) if opens else None
        if end is not None and (block_comments or text.find("\n", start, end) >= 0):
            position = end
            yield Aside("block", start, end)
        else:
            position = line_end(text, start)
            unclosed = opens and block_comments and not _BANNER.match(text, start)
            yield Aside("line", start, position, unclosed)


class _Blocks:
    """Finds the ends of block comments. They nest, and inside one a lone % hides the rest of its line."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._last = text.rfind("*%")
        self._unclosed: set[int] = set()
        self._failed_searches = 0

    def end(self, start: int) -> int | None:
        if start >= self._last or start in self._unclosed:
            return None
        gave_up = self._failed_searches >= _MOST_FAILED_SEARCHES
        opened: list[int] = []
        for mark in _BLOCK_MARK.finditer(self._text, start):
            if mark[0] == "%*":
                if gave_up and opened:
                    return None
                opened.append(mark.start())
            elif mark[0] == "*%":
                opened.pop()
                if not opened:
                    return mark.end()
            elif gave_up:
                return None
        self._unclosed.update(opened)
        self._failed_searches += 1
        return None
