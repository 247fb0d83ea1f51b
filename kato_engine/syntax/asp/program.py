"""Reads a whole text, statement by statement, so that damage costs only itself."""

import re

from kato_engine.model.rules import Comment, Directive, Problem, Rule, Span, Statement
from kato_engine.syntax.asp import causes, directives, recovery, sections, shortcuts
from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.lexical import Aside, asides, blank, mask_strings
from kato_engine.syntax.asp.skeleton import new
from kato_engine.syntax.asp.splitter import Splitter
from kato_engine.syntax.asp.statement_reader import StatementReader
from kato_engine.syntax.dialect import ParsedText
from kato_engine.syntax.lines import Lines
from kato_engine.syntax.problems import (
    CHARACTERS_PER_FAILURE,
    GAVE_UP,
    MISSING_STOP,
    MOST_CHARACTERS,
    MOST_FAILURES,
    NOT_CODE,
    OPEN_COMMENT,
    without_conflict_markers,
)

_START = re.compile(r"\S")
_HEADER = re.compile(sections.HEADER)
_BARE_WORDS = re.compile(r"[\w ,]++[.?]")


class ProgramReader:
    def __init__(self, text: str, path: str, dialect: AspDialect) -> None:
        if "\r" in text:
            text = re.sub(r"\r(?!\n)", "\n", text)
        self._text = text
        self._path = path
        self._dialect = dialect
        self._asides = list(asides(text, self._dialect.block_comments))
        self._code, self._conflicts = without_conflict_markers(blank(text, self._asides), path)
        self._lines = Lines(text)
        self._reader = StatementReader(self._dialect)
        self._statements: list[Statement] = []
        self._directives: list[Directive] = []
        self._comments: list[Comment] = []
        self._problems: list[Problem] = []
        self._failures = 0
        self._no_operator_until = 0  # spares a list of questions one search for each

    def read(self) -> ParsedText:
        self._read_statements()
        for aside in self._asides:
            self._read_aside(aside)
        return ParsedText(
            self._dialect.name,
            tuple(self._statements),
            tuple(sorted(self._directives, key=lambda directive: directive.span)),
            tuple(self._comments),
            tuple(sorted(self._problems + self._conflicts, key=lambda problem: problem.span)),
        )

    def _read_aside(self, aside: Aside) -> None:
        kind, start, end, unclosed = aside
        text, span, line = self._text[start:end], Span(start, end), self._lines.at(start)
        if kind == "script":
            self._directives.append(Directive("#script", text, span, line))
        elif kind == "block":
            self._comments.append(Comment(text[2:-2], span, line))
        else:
            text = text.removesuffix("\r")
            words = text[2:] if unclosed or text[0] == "#" else text[1:]
            self._comments.append(Comment(words, Span(start, start + len(text)), line))
        if unclosed and len(self._problems) < MOST_FAILURES:
            cause = "the script has no #end" if kind == "script" else OPEN_COMMENT
            self._problems.append(Problem(self._path, line, cause, span))

    def _read_statements(self) -> None:
        code, reader = self._code, self._reader
        splitter = Splitter(code, self._dialect)
        end = 0
        while found := _START.search(code, end):
            start = found.start()
            if not reader.section and (end := self._read_flat_facts(start)) > start:
                continue
            if self._dialect.sections and (header := _HEADER.match(code, start)):
                reader.section, end = header[1], header.end()
                continue
            if self._failures >= MOST_FAILURES:
                self._lose(start, len(code.rstrip()), GAVE_UP)
                return
            end = splitter.end(start)
            text = code[start:end].rstrip()
            if self._problems and self._continues_prose(start, text):
                self._lose(start, start + len(text), NOT_CODE)
            elif read := reader.read(text):
                self._keep(start, text, read)
            elif text.endswith("?") and (whole := self._read_past_query_mark(start, splitter)):
                end = whole
            else:
                self._recover(start, text)

    def _read_past_query_mark(self, start: int, splitter: Splitter) -> int | None:
        """Keeps a statement in which the ? at a line's end is clingo's operator, and gives its end."""
        if start < self._no_operator_until or self._dialect.sections:
            return None
        end = self._no_operator_until = splitter.end(start, past_queries=True)
        text = self._code[start:end].rstrip()
        if not (read := self._reader.read(text)):
            return None
        self._keep(start, text, read)
        return end

    def _read_flat_facts(self, end: int) -> int:
        """Keeps a run of plain facts and gives its end. Instances are such runs, and need no splitter."""
        code, path, line_at, keep = self._code, self._path, self._lines.at, self._statements.append
        while (found := shortcuts.FLAT_FACT.match(code, end)) and (fact := shortcuts.flat_fact(found)):
            start, end = found.start(1), found.end()
            keep(new(Statement, (fact, path, new(Span, (start, end)), line_at(start), False)))
        return end

    def _keep(self, start: int, text: str, read: Rule | str) -> None:
        span, line = new(Span, (start, start + len(text))), self._lines.at(start)
        if isinstance(read, str):
            self._directives.append(Directive(read, text, span, line))
            return
        self._statements.append(new(Statement, (read, self._path, span, line, False)))
        if read.keyword == "goal":  # background rules may follow
            self._reader.section = ""

    def _continues_prose(self, start: int, text: str) -> bool:
        """Whether bare words go on with lost prose. The dots of "e.g." or "map.lp" must not make facts."""
        last = self._problems[-1]
        return (
            last.message == NOT_CODE
            and start - last.span.end <= 2
            and "\n" not in self._code[last.span.end : start]
            and _BARE_WORDS.fullmatch(text) is not None
        )

    def _recover(self, start: int, text: str) -> None:
        self._reader.wary = True
        masked = mask_strings(text)
        indent = start - self._code.rfind("\n", max(0, start - 200), start) - 1
        for restart in recovery.restarts(masked, indent):
            if read := self._reader.read(text[restart:]):
                lost = text[:restart].rstrip()
                self._report(start, lost, masked[: len(lost)])
                self._keep(start + restart, text[restart:], read)
                return
        self._report(start, text, masked)

    def _report(self, start: int, text: str, masked: str) -> None:
        """Reports lost text: each piece that only lacks its full stop, and each stretch between them."""
        reader = self._reader
        pieces = [(0, len(text))] if reader.lacks_only_stop(text) else recovery.pieces(masked)
        pending: Span | None = None
        for first, last in pieces:
            piece = text[first:last]
            name = reader.directive(piece)
            whole = name if name and directives.ends_with_its_line(name) else None
            whole_query = reader.read(piece) if piece.endswith("?") else None
            if not (whole or whole_query or reader.lacks_only_stop(piece)):
                pending = Span(pending.start if pending else start + first, start + last)
                continue
            if pending:
                self._explain(pending)
                pending = None
            if read := whole or whole_query:
                self._keep(start + first, piece, read)
            else:
                self._failures += 1
                self._lose(start + first, start + last, MISSING_STOP)
        if pending:
            self._explain(pending)

    def _explain(self, span: Span) -> None:
        text = self._code[span.start : span.end]
        cause = self._reader.cause(text)
        if not causes.cannot_parse(text) and len(text) <= MOST_CHARACTERS:
            self._failures += 1 + len(text) // CHARACTERS_PER_FAILURE
        elif cause != NOT_CODE or not causes.has_two_words(text):
            self._failures += 1
        self._lose(*span, cause)

    def _lose(self, start: int, end: int, cause: str) -> None:
        """Records a problem. Sentences that follow each other are one."""
        last = self._problems[-1] if self._problems else None
        if last and last.message == cause == NOT_CODE:
            following = _START.search(self._text, last.span.end)
            if following and following.start() == start:
                self._problems[-1] = Problem(self._path, last.line, cause, Span(last.span.start, end))
                return
        self._problems.append(Problem(self._path, self._lines.at(start), cause, Span(start, end)))
