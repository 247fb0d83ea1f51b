"""How Prolog clauses become rules."""

import pytest

from kato_engine.canonical import flatten, rule_key
from kato_engine.model.rules import CUT, OMITTED, Kind, Literal
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax import parse, parse_rule, read_together, render, tokens
from kato_engine.syntax.prolog.goals import Construct, in_line, nested
from tests.engine.syntax.programs import without_spans

CLAUSES = [
    "app([H|T], L, [H|R]) :- app(T, L, R).",
    "a(X) :- b(X), !, \\+ c(X), \\+ \\+ d, \\+ (e, f), not(g).",
    "a(X) :- (X < 0 -> b ; X =:= 0 -> c, d ; (e ; f), g *-> h).",
    "a(L) :- findall(X-Y, (b(X), \\+ c(Y)), L), forall(member(Z, L), Z = _-1), setof(K, V^p(K, V), _).",
    "a(G) :- G, call(G, 1), call(b(2), 3), maplist(G, []), maplist(maplist(=(0)), [[_]]).",
    "a(L) :- maplist([X]>>b(X), L).",
    "a :- assertz((b(X) :- c(X), d)), retract(e(_)), catch(f, _, (g, fail)).",
    's(N) --> [a, b], "cd", t(M), { N is -M * (2 + 0.5) mod 3, findall(X, u(X), _) }, !, (v | \\+ w), [].',
    "peek(X), [X] --> [X], call(t, X), X.",
    "a(L) :- phrase((s(1), [x]), L), phrase(t, L, []).",
    "q(Vs) :- Vs ins 1..9, X #= Y + 1, B #<==> (X #> 3), X #\\=# Y, X == Y, X =< Y, (X, Y) = {B, - 1, -1}.",
    "'my pred'('A', \"b\\n\", `c`, 0'd, [-, (:-), '$'|_], a = (=), '|'(x, y), f(a :- b)).",
]


def rule(text):
    return without_spans(parse_rule(text, "prolog"))


def predicates(text):
    """Those that the last clause calls and that may be renamed."""
    body = parse(text, dialect="prolog").statements[-1].rule.body
    return [str(literal.predicate) for literal in body if literal.predicate]


@pytest.mark.parametrize("text", CLAUSES)
def test_a_rule_is_written_back_as_the_same_rule(text):
    assert rule(render(rule(text), "prolog")) == rule(text)


@pytest.mark.parametrize("text", CLAUSES)
def test_the_tree_of_a_body_gives_that_body_back(text):
    body = parse_rule(text, "prolog").body
    assert in_line(nested(body)) == body


def test_an_if_then_else_is_a_disjunction_whose_first_branch_has_a_test():
    (choice,) = nested(rule("a :- (b -> c, d ; e ; f).").body)
    (first,), *others = choice.groups
    assert isinstance(first, Construct)
    assert [[goal.atom.name for goal in group] for group in (*first.groups, *others)] == [
        ["b"],
        ["c", "d"],
        ["e"],
        ["f"],
    ]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a([X|[Y]], [1|[2|T]]).", "a([X, Y], [1, 2|T])."),
        ("'a'('b', 0'a, 0x10, 1.50, 'it''s').", "a(b, 97, 16, 1.5, 'it\\'s')."),
        ("a :- not(b).", "a :- \\+ b."),
        ("a :- ((b, c), (d)).", "a :- b, c, d."),
        ("a :- (b | c).", "a :- b ; c."),
        ("a :- =(X, +(1, 2)).", "a :- X = 1 + 2."),
        ("a(L) :- lists:append(L, L, _).", "a(L) :- append(L, L, _)."),
        ("a(X), X > 0 => b.", "a(X) :- X > 0, !, b."),
        ("a().", "a."),
        ("user:(a(10 000) :- b).", "a(10_000) :- b."),
    ],
)
def test_spellings_of_one_clause_are_one_rule(one, other):
    assert rule(one) == rule(other)


@pytest.mark.parametrize(
    ("one", "other", "letters"),
    [
        ("a :- b, !.", "a :- b.", ""),
        ("a(X) :- X > 1, X >= 2, X #> 3, X @>= b.", "a(X) :- 1 < X, 2 =< X, 3 #< X, b @=< X.", "c"),
        ("a(X, Y) :- X \\= Y, X == Y, X is Y + 1.", "a(X, Y) :- Y \\= X, Y == X, X is 1 + Y.", "o"),
        ("a(L) :- maplist(b, L), findall(X, c(X), L).", "d(M) :- maplist(e, M), findall(Y, f(Y), M).", "vp"),
    ],
)
def test_a_technique_undoes_its_disguise(one, other, letters):
    assert rule_key(rule(one), letters) == rule_key(rule(other), letters)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("a :- b ; c.", "a :- b, c."),
        ("a :- (b -> nl ; d).", "a :- (b -> d ; nl)."),
        ("a :- (b -> nl).", "a :- (nl -> b)."),
        ("a :- \\+ (b, c).", "a :- \\+ b, \\+ c."),
        ("a(X) :- forall(b(X), X > 0).", "a(X) :- forall(X > 0, b(X))."),
        ("a(X, Y) :- X == Y.", "a(X, Y) :- X = Y."),
        ("a(X, Y) :- X is Y.", "a(X, Y) :- Y is X."),
        ("a(X, Y, X + Y).", "a(X, Y, Y + X)."),
        ("a(L) :- length(L, 2).", "a(L) :- size(L, 2)."),
        ("a(L) :- include(b, L, _).", "a(L) :- exclude(b, L, _)."),
        ("a('$').", "a(X)."),
        ("a('b,c').", "a(b, c)."),
    ],
)
def test_no_technique_makes_different_clauses_the_same(one, other):
    assert rule_key(rule(one), "vcop") != rule_key(rule(other), "vcop")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a(L) :- member(X, L), length(L, _), write(X), fd_domain(L, 1, 9), all_distinct(L), b(X).", ["b/1"]),
        ("a(L) :- member(L), member(_, L).", ["member/1"]),
        ("last([X], X). a(L) :- last(L, _), reverse(L, _).", ["last/2"]),
        (":- dynamic([flag/3]). a :- flag(x, 1, 2).", ["flag/3"]),
        ("partition(_, [], [], []). a(L) :- partition(pivot, L, _, _).", ["partition/4"]),
        (
            "a(L) :- partition(small, L, _, _), foldl(add(1), L, 0, _), predsort(by, L, _).",
            ["small/1", "add/4", "by/3"],
        ),
        ("a(L) :- maplist(maplist(b), L, L), maplist(succ, L, L), call(c, 1, 2).", ["b/2", "c/2"]),
        (
            "a(L) :- bagof(X, Y^(b(X, Y) ; c), L), assert(d(L)), phrase(e(1), L).",
            ["b/2", "c/0", "d/1", "e/3"],
        ),
        ("a --> b(1), { c(2) }, [d].", ["b/3", "c/1"]),
    ],
)
def test_only_the_students_own_predicates_can_be_renamed(text, expected):
    assert predicates(text) == expected


def test_a_library_name_is_the_students_own_also_before_its_definition():
    first = parse("a(L) :- last(L, _). last([X], X).", dialect="prolog").statements[0]
    assert first.rule.body[0].atom.kind is Kind.SYMBOL


def test_the_files_of_a_submission_share_their_definitions_and_operators():
    texts = {"main.pl": "a(L) :- last(L, X), X likes tea.", "own.pl": ":- op(700, xfx, likes). last([X], X)."}
    files = [SourceFile(path, text, "", 0, *parse(text, path)) for path, text in texts.items()]
    assert files[0].problems
    main, own = read_together(files)
    assert [str(literal.predicate) for literal in main.statements[0].rule.body] == ["last/2", "likes/2"]
    assert (main.problems, main.statements[0].path, own) == ((), "main.pl", files[1])


def test_a_grammar_rule_has_two_more_arguments():
    assert rule("a(1) --> [].").head[0].atom.arguments[1:] == (OMITTED, OMITTED)


def test_the_cut_is_in_the_rule_but_no_score_counts_it():
    clause = rule("a :- b, !, c.")
    assert clause.body[1] == Literal(CUT)
    assert [flat.atom.name for flat in flatten(clause)] == ["a", "b", "c"]


def test_each_literal_has_the_span_of_its_goal():
    text = "%é\n  a(X) :- /* . */ \\+ b(X), (X = 1 ; c),\n maplist(d(1), [X])."
    (statement,) = parse(text, dialect="prolog").statements
    typed = text[slice(*statement.span)]
    assert (statement.line, typed[0], typed[-1]) == (2, "a", ".")
    spans = [typed[slice(*flat.span)] for flat in flatten(statement.rule)]
    assert spans == ["a(X)", "\\+ b(X)", ";", "X = 1", "c", "maplist", "d(1)"]


def test_directives_queries_and_unit_tests_are_not_rules():
    parsed = parse(
        ":- module(ada, [op(200, xfy, to)]).\n:- use_module(library(chr)).\n:- [data].\n:- "
        "dynamic seen/1, in/2.\n"
        "a(1 to 2).\n?- a(X).\n:- begin_tests(a).\ntest(a) :- a(_).\n:- end_tests(a).\nb <=> true.\n"
    )
    assert [statement.line for statement in parsed.statements] == [5, 10]
    names = ["#include", ":- use_module", "#include", ":- dynamic", "?- a", ":- begin_tests", ":- test"]
    assert [directive.name for directive in parsed.directives] == [*names, ":- end_tests"]
    assert not parsed.problems


def test_an_operator_holds_from_its_declaration_until_it_is_taken_away():
    parsed = parse(
        "a is_a b.\n:- op(700, xfx, [is_a, has]).\nc is_a d.\n:- op(0, xfx, is_a).\ne is_a f.\ng has h."
    )
    assert [statement.line for statement in parsed.statements] == [3, 6]
    assert [problem.line for problem in parsed.problems] == [1, 5]


def test_comments_are_found_outside_quotes_only():
    text = "#!/usr/bin/swipl\na('%', \"/*\", 0'%, 0''). % one\r\n/* two\n/* three */ */ b. /* four /* */ c."
    parsed = parse(text, dialect="prolog")
    assert [each.text for each in parsed.comments] == [
        "/usr/bin/swipl",
        " one",
        " two\n/* three */ ",
        " four /* ",
    ]
    assert (len(parsed.statements), parsed.problems) == (3, ())


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("p(1).p(2).q(X) :- p(X).", 3),
        ("a(P) :- D = point{x: 1}, P = D.put(y, 2).get(x).", 1),
        ("a :- write('one.\n  two'), nl.\nb.", 2),
        ("a(X) :- X = '.', X \\= \". \", X =.. [0'., _].", 1),
        ("a :- " + " ; ".join(f"b({n})" for n in range(500)) + ".", 1),
        ("a :- " + ", ".join(f"b({n})" for n in range(3000)) + ".", 1),
    ],
)
def test_a_full_stop_ends_a_clause_only_where_prolog_says_so(text, clauses):
    parsed = parse(text, dialect="prolog")
    assert (len(parsed.statements), parsed.problems) == (clauses, ())


def test_tokens_are_named_for_colouring():
    text = ":- dynamic a/1.\nb(X, c) :- /* % */ (d('%') -> X is 0'a mod 2, ! ; \\+ e). % f"
    named = " ".join(
        f"{text[slice(*span)]}={name}" for span, name in tokens(text, "prolog") if name != "operator"
    )
    assert named == (
        "dynamic=directive a=constant 1=number b=predicate X=variable c=constant /* % */=comment d=predicate "
        "'%'=string X=variable is=keyword 0'a=number mod=keyword 2=number !=keyword e=predicate % f=comment"
    )
