"""Literals and rules that do nothing are taken out, and clingo agrees that they did nothing."""

import pytest

from tests.engine.evidence.programs import rewritten_texts, same_after_rewriting
from tests.engine.rewrites.solving import answer_sets, assert_meaning_is_kept

INSTANCE = "town(1..3). road(1,2). road(2,3). road(3,1). road(2,1). road(2,4). home(1)."
CHECK = ":- leg(X,Y,D), leg(Y,Z,D), X < Z"
TOUR = f"""
day(1..2).
{{leg(X,Y,D) : road(X,Y), town(Y)}} 1 :- town(X), day(D).
seen(X) :- home(X), town(X).
seen(Y) :- seen(X), leg(X,Y,_).
:- town(X), not seen(X).
{CHECK}.
#show leg/3.
"""

IDLE_LITERALS = [
    *("X = X", "1 < 2", "#true", "not #false", "X+0 = X", "X != X+1", "X*1 = X", "X-X = 0", "not X > X"),
    *("X+Y = Y+X", "2*X = X+X", "X*X >= 0", "|X| >= 0", "|X-Y| >= X-Y", "X\\2 < 2", "(X,Y) = (X,Y)"),
    *("a != b", "f(X) != g(X)", '"a" != "b"', "3 = 1..5", "X = X..X", "(X+1)*(X-1) < X*X"),
    *("N = 1", "N = X+Y", "N = f(X), M = (N,N)", "N = 1..3", "N = X, N = N", "_ = X", "N = 2, N > 1"),
    *("leg(X,_,_)", "leg(X,W,D)", "leg(A,B,C)", "leg(X,W,D), leg(W,V,D), X < V", "not not leg(X,Y,D)"),
    *("town(X)", "town(Y), day(D)", "road(X,Y)", "road(Y,_)", "day(_)", "not -leg(X,Y,D)"),
    *("X != Z", "X <= Z", "X < Z+1", "Z-X > 0", "(X,Y) != (Z,Y)", "D >= 1", "D < 9", "D != 0", "D = 1..2"),
    *("not unheard", "not unheard(X)", "not unheard(X,_)", "not day(7), day(1)"),
    *("#count{T : town(T)} >= 0", "N = #count{T : town(T)}", "0 {seen(T)}", "#count{T : unheard(T)} = 0"),
    *("seen(T) : unheard(T)", "town(T) : town(T)", "not 1 {unheard(T)}"),
]

IDLE_GUARDS = [
    ("fine", "fine."),
    ("debug != 1", "#const debug = 0."),
    ("D <= last", "#const last = 2."),
    ("fine", "fine :- not unheard."),
    ("not broken", "broken :- unheard."),
    ("not broken", "broken :- broken."),
    ("not broken(X)", "broken(T) :- town(T), T < T."),
    ("place(X)", "place(T) :- town(T)."),
    ("place(X)", "place(T) :- town(T). place(T) :- home(T)."),
    ("place(X)", "place(T) :- town(T), home(T). place(T) :- town(T), not home(T)."),
    ("leaves(X,D)", "leaves(T,E) :- leg(T,_,E), day(E)."),
    ("before(X,Z)", "before(A,B) :- town(A), town(B), A < B."),
    ("mode(on), not mode(off)", "mode(on)."),
]

IDLE_RULES = [
    *(":- unheard.", ":- town(X), unheard(X).", "seen(X) :- unheard(X).", "{leg(X,X,1)} :- unheard(X)."),
    *(":- town(X), X != X.", ":- town(X), not town(X).", ":- 1 > 2.", ":- #false.", ":- not #true."),
    *(
        ":- road(X,Y), X < Y, Y < X.",
        ":- road(X,Y), X = Y, |X-Y| = 1.",
        ":- leg(X,_,_), not town(X).",
        ":- day(D), D > 2.",
        ":- day(3).",
    ),
    *(":- seen(X), not town(X).", ":- #count{X : town(X)} < 0.", ":~ unheard(X). [1,X]"),
    *(
        "seen(X) :- seen(X).",
        "seen(X) :- seen(X), home(X).",
        "town(X) :- leg(X,_,_).",
        "{seen(X)} :- seen(X).",
    ),
    *(":- town(T), not seen(T).", ":- town(X), home(X), not seen(X).", "seen(1) :- home(1), town(1)."),
    *("one :- other. other :- one. :- one.", "{leg(X,X,1) : unheard(X)}."),
    *("#program spare. :- town(X). seen(4).", "#program spare(k). :- town(k). #program base."),
]


def assert_is_padding(padded):
    assert answer_sets(INSTANCE + padded) == answer_sets(INSTANCE + TOUR)
    assert same_after_rewriting(TOUR, padded), rewritten_texts(padded, TOUR)[0]


@pytest.mark.parametrize("literal", IDLE_LITERALS)
def test_a_literal_that_changes_nothing_goes(literal):
    assert_is_padding(TOUR.replace(CHECK, f"{CHECK}, {literal}"))


@pytest.mark.parametrize(("guard", "rules"), IDLE_GUARDS)
def test_a_guard_that_always_holds_goes_with_its_rules(guard, rules):
    assert_is_padding(TOUR.replace(CHECK, f"{CHECK}, {guard}") + rules)


@pytest.mark.parametrize("rules", IDLE_RULES)
def test_a_rule_that_does_nothing_goes(rules):
    assert_is_padding(TOUR + rules)


@pytest.mark.parametrize(
    "literal", ["X = X", "road(X,_)", "not unheard(Y)", "N = Y", "town(X)", "day(D), D > 0", "Y+0 = Y"]
)
def test_padding_inside_a_condition_goes(literal):
    assert_is_padding(TOUR.replace("town(Y)}", f"town(Y), {literal}}}"))


@pytest.mark.parametrize("arguments", ["X+0,Y,D", "X*1,Y-0,D/1", "X+1-1,Y,D"])
def test_arithmetic_that_cancels_goes(arguments):
    assert_is_padding(TOUR.replace(":- leg(X,Y,D)", f":- leg({arguments})"))


def test_a_tautology_goes_from_a_rule_of_k():
    rule = "always: caused on(X) if lamp(X){} after press(X){}."
    assert same_after_rewriting(rule.format("", ""), rule.format(", X = X", ", 1 < 2"))


def test_many_repeated_groups_go():
    groups = ", ".join(f"leg(X,W{n},E{n}), road(W{n},Z), E{n} = 1..2" for n in range(20))
    assert same_after_rewriting(TOUR, TOUR.replace(CHECK, f"{CHECK}, {groups}"))


def test_comparisons_of_other_variables_hide_no_idle_one():
    others = ", ".join(f"leg(X,Y,E{n}), road(E{n},{n}), E{n} = 1..2" for n in range(40))
    plain = TOUR.replace(CHECK, f"{CHECK}, {others}")
    assert same_after_rewriting(plain, plain.replace(CHECK, f"{CHECK}, X != Z"))


def test_hundreds_of_idle_literals_and_rules_go():
    literals = ", ".join(f"X+{n} > X, not unheard{n}(X), leg(X,W{n},D), N{n} = {n}" for n in range(1, 80))
    rules = " ".join(f":- unheard{n}(X), town(X)." for n in range(300))
    assert same_after_rewriting(TOUR, TOUR.replace(CHECK, f"{CHECK}, {literals}") + rules)


@pytest.mark.parametrize(
    "literal",
    [
        "X < Y",
        "X+1 < Z",
        "D > 1",
        "leg(Z,_,_), home(Z)",
        "not home(X)",
        "N = 4/(D-1)",
        "N = 2..D",
        "road(Y,X)",
    ],
)
def test_a_literal_that_matters_stays(literal):
    changed = TOUR.replace(CHECK, f"{CHECK}, {literal}")
    assert not same_after_rewriting(TOUR, changed)
    assert_meaning_is_kept(changed, TOUR, instance=INSTANCE)


def size(text, *classmates, **more):
    return len(rewritten_texts(text, *classmates, **more)[0])


def test_the_class_tells_an_input_from_a_predicate_that_is_empty():
    extra = TOUR + ":- leg(X,_,_), closed(X)."
    plain = size(TOUR, TOUR)
    assert size(extra, TOUR, TOUR) == plain
    assert size(extra, TOUR, extra) == plain + 1
    assert size(extra, TOUR, TOUR + "closed(2). :- closed(X), home(X).") == plain + 1
    assert size(extra, TOUR, TOUR, starter="closed(2).") == plain + 1
    assert size(extra) == plain + 1


def test_a_second_program_with_inputs_of_its_own_stays():
    second = "{lit(X)} :- bulb(X). :- lit(X), lit(Y), wire(X,Y), X < Y."
    assert size(TOUR + second + ":- unheard(1,2,3).", TOUR, TOUR) == size(TOUR, TOUR) + 2


def test_in_a_class_with_no_common_input_every_undefined_predicate_is_one():
    own = [f"{{a(1..3)}}. :- a(X), in{n}(X)." for n in range(4)]
    assert size(*own) == 2


def test_an_input_under_another_name_is_still_an_input():
    for old in ("road", "home", "town"):
        assert same_after_rewriting(TOUR, TOUR.replace(old, "other"), "pvco")


def test_an_input_whose_negation_is_derived_is_still_an_input():
    closed_world = TOUR + "-toll(X) :- town(X), not toll(X). :- leg(X,_,1), -toll(X), X > 1."
    assert_meaning_is_kept(closed_world, closed_world, instance=INSTANCE + "toll(2).")


def test_a_large_table_of_facts_passes_through():
    table = " ".join(f"far({n},{n % 7})." for n in range(600))
    rules = rewritten_texts(f"{TOUR} near(Y,X) :- far(X,Y). :- leg(X,Y,_), near(X,Y). {table}", TOUR)[0]
    assert rules[-601:] == [":- leg(X,Y,_), far(Y,X).", *table.split()]


def test_an_input_that_a_rule_extends_guarantees_nothing():
    both_ways = TOUR + "road(X,Y) :- road(Y,X), town(X). :- road(X,Y), not town(X), leg(Y,_,2)."
    assert_meaning_is_kept(both_ways, both_ways, instance=INSTANCE + "road(5,1).")


@pytest.mark.parametrize(
    "source",
    [
        "#external closed(1..3).",
        "closed(X) :- town(X) home(X).",
        "#script (python)\nadd('closed(1).')\n#end.",
    ],
)
def test_a_predicate_that_something_unread_may_define_is_not_empty(source):
    from kato_engine.rewrites import rewrite_class
    from tests.engine.evidence.programs import class_of

    programs = rewrite_class(class_of([f"{TOUR} :- leg(X,_,_), closed(X).\n{source}", TOUR, TOUR]))
    assert len(programs[0]) == len(programs[1]) + 1


@pytest.mark.parametrize(
    "part",
    [
        "#program step(t).",
        "#program check(t).",
        "#script (python)\ndef main(c): c.ground([('later', [])])\n#end.\n#program later(t).",
    ],
)
def test_a_part_that_may_be_grounded_stays(part):
    assert size(f"{TOUR}{part} :- leg(_,_,t).", TOUR, TOUR) == size(TOUR, TOUR) + 1


def test_a_part_that_the_class_has_stays():
    later = f"{TOUR}#program later(t). :- leg(_,_,t)."
    assert size(later, later, TOUR) == size(TOUR, TOUR) + 1


def test_the_constant_of_a_part_has_many_values():
    steps = f"{TOUR}#program step(t). now(t) :- home(_). :- now(t-1), leg(_,_,t). :- now(T), T != t, day(T)."
    assert size(steps, TOUR) == size(TOUR, TOUR) + 3


def test_two_constants_may_name_one_number():
    assert_meaning_is_kept(
        f"#const m = 1. #const n = 1. {TOUR} :- m != n. :- m = n, leg(2,1,1).", TOUR, instance=INSTANCE
    )


def test_the_search_for_idle_literals_ends_on_a_long_chain():
    chain = ", ".join(f"leg(X{at},X{at + 1})" for at in range(300))
    rules = rewritten_texts(f"{{leg(X,Y)}} :- road(X,Y). :- {chain}, X0 = X0.")[0]
    assert rules[-1].count("leg(") == 300 and "=" not in rules[-1]
