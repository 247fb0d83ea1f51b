"""The pairs that a table lists, in its order, with a cursor that belongs to a pair and not to a place."""

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import TEXT_TESTS
from kato_tui.review import query
from kato_tui.review.ranked_class import Pair, RankedClass

_FIXED_ORDERS = ("evidence", "a", "b")
_OTHER_ORDERS = (*_FIXED_ORDERS, "verdict", "confidence", "holders", *TEXT_TESTS)


class PairList:
    """A sorted and filtered list of pairs, with a cursor.

    `around` keeps the pairs of one submission; `among` keeps the pairs inside a group.
    """

    def __init__(
        self, ranked: RankedClass, level: str, around: str = "", among: tuple[str, ...] = ()
    ) -> None:
        self.ranked, self.level = ranked, level
        self.around, self.among = around, among
        self.sort, self.reverse, self.query = "evidence", False, ""
        self.query_error = ""
        self._anonymous = ranked.anonymous
        self.order: NDArray[np.intp] = np.arange(0)  # rows of the ranking
        self.position = 0
        self.changes = 0  # how often what the rows say may have changed
        self.arrange()

    def __len__(self) -> int:
        return len(self.order)

    @property
    def row(self) -> int | None:
        return int(self.order[self.position]) if len(self) else None

    @property
    def pair(self) -> Pair | None:
        return None if self.row is None else self.ranked.pair(self.row)

    def move_to(self, position: int) -> bool:
        before, self.position = self.position, max(0, min(position, len(self) - 1))
        return before != self.position

    def go_to(self, pair: Pair) -> bool:
        return self._go_to_row(self.ranked.row_of(pair))

    def _go_to_row(self, row: int | None) -> bool:
        places = np.flatnonzero(self.order == (-1 if row is None else row))
        if len(places):
            self.position = int(places[0])
        return len(places) > 0

    def next_unjudged(self) -> bool:
        """Goes to the next pair that waits for this grader; after the last, the first.

        It passes over the cases of colleagues, unless the filter asks for them.
        """
        waiting = self.ranked.waiting()
        if not query.names_a_grader(self.query):
            waiting &= self.ranked.own_rows()
        places = np.flatnonzero(waiting[self.order])
        if len(places):
            self.position = int(places[np.searchsorted(places, self.position, side="right") % len(places)])
        return len(places) > 0

    def go_to_start(self) -> None:
        """Goes to the top, or for a grader with a share to their first waiting pair."""
        self.position = -1
        if not (self.ranked.has_share and self.next_unjudged()):
            self.position = 0

    def follow(self, ranked: RankedClass, level: str) -> None:
        """Takes in a change of scores, verdicts or level, or a new run. The cursor's pair stays."""
        pair, is_new = self.pair, ranked is not self.ranked
        self.ranked, self.level = ranked, level
        self.changes += 1
        if self._anonymous != ranked.anonymous:  # a name in the filter would show, or find nobody
            self._anonymous, self.query, is_new = ranked.anonymous, query.without_names(self.query), True
        if is_new or self.sort not in _FIXED_ORDERS or query.uses_scores(self.query):
            row = self.row if not is_new else ranked.row_of(pair) if pair else None
            self._arrange(row, keep=True)

    def arrange(self) -> None:
        """Applies a new sort or filter, which may leave out the cursor's pair."""
        self._arrange(self.row, keep=False)

    def _arrange(self, row: int | None, keep: bool) -> None:
        if self.sort not in (*_OTHER_ORDERS, *self.ranked.ranking.techniques):
            self.sort = self.level
        order, listed = self._sorted(), self._listed()
        if listed is not None:
            if keep and row is not None:
                listed[row] = True
            order = order[listed[order]]
        self.order, self.position = order, 0
        self._go_to_row(row)

    def _listed(self) -> NDArray[np.bool_] | None:
        ranked, ranking = self.ranked, self.ranked.ranking
        self.query_error = ""
        if not (self.query or self.around or self.among):
            return None
        try:
            listed = query.matching(self.query, ranked, self.level)
        except query.QueryError as error:
            self.query_error, listed = str(error), np.ones(len(ranking), np.bool_)
        if self.around:
            chosen = ranked.members((self.around,))
            listed &= chosen[ranking.a] | chosen[ranking.b]
        if self.among:
            chosen = ranked.members(self.among)
            listed &= chosen[ranking.a] & chosen[ranking.b]
        return listed

    def _sorted(self) -> NDArray[np.intp]:
        """Gives the ranking's rows in the chosen order.

        Ties keep the order of evidence, and pairs without a value come last in either direction.
        """
        rows = np.arange(len(self.ranked.ranking))
        if self.sort == "evidence":
            return rows[::-1] if self.reverse else rows
        keys = self._keys()
        rows[: len(keys)] = np.argsort(-keys if self.reverse else keys, kind="stable")
        return rows

    def _keys(self) -> NDArray[np.float64] | NDArray[np.int16]:
        """Gives each row's sort key; the smallest comes first.

        numpy sorts 16-bit keys in linear time, which matters at 500,000 rows.
        """
        ranked = self.ranked
        if self.sort in ("a", "b"):
            by_name = np.argsort(np.argsort([label.casefold() for label in ranked.labels], kind="stable"))
            a, b = (by_name.astype(np.int16)[side] for side in (ranked.ranking.a, ranked.ranking.b))
            if ranked.anonymous:
                a, b = np.minimum(a, b), np.maximum(a, b)
            return a if self.sort == "a" else b
        if self.sort == "verdict":
            disputed_confirmed_cleared_open = np.array([3, 1, 2, 0], np.int16)
            return disputed_confirmed_cleared_open[ranked.verdict_codes]
        values = ranked.tested_values(self.sort, self.level)
        return np.where(values > 0, values, np.nan) if self.sort == "holders" else -values
