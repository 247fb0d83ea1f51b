"""Reads a whole Prolog text, clause by clause, so that damage costs only itself."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from kato_engine.model.rules import Comment, Directive, Literal, Problem, Rule, Span, Statement
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax.dialect import ParsedText
from kato_engine.syntax.lines import Lines
from kato_engine.syntax.problems import (
    CHARACTERS_PER_FAILURE,
    GAVE_UP,
    MISSING_STOP,
    MOST_FAILURES,
    OPEN_COMMENT,
    Refused,
    without_conflict_markers,
)
from kato_engine.syntax.prolog import causes, lexical, recovery
from kato_engine.syntax.prolog.clauses import Predicates, rule_of
from kato_engine.syntax.prolog.directives import (
    BEGIN_TESTS,
    END_TESTS,
    Declaration,
    declaration_of,
    is_directive,
)
from kato_engine.syntax.prolog.library import library_predicates
from kato_engine.syntax.prolog.operators import STANDARD, Operators, with_operators
from kato_engine.syntax.prolog.terms import read_term

_LONGEST_CACHED = 2000
_MOST_LOSSES_IN_A_ROW = 30
_START = re.compile(r"\S")
_NONE: Predicates = frozenset()


def read_text(
    text: str, path: str, operators: Operators = STANDARD, redefined: Predicates = _NONE
) -> ParsedText:
    """Reads one file. `operators` and `redefined` are what other files of the submission have declared."""
    return _Program(text, path, operators).read(redefined)


def read_together(files: Sequence[SourceFile]) -> list[SourceFile]:
    """Reads again each file that uses an operator, or calls a library name, that another of them defines."""
    declarations = [
        read
        for file in files
        for directive in file.directives
        if isinstance(read := _read(directive.text, STANDARD, _NONE), Declaration)
    ]
    operators = with_operators(STANDARD, tuple(each for read in declarations for each in read.operators))
    redefined = _redefined([each for file in files for each in file.statements], declarations)
    together = []
    for file in files:
        foreign = redefined - _redefined(file.statements, ())
        if any(name in file.text for name, _ in foreign) or (file.problems and operators is not STANDARD):
            _, statements, directives, _, problems = read_text(file.text, file.path, operators, redefined)
            file = replace(file, statements=statements, directives=directives, problems=problems)
        together.append(file)
    return together


def _redefined(statements: Iterable[Statement], declarations: Iterable[Declaration]) -> Predicates:
    """The library predicates that these give clauses for, or declare as the student's own."""
    heads = (statement.rule.head[0] for statement in statements)
    own = {(head.atom.name, len(head.atom.arguments)) for head in heads if isinstance(head, Literal)}
    return library_predicates() & own.union(*(declaration.predicates for declaration in declarations))


def _read(text: str, operators: Operators, redefined: Predicates) -> Rule | Declaration | str:
    """A rule, what a directive declares, or the reason why the text is neither."""
    return (_cached_read if len(text) <= _LONGEST_CACHED else _read_anew)(text, operators, redefined)


def _read_anew(text: str, operators: Operators, redefined: Predicates) -> Rule | Declaration | str:
    try:
        node = read_term(text, operators)
        return declaration_of(node.term) if is_directive(node.term) else rule_of(node, redefined)
    except Refused as refusal:
        return str(refusal)


_cached_read = lru_cache(maxsize=1 << 14)(_read_anew)


class _Program:
    def __init__(self, text: str, path: str, operators: Operators) -> None:
        if "\r" in text:
            text = re.sub(r"\r(?!\n)", "\n", text)
        self._text = text
        self._path = path
        self._operators = operators
        self._places = list(lexical.comments(text))
        self._code, self._conflicts = without_conflict_markers(lexical.blank(text, self._places), path)
        self._lines = Lines(text)
        self._statements: list[Statement] = []
        self._tables: list[Operators] = []  # for each statement, the operators that it was read with
        self._directives: list[Directive] = []
        self._declarations: list[Declaration] = []
        self._problems: list[Problem] = []
        self._failures = 0
        self._tests_from: int | None = None  # the first statement of a plunit block that is open

    def read(self, redefined_elsewhere: Predicates) -> ParsedText:
        self._read_clauses()
        if redefined := redefined_elsewhere | _redefined(self._statements, self._declarations):
            self._read_again(redefined)
        comments = tuple(map(self._comment, self._places))
        return ParsedText(
            "prolog",
            tuple(self._statements),
            tuple(sorted(self._directives, key=lambda directive: directive.span)),
            comments,
            tuple(sorted(self._problems + self._conflicts, key=lambda problem: problem.span)),
        )

    def _read_clauses(self) -> None:
        code, end = self._code, 0
        while found := _START.search(code, end):
            start = found.start()
            if self._failures >= MOST_FAILURES:
                self._lose(start, code[start:].rstrip(), GAVE_UP)
                return
            end = lexical.clause_end(code, start)
            text = code[start:end].rstrip()
            if not self._keep(start, text):
                self._recover(start, text)

    def _read_again(self, redefined: Predicates) -> None:
        """Only at the end of the text is it known which library names are the student's own."""
        mentions = re.compile("|".join(re.escape(name) for name, _ in redefined)).search
        for index, (statement, operators) in enumerate(zip(self._statements, self._tables, strict=True)):
            if statement.rule.body and mentions(self._code, *statement.span):
                rule = _read(self._code[slice(*statement.span)], operators, redefined)
                if isinstance(rule, Rule):
                    self._statements[index] = statement._replace(rule=rule)

    def _keep(self, start: int, text: str) -> bool:
        """Keeps a clause or directive, if the text is one."""
        read = _read(text, self._operators, _NONE)
        if isinstance(read, str):
            return False
        span, line = Span(start, start + len(text)), self._lines.at(start)
        if isinstance(read, Declaration):
            self._directives.append(Directive(read.name, text, span, line))
            self._obey(read)
        else:
            self._statements.append(Statement(read, self._path, span, line))
            self._tables.append(self._operators)
        return True

    def _obey(self, declaration: Declaration) -> None:
        self._declarations.append(declaration)
        self._operators = with_operators(self._operators, declaration.operators)
        if declaration.name == BEGIN_TESTS:
            self._tests_from = len(self._statements)
        elif declaration.name == END_TESTS and self._tests_from is not None:
            for _, _, span, line, _ in self._statements[self._tests_from :]:
                self._directives.append(Directive(":- test", self._code[slice(*span)], span, line))
            del self._statements[self._tests_from :], self._tables[self._tests_from :]
            self._tests_from = None

    def _recover(self, start: int, text: str) -> None:
        """Saves the last clause of a stretch, and reports each clause before it that lacks its full stop."""
        indent = start - self._code.rfind("\n", max(0, start - 200), start) - 1
        for restart in recovery.restarts(text, indent):
            if self._keep(start + restart, text[restart:]):
                text = text[:restart].rstrip()
                break
        later: list[tuple[int, str]] = []
        while (
            len(later) < _MOST_LOSSES_IN_A_ROW and not text.endswith(".") and not self._lacks_only_stop(text)
        ):
            starts = (at for at in recovery.restarts(text, indent) if self._lacks_only_stop(text[at:]))
            if (last := next(starts, None)) is None:
                break
            later.append((start + last, text[last:]))
            text = text[:last].rstrip()
        for at, piece in ((start, text), *reversed(later)):
            self._lose(at, piece, self._cause(piece))

    def _lacks_only_stop(self, text: str) -> bool:
        return not isinstance(_read(text.removesuffix(",") + " .", self._operators, _NONE), str)

    def _cause(self, text: str) -> str:
        if not text.endswith(".") and self._lacks_only_stop(text):
            return causes.COMMA_FOR_STOP if text.endswith(",") else MISSING_STOP
        cause = _read(text, self._operators, _NONE)
        if not isinstance(cause, str):  # it can be read alone, so its stop did not end it
            return causes.STOP_IN_SYMBOL
        return causes.NOT_PROLOG if cause != causes.GOALS_WITHOUT_HEAD and causes.is_prose(text) else cause

    def _lose(self, start: int, text: str, cause: str) -> None:
        """Records a problem. Sentences that follow each other are one."""
        self._failures += 1 if cause == causes.NOT_PROLOG else 1 + len(text) // CHARACTERS_PER_FAILURE
        end = start + len(text)
        last = self._problems[-1] if self._problems else None
        if last and last.message == cause == causes.NOT_PROLOG:
            following = _START.search(self._text, last.span.end)
            if following and following.start() == start:
                self._problems[-1] = last._replace(span=Span(last.span.start, end))
                return
        self._problems.append(Problem(self._path, self._lines.at(start), cause, Span(start, end)))

    def _comment(self, place: lexical.CommentPlace) -> Comment:
        start, end, block, unclosed = place
        text, line = self._text[start:end].removesuffix("\r"), self._lines.at(start)
        span = Span(start, start + len(text))
        if unclosed and len(self._problems) < MOST_FAILURES:
            self._problems.append(Problem(self._path, line, OPEN_COMMENT, span))
        return Comment(text[2:-2] if block else text[1:] if text[0] == "%" else text[2:], span, line)
