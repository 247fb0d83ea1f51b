from dataclasses import replace
from itertools import combinations

import pytest

from kato_engine.evidence import traits
from kato_engine.evidence.clusters import clusters
from kato_engine.evidence.references import evidence_for
from kato_engine.model.ranking import Caveat
from kato_engine.model.submissions import REFERENCE
from tests.engine.evidence.programs import TEXTBOOK, class_of, disguised, honest, own_rules, solution

MODEL = solution(900)


def weighed(students, references=(MODEL,), archived=(), teams=()):
    """The references come after the students."""
    class_ = class_of([*students, *references], archived=archived)
    submissions = tuple(
        replace(each, archive=REFERENCE) if index >= len(students) else each
        for index, each in enumerate(class_.submissions)
    )
    return evidence_for(replace(class_, submissions=submissions), teams)


def pairs(ranking, chosen=slice(None)):
    return set(zip(ranking.a[chosen].tolist(), ranking.b[chosen].tolist(), strict=True))


def flagged(evidence):
    ranking = evidence.rank()
    return pairs(ranking, ranking.flagged())


def copies(count, text=MODEL):
    return [disguised(text, seed) if seed % 3 else text for seed in range(count)]


@pytest.mark.parametrize("count", [0, 1, 2, 5, 29, 46])
def test_every_copy_is_flagged_with_the_reference_and_with_nobody_else(count):
    evidence = weighed([*copies(count), *honest(49 - count)])
    ranking = evidence.rank()
    assert flagged(evidence) == {(copy, 49) for copy in range(count)}
    assert pairs(ranking, ranking.caveat == Caveat.SAME_REFERENCE) == set(combinations(range(count), 2))
    assert evidence.class_size == 49
    assert clusters(ranking, references=[49]) == []


def test_no_number_of_holders_makes_a_reference_ordinary(monkeypatch):
    monkeypatch.setattr(traits, "MOST_HOLDERS", 10)
    assert flagged(weighed([*copies(20), *honest(10)])) == {(copy, 30) for copy in range(20)}


def test_two_who_share_much_beyond_the_reference_are_flagged_with_each_other_too():
    longer = MODEL + "\n".join(own_rules(901, 6))
    evidence = weighed([longer, disguised(longer), *copies(10), *honest(18)])
    assert flagged(evidence) == {(0, 1), *((copy, 30) for copy in range(12))}
    grounds = evidence.grounds(0, 1)
    assert grounds.references == (30,)
    assert sum(each.share for each in grounds.shares_a if each.place.line > MODEL.count("\n")) > 0.9


def test_much_beyond_the_reference_is_flagged_in_a_small_class_too():
    longer = MODEL + "\n".join(own_rules(901, 6))
    assert flagged(weighed([longer, disguised(longer), *honest(5)])) == {(0, 1), (0, 7), (1, 7)}


def test_one_remark_in_common_is_not_much_beyond_the_reference():
    signed = f"% we both looked at this one for quite a while\n{MODEL}"
    assert weighed([signed, signed, *honest(20)]).of_pair(0, 1)[1] is Caveat.SAME_REFERENCE


def test_a_textbook_answer_that_everyone_builds_on_flags_nobody():
    assert flagged(weighed(honest(30), [TEXTBOOK])) == set()


def test_where_everyone_writes_the_same_only_verbatim_copies_are_flagged():
    assert flagged(weighed([disguised(MODEL, seed) for seed in range(20)])) == set()
    assert flagged(weighed([MODEL] * 20)) == {(copy, 20) for copy in range(20)}


def test_the_only_one_who_did_not_copy_is_not_flagged_for_the_textbook_part():
    assert flagged(weighed([solution(1, 2), *[MODEL] * 20])) == {(copy, 21) for copy in range(1, 21)}


def test_a_part_of_the_reference_is_enough():
    half = solution(5, 4) + "\n".join(own_rules(900)[:4])
    assert flagged(weighed([half, *(solution(seed) for seed in range(10, 35))])) == {(0, 26)}


def test_pairs_that_have_nothing_to_do_with_the_reference_keep_their_evidence():
    students = [*honest(20), disguised(solution(3))]
    with_it, without = weighed(students), evidence_for(class_of(students))
    assert flagged(with_it) == flagged(without) == {(3, 20)}
    assert with_it.of_pair(3, 20)[0] == pytest.approx(without.of_pair(3, 20)[0], abs=0.001)


def test_references_that_are_alike_do_not_hide_each_other_and_are_no_pair():
    evidence = weighed([MODEL, *honest(20)], [disguised(MODEL, seed) for seed in range(6)])
    assert flagged(evidence) == {(0, reference) for reference in range(21, 27)}
    assert all(a < 21 for a, _ in pairs(evidence.rank()))


def test_copies_in_earlier_years_neither_hide_a_copy_nor_are_listed():
    evidence = weighed([*copies(15), *honest(15)], archived=range(1, 15))
    assert flagged(evidence) == {(0, 30)}
    assert evidence.of_pair(0, 1)[1] is Caveat.SAME_REFERENCE
    assert (1, 30) not in pairs(evidence.rank())


def test_each_student_is_flagged_with_the_reference_that_they_took():
    other = solution(901)
    evidence = weighed([*copies(8), *copies(8, other), *honest(14)], [MODEL, other])
    assert flagged(evidence) == {(copy, 30 + copy // 8) for copy in range(16)}


def test_team_mates_stay_team_mates_and_are_each_flagged_with_the_reference():
    evidence = weighed([*copies(2), *honest(20)], teams=[("s0000", "s0001")])
    assert flagged(evidence) == {(0, 22), (1, 22)}
    assert evidence.of_pair(0, 1)[1] is Caveat.TEAM
