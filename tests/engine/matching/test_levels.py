"""Each level undoes one more disguise, as in the paper's Figure 1. The values follow from the definitions."""

import pytest

from kato_engine import compare_texts

ORIGINAL = """
load(T,W) :- truck(T), cargo(T,W), not broken(T).
cost(T,C) :- truck(T), load(T,W), rate(T,R), C = W * R, W < 9, not broken(T).
"""
# Other variables and order, a comparison turned round, swapped operands, and an alias of `truck`.
COPY = """
cost(A,D) :- not broken(A), 9 > B, D = E * B, rate(A,E), load(A,B), lorry(A).
load(A,B) :- not broken(A), cargo(A,B), lorry(A).
lorry(A) :- truck(A).
"""
# The best σ of each rule: those of the original, then those of the copy.
BEST_SIGMAS = {
    "t1": ([0, 0], [0, 0, 0]),
    "t2": ([3 / 4, 4 / 7], [4 / 7, 3 / 4, 1 / 2]),
    "t3": ([3 / 4, 6 / 7], [6 / 7, 3 / 4, 1 / 2]),
    "pv": ([1, 5 / 7], [5 / 7, 1, 0]),
    "pvc": ([1, 6 / 7], [6 / 7, 1, 0]),
    "t4": ([1, 1], [1, 1, 0]),
    "t5": ([1, 1], [1, 1]),
}


@pytest.mark.parametrize("technique", BEST_SIGMAS)
def test_each_level_undoes_its_part_of_a_disguise(technique):
    expected = [sum(sigmas) / len(sigmas) for sigmas in BEST_SIGMAS[technique]]
    for texts, order in (((ORIGINAL, COPY), ("ab", "ba")), ((COPY, ORIGINAL), ("ba", "ab"))):
        scores = compare_texts(*texts, techniques=[technique]).scores
        assert [scores[f"{technique}_{direction}"] for direction in order] == pytest.approx(expected)
