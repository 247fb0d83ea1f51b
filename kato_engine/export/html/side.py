"""One submission of a pair, as far as a document's reader may see it."""

import sys
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.listing import NAME, Line, file_listing, on_one_line, rule_listing
from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.report import FoundDisguise, MatchedRule
from kato_engine.model.submissions import Submission

_MOST_HELPERS = 2


class RuleView(NamedTuple):
    file: int
    path: str
    line: int
    lines: list[Line]  # empty where the reader may not see the rule
    helpers: list[Line]  # the rules that it stands on, without which it would not look like its partner


class FileView(NamedTuple):
    path: str
    lines: list[Line]
    unparsed: int


class Side:
    """One submission of a pair. Of a `withheld` submission, the reader sees only what matches their own."""

    def __init__(
        self, submission: Submission, audience: Audience, disguises: Iterable[FoundDisguise]
    ) -> None:
        self.label = audience.label(submission.id)
        self.name = "" if submission.is_reference else audience.name(submission.id)
        self.title = audience.title(submission.id)
        self.withheld = audience.student not in (None, submission.id)
        self.mention = self.label  # within a sentence
        if self.withheld and not submission.is_reference:
            self.mention = self.label.lower() if self.label[-1].isdigit() else "the other submission"
        self.disguises = [
            each for each in disguises if each.submission == submission.id and not self.withheld
        ]
        self.files: list[FileView] = []
        self._files = {file.path: file for file in submission.files}
        self._numbers = {path: number for number, path in enumerate(self._files, 1)}
        self._texts = {file.path: audience.source(file) for file in submission.files}
        self.paths = {file.path: audience.path(submission.id, file.path) for file in submission.files}

    def rule(self, rule: MatchedRule, renamed: Collection[str], length: int | None) -> RuleView:
        """Shows a rule in at most `length` characters, or with None as it was typed."""
        lines = rule_listing(
            self._files[rule.path], self._texts[rule.path], rule.span, renamed, rule.differing
        )
        if self.withheld and rule.similarity < 1 and not rule.differing:
            lines = []
        elif self.withheld or length is not None:
            lines = on_one_line(lines, length or sys.maxsize, hide_differing=self.withheld)
        helpers = islice(self._helpers(rule, length // 2 if length else sys.maxsize), _MOST_HELPERS)
        return RuleView(self._numbers[rule.path], self.paths[rule.path], rule.line, lines, list(helpers))

    def typed(self, found: FoundDisguise, length: int) -> Line:
        """Shows what was typed at the place of a disguise."""
        return on_one_line(
            rule_listing(self._files[found.path], self._texts[found.path], found.span), length
        )[0]

    def list_files(self, matched: list[tuple[int, MatchedRule, bool]]) -> None:
        for path, file in () if self.withheld else self._files.items():
            lines = file_listing(file, self._texts[path], (m for m in matched if m[1].path == path))
            self.files.append(FileView(self.paths[path], lines, len(file.problems)))

    def names(self, matched: Iterable[MatchedRule]) -> set[str]:
        """Gives the names in the code that the reader may know of. `matched` are its whole matches."""
        texts = [rule.text for rule in matched] if self.withheld else [f.text for f in self._files.values()]
        return {name for text in texts for name in NAME.findall(text)}

    def _helpers(self, rule: MatchedRule, length: int) -> Iterator[Line]:
        used = NAME.findall(rule.text)
        for found in self.disguises:
            if found.kind in (DisguiseKind.HELPER, DisguiseKind.ALIAS) and found.path == rule.path:
                head = NAME.match(self._files[found.path].text, *found.span)
                if head and head[0] in used and found.span != rule.span:
                    yield self.typed(found, length)
