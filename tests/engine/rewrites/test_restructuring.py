"""Programs that are built differently but mean the same come out alike, and clingo agrees."""

import pytest

from kato_engine.canonical import rule_key
from kato_engine.rewrites import Rewriting
from tests.engine.evidence.programs import class_of, rewritten_texts, same_after_rewriting
from tests.engine.rewrites.solving import answer_sets, assert_meaning_is_kept

INSTANCE = "cell(1..2,1..2). colour(r). colour(g). wall(1,1). lamp(2,2)."
GUESS = "{paint(X,Y,C)} :- cell(X,Y), colour(C). #show paint/3. "
FAULTS = [
    "paint(X,Y,r), wall(X,Y)",
    "paint(X,Y,g), lamp(X,Y)",
    "paint(X,Y,r), paint(X,Y,g)",
    "paint(X,Y,C), paint(X+1,Y,C)",
    "paint(X,Y,C), paint(X,Y+1,C)",
    "wall(X,Y), not paint(X,Y,g)",
    "lamp(X,_), #count{Y : paint(X,Y,r)} > 1",
    "paint(X,X,g), lamp(X,_)",
]

RESTRUCTURED = {
    "a helper used many times": (
        GUESS + ":- paint(X,Y,r), wall(X,Y), lamp(_,Y). :- paint(X,Y,r), wall(X,Y), paint(Y,X,g).",
        GUESS + "red(X,Y) :- paint(X,Y,r), wall(X,Y). :- red(X,Y), lamp(_,Y). :- red(A,B), paint(B,A,g).",
    ),
    "rules merged through a helper": (
        GUESS + ":- paint(X,Y,r), wall(X,Y). :- paint(X,Y,r), lamp(X,Y).",
        GUESS + "fixed(X,Y) :- wall(X,Y). fixed(X,Y) :- lamp(X,Y). :- paint(X,Y,r), fixed(X,Y).",
        GUESS + "bad(X) :- paint(X,Y,r), wall(X,Y). bad(0) :- paint(X,Y,r), lamp(X,Y). :- bad(_).",
    ),
    "all constraints merged through one helper": (
        GUESS + " ".join(f":- {body}." for body in FAULTS),
        GUESS + " ".join(f"bad :- {body}." for body in FAULTS) + " :- bad.",
        GUESS + " ".join(f"bad(f{at},X) :- {body}." for at, body in enumerate(FAULTS)) + " :- bad(_,_).",
    ),
    "a count of none": (
        GUESS + "bare(X,Y) :- cell(X,Y), #count{C : paint(X,Y,C)} = 0. #show bare/2.",
        GUESS + "bare(X,Y) :- cell(X,Y), #count{C : paint(X,Y,C)} < 1. #show bare/2.",
    ),
    "none, in a rule with a head": (
        GUESS + "bare(X,Y) :- cell(X,Y), not paint(X,Y,_). #show bare/2.",
        GUESS + "bare(X,Y) :- cell(X,Y), not #count{C : paint(X,Y,C)} >= 1. #show bare/2.",
        GUESS + "coats(X,Y,N) :- cell(X,Y), N = #count{C : paint(X,Y,C)}. bare(X,Y) :- coats(X,Y,0). "
        "#show bare/2.",
    ),
    "a negated helper in a rule with a head": (
        GUESS + "dark(C) :- colour(C), #count{X : paint(X,Y,C), lamp(X,Y)} = 0. #show dark/1.",
        GUESS + "lit(C) :- paint(X,Y,C), lamp(X,Y). dark(C) :- colour(C), not lit(C). #show dark/1.",
        GUESS + "dark(C) :- colour(C), not paint(X,Y,C) : lamp(X,Y). #show dark/1.",
    ),
    "what must hold, in place of what must not": (
        GUESS + ":- lamp(X,Y), not paint(X,Y,r). :- lamp(X,Y), paint(X,Y,g).",
        GUESS + "fine(X,Y) :- paint(X,Y,r), not paint(X,Y,g). :- lamp(X,Y), not fine(X,Y).",
    ),
    "a count in a negated helper": (
        GUESS + ":- colour(C), #count{X,Y : paint(X,Y,C)} > 2.",
        GUESS + "fine(C) :- colour(C), #count{X,Y : paint(X,Y,C)} <= 2. :- colour(C), not fine(C).",
    ),
    "a negated helper inside a count": (
        GUESS + "lit(X) :- paint(X,Y,_), lamp(_,Y). :- wall(X,_), wall(A,_), X != A, not lit(X), not lit(A).",
        GUESS + "lit(X) :- paint(X,Y,_), lamp(_,Y). :- #count{X : wall(X,_), not lit(X)} > 1.",
    ),
    "a negated helper of a computed value": (
        GUESS + ":- paint(X,Y,r), not paint(X+1,Y,g).",
        GUESS + "green(X,Y) :- paint(X,Y,g), cell(X,Y). :- paint(X,Y,r), not green(X+1,Y).",
    ),
    "named values": (
        GUESS + ":- paint(X,Y,C), paint(X+1,Y,C), lamp(X+1,_).",
        GUESS + ":- paint(X,Y,C), A = X+1, paint(A,Y,C), lamp(A,_).",
        GUESS
        + "moved(X,Y,D,C) :- paint(X,Y,C), D = 0..1, A = X+D, paint(A,Y,C), lamp(A,_). :- moved(_,_,1,_).",
    ),
    "a symmetric helper": (
        GUESS + ":- paint(X,Y,r), paint(X+1,Y,g). :- paint(X,Y,g), paint(X+1,Y,r).",
        GUESS + "near(X,A,Y) :- cell(X,Y), cell(A,Y), A = X+1. near(X,A,Y) :- near(A,X,Y). "
        ":- paint(X,Y,r), paint(A,Y,g), near(X,A,Y).",
    ),
    "a rule split by cases": (
        GUESS + ":- paint(X,_,r), lamp(Y,_), X != Y.",
        GUESS + ":- paint(X,_,r), lamp(Y,_), X < Y. :- paint(X,_,r), lamp(Y,_), X > Y.",
        GUESS
        + ":- paint(X,_,r), lamp(Y,_), X != Y, wall(X,Y). :- paint(X,_,r), lamp(Y,_), X != Y, not wall(X,Y).",
    ),
    "pairs that differ": (
        GUESS + ":- paint(X,Y,C), paint(A,B,C), (X,Y) != (A,B).",
        GUESS + ":- paint(X,_,C), paint(A,_,C), X != A. :- paint(_,Y,C), paint(_,B,C), Y != B.",
        GUESS + ":- colour(C), 2 {paint(X,Y,C) : cell(X,Y)}.",
    ),
    "bounds as constraints": (
        "1 {paint(X,Y,C) : colour(C)} 1 :- cell(X,Y). #show paint/3.",
        GUESS + ":- cell(X,Y), #count{C : paint(X,Y,C)} != 1.",
        GUESS + ":- cell(X,Y), not paint(X,Y,_). :- paint(X,Y,C), paint(X,Y,D), C < D.",
        GUESS + "done(X,Y) :- paint(X,Y,_). :- cell(X,Y), not done(X,Y). :- cell(X,Y), 2 {paint(X,Y,_)}.",
    ),
    "a negated helper": (
        GUESS + "lit(C) :- paint(X,Y,C), lamp(X,Y). :- colour(C), not lit(C).",
        GUESS + "lit(C,X) :- paint(X,Y,C), lamp(X,Y). :- colour(C), not lit(C,_).",
        GUESS + ":- colour(C), not 1 {paint(X,Y,C) : lamp(X,Y)}.",
    ),
    "arguments packed and turned": (
        GUESS + ":- paint(X,Y,C), paint(X+1,Y,C).",
        "{put(C,(X,Y))} :- cell(X,Y), colour(C). paint(X,Y,C) :- put(C,(X,Y)). #show paint/3. "
        ":- put(C,(X,Y)), put(C,(X+1,Y)).",
        "spot(at(X,Y)) :- cell(X,Y). {put(P,C)} :- spot(P), colour(C). paint(X,Y,C) :- put(at(X,Y),C). "
        "#show paint/3. :- put(at(X,Y),C), put(at(X+1,Y),C).",
    ),
}


@pytest.mark.parametrize("name", RESTRUCTURED)
def test_restructured_programs_come_out_alike(name):
    first, *others = RESTRUCTURED[name]
    for other in others:
        assert answer_sets(INSTANCE + other) == answer_sets(INSTANCE + first)
        assert same_after_rewriting(first, other), rewritten_texts(first, other)
        assert_meaning_is_kept(other, first, instance=INSTANCE)


def test_a_helper_that_is_left_with_one_use_goes_at_the_first_depth():
    source = GUESS + "warm(C) :- colour(C), lamp(_,_). {hot(C)} :- warm(C). :- hot(C), warm(C), wall(X,X)."
    copy = source.replace("warm(C), wall(X,X).", "both(C,X). both(C,X) :- warm(C), wall(X,X).")
    one, other = Rewriting(class_of([source, copy])).tidied
    assert {rule_key(each.rule, "vco") for each in one} == {rule_key(each.rule, "vco") for each in other}


def test_a_shown_helper_keeps_its_rule():
    shown = GUESS + "red(X,Y) :- paint(X,Y,r), wall(X,Y). :- red(X,Y), lamp(_,Y). #show red/2."
    assert_meaning_is_kept(shown, shown, instance=INSTANCE)


def test_arguments_stay_packed_where_some_atom_has_no_tuple():
    mixed = GUESS + "{at((X,Y))} :- lamp(X,Y). {at(C)} :- colour(C). :- at(P), at(Q), P != Q."
    assert "{at((X,Y))} :- lamp(X,Y)." in rewritten_texts(mixed, mixed)[0]


def test_helpers_with_several_rules_do_not_multiply_without_bound():
    helpers = " ".join(f"h{n}(X) :- wall(X,{n}). h{n}(X) :- lamp(X,{n})." for n in range(20))
    check = f":- paint(X,_,_), {', '.join(f'h{n}(X)' for n in range(20))}."
    assert len(rewritten_texts(GUESS + helpers + check)[0]) < 50


def test_values_that_build_on_one_another_do_not_grow_without_bound():
    squares = ", ".join(f"X{n + 1} = X{n}*X{n}" for n in range(16))
    (rule,) = rewritten_texts(f":- wall(X0,_), {squares}, lamp(X16,X16).")[0]
    assert len(rule) < 1000


REACH = """
seen(X{0}) :- home(X).
seen(Y{0}) :- seen(X{0}), leg(X,Y).
{{leg(X,Y)}} :- road(X,Y).
:- town(X), not seen(X{1}).
#show leg/2.
"""


@pytest.mark.parametrize(
    ("written", "asked", "same"), [(",k", ",k", True), (",0", ",0", True), (",k", ",j", False)]
)
def test_an_argument_that_is_always_one_constant_goes(written, asked, same):
    assert same_after_rewriting(REACH.format("", ""), REACH.format(written, asked)) is same
