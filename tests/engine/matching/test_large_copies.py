"""Equal rules and programs score 1, however long and symmetric they are."""

import random
import re
from itertools import combinations

import pytest

from kato_engine.canonical import rule_key
from kato_engine.syntax import parse_rule
from tests.engine.matching.scoring import matcher_for


def unequal(pairs):
    return [f"X{a} != X{b}" for a, b in pairs]


def cycles(*lengths):
    firsts = [sum(lengths[:k]) for k in range(len(lengths))]
    edges = [
        (first + k, first + (k + 1) % n) for first, n in zip(firsts, lengths, strict=True) for k in range(n)
    ]
    return [f"p0(X{a},X{b})" for a, b in edges]


def share_a_unit(a, b):
    return a // 9 == b // 9 or a % 9 == b % 9 or (a // 27, a % 9 // 3) == (b // 27, b % 9 // 3)


def constraint(parts):
    return f":- {', '.join(parts)}."


def listed(frame):
    return lambda parts: frame % "; ".join(parts)


# How to write the rule, and its parts in any order.
RULES = {
    "all different": (constraint, [f"p0(X{k})" for k in range(25)] + unequal(combinations(range(25), 2))),
    "all different, with a head": (
        lambda parts: f"p1({','.join(f'X{k}' for k in range(40))}) {constraint(parts)}",
        unequal(combinations(range(40), 2)),
    ),
    "all different, each with a domain": (
        constraint,
        [f"p{k}(X{k})" for k in range(25)] + unequal(combinations(range(25), 2)),
    ),
    "ascending": (constraint, [f"X{a} < X{b}" for a, b in combinations(range(30), 2)]),
    "sudoku": (constraint, unequal(pair for pair in combinations(range(81), 2) if share_a_unit(*pair))),
    "path": (constraint, [f"p0(X{k},X{k + 1})" for k in range(300)]),
    "path of predicates": (constraint, [f"p{k}(X{k},X{k + 1})" for k in range(160)]),
    "cycles": (constraint, cycles(3, 3, 4, 6, 6, 12)),
    "short cycles": (constraint, cycles(3, 3, 4, 4, 5, 6, 7)),
    "choice": (listed("1 {%s} 1."), [f"p{k}" for k in range(400)]),
    "bounds": (constraint, [f"{k} {{p{3 * k}; p{3 * k + 1} : p{3 * k + 2}}}" for k in range(5)]),
    "one condition": (listed("{%s}."), [f"p{k}(X0) : p99(X0)" for k in range(15)]),
    "six weights": (listed("#minimize{%s}."), [f"1,X{k} : p{k}(X{k})" for k in range(6)]),
    "many weights": (listed("#minimize{%s}."), [f"X{k}@1,X{k} : p{k % 7}(X{k},{k % 3})" for k in range(20)]),
    "products": (constraint, ["p0(X0,X1)", " + ".join(f"X{k} * X{k + 1}" for k in range(12)) + " > 1"]),
}


def renamed(text, prefix, rng):
    names = sorted(set(re.findall(rf"\b{prefix}\d+", text)))
    new = dict(zip(names, rng.sample(names, len(names)), strict=True))
    return re.sub(rf"\b{prefix}\d+", lambda found: new[found[0]], text)


@pytest.mark.parametrize("level", ["t1", "t2", "t3", "t4"])
@pytest.mark.parametrize("name", RULES)
def test_a_large_rule_is_the_same_as_itself_and_its_disguised_copy(name, level):
    rng, (write, parts) = random.Random(name), RULES[name]
    rule, copy = write(parts), write(rng.sample(parts, len(parts)))
    for prefix in {"t1": "", "t4": "Xp"}.get(level, "X"):
        copy = renamed(copy, prefix, rng)
    matcher = matcher_for([rule, rule, copy], level)
    for other in (1, 2):
        alignment = matcher.align(0, other)
        assert (alignment.ab, alignment.ba, alignment.lower_bound) == (1, 1, False)
    assert set(matcher.holders) == {3}


@pytest.mark.parametrize("name", sorted(RULES.keys() - {"cycles", "short cycles"}))
def test_a_large_rule_and_its_disguised_copy_have_one_key(name):
    rng, (write, parts) = random.Random(name), RULES[name]
    copy = renamed(write(rng.sample(parts, len(parts))), "X", rng)
    assert rule_key(parse_rule(write(parts)), "vco") == rule_key(parse_rule(copy), "vco")


@pytest.mark.parametrize(("level", "prefixes"), [("t2", ""), ("t3", "X"), ("t4", "Xp")])
def test_an_all_different_constraint_with_one_more_literal_still_holds_the_original(level, prefixes):
    rng, (write, parts) = random.Random(0), RULES["all different"]
    copy = write([*rng.sample(parts, len(parts)), "p1(X3,X4)"])
    for prefix in prefixes:
        copy = renamed(copy, prefix, rng)
    alignment = matcher_for([write(parts), copy], level).align(0, 1)
    assert (alignment.ab, alignment.ba, alignment.lower_bound) == (1, 325 / 326, False)
    assert len({new for _, new in alignment.matches[0].variables}) == 25


def test_the_variables_that_are_shown_take_one_rule_to_the_other():
    rng, (write, parts) = random.Random(0), RULES["cycles"]
    copy = renamed(write(parts), "X", rng)
    (match,) = matcher_for([write(parts), copy], "t2").align(0, 1).matches
    names = dict(match.variables)
    applied = [re.sub(r"X\d+", lambda found: names[found[0]], part) for part in parts]
    assert sorted(applied) == sorted(re.findall(r"p0\(.*?\)", copy))


def test_rules_that_look_alike_at_every_literal_are_not_taken_for_the_same():
    p, q = constraint(cycles(20, 20)), constraint(cycles(40))
    assert matcher_for([p, q], "t2").align(0, 1).ab < 1
    assert rule_key(parse_rule(p), "v") != rule_key(parse_rule(q), "v")


PROGRAMS = {
    "chain": [f"p{k + 1}(X) :- p{k}(X)." for k in range(1100)],
    "chain that can be searched": [f"p{k + 1}(X) :- p{k}(X)." for k in range(700)],
    "ring": [f"p{(k + 1) % 1500}(X) :- p{k}(X), X > 0." for k in range(1500)],
    "ladder": [f"p{k + 2}(X) :- p{k + 1}(X), not p{k}(X)." for k in range(1400)],
    "tree": [f"p{k}(X) :- p{2 * k}(X), p{2 * k + 1}(X)." for k in range(1, 1024)],
    "islands": [f"p{2 * k}(X) :- p{2 * k + 1}(X)." for k in range(1100)],
    "choices": [f"{{p{3 * k} : p{3 * k + 1}; p{3 * k + 2}}}." for k in range(500)],
    "bounds": [f":- 1 {{p{2 * k}}}, 2 {{p{2 * k + 1}}}." for k in range(600)],
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_long_program_is_found_under_other_names(name):
    rng, rules = random.Random(name), PROGRAMS[name]
    copy = renamed("\n".join(rng.sample(rules, len(rules))), "p", rng)
    alignment = matcher_for(["\n".join(rules), copy], "t4").align(0, 1)
    assert (alignment.ab, alignment.ba, alignment.lower_bound) == (1, 1, False)


@pytest.mark.parametrize("name", ["chain", "chain that can be searched"])
def test_a_pair_that_is_too_large_for_a_full_search_is_marked_as_a_lower_bound(name):
    rules = PROGRAMS[name]
    copy = renamed("\n".join([*rules, ":- p5(1)."]), "p", random.Random(0))
    assert matcher_for(["\n".join(rules), copy], "t4").align(0, 1).lower_bound
    assert not matcher_for(["\n".join(rules), copy], "t3").align(0, 1).lower_bound
