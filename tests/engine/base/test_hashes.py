"""Numbering hashes by a plain sort."""

import numpy as np
import pytest

from kato_engine.base.hashes import mix, numbered, sorted_once

SMALL = np.random.default_rng(1).integers(0, 300, 2000).astype(np.uint64)


@pytest.mark.parametrize(
    "hashes", [mix(SMALL), SMALL, SMALL[:1], SMALL[:0]], ids=["mixed", "equal high bits", "one", "none"]
)
def test_hashes_are_numbered_in_their_order(hashes):
    different, expected = np.unique(hashes, return_inverse=True)
    numbers, places = numbered(hashes)
    assert numbers.tolist() == expected.tolist()
    assert hashes[places].tolist() == different.tolist() == sorted_once(hashes).tolist()
