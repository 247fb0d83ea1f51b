"""Leads from the matcher's numbers back to what the students typed."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

import numpy as np

from kato_engine.canonical import flatten, typed_name
from kato_engine.explain.levels import AtLevel, first_levels
from kato_engine.matching.alignment import Alignment, Side
from kato_engine.matching.matcher import Matcher
from kato_engine.model.report import Match, MatchedRule
from kato_engine.model.rules import NO_SPAN, Span, Statement
from kato_engine.model.submissions import Class, SourceFile
from kato_engine.scoring.confidence import confidence, is_common

HoldersOf = Callable[[int, str, Span], tuple[str, ...]]  # from a program and the place of its rule


def describe_matches(
    class_: Class,
    matcher: Matcher,
    alignment: Alignment,
    technique: str,
    holders: HoldersOf = lambda *_: (),
    ring: Collection[str] = (),
    at_hand: AtLevel | None = None,
) -> tuple[Match, ...]:
    """Turns an alignment into matches. The pair's `ring` does not make a rule common."""
    describer = _Describer(class_, holders)
    pairs = [match.sides for match in alignment.matches]
    sides = [(describer.matched_rule(a), describer.matched_rule(b)) for a, b in pairs]
    typed = [(describer.typed(a), describer.typed(b)) for a, b in pairs]
    similarities = [(a.similarity, b.similarity) for a, b in sides]
    levels = first_levels(typed, similarities, technique, at_hand)
    renamed = {mine: theirs.name for mine, theirs in alignment.renaming.items()}
    rarity = confidence(np.array([a.holders for a, _ in pairs], float), matcher.rule_count).tolist()
    matches = []
    for match, (a, b), level, rare in zip(alignment.matches, sides, levels, rarity, strict=True):
        used = dict.fromkeys(match.sides[0].predicates)
        names = ((typed_name(mine), typed_name(theirs)) for mine, theirs in match.variables)
        full = a.similarity == b.similarity == 1
        held = tuple(sorted({*a.holders, *b.holders})) if full else min(a.holders, b.holders, key=len)
        matches.append(
            Match(
                a=a,
                b=b,
                first_level=level,
                variables=tuple(dict.fromkeys(pair for pair in names if pair[0] != pair[1])),
                predicates=tuple((mine.name, renamed[mine]) for mine in used if mine in renamed),
                holders=held,
                confidence=rare if full else 0.0,
                common=is_common(sum(id_ not in ring for id_ in held), len(class_.submissions) - len(ring)),
                lower_bound=match.lower_bound,
            )
        )
    return tuple(sorted(matches, key=lambda m: (m.a.path, m.a.span, not m.a.best, m.b.path, m.b.span)))


class _Describer:
    def __init__(self, class_: Class, holders: HoldersOf) -> None:
        self._submissions = class_.submissions
        self._holders = holders
        self._files = cache(self._files_of_program)

    def matched_rule(self, side: Side) -> MatchedRule:
        statement = side.statement
        return MatchedRule(
            path=statement.path,
            line=statement.line,
            span=statement.span,
            text=self._file(side).without_comments(statement.span),
            similarity=side.similarity,
            differing=_differing(statement, side.missing) if side.missing else (),
            best=side.best,
            holders=self._holders(side.program, statement.path, statement.span),
        )

    def typed(self, side: Side) -> Statement:
        """Finds the statement as it was before any rewrite."""
        return self._file(side).statement_at.get(side.statement.span, side.statement)

    def _file(self, side: Side) -> "_File":
        return self._files(side.program)[side.statement.path]

    def _files_of_program(self, program: int) -> dict[str, "_File"]:
        return {file.path: _File(file) for file in self._submissions[program].files}


def _differing(statement: Statement, missing: Sequence[int]) -> tuple[Span, ...]:
    """Gives the places in the text of the flat literals at these positions."""
    literals = flatten(statement.rule)
    start, end = statement.span
    spans: set[Span] = set()
    for literal in (literals[position] for position in missing):
        if literal.frame:
            frame = Span(0, end - start) if literal.span == NO_SPAN else literal.span
            spans.update(_gaps(frame, [other.span for other in literals if other is not literal]))
        else:
            spans.add(literal.span)
    return tuple(Span(start + s.start, start + s.end) for s in sorted(spans) if s.start < s.end)


def _gaps(whole: Span, others: Sequence[Span]) -> Iterator[Span]:
    """Gives what is left of a span without the others, such as a frame without its literals."""
    position = whole.start
    for start, end in sorted(others):
        if whole.start <= start and end <= whole.end:
            yield Span(position, start)
            position = max(position, end)
    yield Span(position, whole.end)


class _File:
    def __init__(self, file: SourceFile) -> None:
        self._text = file.text
        self._comments = sorted(comment.span for comment in file.comments)
        self.statement_at = {statement.span: statement for statement in file.statements}

    def without_comments(self, span: Span) -> str:
        inside = self._comments[
            bisect_left(self._comments, (span.start,)) : bisect_left(self._comments, (span.end,))
        ]
        return "".join(self._text[start:end] for start, end in _gaps(span, inside))
