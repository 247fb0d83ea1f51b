"""Spellings of one meaning come out alike, and clingo finds the same answer sets before and after."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.evidence.programs import rewritten_texts, same_after_rewriting
from tests.engine.rewrites.solving import answer_sets

# Every predicate is guessed, so that no step may treat it as a helper.
GUESSES = "{p(1..3)}. {q(1,1..2); q(2,1)}. {c}. {e}. d(1). d(3). " + " ".join(
    f"#show {each}. " for each in ("p/1", "q/2", "c/0", "e/0", "a/0", "a/1", "a/2", "b/0", "b/1")
)

SPELLINGS = [
    ("a :- q(X,Y), X < Y.", "a :- q(X,Y), Y > X.", "a :- q(X,Y), not X >= Y.", "a :- q(X,Y), not not X < Y."),
    ("a :- q(X,Y), X != Y.", "a :- q(X,Y), Y <> X.", "a :- q(X,Y), not X == Y."),
    ("a(X) :- p(X), X < 3.", "a(X) :- p(X), X <= 2.", "a(X) :- p(X), 3 > X."),
    ("a(X) :- p(X), 1 < X < 3.", "a(X) :- p(X), X > 1, X < 3."),
    (
        ":- p(X), p(Y), X != Y.",
        ":- p(X), p(Y), X < Y.",
        ":- 2 {p(X)}.",
        ":- {p(_)} > 1.",
        ":- #count{X : p(X)} > 1.",
        ":- 1 < #count{X : p(X)}.",
        ":- not #count{X : p(X)} <= 1.",
        ":- N = #count{X : p(X)}, N > 1.",
        ":- #sum{1,X : p(X)} >= 2.",
        "X = Y :- p(X), p(Y).",
    ),
    ("a(X) :- q(X,Y).", "a(X) :- q(X,_)."),
    ("a :- #max{X : q(X,Y)} = 2.", "a :- 2 = #max{X : q(X,_)}."),
    ("a(1..3).", "a(1). a(2). a(3).", "a(1;2;3).", "a(X) :- X = 1..3.", "#const n = 3. a(1..n)."),
    (":- p(X), X < 2.", ":- p(X), X <= 1.", "#const n = 2. :- p(X), X < n."),
    ("{a(X) : d(X)} 1.", "#const n = 2. {a(X) : d(X)} < n."),
    ("a(1..2,0..1).", "a(1,0;1,1;2,0;2,1)."),
    ("a(X) ; b(X) :- p(X).", "a(X) :- p(X), not b(X). b(Y) :- not a(Y), p(Y)."),
    (
        "1 {a; b} 1.",
        "{a; b} = 1.",
        "1 <= {b; a} <= 1.",
        "0 < {a; b} < 2.",
        "{a; b}. :- not 1 {a; b} 1.",
        "{a; b}. :- {a; b} != 1.",
    ),
    ("{a}.", "0 {a} 1.", "a :- not not a.", "a; not a."),
    ("{a(X) : d(X)}.", "{a(X)} :- d(X)."),
    ("1 {a(X) : d(X)} 1.", "#count{X : a(X) : d(X)} = 1.", "{a(X) : d(X)}. :- not 1 {a(X) : d(X)} 1."),
    ("#minimize{X@2,k : p(X)}.", ":~ p(X). [X@2,k]", "#maximize{-X@2,k : p(X)}."),
    ("#minimize{1,X : p(X); 2 : c}.", ":~ p(X). [1@0,X] :~ c. [2]"),
    ("a :- p(1;2).", "a :- p(1). a :- p(2)."),
    (":- p(X), not p(X).", ":- p(X), p(X), not p(X)."),
    (":- c, e.", ":- e; c.", "#false :- c, e.", "not c :- e."),
    ("a(X+1) :- p(X).", "a(Y) :- p(X), Y = 1+X."),
]

LOOK_ALIKES = [
    ("a :- #sum{1 : p(X)} > 1.", "a :- #count{X : p(X)} > 1."),
    ("1 {a(X) : d(X)} 1.", "1 {a(X)} 1 :- d(X)."),
    ("{a(X) : d(X)} 1.", "{a(X) : d(X)}."),
    (":- p(X), d(Y), X < Y.", ":- p(X), d(Y), X != Y."),
    ("a(X) :- p(X), p(Y), X < Y.", "a(X) :- p(X), p(Y), X != Y."),
    ("a :- p(1;2).", "a :- p(1), p(2)."),
    ("a(1;2).", "a(1); a(2)."),
    ("a(1). a(3).", "a(1..3)."),
    ("a(X) :- p(X), not 1 < X < 3.", "a(X) :- p(X), 1 >= X >= 3."),
    ("1 {a(X)} 1 :- X = 1..2.", "1 {a(1..2)} 1."),
    (":~ p(X). [1@1,X]", ":~ p(X). [1@1]"),
    (":- 2 {p(X/2) : d(X); c}.", ":- #count{X : p(X/2), d(X)} >= 2."),
    ("a :- not b. b :- not a. a :- b. b :- a.", "a ; b. a :- b. b :- a."),
    ("{a(X) : d(X)} :- #count{X : p(X)} > 1.", "{a(X)} :- d(X), #count{X : p(X)} > 1."),
]


def assert_meaning_is_kept(*texts):
    programs = [GUESSES + text for text in texts]
    shows = GUESSES[GUESSES.index("#show") :]
    for typed, rules in zip(programs, rewritten_texts(*programs, *programs), strict=False):
        assert answer_sets("\n".join([*rules, shows])) == answer_sets(typed), (typed, rules)


@pytest.mark.parametrize("spellings", SPELLINGS, ids=lambda each: each[0])
def test_spellings_of_one_meaning_come_out_alike(spellings):
    first, *others = (GUESSES + each for each in spellings)
    assert [other for other in others if not same_after_rewriting(first, other)] == []
    assert [other for other in others if answer_sets(other) != answer_sets(first)] == []
    assert_meaning_is_kept(*spellings)


@pytest.mark.parametrize(("first", "second"), LOOK_ALIKES)
def test_texts_that_mean_different_things_stay_apart(first, second):
    assert answer_sets(GUESSES + first) != answer_sets(GUESSES + second)
    assert not same_after_rewriting(GUESSES + first, GUESSES + second)
    assert_meaning_is_kept(first, second)


def one_of(*templates, **holes):
    return st.builds(lambda template, **parts: template.format(**parts), st.sampled_from(templates), **holes)


OPERATORS = st.sampled_from(["<", "<=", ">", ">=", "=", "==", "!=", "<>"])
VALUES = st.sampled_from(["X", "Y", "0", "1", "2", "-1", "X+1", "1..2", "k"])
NOTS = st.sampled_from(["", "", "not ", "not not "])
SETS = st.sampled_from(
    [
        "{p(U)}",
        "{q(U,_)}",
        "{q(X,U) : p(U)}",
        "{c; e}",
        "{p(1..2)}",
        "{q(U/2,1) : p(U)}",
        "#count{U : q(U,V)}",
        "#count{U,V : q(U,V), not p(V)}",
        "#count{X : p(X)}",
        "#sum{1,U : p(U); 1,V : d(V)}",
        "#min{U : p(U)}",
    ]
)
CONDITIONS = one_of(
    "{nots}{x} {op} {y}",
    "{nots}{x} {op} {y} {other} 2",
    "{nots}{set} {op} {x}",
    "{nots}{x} {op} {set} {other} {y}",
    "N = {set}; N {op} {x}",
    "Z = {x}; {nots}p(Z)",
    "{nots}p({x};{y})",
    "q(X,W)",
    nots=NOTS,
    x=VALUES,
    y=VALUES,
    op=OPERATORS,
    other=OPERATORS,
    set=SETS,
)
HEADS = one_of(
    "",
    "a({x})",
    "not p({x})",
    "not not p({x})",
    "{x} {op} Y",
    "{{a(T) : d(T)}}",
    "{{a(T) : d(T)}} {op} {x}",
    "{x} {op} #count{{T : a(T) : d(T)}}",
    "a({x}); not a({x})",
    x=VALUES,
    op=OPERATORS,
)


@settings(max_examples=100)
@given(HEADS, st.sampled_from(["q(X,Y)", "p(X); p(Y)"]), st.lists(CONDITIONS, max_size=2))
def test_any_rule_keeps_its_answer_sets(head, binding, conditions):
    assert_meaning_is_kept(f"{head} :- {'; '.join([binding, *conditions])}.")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a(X,Y) :- p(X), #succ(X,Y).", "a(X,Y) :- p(X), +(1,X,Y)."),
        ("a(X,Y) :- p(X), #succ(X,Y).", "a(X,Y) :- p(X), #prec(Y,X)."),
        ("a v b. :~ a. [1:1]", "a v b. :~ a. [:1]"),
        ("a v b. :~ a. [1:1]", "a v b. :~ a. [1:]"),
        ("a v b. :~ a. [1:1]", "a v b. :~ a."),
        ("always: inertial on(X).", "always: caused on(X) if not -on(X) after on(X)."),
        ("always: default -lit.", "always: caused -lit if not lit."),
        ("initially: total lit.", "initially: caused lit if not -lit. caused -lit if not lit."),
        ("always: forbidden wet after pour.", "always: caused false if wet after pour."),
        ("always: nonexecutable pour if wet.", "always: caused false after pour, wet."),
    ],
)
def test_dlv_and_k_spellings_come_out_alike(first, second):
    assert same_after_rewriting(first, second)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (":~ a(X), a(Y), X < Y. [1:1]", ":~ a(X), a(Y), X != Y. [1:1]"),
        (":~ a(X), a(Y). [1:1]", ":~ a(X). [1:1]"),
        (":~ a(X), a(_). [1:1]", ":~ a(X). [1:1]"),
        (":~ h(X). [1:1] h(X) :- a(X), e(X,Y).", ":~ a(X), e(X,Y). [1:1]"),
        (":~ h(X). [1:1] h(X) :- a(X), e(X,_).", ":~ a(X), e(X,_). [1:1]"),
        (":~ h(X). [1:1] h(X) :- a(X). h(X) :- b(X).", ":~ a(X). [1:1] :~ b(X). [1:1]"),
        (":~ a(X). [1:1] :~ a(X), d(X). [1:1]", ":~ a(X). [1:1]"),
        ("a(X), a(Y), X < Y?", "a(X), a(Y), X != Y?"),
    ],
)
def test_dlv_counts_every_instance_so_these_differ(first, second):
    guess = "a(X) v b(X) :- d(X), e(X,X). "
    assert not same_after_rewriting(guess + first, guess + second)


def test_gringo_3_counts_every_instance_too():
    cost = "{{a(X) : d(X)}}. #minimize [a(X) : d(X) : a(Y) : d(Y) : X {} Y = 1]. #hide."
    assert not same_after_rewriting(cost.format("<"), cost.format("!="))


def test_a_literal_never_moves_between_if_and_after():
    assert not same_after_rewriting("always: caused lit if wet.", "always: caused lit after wet.")
