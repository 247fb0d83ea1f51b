"""How much of their traits any two submissions share, with rare traits weighing most."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Indices, mix, numbered
from kato_engine.evidence.traits import Traits

Scores = NDArray[np.float32]

# Weights are whole multiples of 1/_SCALE, so that sums are exact in any order and on any number of threads.
_SCALE = 4096
_ROWS_AT_ONCE = 128
_PAIRS_AT_ONCE = 1_000_000
# Traits that this share of the class holds are counted by a matrix product, and the rest one by one.
_DENSE_SHARE = 1 / 20
_MOST_DENSE_CELLS = 12_000_000


def row_blocks(rows: Indices, width: int) -> Iterator[Indices]:
    step = min(_ROWS_AT_ONCE, max(1, _PAIRS_AT_ONCE // max(width, 1)))
    return (rows[start : start + step] for start in range(0, len(rows), step))


class Rarity(NamedTuple):
    """A trait's weight falls from 1, when two groups hold it, to 0 when `common` of them do."""

    party: Indices  # a number for each submission, the same for team mates
    group: Indices  # the same also for the members of a ring
    common: float
    unshared: float  # the weight of a trait that only one party holds

    def weights(self, trait: Indices, holder: Indices) -> NDArray[np.float64]:
        groups = np.maximum(_holders(trait, holder, self.group), 2)
        falling = np.maximum(np.log(self.common / groups) / np.log(self.common / 2), 0)
        return np.where(_holders(trait, holder, self.party) > 1, falling, self.unshared)


def _holders(trait: Indices, holder: Indices, group: Indices) -> Indices:
    """For each trait, the number of groups that hold it."""
    in_company = np.bincount(group)[group[holder]] > 1
    grouped = trait[in_company]
    once = grouped[numbered(mix(grouped, group[holder[in_company]]))[1]]
    return np.bincount(np.concatenate([trait[~in_company], once]))


class Overlap(NamedTuple):
    """For a block of pairs."""

    shared: Scores  # the weight of the traits that both have
    size: Scores  # the geometric mean of the two submissions' weights
    likeness: Scores  # shared / size

    def part(self, cells: Indices | tuple[Indices, ...]) -> "Overlap":
        return Overlap(*(scores[cells] for scores in self))

    def at_least(self, errors: float) -> Scores:
        """Likeness less its standard error: half of 4 rules may be chance where half of 40 is not."""
        variance = self.likeness * np.maximum(1 - self.likeness, 0) / (self.size + 1)
        return np.asarray(self.likeness - errors * np.sqrt(variance), np.float32)


class View:
    """One kind of trait, for `count` submissions. Without `rarity`, all traits weigh the same."""

    def __init__(self, traits: Traits, count: int, rarity: Rarity | None) -> None:
        self._count = count
        trait, firsts = numbered(traits.mark)
        holders = np.bincount(trait)
        self._marks, self._holders = traits.mark[firsts], holders
        shares = np.bincount(trait, np.rint(traits.share * _SCALE)) / holders
        weights = np.rint(shares * rarity.weights(trait, traits.holder) if rarity else shares)
        totals = np.bincount(traits.holder, weights[trait], count)
        self._totals = (np.maximum(totals, 1) / _SCALE).astype(np.float32)

        useful = (holders > 1) & (weights > 0)
        self.is_empty = not useful.any()
        popular = np.flatnonzero(useful & (holders >= _DENSE_SHARE * count))
        popular = popular[np.argsort(-holders[popular], kind="stable")][: _MOST_DENSE_CELLS // max(count, 1)]
        column = np.full(len(firsts), -1)
        column[popular] = np.arange(len(popular))
        exact = np.float32 if totals.max(initial=0) < 1 << 24 else np.float64
        self._weights = (weights / _SCALE).astype(exact)
        dense = column[trait] >= 0
        self._dense = np.zeros((count, len(popular)), exact)
        self._dense[traits.holder[dense], column[trait[dense]]] = 1
        self._dense_weights = self._weights[popular]

        sparse = useful[trait] & ~dense
        holder, trait = traits.holder[sparse], trait[sparse]
        self._traits_by_holder = _Lists(holder, trait, count)
        self._holders_by_trait = _Lists(trait, holder, len(firsts))

    def holders_of(self, mark: int) -> int:
        return int(self._holders[self._marks == mark].sum())

    def overlap(self, rows: Indices, columns: slice = slice(None)) -> Overlap:
        shared = (self._dense[rows] * self._dense_weights) @ self._dense[columns].T
        row, traits = self._traits_by_holder.of(rows)
        entry, others = self._holders_by_trait.of(traits)
        start, stop, _ = columns.indices(self._count)
        if stop - start < self._count:
            wanted = np.flatnonzero((others >= start) & (others < stop))
            entry, others = entry[wanted], others[wanted]
        cells = (row * (stop - start) - start)[entry] + others
        np.add.at(shared.reshape(-1), cells, self._weights[traits][entry])
        shared = shared.astype(np.float32, copy=False)
        size = self._totals[rows, None] * self._totals[columns]
        np.sqrt(size, out=size)
        return Overlap(shared, size, shared / size)


class _Lists:
    """The values of each key, in one array."""

    def __init__(self, keys: Indices, values: Indices, count: int) -> None:
        self._values = values[np.argsort(keys)]
        self._lengths = np.bincount(keys, minlength=count)
        self._starts = np.cumsum(self._lengths) - self._lengths

    def of(self, keys: Indices) -> tuple[Indices, Indices]:
        """Every value of these keys, each with the place of its key in `keys`."""
        lengths = self._lengths[keys]
        places = np.repeat(np.arange(len(keys)), lengths)
        offsets = self._starts[keys] - (np.cumsum(lengths) - lengths)
        return places, self._values[offsets[places] + np.arange(len(places))]
