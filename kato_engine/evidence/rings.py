"""Finds rings, which would otherwise hide themselves: what eight submissions share does not look rare.

A ring is a small group that is closely linked within and has no close link to anyone else. The crowd of
honest solutions around a textbook answer is neither small nor closed.
"""

import numpy as np

from kato_engine.base.hashes import Indices, sorted_once
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.neighbours import Groups
from kato_engine.evidence.overlap import View, Weights, row_blocks

# A ring is at most half of its class, within these limits, and it leaves others to stand out from.
SMALLEST_LIMIT = 8
LARGEST_RING = 200
_FEWEST_OUTSIDERS = 2
_LEVELS = np.arange(20, 11, -1, dtype=np.float32) / 20  # of closeness, from 1 down to 0.6
_CHANCE = np.float32(0.15)  # two with next to nothing unusual are not close
_WEAKEST_LINK = 0.1


def find_rings(view: View, known: Groups, constants: Constants) -> Groups:
    """Puts every submission in one group: its ring, or else the group that it is `known` to be in."""
    largest = min(max(known.count // 2, SMALLEST_LIMIT), LARGEST_RING, known.count - _FEWEST_OUTSIDERS)
    if largest < 2:
        return known
    links = []
    for rows in row_blocks(np.arange(len(known.of)), len(known.of)):
        closeness = view.shared(rows) / (view.heavier(rows) + _CHANCE)
        closeness = known.best_of_others(rows, closeness)
        busy = np.flatnonzero((closeness >= _LEVELS[-1]).any(axis=1))
        links.append(_strongest_links(known.of[rows[busy]], closeness[busy], _WEAKEST_LINK, largest))
    first, second, strength = (np.concatenate(column) for column in zip(*links, strict=True))
    return Groups(_rings(first, second, strength, known.count, constants, largest)[known.of])


def _strongest_links(
    parties: Indices, closeness: Weights, level: float, most: int
) -> tuple[Indices, Indices, Weights]:
    """Keeps each row's `most` strongest links, which are enough to show that a group is too large."""
    close = closeness >= level
    for row in np.flatnonzero(close.sum(axis=1) > most):
        close[row, np.argsort(-closeness[row], kind="stable")[most:]] = False
    rows, others = np.nonzero(close)
    return parties[rows], others, closeness[rows, others]


def _rings(
    first: Indices, second: Indices, strength: Weights, count: int, constants: Constants, largest: int
) -> Indices:
    """Gives for each party the lowest party of its ring. The looser a ring, the more it must stand apart."""
    ring = np.arange(count)
    for level in _LEVELS:
        strong = strength >= level
        low, high = np.minimum(first, second)[strong], np.maximum(first, second)[strong]
        low, high = np.divmod(sorted_once(low * count + high), count)
        group = components(low, high, count)
        size, links = np.bincount(group, minlength=count), np.bincount(group[low], minlength=count)
        outward = np.zeros(count, np.float32)
        leaving = group[first] != group[second]
        np.maximum.at(outward, group[first[leaving]], strength[leaving])
        apart = level - outward >= constants.ring_gap * (constants.ring - level)
        # A smaller group does not hide itself, since each of its pairs has a neighbour outside it.
        plain = (level >= constants.ring) | (apart & (size > constants.neighbours + 1))
        is_ring = plain & (size > 1) & (size <= largest) & (4 * links >= size * (size - 1))
        ring = np.where(is_ring[group], group, ring)
    return ring


def components(first: Indices, second: Indices, count: int) -> Indices:
    """Gives for each of `count` things the lowest that these links connect it with."""
    group = np.arange(count)
    while (apart := group[first] != group[second]).any():
        ends = group[first[apart]], group[second[apart]]
        np.minimum.at(group, np.maximum(*ends), np.minimum(*ends))
        while not np.array_equal(group, group[group]):
            group = group[group]
    return group
