"""One pair of a case, ready for the template: its reasons, matches, disguises and sources."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.listing import NAME, Line
from kato_engine.export.html.side import RuleView, Side
from kato_engine.model.report import LEAST_LINKED, FoundDisguise, Match, MatchedRule, PairReport

_WORD = re.compile(r"\w+")
_PREDICATE = re.compile(rf"({NAME.pattern})/\d+")
_LONGEST_RULE, _LONGEST_EXAMPLE = 600, 280  # in characters
MOST_MATCHES = 30  # more than fit on the pages of a short document


class MatchView(NamedTuple):
    number: int
    a: RuleView
    b: RuleView
    full: bool
    common: bool
    rewritten: bool
    holders: int
    outsiders: int  # the holders besides the pair and its ring
    written_alike: int
    renamings: list[tuple[str, str]]


class CommentView(NamedTuple):
    text: str  # empty where the reader may not see comments
    path_a: str
    line_a: int
    path_b: str
    line_b: int
    holders: int


class DisguiseView(NamedTuple):
    whose: str
    place: str
    typed: Line
    text: str


class Comparison:
    """Everything is listed with the heaviest first, so that a short document keeps what matters most."""

    def __init__(self, report: PairReport, audience: Audience, members: Collection[str], full: bool) -> None:
        self.report = report
        self._audience = audience
        self.a, self.b = (Side(each, audience, report.disguises) for each in (report.a, report.b))
        self.reasons = [self._quoted(reason) for reason in report.reasons]
        self.students = sum(not each.is_reference for each in (report.a, report.b))  # only these are holders
        self._ring = {report.a.id, report.b.id, *report.ring}
        self.ring_size = len(self._ring) if report.ring else 0
        self.ring_in_case = len(self._ring.intersection(members))
        self._comments = sorted(report.shared_comments, key=lambda c: (-c.weight, c.holders))
        self.comments = [
            CommentView(
                "" if audience.hides_comments else audience.prose(comment.text).strip("% \t\n"),
                self.a.paths[comment.path_a],
                comment.line_a,
                self.b.paths[comment.path_b],
                comment.line_b,
                comment.holders,
            )
            for comment in self._comments
        ]
        sides = {report.a.id: self.a, report.b.id: self.b}
        self.differences = [
            (sides[whose].mention if whose else "", self._quoted(text)) for whose, text in report.differences
        ]
        self.disguises = [
            DisguiseView(
                side.label,
                f"{side.paths[found.path]}, line {found.line}",
                side.typed(found, _LONGEST_EXAMPLE),
                self._quoted(found.text),
            )
            for side, found in _kind_by_kind((self.a, self.b))
        ]
        self._shown = shown = sorted(filter(_is_shown, report.matches), key=_heaviest_first)
        # Between unrelated rules the search still finds something to rename, so only whole matches count.
        used = {pair for match in shown if match.full for pair in match.predicates}
        self.renaming = [
            (audience.code(old), audience.code(new))
            for old, new in report.renaming
            if (old.rpartition("/")[0], new.rpartition("/")[0]) in used
        ]
        self.match_count = len(shown)
        listed = shown if full else shown[:MOST_MATCHES]
        self.matches = [self._view(at, None if full else _LONGEST_RULE) for at in range(len(listed))]
        if full:
            self.a.list_files([(number, match.a, match.full) for number, match in enumerate(shown, 1)])
            self.b.list_files([(number, match.b, match.full) for number, match in enumerate(shown, 1)])

    @cached_property
    def example(self) -> MatchView | CommentView | None:
        """The heaviest match or comment, or one nearly as heavy that is short enough to be shown whole."""
        heaviest = self._shown[0].weight if self._shown else 0
        if self.comments and self.comments[0].text and self._comments[0].weight > heaviest:
            return self.comments[0]
        short = (
            at
            for at, match in enumerate(self._shown)
            if 2 * match.weight >= heaviest and max(map(_length, (match.a, match.b))) <= _LONGEST_EXAMPLE
        )
        return self._view(next(short, 0), _LONGEST_EXAMPLE) if self._shown else None

    def _view(self, index: int, length: int | None) -> MatchView:
        match, code = self._shown[index], self._audience.code
        typed_a, typed_b = (set(NAME.findall(rule.text)) for rule in (match.a, match.b))
        renamings = [
            (old, new)
            for old, new in (*match.predicates, *match.variables)
            if old in typed_a and new in typed_b
        ]
        return MatchView(
            index + 1,
            self.a.rule(match.a, {old for old, _ in renamings}, length),
            self.b.rule(match.b, {new for _, new in renamings}, length),
            match.full,
            match.common,
            match.first_level == "t5",
            len(match.holders),
            sum(holder not in self._ring for holder in match.holders),
            match.written_alike,
            [(code(old), code(new)) for old, new in renamings],
        )

    def _quoted(self, sentence: str) -> str:
        """Takes out of a sentence the names of people, and of predicates in rules that are withheld."""
        if self._audience.student is not None:
            sentence = _PREDICATE.sub(
                lambda at: at[0] if at[1] in self._known_names else "[hidden]", sentence
            )
        return self._audience.quoting(sentence, self._words_of_code)

    @cached_property
    def _known_names(self) -> set[str]:
        whole = [match for match in self.report.matches if match.full]
        return self.a.names(match.a for match in whole) | self.b.names(match.b for match in whole)

    @cached_property
    def _words_of_code(self) -> set[str]:
        return {
            word
            for file in (*self.report.a.files, *self.report.b.files)
            for statement in file.statements
            for word in _WORD.findall(file.text, *statement.span)
        }


def _kind_by_kind(sides: Iterable[Side]) -> list[tuple[Side, FoundDisguise]]:
    """Puts one disguise of each kind first, so that a short list is not all of one kind."""
    kinds = defaultdict(list)
    for side in sides:
        for found in side.disguises:
            kinds[side, found.kind].append((side, found))
    return [entry for entries in zip_longest(*kinds.values()) for entry in entries if entry]


def _is_shown(match: Match) -> bool:
    return match.weight > 0 or match.strength >= LEAST_LINKED


def _heaviest_first(match: Match) -> tuple[float, bool, int, float]:
    return -match.weight, not match.full, len(match.holders), -match.strength


def _length(rule: MatchedRule) -> int:
    return len(" ".join(rule.text.split()))
