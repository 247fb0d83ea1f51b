"""Finds what a submission shares with its next closest ones: the level that a pair has to stand out from."""

import numpy as np

from kato_engine.base.hashes import Indices
from kato_engine.evidence.overlap import View, Weights, row_blocks


class Groups:
    """Submissions in numbered groups."""

    def __init__(self, labels: Indices) -> None:
        self.of = np.unique(labels, return_inverse=True)[1]
        self.count = int(self.of.max(initial=-1)) + 1
        self._firsts = np.unique(self.of, return_index=True)[1]
        self._others = np.delete(np.arange(len(labels)), self._firsts)

    def best_of_others(self, rows: Indices, scores: Weights) -> Weights:
        """Gives for each row its best score in each group, and 0 in its own."""
        best = scores.take(self._firsts, axis=1) if len(self._others) else scores.copy()
        np.maximum.at(best.T, self.of[self._others], scores.T[self._others])
        best[np.arange(len(rows)), self.of[rows]] = 0
        return best


class Neighbours:
    """The closest `count` of each submission in one view. A group is one neighbour, and not its own."""

    def __init__(self, view: View, groups: Groups, count: int) -> None:
        self._count = count
        self._group = groups.of
        # One neighbour more than needed is kept. A partner drops out if it is among them, else the last.
        self._closest = np.zeros((len(groups.of), count + 1), np.float32)
        for rows in row_blocks(np.arange(0 if view.is_empty else len(groups.of)), len(groups.of)):
            best = groups.best_of_others(rows, view.shared(rows))
            for place in range(count + 1):
                cells = np.arange(len(rows)), best.argmax(axis=1)
                self._closest[rows, place] = best[cells]
                best[cells] = 0
        self._sums = self._closest.sum(axis=1)

    def level(self, rows: Indices, columns: slice, shared: Weights) -> Weights:
        """Gives the mean weight shared with the other neighbours, for whichever of a pair shares more."""
        partner = shared * (self._group[rows, None] != self._group[columns])
        first = self._sums[rows, None] - np.maximum(partner, self._closest[rows, -1:])
        second = self._sums[columns] - np.maximum(partner, self._closest[columns, -1])
        return np.asarray(np.maximum(first, second) / np.float32(self._count))
