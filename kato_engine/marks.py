"""Marks: 64-bit hashes that are the same in every process, in columns.

A mark for an ordered group comes from `mix`, and one for an unordered group from a sum.
"""

from functools import lru_cache
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

Marks = NDArray[np.uint64]
Indices = NDArray[np.intp]

ODD = 0x9E3779B97F4A7C15


@lru_cache(maxsize=1 << 16)
def mark_of(text: str) -> int:
    return int.from_bytes(blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest())


def mix(*columns: NDArray[np.generic] | int) -> Marks:
    mixed = np.ones(1, np.uint64)
    for column in columns:
        mixed = (mixed + np.asarray(column).astype(np.uint64, copy=False)) * np.uint64(ODD)
        mixed ^= mixed >> np.uint64(29)
    mixed *= np.uint64(ODD)
    return mixed ^ (mixed >> np.uint64(32))


def sum_by(groups: NDArray[np.integer[Any]], marks: Marks, count: int) -> Marks:
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, groups, marks)
    return sums


def distinct_sum_by(groups: Indices, marks: Marks, count: int) -> Marks:
    """A mark that is repeated within a group counts once."""
    first = numbered(mix(groups, marks))[1]
    return sum_by(groups[first], marks[first], count)


def numbered(marks: Marks) -> tuple[Indices, Indices]:
    """A number for each mark, equal for equal marks, and for each number one place where it stands."""
    distinct, numbers = np.unique(marks, return_inverse=True)
    places = np.empty(len(distinct), np.intp)
    places[numbers] = np.arange(len(marks))
    return numbers, places
