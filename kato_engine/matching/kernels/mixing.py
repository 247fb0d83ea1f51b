"""Hashes of 62 bits. LLVM assumes that signed numbers never overflow, and the sum of two of these cannot."""

import numpy as np

from kato_engine.matching.kernels.jit import inlined

_ODD = np.uint64(0x9E3779B97F4A7C15)
_START = np.uint64(0x2545F4914F6CDD1D)  # far from any small multiple of _ODD, so that no hash is 0
_MASK = (1 << 62) - 1


@inlined
def mixed(first: int, second: int) -> int:
    """Returns a hash of two values in their order."""
    value = (np.uint64(first) * _ODD + np.uint64(second) + _START) * _ODD
    value = (value ^ (value >> np.uint64(29))) * _ODD
    return np.int64(value ^ (value >> np.uint64(32))) & _MASK  # type: ignore[return-value]


@inlined
def added(first: int, second: int) -> int:
    """Returns a hash of two hashes in either order."""
    return (first + second) & _MASK
