"""Pairs as lines of a table and as links of a picture, for the page of a cluster and of a class."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.charts import Node, circle
from kato_engine.export.html.frame import spelt_out
from kato_engine.export.rows import PairRows
from kato_engine.model.columns import technique_fields
from kato_engine.model.ranking import Caveat
from kato_engine.model.verdicts import CLEARED, CONFIRMED
from kato_engine.run import Run
from kato_engine.store.verdicts import PairVerdict

Judged = Mapping[tuple[str, str], PairVerdict]


class Judgement(NamedTuple):
    verdict: str
    stale: bool
    reviewer: str
    time: str
    note: str
    final: bool

    @property
    def day(self) -> str:
        return spelt_out(date.fromisoformat(self.time[:10]))


class PairLine(NamedTuple):
    """One pair in a table. A pair that has no row in the ranking has no rank and no scores."""

    ids: tuple[str, str]
    a: str
    b: str
    verdict: str
    stale: bool
    judgements: list[Judgement]
    rank: int | None = None
    evidence: float | None = None
    similarity_ab: float | None = None
    similarity_ba: float | None = None
    holders: int = 0  # of the rarest rule that the two share
    flagged: bool = False
    caveat: str = ""
    ruled: bool = False  # the verdict is a ruling

    @property
    def is_suspected(self) -> bool:
        """Whether a grader, or failing a verdict the flag, holds something against the pair."""
        return self.verdict != CLEARED if self.verdict else self.flagged


class Group(NamedTuple):
    nodes: list[Node]
    links: list[tuple[Node, Node, str]]  # flagged or confirmed pairs, with their verdicts


class PairTable:
    def __init__(self, run: Run, judged: Judged, audience: Audience) -> None:
        summary, ranking = run.summary, run.ranking
        self._ranks = PairRows(summary, ranking, anonymous=run.options.anonymous).ranks
        self._ids = [submission.id for submission in summary.submissions]
        self._index_of = summary.index_of
        self._ranking = ranking
        self._judged = judged
        self._audience = audience
        self.flagged = ranking.flagged()

    def rows_among(self, members: Iterable[str]) -> list[int]:
        indices = [self._index_of[member] for member in members]
        inside = np.isin(self._ranking.a, indices) & np.isin(self._ranking.b, indices)
        return [int(row) for row in np.flatnonzero(inside)]

    def lines_at(self, rows: Iterable[int]) -> list[PairLine]:
        return sorted(map(self.line_at, rows), key=by_rank)

    def line_at(self, row: int) -> PairLine:
        ranking, technique = self._ranking, self._ranking.techniques[-1]
        ids = self._ids[ranking.a[row]], self._ids[ranking.b[row]]
        line = self.unranked_line(*ids)
        fields = technique_fields(technique)
        ab, ba = (fields.ab, fields.ba) if line.ids == ids else (fields.ba, fields.ab)
        return line._replace(
            rank=int(self._ranks[row]),
            evidence=float(ranking.evidence[row]),
            similarity_ab=ranking.score(ab, row),
            similarity_ba=ranking.score(ba, row),
            holders=int(ranking.score(fields.holders, row) or 0),
            flagged=bool(self.flagged[row]),
            caveat=Caveat(ranking.caveat[row]).label,
        )

    def line_of(self, a: str, b: str) -> PairLine:
        row = self._ranking.row_of(self._index_of[a], self._index_of[b])
        return self.unranked_line(a, b) if row is None else self.line_at(row)

    def unranked_line(self, a: str, b: str) -> PairLine:
        audience, found = self._audience, self._judged.get((min(a, b), max(a, b)))
        a, b = audience.in_order((a, b))
        labels = audience.label(a), audience.label(b)
        if found is None:
            return PairLine((a, b), *labels, "", False, [])
        judgements = [
            Judgement(
                row.verdict, row.stale, row.reviewer, _readable(row.time), audience.note(row.note), row.final
            )
            for row in (found.rows if audience.student is None else ())
        ]
        verdict = "" if found.verdict == "open" else found.verdict
        return PairLine((a, b), *labels, verdict, found.stale, judgements, ruled=found.ruling is not None)


def group_of(labels: Mapping[str, str], lines: Iterable[PairLine]) -> Group:
    """Lays out the picture of some submissions, which `labels` names by their ids."""
    nodes = dict(zip(labels, circle(list(labels.values())), strict=True))
    linked = (line for line in lines if line.flagged or line.verdict == CONFIRMED)
    return Group(list(nodes.values()), [(nodes[ln.ids[0]], nodes[ln.ids[1]], ln.verdict) for ln in linked])


def by_rank(line: PairLine) -> tuple[bool, int, str, str]:
    return line.rank is None, line.rank or 0, line.a, line.b


def _readable(time: str) -> str:
    return f"{time[:10]} {time[11:16]} UTC"
