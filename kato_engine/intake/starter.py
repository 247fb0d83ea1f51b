"""Marks what was handed out, so that no score counts it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, chain

from kato_engine import canonical
from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.outline import outline
from kato_engine.model.rules import Comment, Rule, Span, Statement
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax import Semantics, dialect_named

_LETTERS = "vco"
_WORD = lazy_regex(r"[^\W_]+")
_VARIABLE = lazy_regex(r'"[^"]*"|(?<![\w\'])(_*[A-Z][\w\']*)')
_RUN = 4  # this many words in a row are a quotation; fewer may be chance
_QUOTED_SHARE = 0.8  # leaves room for a number or a "TODO" in front of a pasted sentence

Words = tuple[str, ...]


class Starter:
    def __init__(self, files: Sequence[SourceFile]) -> None:
        rules = {statement.rule for file in files for statement in file.statements}
        self._outlines = set(map(outline, rules))
        self._rules = {canonical.rule_key(rule, _LETTERS) for rule in rules}
        self._typed = {_typed(file, statement) for file in files for statement in file.statements}
        self._directives = {_directive_key(d.text) for file in files for d in file.directives}
        lines = (line for file in files for c in file.comments for line in (c.text, *c.text.split("\n")))
        self._comments = {_words(line) or _bare(line) for line in lines}
        self._runs: set[Words] = set()
        for file in files:
            # The whole text too, since students comment starter rules out.
            for words in (_words(" ".join(comment.text for comment in file.comments)), _words(file.text)):
                self._runs.update(words[start : start + _RUN] for start in range(len(words) - _RUN + 1))

    def mark(self, file: SourceFile) -> SourceFile:
        # A Prolog goal is read as the library's or the student's own, so equal text can give other rules.
        by_text = dialect_named(file.dialect).semantics is Semantics.RESOLUTION
        return replace(
            file,
            statements=tuple(
                s._replace(starter=True)
                if self._has(s.rule) or (by_text and _typed(file, s) in self._typed)
                else s
                for s in file.statements
            ),
            directives=tuple(
                d._replace(starter=_directive_key(d.text) in self._directives) for d in file.directives
            ),
            comments=self._marked_comments(file),
        )

    def _has(self, rule: Rule) -> bool:
        return outline(rule) in self._outlines and canonical.rule_key(rule, _LETTERS) in self._rules

    def _marked_comments(self, file: SourceFile) -> tuple[Comment, ...]:
        """Marks the quoted comments. Runs of words are sought across them, wherever the lines were broken."""
        lines = [[_words(line) for line in comment.text.split("\n")] for comment in file.comments]
        quoted = iter(self._quoted(tuple(chain.from_iterable(chain.from_iterable(lines)))))
        marked: list[Comment] = []
        for comment, own_lines in zip(file.comments, lines, strict=True):
            counts = [sum(next(quoted) for _ in words) for words in own_lines]
            verdicts = [
                words in self._comments or count >= _QUOTED_SHARE * len(words) if words else None
                for words, count in zip(own_lines, counts, strict=True)
            ]
            if (_words(comment.text) or _bare(comment.text)) in self._comments:
                marked.append(comment._replace(starter=True))
            elif True in verdicts and False in verdicts:
                marked += _split(comment, verdicts, file.text)
            else:
                marked.append(comment._replace(starter=True in verdicts))
        return tuple(marked)

    def _quoted(self, words: Words) -> list[bool]:
        quoted = [False] * len(words)
        for start in range(len(words)):
            for length in range(2, _RUN + 1):
                run = words[start : start + length]
                if len(run) == length and run in (self._runs if length == _RUN else self._comments):
                    quoted[start : start + length] = [True] * length
        return quoted


def _split(comment: Comment, verdicts: list[bool | None], text: str) -> list[Comment]:
    """Splits a block comment with both pasted and own lines into one comment for each stretch."""
    offset = text.find(comment.text, *comment.span)
    if offset < 0:
        return [comment]
    lines = comment.text.split("\n")
    starts = list(accumulate((len(line) + 1 for line in lines), initial=offset))
    stretches: list[tuple[int, bool]] = []
    for index, verdict in enumerate(verdicts):
        if verdict is not None and (not stretches or verdict != stretches[-1][1]):
            stretches.append((index if stretches else 0, verdict))
    ends = [first for first, _ in stretches[1:]] + [len(lines)]
    return [
        Comment(
            "\n".join(lines[first:end]),
            Span(
                starts[first] if first else comment.span.start,
                starts[end] - 1 if end < len(lines) else comment.span.end,
            ),
            comment.line + text.count("\n", comment.span.start, starts[first]),
            starter,
        )
        for (first, starter), end in zip(stretches, ends, strict=True)
    ]


def _typed(file: SourceFile, statement: Statement) -> str:
    return "".join(file.text[slice(*statement.span)].split())


def _words(text: str) -> Words:
    return tuple(_WORD.findall(text.casefold()))


def _bare(text: str) -> Words:
    """Gives the key of a ruler such as %-----, whatever its length."""
    return ("", *sorted(set(text) - set(" \n\t")))


def _directive_key(text: str) -> str:
    numbers: dict[str, int] = {}

    def numbered(found: re.Match[str]) -> str:
        return f"V{numbers.setdefault(found[1], len(numbers))}" if found[1] else found[0]

    return "".join(_VARIABLE.sub(numbered, text).split())
