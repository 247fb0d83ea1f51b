"""Finds what a submission shares with its next closest ones: the level that a pair has to stand out from."""

import math

import numpy as np

from kato_engine.base.hashes import Indices
from kato_engine.evidence.overlap import View, Weights, row_blocks

_RANKS = 4
_USUAL_SCATTER = 0.3
_USUAL_VOTES = 3  # the usual scatter counts as this many submissions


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
        self.closest = np.zeros(len(groups.of), np.intp)  # for each submission, outside its own group
        closest = np.zeros((len(groups.of), max(count + 1, _RANKS)), np.float32)
        for rows in row_blocks(np.arange(0 if view.is_empty else len(groups.of)), len(groups.of)):
            shared = view.shared(rows)
            self.closest[rows] = (shared * (groups.of[rows, None] != groups.of)).argmax(axis=1)
            best = groups.best_of_others(rows, shared)
            for place in range(closest.shape[1]):
                cells = np.arange(len(rows)), best.argmax(axis=1)
                closest[rows, place] = best[cells]
                best[cells] = 0
        # One neighbour more than needed is kept. A partner drops out if it is among them, else the last.
        self._sums, self._last = closest[:, : count + 1].sum(axis=1), closest[:, count]
        self.scatter = _scatter(closest, groups)
        self.most_shared, self.second_most_shared = closest[:, 0], closest[:, 1]

    def level(self, rows: Indices, columns: slice, shared: Weights) -> Weights:
        """Gives the mean weight that the two of each pair share with their other neighbours."""
        partner = shared * (self._group[rows, None] != self._group[columns])
        return np.asarray((self.own_level(rows[:, None], partner) + self.own_level(columns, partner)) / 2)

    def own_level(self, of: Indices | slice, partner: Weights) -> Weights:
        """Gives the mean weight that these submissions share with their neighbours, beside a partner."""
        return np.asarray((self._sums[of] - np.maximum(partner, self._last[of])) / np.float32(self._count))


def _scatter(closest: Weights, groups: Groups) -> float:
    """Says how far one neighbour leads the next two by chance in this class, by the root of its weight.

    The closest may be a copy, so the second closest is measured. A small class relies on the usual value.
    """
    known = closest[:, _RANKS - 1] > 0
    second, others = closest[known, 1].astype(np.float64), closest[known, 2:_RANKS].mean(axis=1)
    votes = 1 / np.bincount(groups.of)[groups.of[known]]
    squares = (votes * (second - others) ** 2 / second).sum() + _USUAL_VOTES * _USUAL_SCATTER**2
    return round(math.sqrt(squares / (votes.sum() + _USUAL_VOTES)), 4)
