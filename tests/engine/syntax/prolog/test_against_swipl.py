"""Kato must read the terms that SWI-Prolog reads. swipl serves as a reader only, and runs none of them."""

import csv
import json
import random
import shutil
import subprocess

import pytest

from kato_engine.model.rules import Kind
from kato_engine.syntax import parse
from kato_engine.syntax.prolog import lexical
from kato_engine.syntax.prolog.constants import characters_of
from kato_engine.syntax.prolog.library import GOAL_ARGUMENTS
from kato_engine.syntax.prolog.operators import STANDARD, Operator, with_operators
from kato_engine.syntax.prolog.terms import read_term

needs_swipl = pytest.mark.skipif(
    not shutil.which("swipl"), reason="needs swipl, from Debian's swi-prolog-nox"
)

# Reads each line's list of character codes as one term, and writes that as JSON, or null for an error.
READER = r"""
:- use_module(library(clpfd)).
:- op(700, xfy, likes), op(150, yf, ++), op(650, fx, all), op(300, xf, units), op(200, xfy, ==>).
main :- read(Codes), ( Codes == end_of_file -> true ; show(Codes), nl, main ).
show(Codes) :- string_codes(Text, Codes),
    catch((term_string(T, Text, [variable_names(Names), back_quotes(string)]), json(T, Names)),
          _, write(null)).
json(T, Names) :- var(T), !, ( member(N=V, Names), V == T -> true ; N = '_' ), tagged(variable, N).
json(T, _) :- number(T), !, tagged(number, T).
json(T, _) :- string(T), !, tagged(string, T).
json([], _) :- !, write('["nil"]').
json(T, _) :- atom(T), !, tagged(atom, T).
json(T, Names) :- compound_name_arguments(T, F, As), write('['), tagged(atom, F),
    forall(member(A, As), (write(','), json(A, Names))), write(']').
tagged(Tag, T) :- format(codes(Codes), '~w', [T]), format('["~w",~w]', [Tag, Codes]).
"""
OWN_OPERATORS = with_operators(
    STANDARD,
    (
        Operator(700, "xfy", "likes"),
        Operator(150, "yf", "++"),
        Operator(650, "fx", "all"),
        Operator(300, "xf", "units"),
        Operator(200, "xfy", "==>"),
    ),
)
LEAVES = r"""
    a foo_Bar9 é 'a' 'Hello~world' 'it''s' 'a\'b' '%' '.~' '/*' '\n' '\x41\' '\101\' '\u00e9' '\\' '' [] {} !
    X Y _ _Z Élan 0 7 007 -3 1.5 -0.25 1.0e3 25e-1 1_000 0x1F 0o17 0b101 16'ff 0'a 0'% 0'. 0''' 0'\n 0'"
    0'( 1r3 "" "text.~%" "a""b" "\"" "it's" `back` (+) (-) (dynamic) (mod) (:-) (;) ','  '|'
"""
INFIX = r"""
    :- --> => ; | -> *-> , , , = \= == \== @< =.. is =:= =\= < =< >= : + + - - * / // mod rem >> ** ^ /\ \/
    #= #\= #=< #<==> #==> #\/ #/\ in ins .. likes ==>
"""
PREFIX = r"- - + \ \+ #\ dynamic :- all"
LAYOUT = [" ", " ", " ", "  ", "\n", "\t", "\r\n", " % a. 'b\n", ' /* c. " */ ', " /* /* d */ */ "]


def random_text(rng, depth):
    def inner():
        return random_text(rng, depth - rng.choice((1, 1, 2)))

    def several():
        return rng.choice((",", ", ", " ,\n")).join(inner() for _ in range(rng.randint(1, 3)))

    def gap():
        return rng.choice(LAYOUT)

    if depth <= 0:
        return rng.choice(LEAVES.split()).replace("~", " ")
    return rng.choice(
        (
            lambda: f"{inner()}{gap()}{rng.choice(INFIX.split())}{gap()}{inner()}",
            lambda: f"{inner()}{gap()}{rng.choice(INFIX.split())}{gap()}{inner()}",
            lambda: f"N{rng.choice('-+*=')}{rng.choice(('1', '2.5', '(M)', f'({several()})'))}",
            lambda: f"{rng.choice(PREFIX.split())}{gap()}{inner()}",
            lambda: f"({inner()}){gap()}{rng.choice(('++', 'units'))}",
            lambda: f"""{rng.choice(("f", "'G h'", "-", "mod", "','", ";"))}({several()})""",
            lambda: f"f({rng.choice('-*')},{gap()}{rng.choice(('table', 'is'))})",
            lambda: f"({gap()}{inner()})",
            lambda: f"[{several()}{gap()}]",
            lambda: f"[{inner()}|{rng.choice(('T', '[]', f'[{several()}]'))}]",
            lambda: f"{{{inner()}}}",
        )
    )()


def as_swipl_writes(term):
    def tagged(tag, text):
        return [tag, [ord(character) for character in text]]

    kind, name, arguments = term.kind, term.name, term.arguments
    parts = [as_swipl_writes(argument) for argument in arguments]
    if kind in (Kind.LIST, Kind.TUPLE):
        result = parts.pop() if name or kind is Kind.TUPLE else ["nil"]
        for part in reversed(parts):
            result = [tagged("atom", "," if kind is Kind.TUPLE else "[|]"), part, result]
        return result
    tag = {Kind.SYMBOL: "atom", Kind.ANONYMOUS: "variable"}.get(kind, kind.value)
    return [tagged(tag, characters_of(name)), *parts] if parts else tagged(tag, characters_of(name))


def swipl(tmp_path, program, given=""):
    (tmp_path / "reader.pl").write_text(program)
    command = ["swipl", "-q", "--stack-limit=256m", "-g", "prompt(_, ''), main", "-t", "halt", "reader.pl"]
    done = subprocess.run(
        command, input=given, capture_output=True, text=True, cwd=tmp_path, timeout=60, check=True
    )
    return done.stdout.splitlines()


@needs_swipl
def test_random_terms_are_read_as_swi_prolog_reads_them(tmp_path):
    rng = random.Random(16)
    texts = [random_text(rng, rng.randint(1, 4)) + " ." for _ in range(3000)]
    lines = swipl(tmp_path, READER, "".join(f"{[ord(each) for each in text]}.\n" for text in texts))
    valid = [(text, json.loads(line)) for text, line in zip(texts, lines, strict=True) if line != "null"]
    assert len(valid) > 2000
    for text, expected in valid:
        code = lexical.blank(text, list(lexical.comments(text)))
        assert lexical.clause_end(code, 0) == len(code), text
        assert as_swipl_writes(read_term(code, OWN_OPERATORS).term) == expected, text


@needs_swipl
def test_swi_prolog_agrees_on_which_arguments_are_goals(tmp_path):
    program = r"""
    main :- read(T), ( T == end_of_file -> true ; show(T), nl, main ).
    show(N/A) :- functor(H, N, A),
        ( predicate_property(H, meta_predicate(M)) -> forall(arg(_, M, X), format('~w ', [X])) ; true ).
    """
    lines = swipl(tmp_path, program, "".join(f"('{name}')/{arity}.\n" for name, arity in GOAL_ARGUMENTS))
    compared = 0
    for (predicate, goals), line in zip(GOAL_ARGUMENTS.items(), lines, strict=True):
        if declared := {at: int(mark) for at, mark in enumerate(line.split()) if mark.isdigit()}:
            assert declared.items() <= goals.items() or predicate[0] == ">>", predicate
            compared += 1
    assert compared > 50


def test_real_files_have_as_many_clauses_as_swi_prolog_reads(shared):
    with (shared / "prolog" / "swipl-reads.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        parsed = parse((shared / "prolog" / row["path"]).read_text(errors="replace"))
        assert parsed.dialect == "prolog", row
        errors = int(row["syntax_errors"])
        if not errors or row["path"].startswith("towers"):  # its errors are GNU Prolog's operators
            counts = len(parsed.statements), len(parsed.directives), len(parsed.problems)
            assert counts == (int(row["clauses"]) + errors, int(row["directives"]), 0), row
