from itertools import combinations

import numpy as np

from kato_engine.evidence.clusters import clusters
from kato_engine.model.ranking import Ranking

FIRST, SECOND = [*combinations(range(4), 2)], [*combinations(range(4, 7), 2)]


def ranking_of(links):
    a, b = np.array(links, np.int32).reshape(-1, 2).T
    return Ranking(
        a, b, np.linspace(1, 0.5, len(a)), np.zeros(len(a), np.uint8), np.zeros(100, np.int64), 0.2
    )


def test_one_link_does_not_join_two_rings():
    assert clusters(ranking_of([*SECOND, *FIRST, (3, 4)])) == [(4, 5, 6), (0, 1, 2, 3)]
    assert clusters(ranking_of([(3, 4), *FIRST, *SECOND])) == [(0, 1, 2, 3), (4, 5, 6)]


def test_a_weak_link_does_not_join_two_pairs():
    assert clusters(ranking_of([(0, 1), (2, 3), (1, 2)])) == [(0, 1), (2, 3)]


def test_a_submission_between_two_rings_joins_the_stronger_link():
    assert clusters(ranking_of([*FIRST, *SECOND, (5, 9), (0, 9)])) == [(0, 1, 2, 3), (4, 5, 6, 9)]


def test_a_source_and_its_unrelated_partial_copies_are_one_group():
    assert clusters(ranking_of([(0, 1), (0, 2), (0, 3)])) == [(0, 1, 2, 3)]


def test_a_ring_that_forms_in_two_halves_is_one_group():
    assert clusters(ranking_of([(0, 1), (2, 3), (0, 2), (1, 3), (0, 3)])) == [(0, 1, 2, 3)]


def test_only_the_given_flags_count():
    assert clusters(ranking_of([(0, 1), (1, 2)]), np.array([False, True])) == [(1, 2)]
    assert clusters(ranking_of([])) == []
