"""A frame matches only if its literals are grouped into elements alike."""

import random
from itertools import combinations, permutations, product

import pytest

from kato_engine.canonical import rule_key
from kato_engine.model.techniques import letters_of
from kato_engine.syntax import parse_rule
from tests.engine.matching.scoring import matcher_for, similarity

LEVELS = ["t1", "t2", "t3", "t4"]
# These facts leave no renaming of predicates that could undo a regrouping.
ANCHORS = "a(1). b(2). c(3). d(4). "


@pytest.mark.parametrize("level", ["t1", "t2", "t3"])
@pytest.mark.parametrize(
    ("p", "q", "sigma"),
    [
        ("#minimize{1:late; 100:fired}.", "#minimize{100:late; 1:fired}.", 2 / 3),
        (":- 1{a;b}, 2{c;d}.", ":- 2{a;b}, 1{c;d}.", 4 / 6),
        ("{go:ok; stay}.", "{go; stay:ok}.", 3 / 4),
        (":- 1{a;b}, 1{c;d}.", ":- 1{a;c}, 1{b;d}.", 4 / 5),
        (":- 1{a;b}, 1{c;d}.", ":- 1{a;b;c;d}.", 4 / 5),
        (":- 1{a;b}, 2{c}.", ":- 1{a}, 2{b;c}.", 4 / 5),
        (":- a:b; c:d.", ":- a:d; c:b.", 4 / 5),
        (":- #sum{1:a,b} > 0.", ":- #sum{1:a; 1:b} > 0.", 2 / 3),
        ("{a:ok; b:ok}.", "{a:ok; b}.", 3 / 4),
        (":- r(A,B), #sum{A:a; B:b} > 1.", ":- r(A,B), #sum{B:a; A:b} > 1.", 3 / 4),
        (":- #count{1:a} > 1, #sum{1:b} > 1.", ":- #count{1:b} > 1, #sum{1:a} > 1.", 2 / 4),
    ],
)
def test_regrouped_literals_are_similar_but_not_the_same(p, q, sigma, level):
    assert similarity(p, q, level) == pytest.approx((sigma, sigma))
    assert len(set(matcher_for([p, q], level).kind)) == 2
    assert len(matcher_for([f"{p} {q}"], level).kind) == 2


def test_a_renaming_of_predicates_undoes_a_regrouping_only_where_the_program_allows_it():
    p, q = "#minimize{1,X:a(X); 100,X:b(X)}.", "#minimize{100,X:a(X); 1,X:b(X)}."
    assert similarity(p, q, "t4") == (1, 1)
    assert max(similarity(ANCHORS + p, ANCHORS + q, "t4")) < 1


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize(
    ("p", "q", "expected"),
    [
        ("1 {a(X):d(X); b(Y):e(Y)} 1.", "1 {a(X):d(X); b(Y):e(Y,1)} 1.", (4 / 5, 4 / 5)),
        ("{a:ok}.", "{a:ok; b(1):ok}.", (1, 3 / 4)),
        ("{a; b; a}.", "{b; a}.", (1, 1)),
        ("{a(X):d(X); b(X,1):d(X)}.", "{b(X,1):d(X)}.", (3 / 5, 1)),
    ],
)
def test_an_edit_inside_an_element_does_not_cost_the_frame(p, q, expected, level):
    assert similarity(p, q, level) == pytest.approx(expected)


@pytest.mark.parametrize("level", LEVELS)
def test_an_added_element_among_many_with_one_condition_costs_only_itself(level):
    elements = [f"a(X,{number}) : d(X)" for number in range(12)]
    p, q = (f"{{{'; '.join(own)}}}." for own in (elements[1:], random.Random(1).sample(elements, 12)))
    assert similarity(p, q, level) == pytest.approx((1, 23 / 25))


@pytest.mark.parametrize("level", ["t1", "t2", "t3"])
@pytest.mark.parametrize(
    ("p", "q", "same"),
    [
        ("(a, b ; c)", "(c ; b, a)", True),
        ("(a, b ; c)", "(a ; b, c)", False),
        ("(c -> a ; d -> b)", "(c -> b ; d -> a)", False),
        ("(x, (c -> a) ; y, (d -> b))", "(y, (c -> a) ; x, (d -> b))", False),
        ("\\+ (a, b), \\+ (c, d)", "\\+ (a, c), \\+ (b, d)", False),
        ("findall(X, a(X), L), findall(X, b(X), M)", "findall(X, b(X), L), findall(X, a(X), M)", False),
    ],
)
def test_the_goals_of_a_prolog_clause_are_grouped_by_its_constructs(p, q, same, level):
    clauses = [f"h(L, M) :- {body}." for body in (p, q)]
    ab, ba = similarity(*clauses, level, "prolog")
    keys = {rule_key(parse_rule(clause, "prolog"), letters_of(level)) for clause in clauses}
    assert (ab == 1, ba == 1, len(keys) == 1) == (same, same, same)
    assert ab >= 0.5


# For the brute force, a rule is a list of sums. A sum is (bound, elements), an element is (weight, atoms),
# and an atom is (predicate, argument). The body also holds r(A,B) and r(B,A).
def random_rule(rng):
    def element():
        return rng.choice("12AB"), {(rng.choice("pq"), rng.choice("1AB")) for _ in range(rng.randint(1, 2))}

    return [
        (rng.choice("56"), [element() for _ in range(rng.randint(1, 3))]) for _ in range(rng.randint(1, 2))
    ]


def regrouped(rule, rng):
    """Keeps the frames, and now and then moves an atom or swaps two elements' atoms."""
    rule = [(bound, [(weight, set(atoms)) for weight, atoms in elements]) for bound, elements in rule]
    all_atoms = [atoms for _, elements in rule for _, atoms in elements]
    one, other = rng.choice(all_atoms), rng.choice(all_atoms)
    if rng.random() < 0.4:
        difference = one ^ other
        one ^= difference
        other ^= difference
    elif rng.random() < 0.7:
        other.add(min(one))
        if len(one) > 1 and rng.random() < 0.5:
            one.remove(min(one))
    return [(bound, rng.sample(elements, len(elements))) for bound, elements in rng.sample(rule, len(rule))]


def renamed(rule, names):
    def element(weight, atoms):
        return names.get(weight, weight), {tuple(names.get(part, part) for part in atom) for atom in atoms}

    return [(bound, [element(*each) for each in elements]) for bound, elements in rule]


def text_of(rule):
    def element(weight, atoms):
        return f"{weight} : {', '.join(f'{name}({argument})' for name, argument in sorted(atoms))}"

    sums = (f"#sum{{{'; '.join(element(*e) for e in elements)}}} > {bound}" for bound, elements in rule)
    return f":- r(A,B), r(B,A), {', '.join(sums)}."


def frame_of(aggregate):
    return aggregate[0], frozenset(weight for weight, _ in aggregate[1])


def atoms_of(rule):
    return {atom for _, elements in rule for _, atoms in elements for atom in atoms}


def size(rule):
    return 2 + len(atoms_of(rule)) + len(set(map(frame_of, rule)))


def shared(r, s):
    def found_in(mine, theirs, matched):
        parts = [(weight, atoms & matched) for weight, atoms in theirs]
        return all(element in parts for element in mine if element[1] <= matched)

    def fits(frame, r, s, matched):
        mine, theirs = ([own[1] for own in rule if frame_of(own) == frame] for rule in (r, s))
        return all(
            found_in(a, [], matched)
            or any(found_in(a, b, matched) and found_in(b, a, matched) for b in theirs)
            for a in mine
        )

    common, frames = atoms_of(r) & atoms_of(s), set(map(frame_of, r)) & set(map(frame_of, s))
    subsets = (set(chosen) for count in range(len(common) + 1) for chosen in combinations(common, count))
    return 2 + max(len(m) + sum(fits(f, r, s, m) and fits(f, s, r, m) for f in frames) for m in subsets)


@pytest.mark.parametrize("letters", ["", "v", "p", "pvco"])
def test_sigma_and_sameness_agree_with_brute_force(letters):
    rng = random.Random(letters)
    variables, predicates = (
        [dict(zip(names, order, strict=True)) for order in permutations(names)] if letter in letters else [{}]
        for letter, names in (("v", "AB"), ("p", "pq"))
    )
    renamings = [one | other for one, other in product(variables, predicates)]
    outcomes = set()
    for _ in range(150):
        r = random_rule(rng)
        s = renamed(regrouped(r, rng), rng.choice(renamings))
        best, texts = max(shared(renamed(r, names), s) for names in renamings), (text_of(r), text_of(s))
        matcher = matcher_for(texts, letters or "t1")
        found = matcher.align(0, 1)
        assert (found.ab, found.ba) == pytest.approx((best / size(r), best / size(s))), texts
        same = best == size(r) == size(s)
        keys = [rule_key(parse_rule(text), letters) for text in texts]
        assert (matcher.kind[0] == matcher.kind[1]) == (keys[0] == keys[1]) == same, texts
        outcomes.add(same)
    assert outcomes == {True, False}
