"""Turns the table of pairs into a ranking, block by block, so that it is never in memory as a whole."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.hashes import Indices
from kato_engine.evidence.overlap import row_blocks
from kato_engine.model.ranking import HISTOGRAM_BINS, Ranking

STEPS = 1_000_000  # evidence has six decimals
_CAVEAT_BITS = 4


class Block(NamedTuple):
    """Some rows and columns of the table of pairs."""

    steps: NDArray[np.int32]
    caveat: NDArray[np.uint8]


def ordered(
    block_of: Callable[[Indices, slice], Block], archived: NDArray[np.bool_], rows: int | None, cut: float
) -> Ranking:
    """Lists the `rows` pairs with most evidence, or all. Two archived submissions are no pair."""
    count = len(archived)
    histogram = np.zeros(HISTOGRAM_BINS, np.int64)
    # A row is one integer, which sorts by evidence and then by a and b, and ends in the caveat.
    kept = [np.zeros(0, np.int64)]
    held = least = 0
    everyone = np.arange(count)
    for own in row_blocks(everyone[~archived], count):
        columns = slice(0 if archived.any() else own[0], count)
        block = block_of(own, columns)
        wanted = (own[:, None] < everyone[columns]) | archived[columns]
        bins = np.minimum(block.steps[wanted] // (STEPS // HISTOGRAM_BINS), HISTOGRAM_BINS - 1)
        histogram += np.bincount(bins, minlength=HISTOGRAM_BINS)
        cells = np.nonzero(wanted & (block.steps >= least))
        a, b = np.sort([own[cells[0]], everyone[columns][cells[1]]], axis=0)
        shortfall = STEPS - block.steps[cells].astype(np.int64)
        kept.append(((shortfall * count + a) * count + b) << _CAVEAT_BITS | block.caveat[cells])
        held += len(a)
        if rows and held > 2 * rows:
            kept, held = [np.partition(np.concatenate(kept), rows - 1)[:rows].copy()], rows
            least = STEPS - int(kept[0][-1] >> _CAVEAT_BITS) // count**2
    packed, caveat = np.divmod(np.sort(np.concatenate(kept))[:rows], 1 << _CAVEAT_BITS)
    place, b = np.divmod(packed, max(count, 1))
    shortfall, a = np.divmod(place, max(count, 1))
    return Ranking(
        a=a.astype(np.int32),
        b=b.astype(np.int32),
        evidence=(STEPS - shortfall) / STEPS,
        caveat=caveat.astype(np.uint8),
        histogram=histogram,
        cut=cut,
    )
