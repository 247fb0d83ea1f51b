"""A few borrowed rules, in a class whose honest students share more than that by chance."""

import pytest

from kato_engine.evidence.weighing import cell
from tests.engine.evidence.programs import TEXTBOOK, disguised, evidence_for, flagged, own_rules

PART = [
    "swell(A,B+2) :- in2a(A,B), in3a(A,C,C), C > 17.",
    "rough(A,D*3) :- swell(A,B), in3b(B,D,A), not in1a(D-4).",
    "stuck(E,A,f(E)) :- rough(A,E), in4a(E,E,A,C), C < A/5.",
    ":- stuck(A,B,C), in2b(C,g(B,9)), not swell(B,A).",
]
# The same rules, but no helper leads from one to another.
SCATTERED = [
    ":- in2c(A,B+2), in2a(A,B), in3a(A,C,C), C > 17.",
    ":- in2c(A,D*3), in2a(A,B), in3b(B,D,A), not in1a(D-4).",
    ":- in3c(E,A,f(E)), in2c(A,E), in4a(E,E,A,C), C < A/5.",
    ":- in3c(A,B,C), in2b(C,g(B,9)), not in2a(B,A).",
]


def long_solution(seed, *added):
    """In a class of 24, each has five rare rules in common with the one before and the one after."""
    rules = [*own_rules(seed, 5), *own_rules((seed + 1) % 24, 5), *own_rules(100 + seed, 10)]
    return TEXTBOOK + "\n".join([*rules, *added]) + "\n"


def class_with(borrowed, lent=PART):
    """The second borrows from the first."""
    others = [long_solution(seed) for seed in range(24) if seed % 12]
    return [long_solution(0, *lent), long_solution(12) + borrowed, *others]


def renamed(rules):
    text = "\n".join(rules).replace("swell", "wave").replace("rough", "bad").replace("stuck", "aground")
    return disguised(text)


@pytest.mark.parametrize("padding", [".", ", A = A.", ", A != 4711."])
def test_a_few_rules_that_work_together_are_flagged(padding):
    evidence = evidence_for(class_with(renamed([rule[:-1] + padding for rule in PART])))
    assert evidence.measures(*cell(0, 1)).by_look.max() < 0.2
    assert flagged(evidence) == {(0, 1)}


def test_as_many_rules_that_have_nothing_to_do_with_each_other_are_not_flagged():
    assert flagged(evidence_for(class_with(renamed(SCATTERED), SCATTERED))) == set()


def test_two_rules_are_not_enough():
    two = [PART[0], ":- swell(A,B), in3b(B,D*3,A), not in1a(D-4)."]
    assert flagged(evidence_for(class_with(renamed(two), two))) == set()


def test_a_part_that_many_have_is_not_flagged():
    texts = [long_solution(seed, *PART[: 4 * (seed % 3 == 0)]) for seed in range(24)]
    assert flagged(evidence_for(texts)) == set()


def test_team_mates_are_not_flagged_for_a_part():
    assert flagged(evidence_for(class_with(renamed(PART)), [("s0000", "s0001")])) == set()


@pytest.mark.parametrize("pair", [(0, 1), (1, 0)])
def test_the_evidence_is_apportioned_to_the_rules_of_the_part(pair):
    borrowed = renamed(PART)
    evidence = evidence_for(class_with(borrowed))
    grounds = evidence.grounds(*pair)
    for at, shares, places in zip(
        pair, (grounds.shares_a, grounds.shares_b), zip(*grounds.subprogram, strict=True), strict=True
    ):
        text = evidence.submissions[at].files[0].text
        assert {text[slice(*each.span)] for each in places} == set([PART, borrowed.splitlines()][at])
        assert {each.place for each in shares[:4]} == set(places)
        assert sum(each.share for each in shares) == pytest.approx(1)
