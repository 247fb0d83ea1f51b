import random

import pytest

from kato_engine.syntax import parse, parse_rule, render
from kato_engine.syntax.asp import program
from kato_engine.syntax.problems import MISSING_STOP, NOT_CODE, TOO_DEEP, TOO_LONG
from tests.engine.syntax.programs import STATEMENTS, kept, lost, without_spans

DAMAGE = [
    ("a(X) :- b(X)", MISSING_STOP),
    ("a(X) :-\n    b(X),\n    c(X)", MISSING_STOP),
    ("#show a/1", MISSING_STOP),
    ("#const n=3", MISSING_STOP),
    (":~ a(X) [1@2]", MISSING_STOP),
    ("a(X) :- b(X.", "a ( is not closed"),
    ("a(X) :- b(X)).", "a ) closes nothing"),
    ("1 {a(X) : b(X) 1.", "a { is not closed"),
    (":~ a. [1@2", "a [ is not closed"),
    ('name("Ada).', "a string is not closed"),
    ("%* to do", "the block comment is not closed"),
    ("#script (python)", "the script has no #end"),
    ("a(X) :- b(X),.", "something is missing after ','"),
    ("a(X) :- b(X) c(X).", "a comma or full stop is missing before 'c'"),
    ("a(X) :- b(X)\n        c(X).", "a comma or full stop is missing before 'c'"),
    ("a(X) :-\nb(X)\nc(X),\nd(X).", "a comma or full stop is missing before 'c'"),
    ("a(X) :- b(X,\n  c(X),\n  d(X).", "a ( is not closed"),
    ("a(X) :- X =< 2.", "'<' is not expected here"),
    ("a(X) :- X = 1.5, b(X).", "a number has a decimal point"),
    (".", "this full stop ends nothing"),
    ("Now we guess a colour", NOT_CODE),
    ("these are the rules, in order:", NOT_CODE),
    ("Constraints", NOT_CODE),
    ("Rules:", NOT_CODE),
    ("1. Guess one (or more).", NOT_CODE),
    ("It isn't safe, e.g. here. See map.lp. Why not?", NOT_CODE),
    ("// a comment from another language", NOT_CODE),
    ("# and one from a third", NOT_CODE),
    ("/* or\n   this */", NOT_CODE),
    ("----------", NOT_CODE),
    ("clingo version 5.4.0\nSolving...\nAnswer: 1\na(1) a(2)\nSATISFIABLE\n\nTime : 0.001s", NOT_CODE),
    ("{a(1), b(2)}\n{a(2), b(1)}", NOT_CODE),
]
FOLLOWERS = [
    "next(1).",
    "next(X) :- first(X).",
    "next(X)\n  :- first(X),\n  not last(X).",
    ":- first(X).",
    "{next(X)} :- first(X).",
    "1 {next(1); next(2)} 1.",
    "{next(1..3)}.",
    "-next(1).",
    ":~ first(X). [1@2,X]",
]


@pytest.mark.parametrize(("damage", "cause"), DAMAGE)
def test_damage_costs_only_itself(damage, cause):
    for follower in FOLLOWERS:
        text = f"first(1).\n{damage}\n{follower}\nlast(2)."
        assert kept(text) == ["first(1).", follower, "last(2)."]
        assert lost(text) == [(2, damage, cause)]


@pytest.mark.parametrize(("damage", "cause"), DAMAGE)
def test_damage_at_the_end_or_before_a_directive(damage, cause):
    assert lost(f"first(1).\n{damage}") == [(2, damage, cause)]
    assert parse(f"{damage}\n#show last/1.").directives[-1].text == "#show last/1."


@pytest.mark.parametrize(
    ("text", "survivors"),
    [
        ("a :- b c :- d.", ["c :- d."]),
        ("a :- b :- d.", [":- d."]),
        ("p(1) p(2). p(3).", ["p(2).", "p(3)."]),
        ('p("a). q("b").', ['q("b").']),
        ("a :- b,\nc :- d.", ["c :- d."]),
        ("/* why */ p(1).", ["p(1)."]),
        ("p(X\n   :- q(X).\nr.", ["r."]),
        ("always: caused a if b\n   caused c.\ninertial d\ngoal: c?", ["caused c.", "c?"]),
    ],
)
def test_what_survives(text, survivors):
    assert kept(text) == survivors


def test_each_missing_full_stop_is_its_own_problem():
    assert lost("p(1)\np(2) % two\nq :- p(1)\nr :- q.") == [
        (1, "p(1)", MISSING_STOP),
        (2, "p(2)", MISSING_STOP),
        (3, "q :- p(1)", MISSING_STOP),
    ]


def test_a_query_survives_among_clingo_rules():
    assert kept("#show a/0.\na?\nb :- a.") == ["a?", "b :- a."]


DEEP = {
    "functions": lambda depth: "f(" * depth + "a" + ")" * depth,
    "lists": lambda depth: "[" * depth + "a" + "]" * depth,
    "tuples": lambda depth: "(" * depth + "a" + ",1)" * depth,
    "chain": lambda depth: "X" + "+1" * depth,
    "powers": lambda depth: "X" + "**2" * depth,
    "signs": lambda depth: "-" * depth + "X",
    "absolute": lambda depth: "|" * depth + "X" + "|" * depth,
}


@pytest.mark.parametrize("nest", DEEP.values(), ids=DEEP)
@pytest.mark.parametrize("frame", ["p({}).", "a :- #count{{ X : q(1,{}) }} > 1."])
def test_terms_may_be_100_deep(nest, frame):
    rule = without_spans(parse_rule(frame.format(nest(100))))
    assert without_spans(parse_rule(render(rule))) == rule
    for depth in (101, 3000):
        statement = frame.format(nest(depth))
        assert lost(f"a.\n{statement}\nb.") == [(2, statement, TOO_DEEP)]
        assert kept(f"a.\n{statement}\nb.") == ["a.", "b."]


def test_a_huge_statement_is_refused_but_a_long_comment_in_one_is_not():
    assert [cause for _, _, cause in lost("p(" + "1;" * 60_000 + "1).\nq.")] == [TOO_LONG]
    assert len(parse_rule("a :- b, %" + "x" * 200_000 + "\n c.").body) == 2


def test_a_file_that_is_no_program_is_given_up_aloud(monkeypatch):
    monkeypatch.setattr(program, "MOST_FAILURES", 3)
    assert lost("a(.\n" * 5)[-1] == (4, "a(.\na(.", program.GAVE_UP)
    assert kept("Prose does not count.\n" * 9 + "a(1).") == ["a(1)."]


@pytest.mark.parametrize(
    "unit", ["(", "p(", "{", "%* ", "%*\n", '\\"', "a ", "a\n", " \n", ":~ ", "&a{", "a,"]
)
def test_a_long_run_of_anything_leaves_its_neighbours(unit):
    text = "first(1).\n" + unit * 30_000 + "\n,.\nlast(2)."
    assert kept(text) == ["first(1).", "last(2)."]


def mutate(text, chance):
    at = chance.randrange(len(text))
    junk = chance.choice(
        [*"()[]{}\"%.,;:|?#&@\\'\n\0é", "%*", "*%", ":-", ":~", " not ", " some words ", "#script (x)"]
    )
    cut = chance.choice([0, 0, 1, 1, 5, 40])
    return at, text[:at] + (junk if not cut or chance.random() < 0.3 else "") + text[at + cut :]


@pytest.mark.parametrize("dialect", STATEMENTS)
def test_mutated_programs_keep_what_precedes_the_damage_and_lose_nothing_in_silence(dialect):
    chance = random.Random(dialect)
    text = "\n".join(STATEMENTS[dialect])
    whole = parse(text, dialect=dialect).statements
    for _ in range(250):
        at, damaged = mutate(text, chance)
        parsed = parse(damaged, dialect=dialect)
        # The character after a full stop may turn it into an interval, or give it a cost.
        before = tuple(statement for statement in whole if statement.span.end + 1 < at)
        assert parsed.statements[: len(before)] == before, damaged
        unread = list(damaged)
        for found in parsed.statements + parsed.directives + parsed.comments + parsed.problems:
            assert found.line == damaged.count("\n", 0, found.span.start) + 1
            unread[slice(*found.span)] = " " * (found.span.end - found.span.start)
        headers = {"fluents:", "actions:", "always:", "initially:", "goal:"}
        assert set("".join(unread).replace(" :", ":").split()) <= headers, damaged


@pytest.mark.parametrize("damaged", ["a(1)..", "a :- b..", "{a}..."])
@pytest.mark.parametrize("follower", ["b(1).", ":- b(1).", "b(X) :- a(X)."])
def test_a_doubled_full_stop_costs_one_statement(damaged, follower):
    assert kept(f"{damaged}\n{follower}\nc.") == [follower, "c."]


@pytest.mark.parametrize("follower", ["e(X) :-\n  f(X).", "e(X) |\ng(X) :- f(X).", ":- f(X)."])
def test_a_comma_for_a_full_stop_adds_nothing_to_the_next_head(follower):
    assert kept(f"a(X) :-\n  b(X),\n  c(X),\n  d(X),\n{follower}") == [follower]
