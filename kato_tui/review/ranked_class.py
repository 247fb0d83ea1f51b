"""A class's ranking together with what the screens derive from it: flags, verdicts and shown names."""

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.wording import counted
from kato_engine.evidence.clusters import clusters
from kato_engine.model.columns import similarity_fields, technique_fields
from kato_engine.model.ranking import NEVER_FLAGGED, Caveat, Ranking
from kato_engine.model.submissions import ClassSummary
from kato_engine.model.techniques import label_of
from kato_engine.names.pseudonyms import Mask
from kato_engine.store.dealing import Deal, Share, name_among
from kato_tui.look.line import Line
from kato_tui.look.short_names import ShortNames

if TYPE_CHECKING:
    from kato_engine.store.verdicts import PairVerdict

Pair = tuple[str, str]
VERDICTS = ("open", "confirmed", "cleared", "disputed")
_JUDGED = (VERDICTS.index("confirmed"), VERDICTS.index("cleared"))


class RankedClass:
    def __init__(self, summary: ClassSummary, ranking: Ranking, anonymous: bool, class_size: int = 0) -> None:
        self.summary, self.ranking = summary, ranking
        self.class_size = class_size or summary.size
        self.ids = [submission.id for submission in summary.submissions]
        self.verdicts: Mapping[Pair, PairVerdict] = {}
        self.verdict_codes = np.zeros(len(ranking), np.uint8)  # places in VERDICTS
        self.stale = np.zeros(len(ranking), np.bool_)
        self.flagged = ranking.flagged()
        self.set_anonymous(anonymous)
        self.set_deal(Deal((), ()), "")

    @property
    def is_saved_case(self) -> bool:
        """Whether this is part of a class, which cannot be ranked again from other files or starter code."""
        return self.class_size > len(self.ids) - len(self.summary.references)

    def set_anonymous(self, anonymous: bool) -> None:
        self.anonymous = anonymous
        self.mask = Mask(self.summary, anonymous)
        self.names = [self.mask.name(id_) for id_ in self.ids]
        self.shown_ids = [self.mask.id(id_) for id_ in self.ids]
        self.labels = [
            f"{submission.archive}/{name.removeprefix(submission.archive + '/')}"
            if submission.earlier_year
            else name
            for name, submission in zip(self._distinct_names(), self.summary.submissions, strict=True)
        ]
        self._short_names = ShortNames(self.labels)
        self.holding: dict[
            str, tuple[str, ...] | None
        ] = {}  # the ids whose code has a word; None while sought

    def short_label(self, id_: str, width: int, roles: str = "") -> Line:
        return self._short_names.fit(self.label(id_), width, roles)

    def _distinct_names(self) -> list[str]:
        """Gives each submission's name, or its id where two share a name.

        A verdict must not land on the wrong student.
        """
        seen: dict[str, int] = {}
        for name in self.names:
            seen[name] = seen.get(name, 0) + 1
        return [
            name if seen[name] == 1 else id_ for name, id_ in zip(self.names, self.shown_ids, strict=True)
        ]

    def set_verdicts(self, verdicts: Mapping[Pair, "PairVerdict"]) -> None:
        self.verdicts = verdicts
        self.verdict_codes[:] = 0
        self.stale[:] = False
        index_of, size = self.summary.index_of, len(self.ids)
        keys = [index_of[a] * size + index_of[b] for a, b in verdicts if a in index_of and b in index_of]
        if not keys:
            return
        involved = self.members(tuple({id_ for pair in verdicts for id_ in pair}))
        a, b = self.ranking.a, self.ranking.b
        rows = np.flatnonzero(involved[a] & involved[b])  # far cheaper than looking up every row
        for row in rows[np.isin(a[rows].astype(np.int64) * size + b[rows], keys)]:
            verdict = verdicts[self.pair(row)]
            self.verdict_codes[row] = VERDICTS.index(verdict.verdict)
            self.stale[row] = verdict.stale

    def set_deal(self, deal: Deal, reviewer: str) -> None:
        """Notes whose each pair is, and who is judging."""
        self.deal, self.grader = deal, name_among(deal.graders, reviewer)
        involved = self.members(deal.members)
        rows = (
            np.flatnonzero(involved[self.ranking.a] & involved[self.ranking.b]).tolist()
            if deal.graders
            else []
        )
        self._grader_by_row = {row: name for row in rows if (name := deal.grader_of(self.pair(row)))}
        self._rows_by_grader: dict[str, list[int]] = {name: [] for name in deal.graders}
        for row, name in self._grader_by_row.items():
            self._rows_by_grader.setdefault(name, []).append(row)

    @property
    def has_share(self) -> bool:
        """Whether the person judging is among the graders, or has taken over a case."""
        return self.grader in self._rows_by_grader

    def grader_of(self, row: int) -> str:
        return self._grader_by_row.get(row, "")

    def graders_of(self, members: tuple[str, ...]) -> list[str]:
        """Lists those who have a pair among these submissions."""
        chosen, ranking = self.members(members), self.ranking
        return sorted(
            name
            for name, rows in self._rows_by_grader.items()
            if (chosen[ranking.a[rows]] & chosen[ranking.b[rows]]).any()
        )

    def whose(self, grader: str) -> str:
        return "yours" if grader and grader == self.grader else f"{grader or 'nobody'}'s"

    def rows_of(self, graders: Collection[str]) -> NDArray[np.bool_]:
        rows = np.zeros(len(self.ranking), np.bool_)
        for name in graders:
            rows[self._rows_by_grader.get(name, [])] = True
        return rows

    def own_rows(self) -> NDArray[np.bool_]:
        """The rows that are not another grader's. For someone without a share, all of them."""
        return ~self.rows_of(self._rows_by_grader.keys() - {self.grader} if self.has_share else ())

    def lacking(self) -> str:
        """Says so if a colleague's download had submissions for this grader's cases that this one lacks."""
        judged = {id_ for pair in self.verdicts for id_ in pair}
        count = len(self.deal.members_for(self.grader) - self.summary.index_of.keys() - judged)
        if not count:
            return ""
        return (
            f"Your cases have {counted(count, 'submission')} that this download lacks. It may be out of date."
        )

    def shares(self) -> list[Share]:
        """Counts each grader's progress as `Deal.shares` does, but fast enough for every frame."""
        shares = []
        for name, rows in self._rows_by_grader.items():
            codes = self.verdict_codes[rows][self.flagged[rows]]
            if len(codes) or name in self.deal.graders:
                shares.append(Share(name, int(np.isin(codes, _JUDGED).sum()), len(codes)))
        return shares

    def groups(self) -> list[str]:
        """Lists this year's tutorial groups, which anonymous mode hides."""
        found = {s.owner.group for s in self.summary.submissions if not (s.archive or self.anonymous)}
        return sorted(found - {""}, key=lambda group: (_by_number(group), group))

    def in_groups(self, groups: Collection[str]) -> NDArray[np.bool_]:
        """The rows with at least one student of these groups."""
        chosen = np.array([s.owner.group in groups and not s.archive for s in self.summary.submissions], bool)
        return np.asarray(chosen[self.ranking.a] | chosen[self.ranking.b])

    def label(self, id_: str) -> str:
        index = self.summary.index_of.get(id_)
        return self.mask.id(id_) if index is None else self.labels[index]

    def in_order(self, pair: Pair) -> Pair:
        """Orders a pair as left and right.

        In anonymous mode the pseudonyms decide, since the order of the ids would give them away.
        """
        a, b = sorted(pair, key=self.mask.id)
        return a, b

    def title(self, pair: Pair) -> str:
        return " and ".join(map(self.label, self.in_order(pair)))

    def both_ways(self, measure: str, row: int) -> list[float | None]:
        """Left in right, then right in left; or the one value of a score without direction."""
        values = [self.ranking.score(name, row) for name in _fields(measure, "")]
        return values if self.in_order(self.pair(row)) == self.pair(row) else values[::-1]

    def pair(self, row: int) -> Pair:
        return self.ids[self.ranking.a[row]], self.ids[self.ranking.b[row]]

    def row_of(self, pair: Pair) -> int | None:
        a, b = (self.summary.index_of.get(id_) for id_ in pair)
        return None if a is None or b is None else self.ranking.row_of(a, b)

    def members(self, ids: tuple[str, ...]) -> NDArray[np.bool_]:
        chosen = np.zeros(len(self.ids), np.bool_)
        chosen[[self.summary.index_of[id_] for id_ in ids if id_ in self.summary.index_of]] = True
        return chosen

    def unjudged(self) -> NDArray[np.bool_]:
        """The rows that are open or disputed."""
        return np.logical_not(self.verdict_codes) | self.disputed()

    def waiting(self) -> NDArray[np.bool_]:
        """The rows that are disputed, or flagged with a verdict that is missing or stale."""
        return self.flagged & (self.unjudged() | self.stale) | self.disputed()

    def disputed(self) -> NDArray[np.bool_]:
        return np.equal(self.verdict_codes, VERDICTS.index("disputed"))

    def clusters(self) -> list[tuple[int, ...]]:
        return clusters(self.ranking, self.flagged, self.summary.references)

    def tested_values(self, measure: str, level: str) -> NDArray[np.float64]:
        """Gives a score for each tested row; of one with two directions, the larger."""
        ranking = self.ranking
        columns = [ranking.scores.get(name) for name in _fields(measure, level)]
        known = [column for column in columns if column is not None]
        return np.maximum(known[0], known[-1]) if known else np.full(ranking.tested, np.nan)

    def value(self, measure: str, level: str, row: int) -> float | None:
        values = [self.ranking.score(name, row) for name in _fields(measure, level)]
        return max((value for value in values if value is not None), default=None)

    def caveat(self, row: int) -> Caveat:
        """Gives the caveat that keeps the pair unflagged. A threshold overrules those of evidence."""
        caveat = Caveat(self.ranking.caveat[row])
        return caveat if self.ranking.threshold is None or caveat in NEVER_FLAGGED else Caveat.NONE

    def why(self, row: int) -> str:
        """Says why the pair is flagged, or why not."""
        ranking = self.ranking
        if caveat := self.caveat(row):
            return f"Not flagged: {caveat.label}"
        if ranking.threshold is None:
            measure, bound = "evidence", f"the cut of {ranking.cut:.2f}"
        else:
            last = ranking.techniques[-1]
            measure, bound = label_of(last), f"the threshold of {ranking.threshold:.2f}"
            if self.value(last, last, row) is None:
                return f"Not flagged: {measure} has not been computed for this pair"
        if self.flagged[row]:
            return f"Flagged: {measure} reaches {bound}"
        return f"Not flagged: {measure} is below {bound}"


def _by_number(text: str) -> str:
    """Makes "group 2" sort before "group 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), text.casefold())


def _fields(measure: str, level: str) -> tuple[str, ...]:
    if measure in ("confidence", "holders"):
        return (getattr(technique_fields(level), measure),)
    return similarity_fields(measure)
