"""64-bit hashes that are the same in every process, in columns.

A hash for an ordered group comes from `mix`, and one for an unordered group from a sum.
"""

from functools import lru_cache
from hashlib import blake2b
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]
Indices = NDArray[np.intp]
_Number = TypeVar("_Number", bound=np.integer[Any])

ODD = 0x9E3779B97F4A7C15
_START, _ODD, _MIDDLE, _HALF = (np.array([each], np.uint64) for each in (1, ODD, 29, 32))


def digest_of(text: str) -> bytes:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=8).digest()


@lru_cache(maxsize=1 << 16)
def hash_of(text: str) -> int:
    return int.from_bytes(digest_of(text))


def mix(*columns: NDArray[np.generic] | int) -> Hashes:
    mixed = _START
    for column in columns:
        mixed = mixed + np.asarray(column).astype(np.uint64, copy=False)
        mixed *= _ODD
        mixed ^= mixed >> _MIDDLE
    mixed = mixed * _ODD  # not in place, which without columns would change _START
    mixed ^= mixed >> _HALF
    return mixed


def sum_by(groups: NDArray[np.integer[Any]], hashes: Hashes, count: int) -> Hashes:
    sums = np.zeros(count, np.uint64)
    np.add.at(sums, groups, hashes)
    return sums


def distinct_sum_by(groups: Indices, hashes: Hashes, count: int) -> Hashes:
    """Sums the hashes of each group, counting a repeated one once."""
    first = numbered(mix(groups, hashes))[1]
    return sum_by(groups[first], hashes[first], count)


def numbered(hashes: Hashes) -> tuple[Indices, Indices]:
    """Gives each hash its rank among the different ones, and for each rank the last place where it stands."""
    order = _order_of(hashes)
    ordered = hashes.take(order)
    if (ordered[1:] < ordered[:-1]).any():
        order = np.argsort(hashes, kind="stable")
        ordered = hashes[order]
    is_last = np.ones(len(hashes), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_last[:-1])
    numbers, ranks = np.empty(len(hashes), np.intp), np.zeros(len(hashes), np.intp)
    ranks[1:] = is_last[:-1]
    numbers[order] = ranks.cumsum(out=ranks)
    return numbers, order.compress(is_last)


def _order_of(hashes: Hashes) -> Indices:
    """Orders hashes by their high bits alone. With their places in the low bits, a plain sort does it."""
    low = np.uint64((1 << len(hashes).bit_length()) - 1)
    packed = hashes & ~low
    packed |= np.arange(len(hashes), dtype=np.uint64)
    packed.sort()
    packed &= low
    return packed.view(np.intp)


def order_by(major: NDArray[np.integer[Any]], minor: NDArray[np.integer[Any]]) -> Indices:
    """Gives the order of `np.lexsort((minor, major))` for numbers from 0 on, several times as fast."""
    places, minors = len(major).bit_length(), int(minor.max(initial=0)).bit_length()
    if places + minors + int(major.max(initial=0)).bit_length() > 63:
        return np.lexsort((minor, major))
    packed = (major.astype(np.int64) << minors | minor) << places | np.arange(len(major))
    packed.sort()
    return np.asarray(packed & (1 << places) - 1, np.intp)


def sorted_once(numbers: NDArray[_Number]) -> NDArray[_Number]:
    """Sorts the numbers and drops repeats, several times as fast as np.unique does without options."""
    ordered = np.sort(numbers)
    is_last = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=is_last[:-1])
    return ordered.compress(is_last)
