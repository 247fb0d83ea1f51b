"""How alike a submission is to its next closest ones: the level that a pair has to stand out from."""

from collections.abc import Sequence

import numpy as np

from kato_engine.rewrites.occurrences import Indices
from kato_engine.scoring.evidence_overlap import Scores, View, row_blocks

LARGEST_RING = 200
_STRICTER_LEVELS = 4


class Neighbours:
    """A submission's neighbours leave out its team and its ring, or a ring would hide itself.

    A ring is a small group that is closely linked within and has no close link to anyone else. The crowd of
    honest solutions around a textbook answer is neither, so its members stay one another's neighbours.
    Links are sought in the first `linking` views.
    """

    def __init__(
        self, views: Sequence[View], party: Indices, *, count: int, linking: int, level: float, errors: float
    ) -> None:
        self._count = count
        self._party = party
        self._parties = int(party.max()) + 1
        self._by_party = np.argsort(party, kind="stable")
        self._party_starts = np.searchsorted(party[self._by_party], np.arange(self._parties))
        largest = min(max(self._parties // 2, 8), LARGEST_RING)
        self._closest = {view: np.zeros((len(party), count + 1), np.float32) for view in views}
        views = [*views[:linking], *(view for view in views[linking:] if not view.is_empty)]

        links = []
        own_party = np.arange(self._parties)
        for rows in row_blocks(np.arange(len(party)), len(party)):
            overlaps = [view.overlap(rows) for view in views]
            closeness = self._per_party(
                np.max([each.at_least(errors) for each in overlaps[:linking]], axis=0)
            )
            closeness[np.arange(len(rows)), party[rows]] = 0
            links.append(_strongest_links(party[rows], closeness, level, largest))
            for view, overlap in zip(views, overlaps, strict=True):
                self._note_closest(view, rows, overlap.likeness, own_party)
        ring_of_party = _rings(*map(np.concatenate, zip(*links, strict=True)), self._parties, level, largest)
        self.ring = ring_of_party[party]

        in_ring = np.flatnonzero(np.bincount(ring_of_party)[self.ring] > 1)
        for rows in row_blocks(in_ring, len(party)):
            for view in views:
                self._note_closest(view, rows, view.overlap(rows).likeness, ring_of_party)

    def _per_party(self, scores: Scores) -> Scores:
        if self._parties == len(self._party):
            return scores
        return np.maximum.reduceat(scores[:, self._by_party], self._party_starts, axis=1)

    def _note_closest(self, view: View, rows: Indices, likeness: Scores, group_of_party: Indices) -> None:
        likeness = self._per_party(likeness)
        likeness[group_of_party[self._party[rows], None] == group_of_party] = 0
        likeness.partition(-self._count - 1, axis=1)
        self._closest[view][rows] = np.sort(likeness[:, -self._count - 1 :], axis=1)

    def level(self, view: View, rows: Indices, columns: slice, likeness: Scores) -> Scores:
        """For each pair, the higher of its two members' mean likeness to their other neighbours."""
        closest = self._closest[view]
        own, other = closest[rows], closest[columns]
        # One neighbour more than needed is kept. The partner drops out if it is among them, else the last.
        partner = np.where(self.ring[rows, None] == self.ring[columns], np.float32(0), likeness)
        from_row = _total(own)[:, None] - np.maximum(partner, own[:, :1])
        from_column = _total(other) - np.maximum(partner, other[:, 0])
        level: Scores = np.maximum(from_row, from_column) / np.float32(self._count)
        return level


def _total(closest: Scores) -> Scores:
    total: Scores = closest.sum(axis=1, dtype=np.float64).astype(np.float32)
    return total


def _strongest_links(
    parties: Indices, closeness: Scores, level: float, most: int
) -> tuple[Indices, Indices, Scores]:
    """`most` links are enough to show that a party's group is too large for a ring."""
    close = closeness >= level
    for row in np.flatnonzero(close.sum(axis=1) > most):
        close[row, np.argsort(-closeness[row], kind="stable")[most:]] = False
    rows, others = np.nonzero(close)
    return parties[rows], others, closeness[rows, others]


def _rings(
    first: Indices, second: Indices, strength: Scores, count: int, level: float, largest: int
) -> Indices:
    """For each party, the lowest party of its ring. Within a crowd, stricter levels may still find rings."""
    ring = np.arange(count)
    for least in np.linspace(1, level, _STRICTER_LEVELS + 1, dtype=np.float32):
        strong = strength >= least
        low, high = np.minimum(first, second)[strong], np.maximum(first, second)[strong]
        low, high = np.divmod(np.unique(low * count + high), count)
        group = _components(low, high, count)
        size, links = np.bincount(group, minlength=count), np.bincount(group[low], minlength=count)
        is_ring = (size <= largest) & (4 * links >= size * (size - 1))
        ring = np.where(is_ring[group], group, ring)
    return ring


def _components(first: Indices, second: Indices, count: int) -> Indices:
    group = np.arange(count)
    while (apart := group[first] != group[second]).any():
        ends = group[first[apart]], group[second[apart]]
        np.minimum.at(group, np.maximum(*ends), np.minimum(*ends))
        while not np.array_equal(group, group[group]):
            group = group[group]
    return group
