"""How alike a submission is to its next closest ones: the level that a pair has to stand out from."""

import numpy as np

from kato_engine.base.hashes import Indices
from kato_engine.evidence.overlap import Overlap, Scores, View, row_blocks


class Groups:
    """Submissions in numbered groups."""

    def __init__(self, labels: Indices) -> None:
        self.of = np.unique(labels, return_inverse=True)[1]
        self.count = int(self.of.max()) + 1
        self._firsts = np.unique(self.of, return_index=True)[1]
        self._others = np.delete(np.arange(len(labels)), self._firsts)

    def best_of_others(self, rows: Indices, scores: Scores) -> Scores:
        """For each row its best score in each group, and 0 in its own."""
        best = scores.take(self._firsts, axis=1) if len(self._others) else scores.copy()
        np.maximum.at(best.T, self.of[self._others], scores.T[self._others])
        best[np.arange(len(rows)), self.of[rows]] = 0
        return best


class Neighbours:
    """The closest `count` of each submission in one view. A group is one neighbour, and not its own."""

    def __init__(self, view: View, groups: Groups, count: int) -> None:
        self._count = count
        self._group = groups.of
        self._closest = np.zeros((len(groups.of), count + 1), np.float32)
        for rows in row_blocks(np.arange(len(groups.of)), len(groups.of)):
            best = groups.best_of_others(rows, view.overlap(rows).likeness)
            for place in range(count + 1):
                cells = np.arange(len(rows)), best.argmax(axis=1)
                self._closest[rows, place] = best[cells]
                best[cells] = 0

    def level(self, a: Indices, b: Indices, likeness: Scores) -> Scores:
        """For each pair, the higher of its two members' mean likeness to their other neighbours."""
        # One neighbour more than needed is kept. The partner drops out if it is among them, else the last.
        partner = likeness * (self._group[a] != self._group[b])
        first, second = (
            self._closest[each].sum(axis=1, dtype=np.float64) - np.maximum(partner, self._closest[each, -1])
            for each in (a, b)
        )
        return np.asarray(np.maximum(first, second) / self._count, np.float32)

    def lead(self, rows: Indices, columns: slice, overlap: Overlap, errors: float) -> Scores:
        """By how much each pair's likeness is safely above its level. For most pairs it plainly is not."""
        lead = np.zeros_like(overlap.likeness)
        cells = np.divmod(np.flatnonzero(overlap.likeness > self._closest[rows, -1:]), lead.shape[1])
        close = overlap.part(cells)
        level = self.level(rows[cells[0]], cells[1] + columns.start, close.likeness)
        lead[cells] = np.maximum(close.at_least(errors) - level, 0)
        return lead
