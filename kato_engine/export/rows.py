"""The rows that `kato scan` and every export share, with pseudonyms already in place."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import other_way, score_fields
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.references import holdings
from kato_engine.model.submissions import ClassSummary
from kato_engine.names.pseudonyms import Mask
from kato_engine.scoring.limits import limits_met
from kato_engine.store.verdicts import PairVerdict, VerdictRow, Verdicts, joined

DETAIL_FIELDS = ("a_name", "b_name", "stale", "note")
Cell = str | int | float | bool | None
Column = NDArray[np.float64] | list[Any]  # scores, with NaN for a test that was not run, or plain cells
_BLOCK_ROWS = 10_000


def fields(ranking: Ranking, detailed: bool = False) -> list[str]:
    scores = score_fields(ranking.techniques)
    details = DETAIL_FIELDS if detailed else ()
    return ["rank", "a", "b", "evidence", "flagged", *scores, "verdict", "caveat", "archive", *details]


def masked_verdicts(rows: Iterable[VerdictRow], mask: Mask) -> list[VerdictRow]:
    """Masks the verdicts' ids and notes, and sorts anew, since the order of the ids would give them away."""
    masked = []
    for row in rows:
        a, b = sorted((mask.id(row.a), mask.id(row.b)))
        masked.append(row._replace(a=a, b=b, note=mask.free_text(row.note)))
    return sorted(masked, key=lambda row: (row.a, row.b, row.reviewer))


class PairRows:
    """The pairs of a ranking, best first; or just `rows` of it, in the order given; or its `top` ones.

    `detailed` adds the DETAIL_FIELDS, and `notices` are added to those of the class.
    """

    def __init__(
        self,
        summary: ClassSummary,
        ranking: Ranking,
        verdicts: Verdicts | None = None,
        *,
        anonymous: bool = False,
        rows: Sequence[int] | NDArray[np.integer] | None = None,
        top: int | None = None,
        detailed: bool = False,
        notices: Iterable[str] = (),
    ) -> None:
        self.ranking = ranking
        self.fields = fields(ranking, detailed)
        self.limited = rows is not None
        self._real_summary = summary
        self._all_verdicts = verdicts.current() if verdicts else []
        judged = (id_ for row in self._all_verdicts for id_ in (row.a, row.b))
        self.mask = Mask(summary, anonymous, judged, verdicts.references if verdicts else ())
        self.summary = self.mask.summary()
        self._extra_notices = tuple(notices)
        # Where each submission stands in self.summary.
        self._index = np.array(
            [self.summary.index_of[self.mask.id(s.id)] for s in summary.submissions], np.int32
        )
        order = np.arange(len(ranking))
        if anonymous:  # ties are ranked by id, which would give the ids' order away
            a, b, _ = self.sides(order)
            order = np.lexsort((b, a, -ranking.evidence))
        self.ranks = np.empty(len(ranking), np.int64)  # by row of the ranking
        self.ranks[order] = np.arange(1, len(ranking) + 1)
        self.rows: NDArray[np.intp] = (order if rows is None else np.asarray(rows, np.intp))[:top]
        if anonymous and rows is not None and np.all(np.diff(self.rows) > 0):
            self.rows = self.rows[np.argsort(self.ranks[self.rows])]

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[dict[str, Cell]]:
        for block in self.blocks():
            columns = [_cells(column) for column in block]
            for cells in zip(*columns, strict=True):
                yield dict(zip(self.fields, cells, strict=True))

    def sides(self, rows: NDArray[np.intp]) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.bool_]]:
        """Indices into self.summary with a < b, and where that turned the pair round."""
        a, b = self._index[self.ranking.a[rows]], self._index[self.ranking.b[rows]]
        return np.minimum(a, b), np.maximum(a, b), a > b

    def scores(self, field: str, rows: NDArray[np.intp], turned: NDArray[np.bool_]) -> NDArray[np.float64]:
        values = np.full(len(rows), np.nan)
        for name, chosen in ((field, ~turned), (other_way(field), turned)):
            if name in self.ranking.scores:
                tested = chosen & (rows < self.ranking.tested)
                values[tested] = self.ranking.scores[name][rows[tested]]
        return values

    def blocks(self) -> Iterator[list[Column]]:
        """One column a field, for a few thousand rows at a time."""
        flagged = self.ranking.flagged()
        labels = {int(caveat): caveat.label for caveat in Caveat}
        for start in range(0, len(self.rows), _BLOCK_ROWS):
            rows = self.rows[start : start + _BLOCK_ROWS]
            a, b, turned = self.sides(rows)
            left, right = ([self.summary.submissions[index] for index in side.tolist()] for side in (a, b))
            verdicts = [self._by_pair.get((x.id, y.id)) for x, y in zip(left, right, strict=True)]
            caveats = np.where(flagged[rows], Caveat.NONE, self.ranking.caveat[rows])
            columns: dict[str, Column] = {
                "rank": self.ranks[rows].tolist(),
                "a": [submission.id for submission in left],
                "b": [submission.id for submission in right],
                "evidence": self.ranking.evidence[rows],
                "flagged": flagged[rows].tolist(),
                "verdict": [found.verdict if found else "open" for found in verdicts],
                "caveat": [labels[caveat] for caveat in caveats.tolist()],
                "archive": [x.earlier_year or y.earlier_year for x, y in zip(left, right, strict=True)],
                "a_name": [submission.name for submission in left],
                "b_name": [submission.name for submission in right],
                "stale": [found.stale if found else False for found in verdicts],
                "note": [_notes(found) if found else "" for found in verdicts],
            }
            yield [columns[f] if f in columns else self.scores(f, rows, turned) for f in self.fields]

    @cached_property
    def members(self) -> list[int]:
        """Indices into self.summary of the submissions that may be named."""
        if not self.limited:
            return list(range(len(self.summary.submissions)))
        a, b, _ = self.sides(self.rows)
        return [int(index) for index in np.union1d(a, b)]

    @cached_property
    def references(self) -> list[dict[str, Any]]:
        """Each reference that may be named, with the students who are flagged with it, best first."""
        ids = [self.mask.id(submission.id) for submission in self._real_summary.submissions]
        found = sorted(holdings(self._real_summary, self.ranking), key=lambda each: self.ranks[each.row])
        if self.limited:
            chosen = set(self.rows.tolist())
            found = [each for each in found if each.row in chosen]
        return [
            {
                "id": ids[reference],
                "students": [
                    {
                        "id": ids[each.student],
                        "share": None if each.share is None else round(each.share, 6),
                        "evidence": each.evidence,
                    }
                    for each in found
                    if each.reference == reference
                ],
            }
            for reference in self._real_summary.references
            if self._index[reference] in self.members
        ]

    @cached_property
    def verdicts(self) -> list[VerdictRow]:
        """Gives the verdicts on the chosen rows; without a choice, also those on submissions now gone."""
        verdicts = masked_verdicts(self._all_verdicts, self.mask)
        if not self.limited:
            return verdicts
        ids = [submission.id for submission in self.summary.submissions]
        a, b, _ = self.sides(self.rows)
        chosen = {(ids[x], ids[y]) for x, y in zip(a.tolist(), b.tolist(), strict=True)}
        return [row for row in verdicts if (row.a, row.b) in chosen]

    @cached_property
    def notices(self) -> list[str]:
        """Gives the run's notices, masked.

        A choice of rows leaves out the notices that name anyone, since they may be about others.
        """
        notices = [*self._real_summary.notices, *self._extra_notices, *limits_met(self.ranking)]
        if self.limited:
            naming = Mask(self._real_summary, True)
            notices = [notice for notice in notices if naming.free_text(notice) == notice]
        return list(dict.fromkeys(map(self.mask.free_text, notices)))

    @cached_property
    def _by_pair(self) -> dict[tuple[str, str], PairVerdict]:
        return joined(self.verdicts)


def _notes(verdict: PairVerdict) -> str:
    if len(verdict.rows) == 1:
        return verdict.rows[0].note
    return "\n".join(f"{row.reviewer}: {row.note}" for row in verdict.rows if row.note)


def _cells(column: Column) -> list[Cell]:
    if isinstance(column, list):
        return column
    return [None if value != value else value for value in column.tolist()]


def decimals(values: NDArray[np.float64], missing: str, sign: str = ".") -> list[str]:
    """Formats scores. They repeat a great deal, so each distinct one is formatted once."""
    distinct, positions = np.unique(values, return_inverse=True)
    texts = [missing if value != value else f"{value:.6f}".replace(".", sign) for value in distinct.tolist()]
    formatted: list[str] = np.array(texts, object)[positions].tolist()
    return formatted
