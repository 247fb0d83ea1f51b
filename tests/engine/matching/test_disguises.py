import random
from itertools import combinations

import numpy as np
import pytest

from tests.engine.matching.scoring import matcher_for, similarity

UNDONE_BY = [
    ("t1", "a v b :- c, not d.", "b | a :-\n  not d, % why\n c."),
    ("t1", "{a(X) : d(X); b(Y) : e(Y)}.", "{b(Y) : e(Y); a(X) : d(X)}."),
    ("t1", "#minimize{1,X : a(X); 2,Y : b(Y)}.", "#minimize{2,Y : b(Y); 1,X : a(X)}."),
    ("v", "p(X,Y) :- q(Y,X).", "p(Y,X) :- q(X,Y)."),
    ("v", ":- #count{X : a(X)} > 1, #count{X : b(X)} > 2.", ":- #count{A : a(A)} > 1, #count{B : b(B)} > 2."),
    ("c", ":- p(X,Y,Z), Z = X + Y.", ":- p(X,Y,Z), +(X,Y,Z)."),
    ("c", ":- p(X,Y), X > Y, X != 2, Y == 1.", ":- p(X,Y), Y < X, X <> 2, Y = 1."),
    ("c", ":- p(X,Y), X >= Y.", ":- p(X,Y), <=(Y,X)."),
    ("c", ":- p(X), 1 < X <= 5.", ":- p(X), 5 >= X > 1."),
    ("c", "{a; b} == 1.", "{a; b} = 1."),
    ("o", "p(f(1 + X * Y)) :- q(X,Y), X != Y.", "p(f(Y * X + 1)) :- q(X,Y), Y != X."),
    ("o", ":- p(X,Y,Z), *(X,Y,Z).", ":- p(X,Y,Z), *(Y,X,Z)."),
    ("p", "a(X) :- b(X), not -a(X).", "b(X) :- a(X), not -b(X)."),
    ("p", "move(0,1;1,0). :- move(X,X).", "step(0,1;1,0). :- step(X,X)."),
]


@pytest.mark.parametrize(("letter", "p", "q"), UNDONE_BY)
def test_a_disguise_is_undone_by_its_technique_and_no_other(letter, p, q):
    assert similarity(p, q, letter) == similarity(p, q, "t4") == (1, 1)
    if letter != "t1":
        assert max(similarity(p, q, "t1")) < 1


@pytest.mark.parametrize(
    ("p", "q", "expected"),
    [
        ("p(X) :- q(X).", "-p(X) :- q(X).", (1 / 2, 1 / 2)),
        ("p(X) :- q(X).", "p(X,X) :- q(X).", (1 / 2, 1 / 2)),
        ("a :- q(X).", "a :- q(_).", (1 / 2, 1 / 2)),
        ("a :- q(X,Y).", "a :- q(X,X).", (1 / 2, 1 / 2)),
        ("a :- b.", "a :- not b.", (1 / 2, 1 / 2)),
        (":- p(X,Y), X - Y = 1.", ":- p(X,Y), Y - X = 1.", (1 / 2, 1 / 2)),
        (":- p(X), #int(X).", ":- p(X), int(X).", (1 / 2, 1 / 2)),
        ("1 {a(X) : d(X)} 1 :- b.", "1 {a(X) : d(X)} 2 :- b.", (3 / 4, 3 / 4)),
        (":~ a(X), b(X). [1:1]", ":~ a(X), b(X). [2:1]", (2 / 3, 2 / 3)),
        ("always: caused f if g(1) after h(2).", "always: caused f if h(2) after g(1).", (1 / 2, 1 / 2)),
        ("a(1). a(1). b(2).", "a(1).", (1 / 2, 1)),
        (":- p(X,Y), X > Y, Y < X.", ":- p(X,Y), Y < X.", (1, 1)),
        ("#show a/1.", "#show a/1.", (0, 0)),
        ("", "a.", (0, 0)),
    ],
)
def test_what_t4_does_and_does_not_forgive(p, q, expected):
    assert similarity(p, q, "t4") == pytest.approx(expected)


def test_similarity_can_fall_from_t2_to_t3_because_equal_literals_count_once():
    p, q = "a :- X < Y, Y > X.", "b :- X < Y, Y > X."
    assert (similarity(p, q, "t2"), similarity(p, q, "t3")) == ((2 / 3, 2 / 3), (1 / 2, 1 / 2))


def test_one_renaming_of_predicates_holds_for_the_whole_pair():
    assert similarity("a(1). a(2).", "b(1). c(2).", "t4") == (1 / 2, 1 / 2)


def test_names_are_kept_where_renaming_gains_nothing():
    program = "a(X) :- d(X). b(X) :- d(X). c(X) :- d(X). :- e(1)."
    alignment = matcher_for([program, program.replace("e(", "f(")], "t4").align(0, 1)
    assert {str(old): str(new) for old, new in alignment.renaming.items()} == {"e/1": "f/1"}


def look_alike_rules(rng, rules, predicates):
    def atom():
        return rng.randrange(predicates), rng.sample("XYZ", 2)

    return [[atom() for _ in range(rng.randint(2, 4))] for _ in range(rules)]


def written(program, names):
    atoms = ([f"{names[number]}({','.join(variables)})" for number, variables in rule] for rule in program)
    return "\n".join(f"{head} :- {', '.join(body)}." for head, *body in atoms)


@pytest.mark.parametrize("seed", range(12))
def test_a_long_program_is_found_under_shuffled_names(seed):
    rng = random.Random(seed)
    program, names = look_alike_rules(rng, 60, 30), [f"p{number}" for number in range(30)]
    shuffled = rng.sample(names, len(names))
    assert similarity(written(program, names), written(program[::-1], shuffled), "t4") == (1, 1)
    padded = program + look_alike_rules(rng, 6, 30)
    assert similarity(written(program, names), written(padded, shuffled), "t4")[0] == 1


def test_jumps_find_renamings_that_one_climb_misses():
    """Each short program lies whole in a long one. A single climb finds four in five of them."""
    names, found = [f"p{number}" for number in range(8)], 0
    for seed in range(200):
        rng = random.Random(seed)
        long = look_alike_rules(rng, 16, 8)
        short = [rule[:2] for rule in long[:4]]
        found += similarity(written(short, names), written(long, rng.sample(names, 8)), "t4")[0] == 1
    assert found >= 175


def test_a_ring_of_interchangeable_predicates_is_found():
    rng = random.Random(0)
    ring, names = [[(k, "XY"), ((k + 1) % 40, "XY")] for k in range(40)], [f"p{k}" for k in range(40)]
    assert similarity(written(ring, names), written(ring, rng.sample(names, 40)), "t4") == (1, 1)


def long_rule(seed, prefix):
    edges = random.Random(seed).sample(list(combinations(range(20), 2)), 50)
    names = random.Random(prefix).sample(range(20), 20)
    return ":- " + ", ".join(f"e({prefix}{names[a]},{prefix}{names[b]})" for a, b in edges) + "."


def test_a_renamed_rule_of_50_literals_matches_in_full():
    alignment = matcher_for([long_rule(1, "A"), long_rule(1, "B")], "t4").align(0, 1)
    assert (alignment.ab, alignment.ba, alignment.lower_bound) == (1, 1, False)


def test_a_search_that_runs_out_of_steps_says_so():
    alignment = matcher_for([long_rule(1, "A"), long_rule(2, "B")], "t2").align(0, 1)
    assert 0 < alignment.ab < 1
    assert alignment.lower_bound
    assert alignment.matches[0].lower_bound


def test_scores_depend_on_neither_order_nor_the_rest_of_the_class():
    rng = random.Random(3)
    names = [f"p{number}" for number in range(12)]
    programs = [look_alike_rules(rng, 20, 12) for _ in range(6)]
    texts = [written(program, names) for program in programs]
    a, b = np.triu_indices(len(texts), 1)
    scores = matcher_for(texts, "t4").score(a.astype(np.int32), b.astype(np.int32))
    below = matcher_for(texts, "t3").score(a.astype(np.int32), b.astype(np.int32))
    for row in range(len(a)):
        reversed_b = written(programs[b[row]][::-1], names)
        assert similarity(reversed_b, texts[a[row]], "t4") == (scores.ba[row], scores.ab[row])
    assert (np.maximum(scores.ab, scores.ba) >= np.maximum(below.ab, below.ba)).all()
