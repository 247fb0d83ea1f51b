"""Finds rings, which would otherwise hide themselves: what eight submissions share does not look rare.

A ring is a small group that is closely linked within and has no close link to anyone else. The crowd of
honest solutions around a textbook answer is neither small nor closed.
"""

from collections.abc import Sequence

import numpy as np

from kato_engine.base.hashes import Indices
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.neighbours import Groups
from kato_engine.evidence.overlap import Overlap, Scores, View, row_blocks

# A ring is at most half of its class, within these limits.
SMALLEST_LIMIT = 8
LARGEST_RING = 200
_STRICTER_LEVELS = 4


def find_rings(views: Sequence[View], party: Indices, constants: Constants) -> Groups:
    """Every submission is in one group: its ring, or else its team, or else its own."""
    parties = Groups(party)
    largest = min(max(parties.count // 2, SMALLEST_LIMIT), LARGEST_RING)
    links = []
    for rows in row_blocks(np.arange(len(party)), len(party)):
        overlaps = [view.overlap(rows) for view in views]
        # Most submissions are close only to themselves.
        near = np.logical_or.reduce([each.likeness >= constants.ring / 2 for each in overlaps])
        near[np.arange(len(rows)), rows] = False
        busy = np.flatnonzero(near.any(axis=1))
        closeness = np.max([_closeness(each.part(busy), constants) for each in overlaps], axis=0)
        closeness = parties.best_of_others(rows[busy], closeness)
        links.append(_strongest_links(party[rows[busy]], closeness, constants.ring, largest))
    first, second, strength = (np.concatenate(column) for column in zip(*links, strict=True))
    return Groups(_rings(first, second, strength, parties.count, constants.ring, largest)[party])


def _closeness(overlap: Overlap, constants: Constants) -> Scores:
    """Long programs are linked at half the usual likeness, if that is still many rare rules."""
    likeness = overlap.at_least(constants.errors)
    level = np.float32(constants.ring)
    likeness[(overlap.shared >= constants.many_rules) & (likeness >= level / 2) & (likeness < level)] = level
    return likeness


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
