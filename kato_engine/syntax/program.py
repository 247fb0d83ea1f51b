"""Reads a whole text, statement by statement, so that damage costs only itself."""

import re
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.model import Comment, Directive, Problem, Rule, Span, Statement
from kato_engine.syntax import directives, grammar, recovery, sections, shortcuts
from kato_engine.syntax.detection import detect_dialect
from kato_engine.syntax.dialects import DIALECTS
from kato_engine.syntax.lexical import Aside, asides, blank, mask_strings
from kato_engine.syntax.skeleton import new
from kato_engine.syntax.splitter import Splitter
from kato_engine.syntax.terms import Refused

MOST_PROBLEMS = 1000

_START = re.compile(r"\S")
_HEADER = re.compile(sections.HEADER)
# Text that the grammar would take for the start of a rule: a heading, or a model that DLV printed.
_HEADING = re.compile(r"[A-Z]\w*+(?:[ \t]*+(?:[,?]|:(?![-~])|(\.)\Z)|(?<=\w{3})[ \t\r]*+\n)")
_MODEL = re.compile(r"\{[^\n:;{},]*+,[^\n:;{}]*+\}[ \t\r]*+\n(?![ \t]|[0-9]++\s*+[.:])")
_ONE_WORD = re.compile(r"[\w ,]++[.?]")


class ParsedText(NamedTuple):
    dialect: str | None
    statements: tuple[Statement, ...]
    directives: tuple[Directive, ...]
    comments: tuple[Comment, ...]
    problems: tuple[Problem, ...]


def parse(text: str, path: str = "", dialect: str | None = None) -> ParsedText:
    """Never raises on any text. Without a dialect, it is told from the text."""
    return _Reader(text, path, dialect or detect_dialect(text)).read()


def parse_rule(text: str, dialect: str | None = None) -> Rule:
    parsed = parse(text, dialect=dialect)
    if parsed.problems:
        raise KatoError(f"{text[:80]!r} cannot be parsed: {parsed.problems[0].message}.")
    if len(parsed.statements) != 1:
        raise KatoError(f"{text[:80]!r} holds {len(parsed.statements)} rules. Give exactly one.")
    return parsed.statements[0].rule


class _Lines:
    """Line numbers for offsets that mostly rise."""

    def __init__(self, text: str) -> None:
        self._count = text.count
        self._offset = 0
        self._line = 1

    def at(self, offset: int) -> int:
        if offset >= self._offset:
            self._line += self._count("\n", self._offset, offset)
        else:
            self._line -= self._count("\n", offset, self._offset)
        self._offset = offset
        return self._line


class _Reader:
    def __init__(self, text: str, path: str, dialect: str | None) -> None:
        if "\r" in text:
            text = re.sub(r"\r(?!\n)", "\n", text)
        self._text = text
        self._path = path
        self._name = dialect
        self._dialect = DIALECTS[dialect]
        self._asides = list(asides(text, self._dialect.block_comments))
        self._code = blank(text, self._asides)
        self._lines = _Lines(text)
        self._section = ""
        self._statements: list[Statement] = []
        self._directives: list[Directive] = []
        self._comments: list[Comment] = []
        self._problems: list[Problem] = []
        self._failures = 0

    def read(self) -> ParsedText:
        self._read_statements()
        for aside in self._asides:
            self._read_aside(aside)
        return ParsedText(
            self._name,
            tuple(self._statements),
            tuple(sorted(self._directives, key=lambda directive: directive.span)),
            tuple(self._comments),
            tuple(sorted(self._problems, key=lambda problem: problem.span)),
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
        if unclosed and len(self._problems) < MOST_PROBLEMS:
            cause = "the script has no #end" if kind == "script" else "the block comment is not closed"
            self._problems.append(Problem(self._path, line, cause, span))

    def _read_statements(self) -> None:
        code = self._code
        splitter = Splitter(code, self._dialect)
        end = 0
        while found := _START.search(code, end):
            start = found.start()
            if self._dialect.sections and (header := _HEADER.match(code, start)):
                self._section, end = header[1], header.end()
                continue
            if self._failures >= MOST_PROBLEMS:
                cause = f"after {MOST_PROBLEMS:,} broken statements, the rest of the file was not read"
                self._lose(start, len(code.rstrip()), cause)
                return
            end = splitter.end(start)
            text = code[start:end].rstrip()
            if not self._take(start, text):
                self._recover(start, text)

    def _take(self, start: int, text: str) -> bool:
        """Keeps the text if it is one statement."""
        if self._problems and self._continues_prose(start, text):
            return False
        if text[0] in "#hsc" and (name := directives.name_of(text, self._dialect.bare_directives)):
            if not directives.is_whole(name, text):
                return False
            self._directives.append(
                Directive(name, text, Span(start, start + len(text)), self._lines.at(start))
            )
            return True
        try:
            rule = self._rule(text)
        except Refused:
            return False
        if rule is None:
            return False
        span = new(Span, (start, start + len(text)))
        self._statements.append(new(Statement, (rule, self._path, span, self._lines.at(start), False)))
        return True

    def _rule(self, text: str) -> Rule | None:
        if not text[0].islower() and self._is_noise(text):
            return None
        if self._problems and recovery.has_two_words(mask_strings(text)):
            return None
        if self._dialect.sections:
            for entry in sections.entries(self._section):
                if rule := shortcuts.read(self._dialect.grammars[0], entry, text):
                    return sections.place(rule, entry, self._section)
            return None
        for files in self._dialect.grammars:
            if rule := shortcuts.read(files, "statement", text):
                return rule
        return None

    def _is_noise(self, text: str) -> bool:
        if heading := _HEADING.match(text):
            return not (heading[1] and self._dialect.capital_facts)
        return not self._dialect.bare_directives and _MODEL.match(text) is not None

    def _continues_prose(self, start: int, text: str) -> bool:
        """The dots of "e.g." or "map.lp" must not make facts."""
        last = self._problems[-1]
        return (
            last.message == recovery.NOT_CODE
            and 0 <= start - last.span.end <= 2
            and "\n" not in self._code[last.span.end : start]
            and _ONE_WORD.fullmatch(text) is not None
        )

    def _recover(self, start: int, text: str) -> None:
        masked = mask_strings(text)
        if not recovery.is_prose(masked):
            self._failures += 1
        indent = start - self._code.rfind("\n", max(0, start - 200), start) - 1
        for restart in recovery.restarts(masked, indent):
            if self._take(start + restart, text[restart:]):
                text = text[:restart].rstrip()
                break
        self._report(start, text, masked[: len(text)])

    def _report(self, start: int, text: str, masked: str) -> None:
        """Each line that only lacks its full stop is a loss of its own; what lies between them is one."""
        if self._lacks_only_stop(text) and not directives.name_of(text, False):
            self._lose(start, start + len(text), recovery.MISSING_STOP)
            return
        pending = None
        reached = 0
        for first, last in recovery.pieces(masked):
            piece = text[first:last]
            name = directives.name_of(piece, False) if piece[0] == "#" else None
            if not name and not self._lacks_only_stop(piece):
                pending, reached = first if pending is None else pending, last
                continue
            if not name and (pending is not None or self._runs_on(masked, last)):
                pending, reached = first if pending is None else pending, last
                continue
            if pending is not None:
                self._explain(start + pending, text[pending:reached])
                pending = None
            if name and directives.ends_with_its_line(name):
                span = Span(start + first, start + last)
                self._directives.append(Directive(name, piece, span, self._lines.at(span.start)))
            else:
                self._explain(start + first, piece) if piece.endswith(".") else self._lose(
                    start + first, start + last, recovery.MISSING_STOP
                )
        if pending is not None:
            self._explain(start + pending, text[pending:reached])

    @staticmethod
    def _runs_on(masked: str, end: int) -> bool:
        """Whether the rest is the end of this statement, which then lacks a comma."""
        return (
            end < len(masked) and masked.endswith(".") and ":-" not in masked[end:] and ":-" in masked[:end]
        )

    def _lacks_only_stop(self, text: str) -> bool:
        if text.endswith((".", "?")) or recovery.is_prose(text):
            return False
        weak = re.fullmatch(r"(:~[^\[]*+)(\[[^\[]*+)", text)
        try:
            return self._rule(f"{weak[1]}.{weak[2]}" if weak else f"{text}.") is not None
        except Refused:
            return False

    def _explain(self, start: int, text: str) -> None:
        self._lose(start, start + len(text), self._cause(start, text))

    def _cause(self, start: int, text: str) -> str:
        masked = mask_strings(text)
        if self._problems and self._continues_prose(start, text):
            return recovery.NOT_CODE
        if cause := recovery.visible_cause(masked):
            return cause
        if self._is_noise(text + "\n"):
            return recovery.NOT_CODE
        entry = sections.entries(self._section)[self._section == "goal"]
        try:
            result = grammar.run(self._dialect.grammars[0], entry, text)
        except Refused as refusal:
            return str(refusal)
        return recovery.cause_at(text, result.position if isinstance(result, grammar.Failure) else 0)

    def _lose(self, start: int, end: int, cause: str) -> None:
        """Sentences that follow each other are one loss."""
        last = self._problems[-1] if self._problems else None
        if last and last.message == cause == recovery.NOT_CODE:
            following = _START.search(self._text, last.span.end)
            if following and following.start() == start:
                self._problems[-1] = Problem(self._path, last.line, cause, Span(last.span.start, end))
                return
        self._problems.append(Problem(self._path, self._lines.at(start), cause, Span(start, end)))
