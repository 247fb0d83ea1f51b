"""One submission as typed: its files in a row, wrapped to a width, with colours for its syntax."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from kato_engine.model.rules import Comment, Directive, Span, Statement
from kato_engine.model.submissions import SourceFile, Submission, split_place
from kato_engine.names.pseudonyms import Mask
from kato_engine.syntax import tokens
from kato_tui.look.line import Line
from kato_tui.views.wrapping import shortens_indentation, wrapped

Value = TypeVar("Value")
_MOST_EMPTY_ROWS = 3


class Row(NamedTuple):
    """What fits on one line of the screen."""

    file: int
    line: int  # 0 for the heading that names the file
    start: int
    end: int
    continued: bool = False
    indent: int = 0  # cells in front of it


class Spans(Generic[Value]):
    """Spans that do not overlap, added in order, each with a value."""

    def __init__(self, items: Iterable[tuple[Span, Value]] = ()) -> None:
        self._items = sorted(items, key=lambda item: item[0])
        self._ends = [span.end for span, _ in self._items]

    @property
    def reach(self) -> int:
        return self._ends[-1] if self._ends else 0

    def append(self, span: Span, value: Value) -> None:
        self._items.append((span, value))
        self._ends.append(span.end)

    def within(self, row: Row) -> Iterator[tuple[Span, Value]]:
        for index in range(bisect_right(self._ends, row.start), len(self._items)):
            if self._items[index][0].start >= max(row.end, row.start + 1):
                break
            yield self._items[index]


class _Tokens:
    """The syntax colours of a text, read only as far as has been shown: a file may have 50,000 facts."""

    def __init__(self, text: str, dialect: str) -> None:
        self._read: Spans[str] = Spans()
        self._unread = iter(tokens(text, dialect))

    def within(self, row: Row) -> Iterator[tuple[Span, str]]:
        while self._read.reach < row.end and (token := next(self._unread, None)):
            self._read.append(*token)
        return self._read.within(row)


_tokens_of = lru_cache(maxsize=16)(_Tokens)  # a pair is laid out anew when its matches arrive


class _File:
    def __init__(self, file: SourceFile, name: str, text: str) -> None:
        self.path, self.name, self.text = file.path, name, text
        self.tokens = _tokens_of(text, file.dialect)
        parts: list[Statement | Directive | Comment] = [*file.statements, *file.directives, *file.comments]
        self.notes = Spans(
            [(part.span, "starter") for part in parts if part.starter]
            + [(problem.span, "not parsed") for problem in file.problems]
        )


def _without_gaps(rows: Iterable[Row]) -> Iterator[Row]:
    """Shortens long runs of empty lines, such as those around the rules in a report or a script."""
    empty = 0
    for row in rows:
        empty = empty + 1 if row.start == row.end else 0
        if empty <= _MOST_EMPTY_ROWS:
            yield row


class Source:
    def __init__(self, submission: Submission, mask: Mask, paths: Iterable[str] = ()) -> None:
        """`paths` come first, in that order."""
        place = {path: index for index, path in enumerate(dict.fromkeys(paths))}
        self.files = [
            _File(file, mask.path(submission.id, file.path), mask.text(file))
            for file in sorted(submission.files, key=lambda file: place.get(file.path, len(place)))
        ]
        self.index_of = {file.path: index for index, file in enumerate(self.files)}
        self.last_line = max((file.text.count("\n") + 1 for file in self.files), default=1)
        self.rows: list[Row] = []
        self._width = 0
        self._shortened: list[bool] = []  # for each file, whether its indentation is

    def wrap(self, width: int) -> None:
        if width == self._width:
            return
        self._width, self.rows = width, []
        self._shortened = [shortens_indentation(file.text, width) for file in self.files]
        for index, file in enumerate(self.files):
            if len(self.files) > 1 or split_place(file.path)[1]:
                self.rows.append(Row(index, 0, -1, -1))
            self.rows += _without_gaps(self._rows(index, Span(0, len(file.text.rstrip("\n"))), 1))

    def _rows(self, index: int, span: Span, first_line: int) -> Iterator[Row]:
        lines = wrapped(self.files[index].text, *span, self._width, self._shortened[index])
        for number, pieces in enumerate(lines, first_line):
            for count, (start, end, indent) in enumerate(pieces):
                yield Row(index, number, start, end, count > 0, indent)

    def row_at(self, path: str, offset: int) -> int:
        place = (self.index_of[path], offset)
        return max(bisect_right(self.rows, place, key=lambda row: (row.file, row.start)) - 1, 0)

    def rows_of(self, path: str, span: Span) -> list[Row]:
        """Only this part of a file."""
        return list(self._rows(self.index_of[path], span, self.rows[self.row_at(path, span.start)].line))

    def note(self, row: Row) -> str:
        return next((note for _, note in self.files[row.file].notes.within(row)), "")

    def code(self, row: Row, marks: Iterable[tuple[Span, str]]) -> Line:
        """Later marks lie on top of earlier ones, and all on top of the syntax colours."""
        file = self.files[row.file]
        notes = [(span, "muted" if note == "starter" else "warning") for span, note in file.notes.within(row)]
        roles = [""] * (row.end - row.start)
        for span, role in (*file.tokens.within(row), *notes, *marks):
            for at in range(max(span.start, row.start) - row.start, min(span.end, row.end) - row.start):
                roles[at] += " " + role
        line, left = Line(" " * row.indent), 0
        for at in range(1, len(roles) + 1):
            if at == len(roles) or roles[at] != roles[left]:
                line.add(file.text[row.start + left : row.start + at], roles[left])
                left = at
        return line
