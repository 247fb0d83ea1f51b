"""Which language and dialect a file is read in: on its own, and in a class."""

import pytest

from kato_engine.model.rules import Kind
from kato_engine.syntax import (
    NO_SIGNS,
    choose_dialect,
    detect_dialect,
    foreign_language,
    guess_dialect,
    parse,
    parse_rule,
    render,
    usual_dialect,
)
from kato_engine.syntax.problems import CONFLICT_MARKER
from tests.engine.syntax.programs import ALL, kept, lost, variable, without_spans

LISTS = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n"
PROLOG = "max(X, Y, X) :- X >= Y, !.\nlen([_|T], N) :- len(T, M), N is M + 1.\n"
ASP = "{ in(X) } :- node(X).\n:- in(X), not big(X).\n"
FACTS = "node(1). node(2).\n"


@pytest.mark.parametrize(
    ("text", "path", "dialect"),
    [
        (PROLOG, "answer.txt", "prolog"),
        (PROLOG, "answer.lp", "prolog"),
        ("s --> [a], s.", "", "prolog"),
        (":- use_module(library(clpfd)).\nq(X) :- X in 1..9.", "", "prolog"),
        ("far(X) :- node(X), not near(X), X != 1.\n?- far(X).", "q.dl", "prolog"),
        (PROLOG + "small(X) :- X <= 3.", "", "prolog"),
        ("/* not yet: {a}. #show b. */ a :- write('not x != y'), nl.", "", "prolog"),
        (LISTS, "lists.PL", "prolog"),
        (FACTS, "facts.pl", "prolog"),
        (LISTS, "lists.dl", "asp-core-2"),
        (ASP, "p.pl", None),
        ("a :- not b.", "p.pl", None),
        ("a(X) :- b(X), \\+ c(X).", "p.lp", None),
        (ASP + "a(X) :- b(X), \\+ c(X).", "", None),
        ("%* X is Y, so a -> b.\n?- c. *%\na :- b.", "", None),
        ("#script (python)\ndef f(x) -> int: return x\n#end.", "", "clingo"),
        (":- &tel { a -> b }.", "", "clingo"),
        (":~ p(X), X=1..2. [1@1,X]\n%* helper *% q(X) :- p(X).", "", "clingo"),
        ("#const m=3. {q(1..m)}=1. :~ q(X). [X] #show q/1.", "", "clingo"),
        (":~ q(X). [X@1]\n#show q/1.", "", "clingo"),
        (":~ q(X). [X@1]", "", "asp-core-2"),
        (":~ p(X), #count{Y : q(X,Y)} > 1. [1:2]", "", "dlv"),
        ("%* helper *% q(X) :- p(X).", "", "clingo"),
        ("hide(X) :- p(X).", "", None),
    ],
)
def test_a_file_on_its_own(text, path, dialect):
    assert detect_dialect(text, path) == dialect


@pytest.mark.parametrize(
    ("others", "text", "path", "dialect"),
    [
        ([(PROLOG, "a.txt")] * 2 + [(LISTS, "a.txt")] * 3, LISTS, "a.txt", "prolog"),
        ([(PROLOG, "a.pl")] * 3, FACTS, "facts.lp", "prolog"),
        ([(PROLOG, "a.pl")] * 3, "small(X) :- X <= 3.", "a.pl", "prolog"),
        ([(PROLOG, "a.pl")] * 3, ASP, "a.lp", None),
        ([(ASP + "#show in/1.", "a.pl")] * 3, FACTS, "facts.pl", "clingo"),
        ([(ASP, "a.lp")] * 3, "a :- \\+ b.\nc :- \\+ d.", "a.lp", None),
        ([(ASP, "a.lp")] * 3, PROLOG + LISTS, "a.pl", "prolog"),
        ([("a v b.", "a.dl")] * 3, LISTS, "a.dl", "asp-core-2"),
        ([(FACTS, "a.txt")] * 8 + [(PROLOG, "a.txt")], FACTS, "a.txt", None),
    ],
)
def test_a_file_in_a_class(others, text, path, dialect):
    usual = usual_dialect([guess_dialect(*other)] for other in others)
    assert choose_dialect(guess_dialect(text, path), usual).name == dialect


def test_an_empty_class_has_no_dialect():
    assert usual_dialect([[], []]) == NO_SIGNS


@pytest.mark.parametrize(
    ("text", "language"),
    [
        ("#!/usr/bin/env perl\nprint 1;", "Perl"),
        ("use strict;\nmy %seen;\n", "Perl"),
        ('$count = 0;\nprint "a :- b.";\n', "Perl"),
        ("// paths\n.decl edge(x: number, y: number)\npath(x, y) :- edge(x, y), !bad(x).", "Soufflé"),
        ('#include "decls.dl"\npath(x, y) :- path(x, z), edge(z, y), !edge(y, x).', "Soufflé"),
        ('#include "decls.dl"\n// paths\npath(x, y) :- edge(x, y).', "Soufflé"),
        ('.include "decls.dl"\npath(x, y) :- edge(x, y).', "Soufflé"),
        ("path(x, y) :- edge(x, y).\n.output path, edge\n", "Soufflé"),
        (".init graph = Graph<number>\n", "Soufflé"),
        ('#include "map.lp".\n// paths\npath(X, Y) :- edge(X, Y), !bad(X).', None),
        ('#include "map.lp"\npath(X, Y) :- edge(X, Y), not bad(X).', None),
        (":- module m.\n:- interface.\n:- import_module io.\n", "Mercury"),
        (":- object(list).\na :- b.\n:- end_object.\n", "Logtalk"),
        ("import cp.\nmain => go.\n", "Picat"),
        ("0.3::rain.\nwet :- rain.\n", "ProbLog"),
        ("PREDICATES\n  likes(symbol)\nCLAUSES\n  likes(tea).\n", "Visual Prolog"),
        ("kind nat type.\ntype even nat -> o.\n", "λProlog"),
        ("sorts\n#s = {a, b}.\npredicates\np(#s).\nrules\np(a).\n", "SPARC"),
        (":- sorts\n  thing.\n:- objects\n  box :: thing.\n", "C+"),
        ("vocabulary V {\n  type Node\n}\n", "IDP"),
        ("var 1..9: x;\nconstraint x > 3;\nsolve satisfy;\n", "MiniZinc"),
        ("(define (domain ferry)\n)", "PDDL"),
        ("input relation Edge(a: u32)\n", "Differential Datalog"),
        ("/*\n.decl edge(x: number)\n*/\n" + PROLOG, None),
        ("#script (perl)\nmy $x = 1;\n#end.", None),
        (":- object(X), not placed(X).\n:- interface.\nimport(cp).\n", None),
        ("\n".join(text for _, text in ALL), None),
    ],
)
def test_another_language_is_named(text, language):
    assert foreign_language(text) == language


@pytest.mark.parametrize("dialect", ["clingo", "dlv", "prolog"])
def test_conflict_markers_are_named_and_cost_no_rule(dialect):
    text = "a.\n<<<<<<< HEAD\nb :- c.\n||||||| base\n=======\r\nb :- d,\n>>>>>>> 1f2e (don't. fix)\n  e.\n"
    assert [rule.split()[-1] for rule in kept(text, dialect)] == ["a.", "c.", "e."]
    assert [(line, message) for line, _, message in lost(text, dialect)] == [
        (n, CONFLICT_MARKER) for n in (2, 4, 5, 7)
    ]


def test_a_ruled_line_is_no_conflict_marker():
    assert CONFLICT_MARKER not in [message for _, _, message in lost("Task 1\n=======\na.")]
    assert lost("%*\n<<<<<<< HEAD\n*%\na.") == []


@pytest.mark.parametrize(
    ("text", "variables"),
    [
        ('label(f"n: {X}") :- item(X).', "X"),
        ('label(f"{{A}} {X+Y:>4}. %{g(Z)!r}\\"") :- item(X,Y,Z).', "XYZ"),
        ('label(f"{g("a", X)}") :- item(X).', "X"),
    ],
)
def test_the_variables_of_a_format_string_are_the_rules(text, variables):
    rule = without_spans(parse_rule(text))
    (string,) = rule.head[0].atom.arguments
    assert [term for term in string.arguments if term.kind is Kind.VARIABLE] == list(map(variable, variables))
    assert (detect_dialect(text), without_spans(parse_rule(render(rule)))) == ("clingo", rule)


@pytest.mark.parametrize(
    ("text", "rules", "directives"),
    [
        ("&sum{x} = a >> b.", 1, 0),
        ("#show a :\n  1\n  { b }.", 0, 1),
        ("#show N : N = #count\n{ X : p(X) }.\na.", 1, 1),
        ("f(X) { a } :-\n  p(X).", 1, 0),
    ],
)
def test_what_clingo_reads_is_read(text, rules, directives):
    parsed = parse(text)
    assert (len(parsed.statements), len(parsed.directives), parsed.problems) == (rules, directives, ())
