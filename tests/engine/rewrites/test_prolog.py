"""r undoes Prolog's own disguises, and applies no step that is sound only for answer sets."""

import random
import re
import shutil
import subprocess

import pytest

from kato_engine.canonical import rule_key
from kato_engine.model.submissions import Class, SourceFile, Submission
from kato_engine.rewrites import Rewriting
from kato_engine.syntax import parse, render

TOTAL = "total([], 0).\ntotal([X|Xs], S) :- X > 0, total(Xs, R), S is R + X.\n"
SKIP = "total([X|Xs], S) :- X =< 0, total(Xs, S).\n"
MAIN = "score(Rows, Best) :- maplist(total, Rows, Sums), last(Sums, Best), \\+ member(0, Sums).\n"
SOURCE = TOTAL + SKIP + MAIN

DISGUISES = {
    "a disjunction": TOTAL.replace("R + X.", "R + X ; X =< 0, total(Xs, S).") + MAIN,
    "if-then-else": MAIN + "total(L, S) :- ( L = [] -> S = 0 ; L = [X|Xs], "
    "( X > 0 -> total(Xs, R), S is R + X ; \\+ X > 0, total(Xs, S) ) ).",
    "patterns in the body": SOURCE.replace("total([], 0).", "total(L, N) :- L = [], Z = 0, N = Z."),
    "traces and cuts": SOURCE.replace("X > 0,", "X > 0, !, write(X), nl, true, X = X,"),
    "a predicate that traces": SOURCE.replace("X > 0,", "X > 0, say(X),") + "say(T) :- print(T), nl.",
    "checks of types": SOURCE.replace("X > 0,", "integer(X), nonvar(Xs), X > 0,"),
    "a wrapper": SOURCE.replace("last(Sums, Best)", "final(Best, Sums)") + "final(A, B) :- last(B, A).",
    "a negated wrapper": SOURCE.replace("member(0, Sums)", "zero(Sums)") + "zero(L) :- member(0, L).",
    "once": SOURCE.replace("last(Sums, Best)", "once(last(Sums, Best))"),
    "#= and not": SOURCE.replace("S is R + X", "X + R #= S").replace(
        "\\+ member(0, Sums)", "not(member(0, Sums))"
    ),
    "home-made last": SOURCE.replace("last(Sums, Best)", "final(Best, Sums)")
    + "final(E, [E]) :- !. final(E, [_|T]) :- final(E, T).",
    "recursion for maplist": SOURCE.replace("maplist(total, Rows, Sums)", "totals(Rows, Sums)")
    + "totals([], []). totals([R|Rs], [S|Ss]) :- total(R, S), totals(Rs, Ss).",
    "dead predicates": SOURCE + "size([], z). size([_|T], s(N)) :- size(T, N). big(L) :- size(L, s(s(_))).",
    "clauses that fail": SOURCE + "total(_, _) :- fail. total(L, 1) :- L = [], L = [_|_].",
}


def with_total_as(form):
    """Has `score` call total/2 plainly, and writes each atom of it in this form."""
    text = TOTAL + SKIP + "score(Row, Best) :- total(Row, Best), Best > 3.\n"
    return re.sub(r"total\((.*?), (\w+)\)", form, text)


def rewriting(*texts):
    submissions = []
    for index, text in enumerate(texts):
        parsed = parse(text, dialect="prolog")
        assert not parsed.problems
        file = SourceFile("", text, "", len(text), "prolog", parsed.statements, parsed.directives)
        submissions.append(Submission(f"s{index}", "", (file,)))
    return Rewriting(Class("hw", tuple(submissions)))


def alike(first, second):
    one, other = (
        {rule_key(each.rule, "pvco") for each in own} for own in rewriting(first, second).restructured(True)
    )
    return one == other


def texts(text, *others):
    return [
        " ".join(render(each.rule, "prolog").split())
        for each in rewriting(text, *others).restructured(True)[0]
    ]


@pytest.mark.parametrize("disguise", DISGUISES)
def test_a_disguise_is_undone(disguise):
    assert alike(SOURCE, DISGUISES[disguise]), texts(DISGUISES[disguise], SOURCE)


def test_permuted_arguments_are_put_back():
    walk = "go(A, B) :- walk(A, 0, B). walk([], N, N). walk([X|T], N, R) :- M is N + X, walk(T, M, R)."
    turned = "go(A, B) :- run(B, A, 0). run(N, [], N). run(R, [X|T], N) :- M is N + X, run(R, T, M)."
    assert alike(walk, turned)


@pytest.mark.parametrize(
    ("disguise", "expected"),
    [
        (
            "traces and cuts",
            ["trace: write(X)", "trace: nl", "redundant literal: true", "redundant literal: X = X"],
        ),
        ("home-made last", ["home-made predicate: final/2 last/2"] * 2),
        ("checks of types", ["type check: integer(X)", "type check: nonvar(Xs)"]),
    ],
)
def test_a_disguise_is_named(disguise, expected):
    own, others = rewriting(DISGUISES[disguise], SOURCE).disguises_between(0, 1, {})
    assert [f"{each.kind}: {' '.join(each.names) or each.text}" for each in own] == expected
    assert others == []


@pytest.mark.parametrize(
    "use",
    [
        "findall(N, size(Rows, N), _)",
        "foldl(size, Rows, 0, _), maplist(size, Rows, _)",
        "forall(member(R, Rows), size(R, _))",
        "G = size(Rows, _), call(G)",
        "apply_to(size, Rows)",
    ],
)
def test_a_predicate_that_is_only_passed_on_is_not_dead(use):
    text = SOURCE.replace("last(", f"{use}, last(") + "size([], z). size([_|T], s(N)) :- size(T, N)."
    assert "size([], z)." in texts(text, SOURCE)


def test_a_predicate_that_a_directive_calls_is_not_dead():
    assert "main :- score([[1]], 7)." in texts(
        f":- initialization(main). main :- score([[1]], 7). {SOURCE}", SOURCE
    )


@pytest.mark.parametrize(
    "clauses",
    [
        ["p(X) :- q(X), \\+ r(X).", "r(X) :- q(X), \\+ p(X)."],  # no guess
        ["p(X) :- q(X), asserted_elsewhere(X)."],
        ["p(X) :- p(X), q(X)."],  # runs for ever
        ["p(X) :- q(X), q(_)."],  # repeats each answer
        ["p(X) :- q(X).", "p(X) :- q(X), r(X)."],
        ["p(X) :- q(X), X < 3."],  # X may be 2.5
        ["p(X+0) :- q(X)."],
        ["p(X) :- atom(X)."],
        ["p(X) :- write(X), nl."],
        ["p(1.5)."],
    ],
)
def test_no_step_for_answer_sets_is_applied(clauses):
    text = " ".join(clauses)
    assert [each.replace(" ", "") for each in texts(text, text)] == [
        each.replace(" ", "") for each in clauses
    ]


def test_equations_that_build_on_one_another_stay_small():
    equations = ", ".join(f"X{n} = f(X{n + 1}, X{n + 1})" for n in range(60))
    assert len(texts(f"p(X0) :- {equations}, q(X60).")[0]) < 10_000


def random_program(rng):
    """Pure clauses without recursion. Each binds its variables first, so that negation sees ground goals."""

    def goal(callable_, depth):
        kind, terms = rng.random(), ["X", "Y", "X", "Y", "1", "2"]
        if kind < 0.2 and depth:
            return f"( {goals(callable_, depth - 1)} ; {goals(callable_, depth - 1)} )"
        if kind < 0.3 and depth:
            return f"\\+ ( {goals(callable_, depth - 1)} )"
        if kind < 0.5:
            left, right = rng.choices([*terms, "[X|[Y]]", "[Y,_]", "f(X,_)", "f(2,Y)", "[_|_]"], k=2)
            return f"{left} = {right}"
        if kind < 0.65:
            return f"{rng.choice(terms)} {rng.choice(['<', '=<', '=:=', '=='])} {rng.choice(terms)}"
        if kind < 0.72:
            return f"maplist({rng.choice(callable_)}({rng.choice(terms)}), [{rng.choice(terms)}, Y])"
        return f"{rng.choice(callable_)}({rng.choice(terms)}, {rng.choice([*terms, '_'])})"

    def goals(callable_, depth):
        return ", ".join(goal(callable_, depth) for _ in range(rng.randint(1, 2)))

    clauses, names = [], ["e"]
    for name in ("a", "b", "c", "top"):
        for _ in range(rng.randint(1, 2)):
            head = rng.choice(["X, Y", "Y, X", "X, X", "X, 2"])
            clauses.append(f"{name}({head}) :- d(X), d(Y), {goals(names, 2)}.")
        names.append(name)
    return "\n".join(clauses)


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_a_pure_program_keeps_its_answers(tmp_path):
    lines = ["d(1). d(2). d(3). e(1, 2). e(2, 2). e(2, 3). e(3, 1)."]
    for seed in range(60):
        typed = random_program(random.Random(seed))
        for module, text in (("typed", [typed]), ("rewritten", texts(typed, "top(1, 1)."))):
            source = "\n".join(text).replace("#=", "=:=")
            # Fresh variables have a prime, which Prolog would take for a quote.
            source = re.sub(r"(?<=[A-Z0-9])'(?=\d)", "_", source)
            (tmp_path / f"{module}{seed}.pl").write_text(f":- dynamic top/2, a/2, b/2, c/2.\n{source}\n")
            lines.append(f":- load_files({module}{seed}:'{tmp_path}/{module}{seed}.pl', []).")
        lines.append(
            f":- findall(X-Y, typed{seed}:top(X, Y), A), findall(X-Y, rewritten{seed}:top(X, Y), B), "
            f"sort(A, S), sort(B, T), (S == T -> length(S, N), writeln(N) ; writeln(differs({seed})))."
        )
    (tmp_path / "all.pl").write_text("\n".join(lines) + "\n")
    command = ["swipl", "--stack-limit=256m", "-q", "-g", "halt", str(tmp_path / "all.pl")]
    answers = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False).stdout.split()
    assert [each for each in answers if not each.isdigit()] == []
    assert len(answers) == 60
    assert answers.count("0") < 40


@pytest.mark.parametrize("form", [r"sum(job(\1, \2))", r"sum((\1, \2))", r"sum(\1, on, \2, 1)"])
def test_packed_and_constant_arguments_are_undone(form):
    assert alike(with_total_as(r"total(\1, \2)"), with_total_as(form))


def test_a_wrapper_that_one_goal_lacks_stays():
    text = with_total_as(r"sum(job(\1, \2))") + "any(Job) :- sum(Job).\n"
    assert "sum(job([],0))." in [each.replace(" ", "") for each in texts(text)]
