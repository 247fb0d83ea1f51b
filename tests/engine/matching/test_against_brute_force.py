import random

import pytest

from kato_engine.canonical import rule_key
from kato_engine.syntax import parse_rule
from tests.engine.matching import brute_force
from tests.engine.matching.brute_force import COMPARISONS, PREDICATES, SUMS, VARIABLES, text_of
from tests.engine.matching.scoring import matcher_for, similarity

TECHNIQUES = ["t1", "v", "c", "o", "vc", "vo", "co", "vco", "p", "pv", "pvc", "pco", "pvco"]


def random_literal(rng):
    def terms(count):
        return tuple(rng.choice((*VARIABLES, *VARIABLES, "a", "2", "_")) for _ in range(count))

    kind = rng.random()
    if kind < 0.2:
        return "body", rng.choice(COMPARISONS), terms(2)
    if kind < 0.3:
        return "body", rng.choice(SUMS), terms(3)
    arity = rng.choice((1, 2))
    name = rng.choice(("", "", "", "-")) + rng.choice(PREDICATES[arity])
    return rng.choice(("head", "body", "body", "not")), name, terms(arity)


def random_program(rng):
    return [[random_literal(rng) for _ in range(rng.randint(1, 6))] for _ in range(rng.randint(1, 3))]


def disguised(program, rng, edits):
    predicates = {}
    for names in PREDICATES.values():
        predicates |= zip(names, rng.sample(names, len(names)), strict=True)
    copy = []
    for rule in program:
        variables = dict(zip(VARIABLES, rng.sample(VARIABLES, len(VARIABLES)), strict=True))
        rule = brute_force.renamed(rule, variables, predicates if rng.random() < 0.7 else {})
        copy.append(
            [random_literal(rng) if rng.random() < edits else part for part in rng.sample(rule, len(rule))]
        )
    return copy


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_similarity_is_the_best_over_all_renamings(technique):
    rng = random.Random(technique)
    letters = technique.replace("t1", "")
    for _ in range(25 if "pv" in letters else 80):
        p = random_program(rng)
        q = disguised(p, rng, edits=0.25) + random_program(rng)[:1]
        found = similarity(text_of(p), text_of(q), technique)
        best = brute_force.similarity(p, q, letters)
        assert any(found == pytest.approx(result) for result in best), (text_of(p), text_of(q))


@pytest.mark.parametrize("technique", ["t1", "v", "co", "vco", "p", "pvco"])
def test_rules_are_of_one_kind_exactly_when_sigma_is_1_both_ways(technique):
    rng = random.Random(technique)
    letters = technique.replace("t1", "")
    same_seen = 0
    for _ in range(60):
        p = random_program(rng)[:1]
        q = [p[0][::-1]] if rng.random() < 0.2 else disguised(p, rng, edits=0.05)
        same = brute_force.similarity(p, q, letters) == [(1, 1)]
        same_seen += same
        kinds = matcher_for([text_of(p), text_of(q)], technique).kind
        keys = [rule_key(parse_rule(text_of(program)), letters) for program in (p, q)]
        assert (kinds[0] == kinds[1]) == (keys[0] == keys[1]) == same, (text_of(p), text_of(q))
    assert 0 < same_seen < 60


def test_the_renaming_that_is_shown_reaches_the_score():
    rng = random.Random(1)
    for _ in range(40):
        p = random_program(rng) + random_program(rng)
        q = disguised(p, rng, edits=0.3)
        alignment = matcher_for([text_of(p), text_of(q)], "t4").align(0, 1)
        renaming = {old.name: new.name for old, new in alignment.renaming.items()}
        displaced = {name: f"old_{name}" for name in renaming.values()}
        applied = [brute_force.renamed(rule, {}, displaced | renaming) for rule in p]
        assert similarity(text_of(applied), text_of(q), "t3") == pytest.approx((alignment.ab, alignment.ba))
