"""One pair of a case, ready for the template: its matches, renamings and both sources."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.listing import Line, file_listing, rule_listing
from kato_engine.model.report import Match, MatchedRule
from kato_engine.model.submissions import Submission
from kato_engine.model.techniques import LEVELS, letters_of
from kato_engine.run import Run

_WORD = re.compile(r"\w+")
_NOTABLE_GAIN = 0.1
LEAST_SHOWN = 0.5  # every rule has some best match; below this one it is chance


class RuleView(NamedTuple):
    file: int
    path: str
    line: int
    lines: list[Line]
    holders: int
    similarity: float


class MatchView(NamedTuple):
    number: int
    a: RuleView
    b: RuleView
    full: bool
    common: bool
    holders: int
    first_level: str
    renamings: list[tuple[str, str]]


class FileView(NamedTuple):
    path: str
    lines: list[Line]
    unparsed: int


class Side:
    def __init__(self, submission: Submission, audience: Audience) -> None:
        self.label = audience.label(submission.id)
        self.title = audience.title(submission.id)
        self.files: list[FileView] = []
        self._files = {file.path: file for file in submission.files}
        self._numbers = {path: number for number, path in enumerate(self._files, 1)}
        self._texts = {file.path: audience.source(file) for file in submission.files}
        self.paths = {file.path: audience.path(submission.id, file.path) for file in submission.files}

    def rule(self, rule: MatchedRule, renamed: Collection[str]) -> RuleView:
        lines = rule_listing(self._files[rule.path], self._texts[rule.path], rule, renamed)
        place = self._numbers[rule.path], self.paths[rule.path], rule.line
        return RuleView(*place, lines, len(rule.holders), rule.similarity)

    def list_files(self, matched: list[tuple[int, MatchedRule, bool]]) -> None:
        for path, file in self._files.items():
            lines = file_listing(file, self._texts[path], (m for m in matched if m[1].path == path))
            self.files.append(FileView(self.paths[path], lines, len(file.problems)))


class Comparison:
    def __init__(self, run: Run, pair: tuple[str, str], audience: Audience, members: Collection[str]) -> None:
        self.report = report = run.explain(*pair)
        # Evidence sees through rewrites, so without them a flagged pair can look less alike than it is.
        rewritten = run.explain(*pair, "t5") if report.flagged else report
        gain = min(
            rewritten.similarity_ab - report.similarity_ab, rewritten.similarity_ba - report.similarity_ba
        )
        hides_rewrites = gain >= _NOTABLE_GAIN and letters_of(report.technique) == LEVELS["t4"]
        self.rewritten = rewritten if hides_rewrites else None
        self.a, self.b = Side(report.a, audience), Side(report.b, audience)
        code = {
            word
            for file in (*report.a.files, *report.b.files)
            for statement in file.statements
            for word in _WORD.findall(file.text, *statement.span)
        }
        self.reasons = [audience.quoting(reason, code) for reason in report.reasons]
        self.comments = [
            (
                "" if audience.hides_comments else audience.prose(comment.text),
                (self.a.paths[comment.path_a], comment.line_a),
                (self.b.paths[comment.path_b], comment.line_b),
                comment.holders,
            )
            for comment in report.shared_comments
        ]
        shown = sorted(filter(_is_shown, report.matches), key=_rarest_first)
        # Between unrelated rules the search still finds something to rename, so only whole matches count.
        used = {pair for match in shown if match.full for pair in match.predicates}
        self.renaming = [
            (audience.code(old), audience.code(new))
            for old, new in report.renaming
            if (old.rpartition("/")[0], new.rpartition("/")[0]) in used
        ]
        self.matches = [self._view(number, match, audience) for number, match in enumerate(shown, 1)]
        self.a.list_files([(number, match.a, match.full) for number, match in enumerate(shown, 1)])
        self.b.list_files([(number, match.b, match.full) for number, match in enumerate(shown, 1)])

        shared = {(match.a.path, match.a.span): match for match in shown if match.full}
        outsiders = Counter(
            holder for match in shared.values() for holder in match.holders if holder not in members
        )
        self.shared_rules = len(shared)
        self.exclusive_rules = sum(all(holder in members for holder in m.holders) for m in shared.values())
        self.others_with_some = len(outsiders)
        self.others_with_half = sum(2 * count >= len(shared) for count in outsiders.values())

    @property
    def example(self) -> MatchView | None:
        """Among the rarest matches, the longest that still fits on the first page."""
        fitting = [m for m in self.matches if max(len(m.a.lines), len(m.b.lines)) <= 4 and _length(m) <= 160]
        best = [m for m in fitting if (m.full, m.holders) == (fitting[0].full, fitting[0].holders)]
        return max(best, key=_length, default=None)

    def _view(self, number: int, match: Match, audience: Audience) -> MatchView:
        renamings = (*match.predicates, *match.variables)
        return MatchView(
            number,
            self.a.rule(match.a, {old for old, _ in renamings}),
            self.b.rule(match.b, {new for _, new in renamings}),
            match.full,
            match.common,
            len(match.holders),
            match.first_level,
            [(audience.code(old), audience.code(new)) for old, new in renamings],
        )


def _is_shown(match: Match) -> bool:
    return min(match.a.similarity, match.b.similarity) >= LEAST_SHOWN


def _rarest_first(match: Match) -> tuple[bool, float]:
    return not match.full, len(match.holders) if match.full else -(match.a.similarity + match.b.similarity)


def _length(match: MatchView) -> int:
    return max(
        sum(len(piece.text) for line in side.lines for piece in line.pieces) for side in (match.a, match.b)
    )
