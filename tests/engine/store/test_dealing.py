"""The deal of cases among graders, on made-up cases."""

import random
from itertools import combinations

import pytest

from kato_engine.store.arrangements import Kind
from kato_engine.store.dealing import Case, Deal, Share, Turn, cases_of
from kato_engine.store.standing import VerdictRow, joined
from tests.engine.store.classes import assignment, run_on

BOTH = ("anna", "ben")


def case(members):
    return Case(tuple(members), tuple(combinations(members, 2)))


def dealt(cases, stored=(), graders=BOTH, verdicts=None):
    deal = Deal(graders, cases, stored)
    deal.fill_in(verdicts or {})
    return deal


def holders(deal):
    return {pair: deal.grader_of(pair) for each in deal.cases for pair in each.pairs}


def judged(*rows):
    return joined(VerdictRow(*pair, verdict, "", grader, "", False) for pair, verdict, grader in rows)


def test_clusters_stay_whole_and_the_shares_are_even():
    cases = [case(members) for members in ("abc", "de", "fg", "hi", "jkl", "mn")]
    deal = dealt(cases)
    assert deal.shares({}) == [Share("anna", 0, 5), Share("ben", 0, 5)]
    assert all(len(set(map(deal.grader_of, each.pairs))) == 1 for each in cases)


def test_the_order_of_ranks_and_of_graders_plays_no_part():
    cases = [case(members) for members in ("abc", "de", "fg", "hi", "jkl")]
    assert holders(dealt(cases)) == holders(dealt(cases[::-1], graders=BOTH[::-1]))


def test_the_largest_case_does_not_always_go_to_one_grader():
    assert {dealt([case(pair)]).grader_of(pair) for pair in combinations("abcdef", 2)} == set(BOTH)


def test_a_late_hand_in_that_merges_two_clusters_moves_no_pair():
    before = dealt([case("abc"), case("de")])
    after = dealt([case("abcdez")], before.unsaved)
    assert holders(before).items() <= holders(after).items()
    assert after.grader_of(("d", "z")) == after.grader_of(("a", "b")) != after.grader_of(("d", "e"))


@pytest.mark.parametrize("seed", range(30))
def test_no_change_of_the_cases_moves_a_pair_or_leaves_one_out(seed):
    chance, stored, known = random.Random(seed), [], {}
    for _ in range(6):
        students = chance.sample("abcdefghijklmnopqrst", 16)
        cuts = sorted(chance.sample(range(1, 16), 5))
        groups = (sorted(students[start:end]) for start, end in zip([0, *cuts], [*cuts, 16], strict=True))
        deal = dealt([case(group) for group in groups if len(group) > 1], stored, ("anna", "ben", "cy"))
        assert all(holders(deal).values())
        assert {pair: deal.grader_of(pair) for pair in known} == known
        known |= holders(deal)
        stored += deal.unsaved


def test_a_case_that_was_begun_before_the_deal_stays_with_its_grader():
    for grader in BOTH:
        deal = dealt([case("abc"), case("de")], verdicts=judged((("a", "b"), "confirmed", grader.upper())))
        assert deal.grader_of(("b", "c")) == grader != deal.grader_of(("d", "e"))


def test_a_disputed_pair_is_not_judged():
    verdicts = judged(
        (("a", "b"), "confirmed", "anna"), (("a", "c"), "cleared", "anna"), (("a", "c"), "confirmed", "ben")
    )
    assert dealt([case("abc")], verdicts=verdicts).shares(verdicts)[0] == Share("anna", 1, 3)


def test_dealing_again_reaches_a_new_grader_and_spares_what_is_begun_or_given():
    cases = [case(members) for members in ("ab", "cd", "ef", "gh", "ij", "kl")]
    stored = [*dealt(cases, graders=["anna"]).unsaved, Turn(Kind.GIVEN, ("c", "d"), "anna")]
    verdicts = judged((("a", "b"), "cleared", "anna"))
    deal = dealt(cases, stored, verdicts=verdicts)
    assert set(holders(deal).values()) == {"anna"} and deal.is_for_other_graders(verdicts)
    deal.deal_again(verdicts)
    assert deal.shares(verdicts) == [Share("anna", 1, 3), Share("ben", 0, 3)]
    assert deal.grader_of(("a", "b")) == deal.grader_of(("c", "d")) == "anna"
    assert not deal.is_for_other_graders(verdicts)


def test_the_cases_of_a_grader_who_has_left_are_shown_until_they_are_dealt_again():
    cases = [case("ab"), case("cd")]
    deal = dealt(cases, dealt(cases).unsaved, ["anna"])
    assert deal.shares({}) == [Share("anna", 0, 1), Share("ben", 0, 1)] and deal.is_for_other_graders({})
    deal.deal_again({})
    assert deal.shares({}) == [Share("anna", 0, 2)]


def test_every_flagged_pair_is_in_one_case(write_class):
    run = run_on(write_class(assignment(students="abcdef")))
    rings = {*combinations(range(3), 2), *combinations(range(3, 6), 2), (2, 3)}
    run.ranking.evidence[:] = [pair in rings for pair in zip(run.ranking.a, run.ranking.b, strict=True)]
    assert sorted(cases_of(run.summary, run.ranking)) == [case("abc"), case("cd"), case("def")]


def test_a_late_link_to_a_student_goes_to_the_grader_who_has_that_student():
    before = dealt([case("abc"), case("de")])
    after = dealt([case("abc"), case("de"), case("az")], before.unsaved)
    assert after.grader_of(("a", "z")) == after.grader_of(("a", "b"))
