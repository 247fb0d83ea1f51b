import random
from dataclasses import replace

import pytest

from kato_engine import intake
from kato_engine.canonical import flatten, rule_key
from kato_engine.model.options import Options
from kato_engine.model.submissions import Class, Submission
from kato_engine.rewrites import rewrite_class
from kato_engine.run import Run
from kato_engine.syntax import parse_rule, render
from tests.benchmarks import accuracy_copies
from tests.engine.evidence.programs import (
    class_of,
    rewritten,
    rewritten_texts,
    same_after_rewriting,
    source_file,
)

TOUR = """
{leg(X,Y,D)} :- road(X,Y), day(D).
seen(Y,D) :- leg(_,Y,D).
seen(X,0) :- home(X).
:- leg(X,Y,D), not seen(X,D-1), toll(Y,high).
:- seen(X,D), closed(X,D), town(X,small), not exempt(X).
#show leg/3.
"""
CHECK = "seen(X,D), closed(X,D), town(X,small), not exempt(X)"

DISGUISES = {
    "alias": TOUR.replace("not seen", "not was") + "was(A,B) :- seen(A,B).",
    "alias with its arguments turned": TOUR.replace("road(X,Y)", "way(Y,X)") + "way(B,A) :- road(A,B).",
    "alias of an alias": TOUR.replace("not exempt", "not free") + "free(A) :- easy(A). easy(A) :- exempt(A).",
    "alias for the output": TOUR.replace("leg(", "hop(") + "leg(A,B,C) :- hop(A,B,C).",
    "helper": TOUR.replace(CHECK, "shut(X), town(X,small), not exempt(X)")
    + "shut(D) :- seen(D,X), closed(D,X).",
    "helper of a helper": TOUR.replace(CHECK, "bad")
    + "bad :- shut(X), town(X,small), not exempt(X). shut(A) :- seen(A,B), closed(A,B).",
    "dead rules": TOUR + "busy(X) :- leg(X,_,_), home(X). very(X) :- busy(X), not closed(X,1). spare(7).",
    "permuted arguments": TOUR.replace("seen(Y,D)", "at(D,Y)")
    .replace("seen(X,0)", "at(0,X)")
    .replace("seen(X,D-1)", "at(D-1,X)")
    .replace("seen(X,D)", "at(D,X)"),
    "renamed constants": TOUR.replace("high", "dear").replace("small", "tiny"),
    "a name for a number": "#const start = 0. " + TOUR.replace("X,0", "X,start"),
}


def t5(write_class, first, second):
    folder = write_class({"a.lp": first, "b.lp": second})
    options = Options(source=folder, techniques=("t4", "t5"), tests=())
    scores = Run.for_pair(options, folder / "a.lp", folder / "b.lp").explain("a", "b").scores
    return min(scores["t4_ab"], scores["t4_ba"]), (scores["t5_ab"], scores["t5_ba"])


@pytest.mark.parametrize("disguise", DISGUISES)
def test_t5_undoes_what_t4_does_not(disguise, write_class):
    before, after = t5(write_class, TOUR, DISGUISES[disguise])
    assert before < 1
    assert after == (1, 1)


def test_figure_1_scores_1_both_ways(shared, write_class):
    texts = [(shared / "paper" / name).read_text() for name in ("P.dl", "Q.dl")]
    assert t5(write_class, *texts)[1] == (1, 1)


def test_a_helper_is_unfolded_inside_a_condition():
    direct = "{on(X) : lamp(X), wired(X,Y), live(Y)} = 1."
    assert same_after_rewriting(direct, "{on(Y) : fit(Y)} = 1. fit(X) :- lamp(X), wired(X,Y), live(Y).")


def test_a_helper_that_several_drafts_repeat_is_still_one_rule():
    drafts = "odd(X) :- a(X), b(X). :- odd(X), c(X). odd(Y) :- b(Y), a(Y). :- odd(X), c(X)."
    assert same_after_rewriting(drafts, ":- a(X), b(X), c(X).")


@pytest.mark.parametrize(
    "text",
    [
        "h(X) :- a(X), b(X). {g(X)} :- c(X), not h(X).",
        "h(X) :- h(Y), b(X,Y).",
        "h(X) :- a(X). :- -h(X), c(X). :- h(X), d(X).",
        "{h(X)} :- a(X). :- h(X), c(X).",
    ],
)
def test_other_definitions_stay(text):
    assert len(rewritten(text)[0]) == text.count(".")


def test_what_starter_code_uses_stays():
    text = "h(X) :- a(X), b(X). :- h(X), c(X). out(X) :- c(X), b(X). #show c/1."
    assert len(rewritten(text, ":- z.")[0]) == 1
    assert len(rewritten(text, ":- z.", starter=":- h(X), out(X).")[0]) == 3


@pytest.mark.parametrize(
    "rule",
    ["bad :- home(X), toll(X,X), not bad.", "-road(X,X) :- home(X).", "{x(D) : day(D)}.", "x | y."],
)
def test_an_unused_rule_that_can_change_the_answer_sets_stays(rule):
    with_rule, without = rewritten(TOUR + rule, TOUR)
    assert len(with_rule) == len(without) + 1


def test_without_show_a_rule_that_may_be_the_output_stays():
    guess = "in(X) v out(X) :- node(X). :- in(X), in(Y), arc(X,Y). "
    first, second = guess + "size(N) :- N = #count{X : in(X)}.", guess + "lonely(X) :- out(X), not arc(X,X)."
    assert [len(program) for program in rewritten(first, second)] == [3, 3]
    # Here the other submission shows that the assignment asks for no such rule.
    assert [len(program) for program in rewritten(second, guess)] == [2, 2]


def test_an_unused_rule_that_both_have_stays():
    first, second = (TOUR + f"{name}(X) :- home(X), toll(X,X)." for name in ("left", "over"))
    assert [len(program) for program in rewritten(first, second, *[TOUR] * 10)][:3] == [6, 6, 5]


def test_swapped_arguments_of_a_predicate_with_the_same_name_are_a_difference():
    assert not same_after_rewriting("out(X,Y) :- a(X), b(Y,Y).", "out(Y,X) :- a(X), b(Y,Y).")


def test_swapped_shared_constants_are_a_difference():
    assert not same_after_rewriting(":- a(X,hot), b(X,X,cold).", ":- a(X,cold), b(X,X,hot).")


def test_equal_rules_stay_equal_whatever_the_directives():
    rules = "row(1..n). far(X) :- row(X), X > n. :- far(X), used(X). note(X) :- used(X), row(X). "
    assert same_after_rewriting(rules + "#const n = 4. #show far/1.", rules + "#const n = 9.")


def assert_rewritten_alike(submissions, shows):
    """Each submission against a copy with another order, and other names but for the answer, `shows`."""
    submissions = [replace(each, files=(*each.files, source_file("show.lp", shows))) for each in submissions]
    rng = random.Random(1)
    copies = [
        Submission("copy", "", (source_file("copy.lp", accuracy_copies.disguised(each, "predicates", rng)),))
        for each in submissions
    ]
    programs = rewrite_class(Class("hw", (*submissions, *copies)))
    keys = [{rule_key(statement.rule, "pvco") for statement in program} for program in programs]
    assert [each.id for at, each in enumerate(submissions) if keys[at] != keys[at + len(submissions)]] == []


def read(folder):
    options = Options(source=folder)
    return intake.read_class(options, intake.gather(options))


def test_programs_that_match_at_t4_still_match(sample_corpus):
    assert_rewritten_alike(read(sample_corpus).submissions, "#show vacant/1.")


@pytest.mark.parametrize("name", ["sudoku", "yosenabe", "warehouse", "dlv-2013"])
def test_real_programs_that_match_at_t4_still_match(shared, name):
    submissions = read(shared / "corpus/classes" / name).submissions
    # The copies have all their directives at the end, which would move rules to another #program part.
    submissions = [each for each in submissions if not any("#program" in file.text for file in each.files)]
    assert_rewritten_alike(submissions, "#show occurs/3.")


def test_every_rewritten_literal_points_into_its_statement():
    class_ = class_of([TOUR, *DISGUISES.values(), "a(1). a(2). {b; c}. :- not 1 {b; c}.", "a(1..2)."])
    for submission, program in zip(class_.submissions, rewrite_class(class_), strict=True):
        places = {statement[1:] for statement in submission.own_statements}
        for statement in program:
            assert statement[1:] in places
            length = statement.span.end - statement.span.start
            assert all(0 <= each.span.start <= each.span.end <= length for each in flatten(statement.rule))


def test_rewritten_rules_can_be_read_again():
    for program in rewritten(TOUR, *DISGUISES.values()):
        assert [rule_key(parse_rule(render(rule)), "") for rule in program] == [
            rule_key(r, "") for r in program
        ]


@pytest.mark.parametrize("step", ["f(X)), b(X", "f(X)", "f(X,X)"])
def test_a_long_chain_of_helpers_does_not_collapse_into_one_rule(step):
    chain = " ".join(f"h{n + 1}(X) :- h{n}({step})." for n in range(1200)) + " :- h1200(1)."
    (rules,) = rewritten_texts(chain)
    assert 5 < len(rules) < 1200
    assert max(map(len, rules)) < 10_000


def test_a_long_chain_of_equations_is_not_nested():
    equations = ", ".join(f"X{n} = {'f(' * 20}X{n + 1}{')' * 20}" for n in range(90))
    assert len(rewritten(f"a(X0) :- {equations}.")[0][0].body) == 90


def test_large_pools_and_growing_constants_stay_small():
    constants = " ".join(f"#const c{n + 1} = c{n} * c{n} * c{n}." for n in range(40))
    (rules,) = rewritten_texts(f"{constants} a(c40). b({','.join(['(1;2;3)'] * 30)}).")
    assert len(rules) == 2
    assert max(map(len, rules)) < 1000
