import random

import numpy as np
import pytest
from rapidfuzz.distance import LCSseq

from kato_engine.matching import machine_code, subsequences

# Around the ends of words and blocks.
LENGTHS = [0, 1, 62, 63, 64, 126, 251, 252, 253, 503, 504, 505, 900, 1008, 1009, 1300]


@pytest.fixture(params=machine_code.usable_instructions(), autouse=True)
def every_form_that_runs_here(request, monkeypatch):
    compiled = machine_code.load(machine_code.find_library(), machine_code.LCS_ENTRY + request.param)
    monkeypatch.setattr(subsequences, "compiled_subsequences", lambda: compiled)


@pytest.mark.parametrize("alphabet", ["a", "ab", "abcdefgh(),.:-", "aé\0漢\U0001f600\udc80"])
@pytest.mark.parametrize("pair_count", [1, 20, 400])
def test_lengths_equal_those_of_rapidfuzz(alphabet, pair_count):
    chance = random.Random(pair_count)
    texts = ["".join(chance.choices(alphabet, k=length)) for length in LENGTHS * 2]
    a, b = (np.array(chance.choices(range(len(texts)), k=pair_count)) for _ in range(2))
    expected = [LCSseq.similarity(texts[x], texts[y]) for x, y in zip(a, b, strict=True)]
    assert subsequences.common_lengths(texts, a, b).tolist() == expected


def test_no_pairs_and_empty_texts():
    none = np.zeros(0, np.int32)
    assert subsequences.common_lengths([], none, none).tolist() == []
    assert subsequences.common_lengths(["", ""], np.array([0]), np.array([1])).tolist() == [0]
