"""Leads from the matcher's numbers back to what the students typed."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

from kato_engine.canonical import flatten, typed_name
from kato_engine.explain.levels import first_levels
from kato_engine.matching.matcher import Alignment, Matcher, RuleMatch
from kato_engine.model.report import Match, MatchedRule
from kato_engine.model.rules import NO_SPAN, Predicate, Span, Statement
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
) -> tuple[Match, ...]:
    """Turns an alignment into matches. The pair's `ring` does not make a rule common."""
    describer = _Describer(class_, matcher, holders)
    sides = [(describer.side(match, 0), describer.side(match, 1)) for match in alignment.matches]
    typed = [
        (describer.typed(match.rules[0]), describer.typed(match.rules[1])) for match in alignment.matches
    ]
    levels = first_levels(typed, [(a.similarity, b.similarity) for a, b in sides], technique)
    renamed = {mine: theirs.name for mine, theirs in alignment.renaming.items()}
    rarity = confidence(matcher.holders.astype(float), len(matcher.holders))
    matches = []
    for match, (a, b), level in zip(alignment.matches, sides, levels, strict=True):
        used = dict.fromkeys(describer.predicate(literal) for literal, _ in match.literals)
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
                confidence=float(rarity[match.rules[0]]) if full else 0.0,
                common=is_common(sum(id_ not in ring for id_ in held), len(class_.submissions) - len(ring)),
                lower_bound=match.lower_bound,
            )
        )
    return tuple(sorted(matches, key=lambda m: (m.a.path, m.a.span, not m.a.best, m.b.path, m.b.span)))


class _Describer:
    def __init__(self, class_: Class, matcher: Matcher, holders: HoldersOf) -> None:
        self._submissions = class_.submissions
        self._matcher = matcher
        self._encoding = matcher.encoding
        self._table = matcher.encoding.table
        self._holders = holders
        self._files = cache(self._files_of_program)

    def side(self, match: RuleMatch, side: int) -> MatchedRule:
        rule = match.rules[side]
        statement, file = self._statement(rule), self._file(rule)
        return MatchedRule(
            path=statement.path,
            line=statement.line,
            span=statement.span,
            text=file.without_comments(statement.span),
            similarity=len(match.literals) / int(self._matcher.rule_lengths[rule]),
            differing=self._differing(rule, [pair[side] for pair in match.literals]),
            best=match.best_for[side],
            holders=self._holders(int(self._table.program[rule]), statement.path, statement.span),
        )

    def typed(self, rule: int) -> Statement:
        """Finds the statement as it was before any rewrite."""
        statement = self._statement(rule)
        return self._file(rule).statement_at.get(statement.span, statement)

    def predicate(self, literal: int) -> Predicate:
        return self._encoding.predicates[int(self._encoding.predicate[self._encoding.literal[literal]])]

    def _statement(self, rule: int) -> Statement:
        statement: Statement = self._table.statements[self._encoding.statement_of_rule[rule]]
        return statement

    def _file(self, rule: int) -> "_File":
        return self._files(int(self._table.program[rule]))[self._statement(rule).path]

    def _files_of_program(self, program: int) -> dict[str, "_File"]:
        return {file.path: _File(file) for file in self._submissions[program].files}

    def _differing(self, rule: int, matched: list[int]) -> tuple[Span, ...]:
        if len(matched) == self._matcher.rule_lengths[rule]:
            return ()
        statement, identity = self._statement(rule), self._encoding.identity
        number = self._encoding.statement_of_rule[rule]
        own = self._table.literal[self._table.literal_start[number] : self._table.literal_start[number + 1]]
        shared = set(identity[self._encoding.literal[matched]].tolist())
        found = [each in shared for each in identity[own].tolist()]
        literals = flatten(statement.rule)
        start, end = statement.span
        spans: set[Span] = set()
        for literal, is_found in zip(literals, found, strict=True):
            if not is_found and not literal.frame:
                spans.add(literal.span)
            elif not is_found:
                frame = Span(0, end - start) if literal.span == NO_SPAN else literal.span
                spans.update(_gaps(frame, [other.span for other in literals if other is not literal]))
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
