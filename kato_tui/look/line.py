"""A line of the screen. Every text enters through `add`, which makes it safe; none is read as markup."""

import re
from collections.abc import Iterable
from typing import Self

from rich.cells import cell_len, chop_cells, set_cell_size

from kato_tui.safe_text import visible

_WORDS = re.compile(r" *[^ ]+| +")


class Line:
    """Pieces of text, each with its roles: names from `look.styles`, separated by spaces."""

    __slots__ = ("pieces", "width")

    def __init__(self, text: str = "", roles: str = "") -> None:
        self.pieces: list[tuple[str, str]] = []
        self.width = 0
        self.add(text, roles)

    def __str__(self) -> str:
        return "".join(text for text, _ in self.pieces)

    def add(self, text: str, roles: str = "") -> Self:
        if text:
            self._append(visible(text), roles)
        return self

    def _append(self, text: str, roles: str) -> None:
        self.pieces.append((text, roles))
        self.width += len(text) if text.isascii() else cell_len(text)

    def __add__(self, other: "Line") -> "Line":
        line = Line()
        line.pieces, line.width = self.pieces + other.pieces, self.width + other.width
        return line

    def on(self, role: str) -> "Line":
        """Gives the line with one more role, such as a background, beneath those that it has."""
        line = Line()
        line.pieces, line.width = [(text, f"{role} {roles}") for text, roles in self.pieces], self.width
        return line

    def cut(self, start: int, end: int) -> "Line":
        line, left = Line(), 0
        for text, roles in self.pieces:
            right = left + cell_len(text)
            if right > start and left < end:
                if right > end:
                    text = set_cell_size(text, end - left)
                if left < start:
                    kept = min(right, end) - start
                    text = set_cell_size(text[::-1], kept)[::-1]
                line._append(text, roles)
            left = right
        return line

    def fit(self, width: int, fill: str = " ", roles: str = "") -> "Line":
        """Pads or cuts the line to exactly this width. An ellipsis shows where something was left off."""
        if self.width <= width:
            return self + Line(fill * (width - self.width), roles)
        return self.cut(0, width - 1).add("…", "muted") if width > 0 else Line()

    def right(self, width: int) -> "Line":
        return Line(" " * (width - self.width)) + self if self.width < width else self.fit(width)

    def wrap(self, width: int, indent: int = 0) -> list["Line"]:
        if self.width <= width:
            return [self]
        indent = min(indent, width // 2)
        lines = [Line()]
        for text, roles in self.pieces:
            for word in _WORDS.findall(text):
                if lines[-1].width + cell_len(word) <= width:
                    lines[-1]._append(word, roles)
                    continue
                for part in chop_cells(word.lstrip(" "), max(width - indent, 2)):
                    if not str(lines[-1]).strip():
                        lines.pop()
                    lines.append(Line(" " * indent).add(part, roles))
        return lines


def joined(parts: Iterable[Line], gap: str = "  ") -> Line:
    line = Line()
    for part in parts:
        if part.width:
            if line.width:
                line.pieces.append((gap, ""))
                line.width += len(gap)
            line.pieces += part.pieces
            line.width += part.width
    return line


def spread(left: Line, right: Line, width: int) -> Line:
    """Puts two parts at the ends of one line, and cuts the left one if both do not fit."""
    return (left.fit(max(width - right.width, 0)) + right).fit(width)


def flow(parts: Iterable[Line], width: int, gap: str = "  ") -> list[Line]:
    """As many parts on each line as fit, breaking one only if it is wider than a line."""
    lines: list[Line] = []
    for part in parts:
        if lines and lines[-1].width + len(gap) + part.width <= width:
            lines[-1] = joined((lines[-1], part), gap)
        else:
            lines += part.wrap(width)
    return lines


def filled(lines: list[Line], height: int) -> list[Line]:
    return lines[: max(height, 0)] + [Line()] * (height - len(lines))
