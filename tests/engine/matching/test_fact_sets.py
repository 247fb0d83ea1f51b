"""Facts that are matched as sets give the scores and the matches that they would give as rules."""

import random
from collections import Counter

import numpy as np
import pytest

from kato_engine import compare_texts
from kato_engine.matching import fact_sets
from tests.engine.matching.scoring import matcher_for, similarity

ARGUMENTS = ["1", "2", "3", "4", "a", "f(a)", "-1", "1..3", "1+2", "2+1", '"s"', "1;2"]


def random_program(rng):
    """Has so few predicates that every renaming is tried."""

    def atom():
        return f"{rng.choice(['', '', '', '-'])}{rng.choice('pqr')}({rng.choice(ARGUMENTS)})"

    def rule():
        return rng.choice(["%s :- %s.", "%s ; %s :- q(X).", "p(X) :- %s, not %s."]) % (atom(), atom())

    facts = [f"{atom()}." for _ in range(rng.choice([0, 3, 12, 30]))]
    return "\n".join(facts + [rule() for _ in range(rng.randint(0, 4))])


def all_pairs(count):
    return np.array(np.triu_indices(count, 1), np.int32)


def best_sigmas(alignment):
    """Each rule's σ against its best partner. A rule that is listed twice as such would show."""
    sides = (side for match in alignment.matches for side in match.sides if side.best)
    return Counter((side.program, side.statement.span, side.similarity, side.holders) for side in sides)


@pytest.mark.parametrize("level", ["t1", "t2", "t3", "t4"])
@pytest.mark.parametrize("seed", range(5))
def test_sets_of_facts_change_no_result(seed, level, monkeypatch):
    rng = random.Random(seed)
    texts = [random_program(rng) for _ in range(9)]
    texts += [texts[0], texts[1] + texts[2]]
    as_rules = matcher_for(texts, level)
    monkeypatch.setattr(fact_sets, "MOST_FACTS_AS_RULES", 5)
    as_sets = matcher_for(texts, level)
    assert as_sets.programs.fact_count.any()
    assert not as_rules.programs.fact_count.any()
    assert as_sets.rule_count == as_rules.rule_count
    for a, b in all_pairs(len(texts)).T.tolist():
        found, expected = as_sets.align(a, b), as_rules.align(a, b)
        assert sorted((found.ab, found.ba)) == pytest.approx(sorted((expected.ab, expected.ba)))
        if found.renaming == expected.renaming:  # of two equally good renamings, either may be found
            assert best_sigmas(found) == best_sigmas(expected)
            pair = np.array([[a], [b]], np.int32)
            assert np.array(as_sets.score(*pair)) == pytest.approx(np.array(as_rules.score(*pair)))
    for program in range(len(texts)):
        holders = [
            {statement.span: matcher.programs_holding(kind) for statement, kind in matcher.kinds_in(program)}
            for matcher in (as_sets, as_rules)
        ]
        assert holders[0] == holders[1]


def instance(node="node", edge="edge"):
    return " ".join(f"{node}({k}). {edge}({k},{k * 7 % 200})." for k in range(200))


def test_an_instance_that_many_hold_is_a_few_numbers_each():
    matcher = matcher_for([f"{instance()} start({k})." for k in range(20)], "t4")
    assert matcher.programs.fact_count.tolist() == [401] * 20
    assert (len(matcher.programs.key), len(matcher.programs.head_key)) == (0, 20 * 23)
    ab, ba, holders = matcher.score(*all_pairs(20))
    assert {*ab, *ba} == {400 / 401}
    assert set(holders) == {20}


def test_a_renamed_instance_is_found_and_explained():
    rules = "reach(Y) :- {0}(X), {1}(X,Y)."
    p, q = instance() + rules.format("node", "edge"), instance("v", "arc") + rules.format("v", "arc")
    comparison = compare_texts(p, q, techniques=["t3", "t4"])
    assert comparison.scores["t3_ab"] == pytest.approx(1 / 3 / 401)
    assert (comparison.scores["t4_ab"], comparison.scores["t4_ba"]) == (1, 1)
    assert comparison.renaming == {"edge/2": "arc/2", "node/1": "v/1"}
    assert len(comparison.matches) == 401


def test_facts_of_too_many_predicates_to_search_are_found_under_other_names():
    p, q = (
        " ".join(f"{name}{k * step % 1103}({k})." for k in range(1103)) for name, step in (("p", 1), ("q", 5))
    )
    assert similarity(p, q, "t4") == (1, 1)


def test_the_scores_of_programs_with_sets_do_not_depend_on_the_class_or_the_order():
    rng = random.Random(0)

    def program():
        facts = [f"p{rng.randrange(9)}({rng.randrange(40)})." for _ in range(200)]
        rules = [
            f"p{rng.randrange(9)}({k}) :- p{rng.randrange(9)}(X), p{rng.randrange(9)}(X)." for k in range(15)
        ]
        return facts + rules

    programs, pairs = [program() for _ in range(6)], all_pairs(6)
    scores = matcher_for([" ".join(own) for own in programs], "t4").score(*pairs)
    for row, (a, b) in enumerate(pairs.T.tolist()):
        alone = similarity(" ".join(programs[b][::-1]), " ".join(programs[a]), "t4")
        assert alone == (scores.ba[row], scores.ab[row])
