"""Copies that are hidden by padding, by restructuring, or among other work."""

import random
import re

import pytest

from kato_engine.evidence.weighing import cell
from kato_engine.model.ranking import Caveat
from tests.engine.evidence.programs import (
    TEXTBOOK,
    disguised,
    evidence_for,
    flagged,
    honest,
    own_rules,
    solution,
)


def on_every_rule(text, literal):
    """Adds a literal over the rule's first variable."""
    rules = text.strip().splitlines()
    return "\n".join(f"{rule[:-1]}, {literal.format(re.search('[A-Z]', rule)[0])}." for rule in rules)


PADDINGS = {
    "tautology": lambda text: on_every_rule(text, "{0} = {0}"),
    "flag": lambda text: on_every_rule(text, "enabled") + "\n{enabled}. :- not enabled.",
    "guard that r cannot prove idle": lambda text: on_every_rule(text, "not in1a({0})"),
    "comparison": lambda text: on_every_rule(text, "{0} != 4711"),
    "undefined predicates": lambda text: (
        text + "\n".join(rule.replace("in", "ghost") for rule in own_rules(900, 100))
    ),
    "live constraints": lambda text: text + "\n".join(own_rules(900, 100)),
}


@pytest.mark.parametrize("padding", PADDINGS)
def test_padding_hides_nothing(padding):
    evidence = evidence_for([*honest(20), disguised(PADDINGS[padding](solution(1)))])
    assert flagged(evidence) == {(1, 20)}


def tight_solution(seed):
    """Every part of it is usual in its class. Only the ways in which they are put together are its own."""
    rng = random.Random(seed)
    parts = ["cell(A,B,C)", "cell(A,D,C)", "cell(D,B,C)", "box(A,B)", "box(D,B)", "A < D", "B != D", "row(D)"]
    return TEXTBOOK + "\n".join(f":- cell(A,B,_), {', '.join(rng.sample(parts, 3))}." for _ in range(5))


@pytest.mark.parametrize("literal", ["{0} = {0}", "{0} != 4711", "not odd({0})", "enabled, {0} < 999"])
def test_padding_does_not_hide_a_program_whose_parts_are_all_usual(literal):
    others = [tight_solution(seed) for seed in range(30)]
    evidence = evidence_for([*others, disguised(on_every_rule(others[1], literal))])
    assert flagged(evidence) == {(1, 30)}
    assert sum(each.share for each in evidence.grounds(1, 30).shares_b) == pytest.approx(1)


def test_a_different_literal_in_each_rule_is_found_by_the_look_for_padding():
    rules = solution(1, 4).strip().splitlines()
    padded = [on_every_rule(rule, f"wide{at}({{0}}), {{0}} != {at + 50}") for at, rule in enumerate(rules)]
    evidence = evidence_for([*(solution(seed, 4) for seed in range(20)), disguised("\n".join(padded))])
    assert flagged(evidence) == {(1, 20)}
    assert evidence.measures(*cell(1, 20)).by_look.argmax() == 2
    assert evidence.grounds(1, 20).standing_a.in_partner == pytest.approx(1)


def test_programs_that_differ_in_a_refrain_are_not_called_identical():
    comment = "\n% teh hard bit is hear"
    padded = on_every_rule(solution(1), "{0} != 4711")
    evidence = evidence_for([solution(1) + comment, padded + comment, *honest(20)[2:]])
    assert flagged(evidence) == {(0, 1)} and not evidence.grounds(0, 1).identical


def test_no_number_of_added_rules_dilutes_a_copy():
    plain, padded = (
        evidence_for([*honest(20), disguised(solution(1) + "\n".join(own_rules(900, count)))]).of_pair(1, 20)
        for count in (0, 300)
    )
    assert padded[0] > 0.9 * plain[0]


FERRIES = """
{ sails(B,T,P) : pier(P) } 1 :- boat(B), tide(T).
:- sails(B,T,P), sails(C,T,P), B < C, narrow(P).
:- sails(B,T,P), sails(B,U,Q), U = T+3, not route(P,Q).
:- sails(B,T,P), storm(T,W), hull(B,H), W > H+13.
:- sails(B,T,P), storm(T,W), not shelter(P), W > 7.
:- sails(B,T,P), storm(T,W), sails(C,T,Q), route(P,Q), tug(C), W*2 > 11.
:- boat(B), crew(B,N), #count{ T : sails(B,T,P) } > N.
"""
RESTRUCTURED = """
{ trip(at(P,T),B) : pier(P) } 1 :- boat(B), tide(T).
rough(W,at(P,T),B) :- trip(at(P,T),B), storm(T,W).
clash :- trip(at(P,T),B), trip(at(P,T),C), B < C, narrow(P).
clash :- trip(at(P,T),B), trip(at(Q,U),B), U = T+3, not route(P,Q).
:- clash.
:- rough(W,at(P,T),B), hull(B,H), W > H+13.
:- rough(W,at(P,T),B), not shelter(P), W > 7.
:- rough(W,at(P,T),B), trip(at(Q,T),C), route(P,Q), tug(C), W*2 > 11.
:- boat(B), crew(B,N), #count{ T : trip(at(P,T),B) } > N.
"""
INPUTS = """
:- pier(P), narrow(P), route(P,P), shelter(P).
:- boat(B), tide(T), storm(T,T), hull(B,B), tug(B), crew(B,B).
"""


def test_restructuring_hides_nothing():
    others = [text + INPUTS for text in honest(20)]
    evidence = evidence_for([TEXTBOOK + FERRIES, TEXTBOOK + RESTRUCTURED, *others])
    assert flagged(evidence) == {(0, 1)}
    grounds = evidence.grounds(0, 1)
    assert evidence.of_pair(0, 1)[0] > 0.7 and grounds.standing_a.in_partner > 0.9
    assert sum(each.share for each in grounds.shares_b) == pytest.approx(1)


def test_turned_arguments_hide_nothing_although_their_rule_was_edited():
    edited = RESTRUCTURED.replace(":- boat(B), tide(T).", ":- boat(B), tide(T), not storm(T,9).")
    evidence = evidence_for([TEXTBOOK + FERRIES, TEXTBOOK + edited, *(text + INPUTS for text in honest(20))])
    assert flagged(evidence) == {(0, 1)}
    assert evidence.grounds(0, 1).standing_a.in_partner > 0.7


def test_a_borrowed_hard_part_is_flagged():
    borrower = TEXTBOOK + "\n".join(own_rules(2, 12)[:5] + own_rules(99, 7))
    others = [solution(seed, 12) for seed in range(20)]
    assert flagged(evidence_for([*others, disguised(borrower)])) == {(2, 20)}


def test_halves_from_two_classmates_are_both_flagged():
    patchwork = TEXTBOOK + "\n".join(own_rules(2, 12)[:6] + own_rules(5, 12)[6:])
    others = [solution(seed, 12) for seed in range(20)]
    evidence = evidence_for([*others, disguised(patchwork)])
    assert flagged(evidence) == {(2, 20), (5, 20)}
    # Each source makes the other look more ordinary, so each is also weighed without the other.
    assert [evidence.second_sources[source, 20].first for source in (2, 5)] == [5, 2]


def test_the_smaller_source_of_a_patchwork_is_not_hidden_by_the_larger():
    borrowed = own_rules(5, 12)[9:]
    patchwork = TEXTBOOK + "\n".join(own_rules(2, 12)[:9] + borrowed)
    evidence = evidence_for([*(solution(seed, 12) for seed in range(20)), patchwork])
    assert flagged(evidence) == {(2, 20), (5, 20)}
    grounds = evidence.grounds(20, 5)
    assert (
        grounds.first_source == 2 and grounds.standing_a.in_partner > 0.9 > 0.3 > grounds.standing_a.in_next
    )
    heaviest = grounds.shares_a[:3]
    assert {patchwork[slice(*each.place.span)] for each in heaviest} == set(borrowed)


def halves_in_a_tight_class(own, twice=()):
    """Each honest student has two rules in common with the one before, and two with the one after."""
    rules = [[*own_rules(at, 2), *own_rules((at + 1) % 24, 2), *own_rules(100 + at, 4)] for at in range(24)]
    patchwork = [*rules[3][4:6], *rules[15][4:6], *own_rules(900, own)]
    return evidence_for(
        [TEXTBOOK + "\n".join(each) for each in (*rules, patchwork, *(rules[at] for at in twice))]
    )


def test_two_halves_that_leave_nothing_over_are_flagged_although_neither_stands_out():
    evidence = halves_in_a_tight_class(own=0)
    assert max(evidence.measures(*cell(source, 24)).by_look.max() for source in (3, 15)) < 0.2
    assert flagged(evidence) == {(3, 24), (15, 24)}
    assert [evidence.grounds(24, source).first_source for source in (3, 15)] == [15, 3]


@pytest.mark.parametrize("source", [3, 15])
def test_equal_sources_of_a_half_get_equal_evidence(source):
    evidence = halves_in_a_tight_class(own=0, twice=[source])
    assert evidence.of_pair(source, 24) == evidence.of_pair(24, 25)
    assert {(3, 24), (15, 24), (24, 25)} <= flagged(evidence)


def test_the_same_two_parts_are_not_flagged_among_as_many_rules_of_ones_own():
    assert flagged(halves_in_a_tight_class(own=4)) == set()


@pytest.mark.parametrize("everyone", [False, True])
def test_one_identical_file_among_other_coursework_is_flagged(everyone):
    def coursework(seed, answer):
        rules = (own_rules(1000 * week + seed) for week in (1, 2, 3))
        texts = ["\n".join(each).replace("in", f"own{seed}_{week}_") for week, each in enumerate(rules)]
        return {"answer.lp": answer} | {f"week{week}.lp": text for week, text in enumerate(texts)}

    others = [coursework(seed, text) if everyone else text for seed, text in enumerate(honest(14))]
    evidence = evidence_for([coursework(50, solution(50)), coursework(51, solution(50)), *others])
    assert flagged(evidence) == {(0, 1)}
    assert evidence.of_pair(0, 1)[1] is Caveat.NONE


def term_of_work(answers):
    """Each also hands in a long project, in which everyone overlaps a good deal with some of the others."""
    pool = own_rules(7, 300)
    projects = ("\n".join(random.Random(seed).sample(pool, 90)) for seed in range(len(answers)))
    return [{"answer.lp": each, "project.lp": next(projects)} for each in answers]


@pytest.mark.parametrize("copy", [solution(50), disguised(solution(50))], ids=["identical", "renamed"])
def test_one_copied_file_is_not_outweighed_by_chance_likeness_in_the_others(copy):
    evidence = evidence_for(term_of_work([solution(50), copy, *honest(12)]))
    assert evidence.measures(*cell(0, 1)).by_look.max() < 0.2
    assert flagged(evidence) == {(0, 1)}
    grounds = evidence.grounds(1, 0)
    assert grounds.same_file == ("answer.lp", "answer.lp")
    assert {each.place.path for each in grounds.shares_a} == {"answer.lp"}
    assert sum(each.share for each in grounds.shares_a) == pytest.approx(1)


def test_a_textbook_file_among_other_coursework_is_not_flagged():
    assert flagged(evidence_for(term_of_work([TEXTBOOK, TEXTBOOK, *honest(12)]))) == set()


def half_copy(first="", second=""):
    """The evidence of two programs that share half of their own rules, and these additions."""
    half = TEXTBOOK + "\n".join(own_rules(100)[:5] + own_rules(99, 3)) + "\n"
    return evidence_for([solution(100) + first, half + second, *honest(20)])


@pytest.mark.parametrize(
    ("kind", "text", "shared", "differing"),
    [
        ("constant", "47", ":- item(X), X = 47.", ":- item(X), X = 48."),
        ("formula", "X*X-3", ":- item(X), need(X*X-3).", ":- item(X), need(X+X)."),
        ("data", "team(owls).", "team(owls). :- team(X), item(X).", "team(bats). :- team(X), item(X)."),
        ("name", "Wombat", ":- item(Wombat), stray(Wombat).", ":- item(X), stray(X)."),
        ("comment", "teh hard bit is hear", "% teh hard bit is hear", "% this was hard to get right"),
        ("slip", "broken(X :- item(X).", "broken(X :- item(X).", "wrong(Y :- need(Y)."),
    ],
)
def test_an_oddity_counts_and_is_named(kind, text, shared, differing):
    evidence = half_copy(shared, shared)
    assert evidence.of_pair(0, 1) > half_copy(shared, differing).of_pair(0, 1)
    assert (kind, text) in {(each.kind, each.text) for each in evidence.grounds(0, 1).oddities}


def test_a_short_label_counts_for_less_than_a_remark():
    label, remark = (
        half_copy(text, text).grounds(0, 1).by_wording for text in ("% neg p", "% negate the part")
    )
    assert label < remark


def test_an_unusual_order_counts():
    def score(seed):
        rules = [*own_rules(100), *own_rules(101, 1)]
        if seed:
            random.Random(seed).shuffle(rules)
        copy = TEXTBOOK + "\n".join(rules)
        return evidence_for([solution(100) + own_rules(102, 1)[0], copy, *honest(20)]).of_pair(0, 1)[0]

    assert score(0) > score(1) > 0.2
