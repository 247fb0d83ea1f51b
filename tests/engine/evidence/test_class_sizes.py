"""Small classes, and crowds of identical submissions."""

from itertools import combinations

import numpy as np
import pytest

from kato_engine.evidence.clusters import clusters
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.weighing import Evidence
from kato_engine.model.ranking import Caveat
from tests.engine.evidence.programs import (
    TEXTBOOK,
    class_of,
    disguised,
    evidence_for,
    flagged,
    honest,
    own_rules,
    solution,
)

MISSPELT = "% dont forgett the clashes\n"


def with_copy(size, kept=7):
    copy = TEXTBOOK + "\n".join(own_rules(100)[:kept] + own_rules(99, 8 - kept))
    return evidence_for([solution(100), disguised(copy), *honest(size - 2)])


@pytest.mark.parametrize("size", range(3, 10))
def test_a_small_class_flags_its_copy_and_nobody_else(size):
    assert flagged(with_copy(size)) == {(0, 1)}
    assert flagged(evidence_for(honest(size))) == set()


@pytest.mark.parametrize(("size", "is_flagged"), [(3, False), (6, False), (10, True), (20, True)])
def test_part_of_a_program_tells_only_among_enough_classmates(size, is_flagged):
    assert flagged(with_copy(size, kept=5)) == ({(0, 1)} if is_flagged else set())


def test_a_whole_copy_is_flagged_even_in_a_class_of_two():
    assert flagged(with_copy(2, kept=8)) == {(0, 1)}


def test_certainty_grows_with_the_class_without_a_step():
    scores = np.array([with_copy(size, kept=8).of_pair(0, 1)[0] for size in range(3, 15)])
    assert scores[0] < 0.75 * scores[-1]
    assert np.diff(scores).min() > -0.02 and np.diff(scores).max() < 0.12
    assert scores[10 - 3] - scores[9 - 3] <= scores[9 - 3] - scores[8 - 3] + 0.005


def test_a_lead_that_would_do_in_a_larger_class_is_marked_so():
    class_ = class_of([solution(100), disguised(solution(100)), *honest(2)])
    evidence = Evidence(class_, constants=Constants(ample=1000))
    score, caveat = evidence.of_pair(0, 1)
    assert caveat is Caveat.SMALL_CLASS and score < 0.2 <= score / evidence.certainty
    assert evidence.of_pair(0, 2)[1] is Caveat.NONE


@pytest.mark.parametrize(("copies", "others"), [(2, 0), (9, 5), (14, 0), (30, 10)])
def test_identical_submissions_with_a_comment_of_their_own_are_one_cluster(copies, others):
    evidence = evidence_for([MISSPELT + solution(100)] * copies + honest(others))
    assert flagged(evidence) == set(combinations(range(copies), 2))
    assert clusters(evidence.rank()) == [tuple(range(copies))]
    assert evidence.grounds(0, 1).identical == tuple(range(copies))


@pytest.mark.parametrize(
    ("comment", "is_own"),
    [("% genrate", True), ("% so ok", True), ("% 生成 约束", True), ("% 2b", False), ("% 1 a)", False)],
)
def test_one_word_is_a_comment_of_their_own_but_a_label_is_not(comment, is_own):
    evidence = evidence_for([f"{comment}\n{solution(100)}"] * 12 + honest(5))
    assert flagged(evidence) == (set(combinations(range(12), 2)) if is_own else set())


def test_a_name_at_the_top_does_not_part_identical_submissions():
    texts = [f"% handed in by student {at}\n{MISSPELT}{solution(100)}" for at in range(9)]
    assert flagged(evidence_for(texts + honest(5))) == set(combinations(range(9), 2))


def test_a_name_at_the_end_does_not_part_them_either():
    texts = [f"{MISSPELT}{solution(100)}% handed in by student {at}\n" for at in range(12)]
    assert flagged(evidence_for(texts + honest(10))) == set(combinations(range(12), 2))


@pytest.mark.parametrize("comment", [MISSPELT, ""])
def test_two_crowds_are_not_flagged_with_each_other_for_the_textbook_part(comment):
    evidence = evidence_for(
        [comment + solution(100, 14)] * 10 + [comment[:9] + "\n" + solution(101, 14)] * 10
    )
    assert not [(a, b) for a, b in flagged(evidence) if a < 10 <= b]


def test_a_name_at_the_top_is_no_comment_in_common():
    texts = [f"% {name}\n{TEXTBOOK}" for name in ("Ada Ost", "Ben Berg")]
    assert flagged(evidence_for(texts + honest(20))) == set()


def test_identical_textbook_solutions_are_flagged_for_their_own_comment():
    assert flagged(evidence_for([MISSPELT + TEXTBOOK] * 2 + honest(20))) == {(0, 1)}


def test_a_comment_that_came_with_the_assignment_is_nobodys_own():
    texts = [MISSPELT + text for text in (TEXTBOOK, TEXTBOOK, *honest(20))]
    assert flagged(evidence_for(texts)) == set()


def test_identical_team_mates_are_not_flagged():
    evidence = evidence_for([MISSPELT + solution(100)] * 3 + honest(5), [("s0000", "s0001")])
    assert flagged(evidence) == {(0, 2), (1, 2)}


def test_an_identical_crowd_does_not_hide_a_disguised_copy_of_its_program():
    evidence = evidence_for([MISSPELT + solution(100)] * 15 + [disguised(solution(100)), *honest(8)])
    assert flagged(evidence) == set(combinations(range(16), 2))
