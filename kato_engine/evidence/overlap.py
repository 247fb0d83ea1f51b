"""Works out the weight that any two submissions share, with rare traits weighing most."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Hashes, Indices, mix, numbered, sorted_once
from kato_engine.evidence.lists import Lists

Weights = NDArray[np.float32]

# Weights are whole multiples of 1/SCALE, so that sums are exact in any order and on any number of threads.
SCALE = 1 << 14
_ROWS_AT_ONCE = 128
_PAIRS_AT_ONCE = 1_000_000
_MOST_KEPT_PAIRS = 2_000_000
_TRAITS_AT_ONCE = 2_000_000
# Traits that this share of the class holds are counted by a matrix product, and the rest one by one.
_DENSE_SHARE = 1 / 20
_MOST_DENSE_CELLS = 12_000_000
MOST_HOLDERS = 400  # in however large a class, a trait that more hold weighs nothing


def row_blocks(rows: Indices, width: int) -> Iterator[Indices]:
    step = min(_ROWS_AT_ONCE, max(1, _PAIRS_AT_ONCE // max(width, 1)))
    return (rows[start : start + step] for start in range(0, len(rows), step))


class Traits(NamedTuple):
    """One entry for each trait of each clause or passage."""

    holder: NDArray[np.int32]
    hash: Hashes
    size: NDArray[np.float32]  # what it weighs if it is rare, in rules

    def at(self, places: Indices) -> "Traits":
        return Traits(self.holder[places], self.hash[places], self.size[places])


class Holdings:
    """Who holds which trait. Traits with the same holders are one *bundle*, which is weighed as one."""

    def __init__(self, traits: Traits, count: int, most_holders: int | None = None) -> None:
        self.count = count
        self.unshared = np.zeros(count)  # for each submission, the size of the traits that nobody else has
        bits = (len(traits.hash) // _TRAITS_AT_ONCE).bit_length()
        part_of = (traits.hash >> np.uint64(56)).astype(np.uint8) >> max(8 - bits, 0)
        parts = [
            self._shared(traits.at(np.flatnonzero(part_of == part)), most_holders or count)
            for part in range(1 << min(bits, 8))
        ]
        self._hashes, self._sizes, keys, key, holder = map(np.concatenate, zip(*parts, strict=True))
        bundles, self._bundle_of = np.unique(keys, return_inverse=True)
        self.sizes = np.bincount(self._bundle_of, self._sizes, len(bundles))
        # One entry for each holder of each bundle.
        self.bundle, self.holder = np.divmod(
            sorted_once(np.searchsorted(bundles, key) * count + holder), count or 1
        )
        self.holders = Lists(self.bundle, self.holder, len(bundles))

    def _shared(
        self, traits: Traits, most: int
    ) -> tuple[Hashes, NDArray[np.float64], Hashes, Hashes, Indices]:
        """Gives the hash, size and bundle of each shared trait, then each bundle with each holder."""
        trait, places = numbered(traits.hash)
        hashes = traits.hash[places]
        sizes = np.zeros(len(hashes), np.float32)
        np.maximum.at(sizes, trait, traits.size)  # the largest, which no padding by one holder can lower
        steps = np.rint(sizes * SCALE).astype(np.float64)
        trait, holder = np.divmod(sorted_once(trait * self.count + traits.holder), self.count or 1)
        holders = np.bincount(trait, minlength=len(hashes))
        alone = holders[trait] == 1
        self.unshared += np.bincount(holder[alone], steps[trait[alone]], self.count)
        keys = np.zeros(len(hashes), np.uint64)
        np.add.at(keys, trait, mix(np.arange(self.count))[holder])
        shared = np.flatnonzero((holders > 1) & (holders <= most))
        first = np.zeros(len(hashes), np.bool_)
        first[shared[numbered(keys[shared])[1]]] = True
        listed = first[trait]
        return hashes[shared], steps[shared], keys[shared], keys[trait[listed]], holder[listed]

    def find(self, hashes: Hashes) -> tuple[Indices, Indices, NDArray[np.float64]]:
        """Gives the places in `hashes` of the shared traits, and the bundle and size of each."""
        at = np.searchsorted(self._hashes, hashes)
        places = np.flatnonzero(at < len(self._hashes))
        places = places[self._hashes[at[places]] == hashes[places]]
        return places, self._bundle_of[at[places]], self._sizes[at[places]] / SCALE

    def without_holders(self, holders: Indices) -> "Holdings":
        """Gives the holdings of everyone else."""
        kept, other = ~np.isin(self.holder, holders), copy(self)
        other.bundle, other.holder = self.bundle[kept], self.holder[kept]
        other.holders = Lists(other.bundle, other.holder, len(self.sizes))
        return other

    def without_traits_of(self, holders: Indices) -> "Holdings":
        """Gives the same holdings, in which whatever these submissions have weighs nothing."""
        kept, other = np.ones(len(self.sizes), np.bool_), copy(self)
        kept[self.bundle[np.isin(self.holder, holders)]] = False
        other.sizes, other._sizes = self.sizes * kept, self._sizes * kept[self._bundle_of]
        return other

    def groups_holding(self, group: Indices) -> Indices:
        """Counts, for each bundle, the groups that hold it."""
        in_company = np.bincount(group)[group[self.holder]] > 1
        grouped = self.bundle[in_company]
        once = grouped[numbered(mix(grouped, group[self.holder[in_company]]))[1]]
        return np.bincount(np.concatenate([self.bundle[~in_company], once]), minlength=len(self.sizes))


class Rarity(NamedTuple):
    """A trait's weight falls from 1, when two groups hold it, to about 0 when all `size` groups do."""

    group: Indices  # a number for each submission, the same for team mates and the members of a ring
    size: int

    def of(self, holdings: Holdings) -> NDArray[np.float64]:
        """Gives the rarity of each bundle."""
        size = min(max(self.size, 2), MOST_HOLDERS)
        others = np.maximum(holdings.groups_holding(self.group) - 1, 1)
        return np.asarray(np.maximum(1 - np.log(others) / np.log(size), 0))


class View:
    """The weighed traits of a class. Without `rarity`, a trait weighs its size however many hold it."""

    def __init__(self, holdings: Holdings, rarity: Rarity | None = None) -> None:
        self.holdings = holdings
        self._count = count = holdings.count
        bundle, holder = holdings.bundle, holdings.holder
        self.rarity = rarity.of(holdings) if rarity else np.ones(len(holdings.sizes))
        weights = np.rint(holdings.sizes * self.rarity)
        totals = np.bincount(holder, weights[bundle], count) + holdings.unshared
        self.totals = (np.maximum(totals, 1) / SCALE).astype(np.float32)
        self.is_empty = not weights.any()

        holders = np.bincount(bundle, minlength=len(weights))
        popular = np.flatnonzero((weights > 0) & (holders >= _DENSE_SHARE * count))
        popular = popular[np.argsort(-holders[popular], kind="stable")][: _MOST_DENSE_CELLS // max(count, 1)]
        column = np.full(len(weights), -1)
        column[popular] = np.arange(len(popular))
        exact = np.float32 if totals.max(initial=0) < 1 << 24 else np.float64
        self.weights = (weights / SCALE).astype(exact)
        dense = column[bundle] >= 0
        self._dense = np.zeros((count, len(popular)), exact)
        self._dense[holder[dense], column[bundle[dense]]] = 1
        self._dense_weights = self.weights[popular]
        sparse = (weights[bundle] > 0) & ~dense
        self._bundles = Lists(holder[sparse], bundle[sparse], count)

    def shared(self, rows: Indices, columns: slice = slice(None)) -> Weights:
        """Gives the weight of the traits that both have, for a block of pairs."""
        if self._count**2 <= _MOST_KEPT_PAIRS:
            return self._table[rows, columns]
        return self._worked_out(rows, columns)

    @cached_property
    def _table(self) -> Weights:
        """All pairs, since most views are asked for each several times and both ways round."""
        table = np.empty((self._count, self._count), np.float32)
        for rows in row_blocks(np.arange(self._count), self._count):
            own, later = slice(rows[0], rows[-1] + 1), slice(rows[0], None)
            table[own, later] = block = self._worked_out(rows, later)
            table[later, own] = block.T
        return table

    def _worked_out(self, rows: Indices, columns: slice) -> Weights:
        shared = (self._dense[rows] * self._dense_weights) @ self._dense[columns].T
        row, bundles = self._bundles.of(rows)
        entry, others = self.holdings.holders.of(bundles)
        start, stop, _ = columns.indices(self._count)
        if stop - start < self._count:
            wanted = np.flatnonzero((others >= start) & (others < stop))
            entry, others = entry[wanted], others[wanted]
        cells = (row * (stop - start) - start)[entry] + others
        np.add.at(shared.reshape(-1), cells, self.weights[bundles][entry])
        return np.asarray(shared, np.float32)

    def lighter(self, rows: Indices, columns: slice = slice(None)) -> Weights:
        """Gives the total weight of the lighter of each pair."""
        return np.minimum(self.totals[rows, None], self.totals[columns])

    def heavier(self, rows: Indices, columns: slice = slice(None)) -> Weights:
        return np.maximum(self.totals[rows, None], self.totals[columns])

    def mean(self, rows: Indices, columns: slice = slice(None)) -> Weights:
        """Gives the geometric mean of each pair's total weights."""
        return np.asarray(np.sqrt(self.totals[rows, None] * self.totals[columns]))
