"""Fits the lines of a program into a pane, so that its goals and their nesting stay easy to see."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rich.cells import cell_len

from kato_tui.safe_text import visible

_NARROW = 60  # in a pane of fewer cells, indentation as typed leaves too little room for the code
_STEP = 2  # cells for each level of indentation there
_HANGING_IN_BRACKET = 4
_RULER = re.compile(r"[%/*\s]*?([^\w\s])\1{9,}+[%/*\s]*+")
_PLACE_TO_BREAK = re.compile(r"(?P<goal>(?:[,;]|:-|->)[ \t]*+)|(?P<space>[ \t]++)|(?P<opens>[([{])|[])}]")


class Piece(NamedTuple):
    """The part of a line that one row shows, and the cells in front of it."""

    start: int
    end: int
    indent: int


def shortens_indentation(text: str, width: int) -> bool:
    """Whether a file is shown with two cells for each level of indentation, in place of what was typed."""
    return width < _NARROW and re.search(rf"(?m)^(?![ \t]*+%)[^\n]{{{width}}}[ \t]*+\S", text) is not None


def wrapped(text: str, start: int, end: int, width: int, shorten: bool) -> Iterator[list[Piece]]:
    """The pieces of each line from `start` to `end`."""
    levels = [0]  # the typed indentation of the lines that the current one stands under
    for line in text[start:end].split("\n"):
        code = line.strip(" \t")
        if code == line and len(line) <= width and line.isascii() and line.isprintable():  # such as a fact
            yield [Piece(start, start + len(line), 0)]
            start, levels = start + len(line) + 1, [0] if line else levels
            continue
        margin = len(line) - len(line.lstrip(" \t")) if code else 0
        indent = cell_len(visible(line[:margin])) if margin else 0
        if shorten and code:
            levels = [*(level for level in levels if level < indent), indent]
            indent = min(indent, _STEP * (len(levels) - 1), width // 3)
        first, last = start + margin, start + margin + len(code)
        if _room(text, first, last, width - indent) == last:
            yield [Piece(first, last, indent)]
        else:
            yield list(_pieces(text, first, last, width, min(indent, width // 3)))
        start += len(line) + 1


def _pieces(text: str, start: int, end: int, width: int, indent: int) -> Iterator[Piece]:
    """Breaks one line. A ruler such as %===== is cut off, since its rest says nothing."""
    if _RULER.fullmatch(text, start, end):
        yield Piece(start, _room(text, start, end, width - indent), indent)
        return
    is_comment = text.startswith(("%", "/*", "* "), start)
    own, depth = indent, -(text[start] == "(")  # a bracket that starts a line groups goals
    while (limit := _room(text, start, end, max(width - own, 1))) < end:
        if is_comment:
            limit = text.rfind(" ", start + (limit - start) // 3, limit + 1) + 1 or limit
        else:
            limit, depth = _best_break(text, start, limit, depth)
        yield Piece(start, start + len(text[start:limit].rstrip(" \t")), own)
        # The next goal stands under the first; the rest of a goal hangs further in.
        is_comment = is_comment or "%" in text[start:limit]
        is_next_goal = depth <= 0 and not is_comment and text[start:limit].rstrip().endswith((",", ";"))
        hanging = _HANGING_IN_BRACKET if depth > 0 else 0 if is_next_goal and indent else _STEP
        own, start = min(indent + hanging, width // 2), limit
        while start < end and text[start] in " \t":
            start += 1
        if start == end:
            return
    yield Piece(start, end, own)


def _best_break(text: str, start: int, limit: int, depth: int) -> tuple[int, int]:
    """The last place up to `limit` that lies in the fewest brackets, and their number.

    A comma is better than a space, and that than an opening bracket. Only a whole goal may leave a row short.
    """
    places = []
    for found in _PLACE_TO_BREAK.finditer(text, start, limit + (text[limit] in " \t")):
        sort = found.lastgroup
        depth += (sort == "opens") - (sort is None)
        ends_goal = sort == "goal" and depth <= 0 and (found[0][0] != "," or text[found.start() - 1] == ")")
        if sort and found.start() > start and (ends_goal or found.end() > start + (limit - start) // 3):
            cost = max(depth, 0) + {"goal": 0, "space": 1.5, "opens": 2}[sort]
            places.append((cost, -found.end(), depth))
    _, place, depth = min(places, default=(0, -limit, depth))
    return -place, depth


def _room(text: str, start: int, end: int, width: int) -> int:
    """Where the text that fits into `width` cells ends."""
    head = text[start : min(end, start + max(width, 0))]
    if head.isascii() and head.isprintable():
        return start + len(head)
    for count, character in enumerate(head):
        width -= cell_len(visible(character))
        if width < 0:
            return start + max(count, 1)
    return start + len(head)
