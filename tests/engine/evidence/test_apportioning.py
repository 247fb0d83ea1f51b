"""What a pair's evidence rests on."""

import pytest

from tests.engine.evidence.programs import TEXTBOOK, disguised, evidence_for, honest, own_rules, solution

NOTE = "% the seats are shuffeld twice here\n"


def text_at(evidence, index, place):
    return evidence.submissions[index].files[0].text[slice(*place.span)]


def test_the_shares_of_either_side_sum_to_one_and_lie_on_what_is_rare():
    evidence = evidence_for([NOTE + solution(100), NOTE + disguised(solution(100)), *honest(20)])
    grounds = evidence.grounds(0, 1)
    for shares in (grounds.shares_a, grounds.shares_b):
        assert sum(each.share for each in shares) == pytest.approx(1)
    rules = [each for each in grounds.shares_a if not each.is_comment]
    assert {text_at(evidence, 0, each.place) for each in rules[:8]} == set(own_rules(100))
    assert [each.place.line for each in grounds.shares_a if each.is_comment] == [1]
    assert not rules[0].outsiders and len(rules[-1].outsiders) == 20
    assert grounds.standing_a.in_partner == pytest.approx(1) and grounds.standing_a.in_next < 0.4


def test_each_rule_is_given_its_partner():
    shuffled = "\n".join(reversed(solution(100).splitlines()))
    evidence = evidence_for([solution(100), shuffled, *honest(20)])
    for share in evidence.grounds(0, 1).shares_a[:8]:
        assert text_at(evidence, 0, share.place) == text_at(evidence, 1, share.partner)


def test_a_ring_is_told_from_outsiders_and_team_mates():
    texts = [disguised(solution(100), seed) for seed in range(5)]
    evidence = evidence_for([*texts, *honest(20)], [("s0000", "s0004")])
    grounds = evidence.grounds(0, 1)
    assert (grounds.ring, grounds.mates) == ((0, 1, 2, 3), (4,))
    assert (grounds.shares_a[0].ring, grounds.shares_a[0].outsiders) == ((2, 3, 4), ())


def test_deleting_the_heaviest_rules_lowers_evidence_more_than_deleting_the_lightest():
    source = solution(100)
    evidence = evidence_for([source, disguised(source), *honest(20)])
    rules = [text_at(evidence, 0, each.place) for each in evidence.grounds(0, 1).shares_a]

    def without(deleted):
        kept = "\n".join(line for line in source.splitlines() if line not in deleted)
        return evidence_for([kept, disguised(source), *honest(20)]).of_pair(0, 1)[0]

    assert without(rules[:4]) < without(rules[-4:])


def test_a_pair_with_nothing_in_common_has_no_shares():
    grounds = evidence_for(["", TEXTBOOK, *honest(3)]).grounds(0, 1)
    assert (grounds.shares_a, grounds.shares_b, grounds.oddities) == ((), (), ())
