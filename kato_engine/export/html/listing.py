"""Cuts source text into lines of marked pieces, for a template to escape and style."""

import re
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import IntFlag, auto
from functools import cache
from itertools import groupby
from typing import NamedTuple

from kato_engine.model.report import MatchedRule
from kato_engine.model.rules import Span
from kato_engine.model.submissions import SourceFile
from kato_engine.names.redaction import WITHHELD

NAME = re.compile(r"[A-Za-z_][\w']*")
_LONG_RUN = re.compile(r"\S{32,}")
_UNBROKEN = re.compile(rf"(?:{WITHHELD}+|[^,;(]){{1,28}}[,;(]*")


class Mark(IntFlag):
    """How a piece of text is highlighted. Each member is a class in style.css."""

    SAME = auto()
    PARTLY = auto()
    DIFFERS = auto()
    RENAMED = auto()
    COMMENT = auto()
    STARTER = auto()
    UNPARSED = auto()


class Piece(NamedTuple):
    text: str
    style: str


@dataclass
class Line:
    number: int
    pieces: list[Piece]
    matches: list[int] = field(default_factory=list)  # the numbers of those that start here

    def with_breaks(self) -> Iterator[Piece | None]:
        """Gives the pieces, with None wherever a long run without spaces may be wrapped.

        WeasyPrint lets such a run leave its column if a part of it is marked.
        """
        whole = "".join(piece.text for piece in self.pieces)
        runs = _LONG_RUN.finditer(whole)
        breaks = deque(part.end() for run in runs for part in _UNBROKEN.finditer(whole, *run.span()))
        start = 0
        for text, style in self.pieces:
            end = start + len(text)
            while breaks and breaks[0] <= end:
                yield Piece(whole[start : breaks[0]], style)
                yield None
                start = breaks.popleft()
            if start < end:
                yield Piece(whole[start:end], style)
            start = end


class MarkedText:
    def __init__(self, text: str, offset: int = 0) -> None:
        self._text = text
        self._offset = offset
        self._marks = [0] * len(text)

    def mark(self, spans: Iterable[Span], mark: Mark, *, alone: bool = False) -> None:
        bit = int(mark)
        for start, end in spans:
            part = slice(max(0, start - self._offset), max(0, end - self._offset))
            self._marks[part] = [bit if alone else bits | bit for bits in self._marks[part]]

    def lines(self, first_number: int = 1) -> list[Line]:
        lines, start = [], 0
        for number, text in enumerate(self._text.removesuffix("\n").split("\n"), first_number):
            pieces = []
            for bits, run in groupby(self._marks[start : start + len(text)]):
                end = start + len(list(run))
                pieces.append(Piece(self._text[start:end], _style(bits)))
                start = end
            lines.append(Line(number, pieces))
            start += 1
        return lines


@cache
def _style(bits: int) -> str:
    return " ".join(str(mark.name).lower() for mark in Mark if bits & mark)


def file_listing(file: SourceFile, text: str, matched: Iterable[tuple[int, MatchedRule, bool]]) -> list[Line]:
    """Gives a file's lines with its matches highlighted.

    `matched` holds each match's number, its rule in this file, and whether the match is full.
    """
    marked = MarkedText(text)
    starts: dict[int, list[int]] = {}
    full_rules = set()
    for number, rule, full in sorted(matched, key=lambda match: not match[2]):
        starts.setdefault(rule.line, []).append(number)
        if full:
            full_rules.add(rule.span)
        if full or rule.span not in full_rules:
            marked.mark([rule.span], Mark.SAME if full else Mark.PARTLY)
    handed_out = [part.span for parts in (file.statements, file.directives) for part in parts if part.starter]
    marked.mark(handed_out, Mark.STARTER)
    marked.mark((problem.span for problem in file.problems), Mark.UNPARSED)
    marked.mark((comment.span for comment in file.comments), Mark.COMMENT, alone=True)
    marked.mark((comment.span for comment in file.comments if comment.starter), Mark.STARTER, alone=True)
    lines = marked.lines()
    for line in lines:
        line.matches = starts.get(line.number, [])
    # Empty lines would take a third of the paper, and the numbers show where they were.
    return [line for line in lines if line.matches or any(piece.text.strip() for piece in line.pieces)]


def rule_listing(
    file: SourceFile, text: str, span: Span, renamed: Collection[str] = (), differing: Iterable[Span] = ()
) -> list[Line]:
    """Lists one rule as it was typed. `text` is the file's text as this reader may see it."""
    start, end = span
    marked = MarkedText(text[start:end], start)
    names = NAME.finditer(file.text, start, end)
    marked.mark((Span(*name.span()) for name in names if name[0] in renamed), Mark.RENAMED)
    marked.mark(differing, Mark.DIFFERS, alone=True)
    inside = (comment.span for comment in file.comments if start < comment.span.start < end)
    marked.mark(inside, Mark.COMMENT, alone=True)
    return marked.lines(file.text.count("\n", 0, start) + 1)


def on_one_line(lines: Sequence[Line], length: int, *, hide_differing: bool = False) -> list[Line]:
    """Runs a rule's lines together, without its comments, and cuts it off after `length` characters."""
    pieces: list[Piece] = []
    for text, style in (piece for line in lines for piece in (*line.pieces, Piece(" ", ""))):
        text = "" if style == _style(Mark.COMMENT) else re.sub(r"\s+", " ", text)
        if hide_differing and style == _style(Mark.DIFFERS):
            text = "…"
        if not pieces or pieces[-1].text.endswith(" "):
            text = text.lstrip()
        if len(text.rstrip()) > length:
            pieces += [Piece(text[: max(length, 0)], style), Piece(" [cut short]", _style(Mark.COMMENT))]
            break
        length -= len(text)
        pieces += [Piece(text, style)] if text else []
    return [Line(lines[0].number, pieces)]
