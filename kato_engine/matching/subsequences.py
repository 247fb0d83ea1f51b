"""Measures the longest common subsequence of many pairs of texts, several pairs at a time."""

from collections.abc import Sequence

import numpy as np

from kato_engine.matching.arrays import BLOCK_WORDS, LANES, Longs, Subsequences
from kato_engine.matching.hashing import Indices
from kato_engine.matching.machine_code import compiled_subsequences
from kato_engine.matching.workspace import listing_of

_LINE_WORDS = 8  # of the processor's cache


def common_lengths(texts: Sequence[str], a: Indices, b: Indices) -> Longs:
    """Returns the length of the LCS of texts[a[i]] and texts[b[i]], for each i."""
    lengths = np.array([*map(len, texts), 0], np.int64)  # the empty text fills the spare lanes
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), np.uint32)
    number = np.cumsum(np.bincount(codes, minlength=1) > 0, dtype=np.int32)
    text, other = _busier_first(a, b)
    order = np.lexsort((lengths[other], text))
    lane = (np.arange(len(order)) - text[order].searchsorted(text[order])) % LANES
    group = np.cumsum(lane == 0) - 1
    group_texts = text[order[lane == 0]].astype(np.int32)
    others = np.full((len(group_texts), LANES), len(texts), np.int32)
    others[group, lane] = other[order]
    job = Subsequences(
        characters=number.take(codes),
        text_start=np.concatenate(([0], np.cumsum(lengths))),
        texts=group_texts,
        others=others,
        places=_rows((int(number[-1]) + 1) * BLOCK_WORDS),
        unmatched=_rows(BLOCK_WORDS),
        carries=_rows(int(lengths.max())),
        lengths=_rows(len(others)),
    )
    listing = listing_of(job)
    compiled_subsequences()(listing.ctypes.data)
    found = np.empty(len(order), np.int64)
    found[order] = job.lengths[group, lane]
    return found


def _busier_first(a: Indices, b: Indices) -> tuple[Indices, Indices]:
    """Turns each pair so that the text with more pairs comes first, which leaves few lanes empty."""
    pairs = np.bincount(np.concatenate((a, b)))
    turned = pairs[b] > pairs[a]
    return np.where(turned, b, a), np.where(turned, a, b)


def _rows(count: int) -> Longs:
    """Makes rows of zeros that start where a line of the cache does."""
    space = np.zeros(count * LANES + _LINE_WORDS, np.int64)
    start = -(space.ctypes.data // space.itemsize) % _LINE_WORDS
    return space[start : start + count * LANES].reshape(count, LANES)
