import gc
import random
from itertools import combinations

import numpy as np
import pytest

from kato_engine.evidence import overlap
from kato_engine.evidence.clusters import clusters
from kato_engine.model.ranking import Caveat
from tests.engine.evidence.programs import (
    INSTANCE,
    TEXTBOOK,
    disguised,
    evidence_for,
    flagged,
    honest,
    own_rules,
    solution,
)


@pytest.mark.parametrize("size", [3, 10, 40, 400])
def test_a_class_without_copies_flags_nothing(size):
    assert flagged(evidence_for(honest(size))) == set()


@pytest.mark.parametrize("size", [2, 9, 40, 400])
def test_a_disguised_copy_is_first_and_alone(size):
    evidence = evidence_for([*honest(size), disguised(solution(1))])
    ranking = evidence.rank(1)
    assert (ranking.a[0], ranking.b[0]) == (1, size)
    assert flagged(evidence) == {(1, size)}


def test_half_a_copy_is_flagged_below_a_whole_one():
    half = TEXTBOOK + "\n".join(own_rules(2)[:4] + own_rules(99, 4))
    evidence = evidence_for([*honest(20), disguised(solution(1)), disguised(half)])
    assert flagged(evidence) == {(1, 20), (2, 21)}
    assert evidence.of_pair(1, 20) > evidence.of_pair(2, 21)


@pytest.mark.parametrize("others", [8, 16, 100])
def test_a_ring_of_eight_does_not_hide_itself(others):
    ring = [disguised(solution(500) + own_rules(600 + seed, 1)[0], seed) for seed in range(8)]
    evidence = evidence_for(ring + honest(others))
    assert flagged(evidence) == set(combinations(range(8), 2))
    assert clusters(evidence.rank()) == [tuple(range(8))]
    assert evidence.grounds(0, 1).ring == tuple(range(8))


def test_a_ring_does_not_hide_a_partial_copy_of_its_program():
    half = TEXTBOOK + "\n".join(own_rules(500)[:4] + own_rules(99, 4))
    assert (0, 5) in flagged(evidence_for([*[solution(500)] * 5, half, *honest(20)]))


def test_a_crowd_around_one_answer_is_too_ordinary():
    rng = random.Random(1)
    variants = [own_rules(seed, 2) for seed in range(6)]
    evidence = evidence_for([TEXTBOOK + "\n".join(map(rng.choice, variants)) for _ in range(300)])
    assert flagged(evidence) == set()
    assert evidence.rank(1).caveat[0] == Caveat.TOO_ORDINARY


def test_a_class_of_equal_programs_is_too_ordinary():
    ranking = evidence_for([solution(1)] * 20).rank()
    assert set(ranking.caveat.tolist()) == {Caveat.TOO_ORDINARY}


@pytest.mark.parametrize("others", [0, 20])
def test_short_programs_are_not_flagged(others):
    evidence = evidence_for([":- odd(X,Y,Y), not even(Y,X), X != 7."] * 2 + honest(others))
    assert evidence.of_pair(0, 1)[1] is Caveat.TOO_SHORT


def test_team_mates_are_labelled_and_count_once():
    texts = [*honest(15), disguised(solution(1))]
    alone = evidence_for(texts).of_pair(1, 15)[0]
    mates = [("s0001", "s0016"), ("s0016", "s0017", "s0018", "absent"), ("nobody",)]
    evidence = evidence_for([*texts, *[solution(1)] * 3], mates)
    assert evidence.of_pair(1, 18)[1] is Caveat.TEAM
    assert evidence.of_pair(1, 15)[0] == alone
    assert flagged(evidence) == {(1, 15), (15, 16), (15, 17), (15, 18)}


def test_a_copy_is_flagged_in_spite_of_a_shared_instance_file():
    assert flagged(evidence_for([solution(100) + INSTANCE] * 2 + honest(20))) == {(0, 1)}


@pytest.mark.parametrize("rows", [10, 60])
def test_a_table_weighs_no_more_than_two_rules_however_long_it_is(rows):
    def weight(text):
        return evidence_for([text, *honest(10)]).grounds(0, 1).standing_a.weight

    table = "\n".join(f":- in1a(X), X > {3 * n}, X <= {3 * n + 3}." for n in range(rows))
    assert weight(table) < weight("\n".join(own_rules(100, 2)))


def test_drafts_count_once():
    plain = evidence_for([*honest(20), solution(1)]).of_pair(1, 20)
    drafts = {f"draft{seed}.lp": solution(1).replace("X", name) for seed, name in enumerate("XZW")}
    with_drafts = evidence_for([*honest(20), drafts]).of_pair(1, 20)
    assert with_drafts[0] == pytest.approx(plain[0], abs=0.05)


NOTES = "\n".join(f"% my note number {word} on this" for word in ("one", "two", "three", "four")) + "\n"


def test_rare_comments_add_to_evidence_and_their_absence_takes_nothing():
    half = disguised(TEXTBOOK + "\n".join(own_rules(100)[:4] + own_rules(99, 4)))

    def score(first, second):
        return evidence_for([first + solution(100), second + half, *honest(20)]).of_pair(0, 1)[0]

    assert score(NOTES, NOTES) > score("", "") == score(NOTES, "") == score(NOTES, "% something else\n")


def test_comments_alone_flag_nobody():
    evidence = evidence_for([NOTES + solution(100), "\n" + NOTES.upper() + solution(101), *honest(20)])
    assert flagged(evidence) == set()
    assert evidence.shared_comments(0, 1)[0][:6] == (
        "my note number one on this",
        "main.lp",
        1,
        "main.lp",
        2,
        2,
    )


def test_archived_submissions_are_compared_only_with_current_ones():
    evidence = evidence_for([*honest(12), solution(3), solution(0)], archived={0, 1, 2, 3, 13})
    ranking = evidence.rank()
    assert len(ranking) == ranking.pair_count == 14 * 13 // 2 - 10
    assert (ranking.a < ranking.b).all()
    assert flagged(evidence) == {(3, 12)}


@pytest.mark.parametrize("texts", [[], [""], ["", ""], ["", "% only words", "a.", *honest(12)], [""] * 12])
def test_empty_submissions_have_no_evidence(texts):
    ranking = evidence_for(texts).rank()
    assert len(ranking) == len(texts) * (len(texts) - 1) // 2
    assert not ranking.evidence[ranking.a < 2].any()
    assert not ranking.flagged().any()


def mixed_class():
    extras = [disguised(solution(1)), solution(2) + INSTANCE, solution(2), INSTANCE, "", TEXTBOOK]
    return evidence_for([*honest(25), *extras], [("s0003", "s0004")], archived={7, 26})


def test_rows_are_in_order_and_agree_with_single_pairs():
    evidence = mixed_class()
    ranking = evidence.rank()
    rows = [*zip((-ranking.evidence).tolist(), ranking.a.tolist(), ranking.b.tolist(), strict=True)]
    assert rows == sorted(rows)
    assert 0 <= ranking.evidence[-1] <= ranking.evidence[0] <= 1
    assert [evidence.of_pair(b, a) for _, a, b in rows] == [
        *zip(ranking.evidence, ranking.caveat, strict=True)
    ]


@pytest.mark.parametrize("kept_pairs", [0, 10_000])
@pytest.mark.parametrize("rows", [0, 1, 20, 1000])
def test_blocks_and_a_limit_on_rows_change_nothing(monkeypatch, rows, kept_pairs):
    whole = mixed_class().rank()
    monkeypatch.setattr(overlap, "_MOST_KEPT_PAIRS", kept_pairs)
    monkeypatch.setattr(overlap, "_TRAITS_AT_ONCE", 500)
    monkeypatch.setattr(overlap, "_PAIRS_AT_ONCE", 70)
    monkeypatch.setattr(overlap, "_DENSE_SHARE", 0.5)
    part = mixed_class().rank(rows, cut=0.5)
    for column in ("a", "b", "evidence", "caveat"):
        assert np.array_equal(getattr(part, column), getattr(whole, column)[:rows])
    assert np.array_equal(part.histogram, whole.histogram)
    assert part.cut == 0.5


def test_the_order_of_submissions_does_not_matter():
    texts = [*honest(15), disguised(solution(1)), solution(1, 5)]
    assert np.array_equal(evidence_for(texts).rank().evidence, evidence_for(texts[::-1]).rank().evidence)


def test_the_cycle_collector_is_left_on():
    evidence_for(honest(2))
    assert gc.isenabled()
