"""A broken clause costs only itself, and its message says what a Prolog programmer would."""

import random

import pytest

from kato_engine.canonical import flatten
from kato_engine.syntax import parse, tokens
from kato_engine.syntax.problems import GAVE_UP, MISSING_STOP, OPEN_COMMENT, TOO_DEEP, TOO_LONG
from kato_engine.syntax.prolog import causes
from tests.engine.syntax.programs import kept, lost
from tests.engine.syntax.prolog.test_clauses import CLAUSES

BEFORE = "first(X) :- write('a'), b(X)."


@pytest.mark.parametrize("after", ["last(X) :-\n    write('z'), y(X).", "last('z')."])
@pytest.mark.parametrize(
    ("broken", "words"),
    [
        ("a(X) :- b(X)", MISSING_STOP),
        ("a(X) :-\n    b(X),\n    c(X)", MISSING_STOP),
        ("a(1)", MISSING_STOP),
        ("a(X) :- b(X, [1, 2).", "a [ is not closed"),
        ("a(X) :- b(X.", "a ( is not closed"),
        ("a(X) :- b(X)).", "a ) closes nothing"),
        ("a(X) :-\n    b(X)\n    c(X).", "a comma, an operator or a full stop is missing before 'c'"),
        ("a(X) :-\nb(X)\nc(X).", "a comma, an operator or a full stop is missing before 'c'"),
        ("a(X) :- b(X), .", "something is missing after ','"),
        ("a(X) :- b(X,, 1).", "something is missing before ','"),
        ("a(X) :- X <= 3.", "'<=' is not an operator; Prolog writes =<"),
        ("a(X) :- X != 3.", "'!=' is not an operator; Prolog writes \\= or =\\="),
        ("a(X) :- 1 < X < 3.", "the operators '<' and '<' need brackets"),
        ("a(X) :- b (X).", "there must be no space between 'b' and its ("),
        ("Parent(X) :- b(X).", "'Parent' is a variable, so it cannot take arguments"),
        ("a :- write('hello), nl.", "a quoted atom is not closed"),
        ('a :- write("hello), nl.', "a string is not closed"),
        ("a :- write(“hello”).", "the character '“' is not part of Prolog"),
        ("    c(X), d(X).", causes.GOALS_WITHOUT_HEAD),
        ("X = 3.", "=/2 is part of Prolog"),
        ("X :- a.", "a variable cannot be the head"),
        ("This is my solution. It works well.", causes.NOT_PROLOG),
        ("a(" + "f(" * 101 + "x" + ")" * 102 + ".", TOO_DEEP),
        ("a(" + "[" * 5000 + "]" * 5000 + ").", TOO_DEEP),
        ("a :- X is " + "+".join("1" * 5000) + ".", TOO_DEEP),
        ("a :- " + "\\+ " * 500 + "b.", TOO_DEEP),
        ("a([" + "1," * 60_000 + "1]).", TOO_LONG),
    ],
    ids=lambda value: value[:30],
)
def test_a_broken_clause_costs_only_itself(broken, words, after):
    text = f"{BEFORE}\n{broken}\n{after}\n"
    assert kept(text, "prolog") == [BEFORE, after]
    ((line, typed, message),) = lost(text, "prolog")
    assert (line, typed) == (2, broken.strip())
    assert words in message


def test_a_comma_in_place_of_a_full_stop_is_named():
    text = "a(X) :-\n    b(X),\nc(X) :- d(X).\n"
    assert kept(text, "prolog") == ["c(X) :- d(X)."]
    assert lost(text, "prolog") == [(1, "a(X) :-\n    b(X),", causes.COMMA_FOR_STOP)]


def test_each_clause_without_a_full_stop_is_a_problem_of_its_own():
    text = "a(1)\na(2)\nb :- c\nd :- e.\nf(3)"
    assert kept(text, "prolog") == ["d :- e."]
    assert [(line, message) for line, _, message in lost(text, "prolog")] == [
        (n, MISSING_STOP) for n in (1, 2, 3, 5)
    ]


def test_an_open_block_comment_takes_only_its_line():
    assert kept("a. /* b.\nc.", "prolog") == ["a.", "c."]
    assert lost("a. /* b.\nc.", "prolog") == [(1, "/* b.", OPEN_COMMENT)]


def test_a_file_of_nothing_but_damage_is_given_up():
    assert parse("a(. " * 6000, dialect="prolog").problems[-1].message == GAVE_UP


def test_no_damage_raises_or_gives_a_span_outside_the_text():
    rng = random.Random(3)
    pieces = [
        *"()[]{}|,.'\"`%\\\n\r\0 ",
        "/*",
        "*/",
        "0'",
        ":-",
        "-->",
        "99'z",
        "1e999",
        "'\\xd800\\'",
        "²",
        "٣",
    ]
    for _ in range(1500):
        text = "\n".join(rng.sample(CLAUSES, 2))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 3) :]
        parsed = parse(text, dialect="prolog")
        for part in (*parsed.statements, *parsed.directives, *parsed.comments, *parsed.problems):
            assert 0 <= part.span.start < part.span.end <= len(text), text
        for statement in parsed.statements:
            assert all(
                flat.span.end <= statement.span.end - statement.span.start for flat in flatten(statement.rule)
            )
        edges = [edge for span, _ in tokens(text, "prolog") for edge in span]
        assert edges == sorted(edges), text


def test_a_full_stop_that_joins_a_symbol_is_named():
    parsed = parse("sign(X) :- X = +.\nnext(X) :- sign(X).\n", dialect="prolog")
    assert [each.message for each in parsed.problems] == [causes.STOP_IN_SYMBOL]
    assert [each.line for each in parsed.statements] == [2]
