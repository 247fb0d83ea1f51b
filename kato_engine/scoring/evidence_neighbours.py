"""How alike a submission is to its next closest ones: the level that a pair has to stand out from."""

import numpy as np

from kato_engine.rewrites.occurrences import Indices
from kato_engine.scoring.evidence_overlap import Scores, View, row_blocks


class Groups:
    """Submissions in numbered groups."""

    def __init__(self, labels: Indices) -> None:
        self.of = np.unique(labels, return_inverse=True)[1]
        self.count = int(self.of.max()) + 1
        self._firsts = np.unique(self.of, return_index=True)[1]
        self._others = np.setdiff1d(np.arange(len(labels)), self._firsts)

    def best_of_others(self, rows: Indices, scores: Scores) -> Scores:
        """For each row its best score in each group, and 0 in its own."""
        best = scores.take(self._firsts, axis=1)
        np.maximum.at(best.T, self.of[self._others], scores.T[self._others])
        best[np.arange(len(rows)), self.of[rows]] = 0
        return best


class Neighbours:
    """The closest `count` of each submission in one view. A group is one neighbour, and not its own."""

    def __init__(self, view: View, groups: Groups, count: int) -> None:
        self._count = count
        self._group = groups.of
        self._closest = np.zeros((len(groups.of), count + 1), np.float32)
        kept = min(count + 1, groups.count)
        for rows in row_blocks(np.arange(len(groups.of)), len(groups.of)):
            best = groups.best_of_others(rows, view.overlap(rows).likeness)
            best.partition(-kept, axis=1)
            self._closest[rows, -kept:] = np.sort(best[:, -kept:], axis=1)

    def level(self, rows: Indices, columns: slice, likeness: Scores) -> Scores:
        """For each pair, the higher of its two members' mean likeness to their other neighbours."""
        closest = self._closest
        own, other = closest[rows], closest[columns]
        # One neighbour more than needed is kept. The partner drops out if it is among them, else the last.
        partner = np.where(self._group[rows, None] == self._group[columns], np.float32(0), likeness)
        from_row = _total(own)[:, None] - np.maximum(partner, own[:, :1])
        from_column = _total(other) - np.maximum(partner, other[:, 0])
        return np.asarray(np.maximum(from_row, from_column) / self._count, np.float32)


def _total(closest: Scores) -> Scores:
    total: Scores = closest.sum(axis=1, dtype=np.float64).astype(np.float32)
    return total
