"""64-bit hashes that are the same in every process, in columns.

A hash for an ordered group comes from `mix`, and one for an unordered group from a sum.
"""

from functools import lru_cache
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]
Indices = NDArray[np.intp]

ODD = 0x9E3779B97F4A7C15


def digest_of(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()


@lru_cache(maxsize=1 << 16)
def hash_of(text: str) -> int:
    return int.from_bytes(digest_of(text))


def mix(*columns: NDArray[np.generic] | int) -> Hashes:
    mixed = np.ones(1, np.uint64)
    for column in columns:
        mixed = (mixed + np.asarray(column).astype(np.uint64, copy=False)) * np.uint64(ODD)
        mixed ^= mixed >> np.uint64(29)
    mixed *= np.uint64(ODD)
    return mixed ^ (mixed >> np.uint64(32))


def sum_by(groups: NDArray[np.integer[Any]], hashes: Hashes, count: int) -> Hashes:
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, groups, hashes)
    return sums


def distinct_sum_by(groups: Indices, hashes: Hashes, count: int) -> Hashes:
    """Sums the hashes of each group, counting a repeated one once."""
    first = numbered(mix(groups, hashes))[1]
    return sum_by(groups[first], hashes[first], count)


def numbered(hashes: Hashes) -> tuple[Indices, Indices]:
    """A number for each hash, equal for equal hashes, and for each number one place where it stands."""
    distinct, numbers = np.unique(hashes, return_inverse=True)
    places = np.empty(len(distinct), np.intp)
    places[numbers] = np.arange(len(hashes))
    return numbers, places
