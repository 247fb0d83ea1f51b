import pytest

from kato_engine.errors import KatoError
from kato_engine.model import options
from kato_engine.model.rules import (
    CHOICE,
    CONDITIONAL,
    OMITTED,
    QUERY,
    WEAK,
    WEAK_DLV,
    Aggregate,
    Element,
    Guard,
    Kind,
    Literal,
    Rule,
    Term,
)
from kato_engine.syntax import DIALECTS, detect_dialect, parse, parse_rule, render
from tests.engine.syntax.programs import (
    ALL,
    STATEMENTS,
    kept,
    number,
    operation,
    symbol,
    variable,
    without_spans,
)

X, Y, Z = map(variable, "XYZ")
a, b, c = (Literal(symbol(name)) for name in "abc")
pX = Literal(symbol("p", X))


def rule(text, dialect=None):
    return without_spans(parse_rule(text, dialect))


def term(text, dialect=None):
    return rule(f"t(0,{text}).", dialect).head[0].atom.arguments[1]


def test_every_dialect_of_the_options_is_described():
    assert {dialect.name for dialect in DIALECTS} == set(options.DIALECTS)


@pytest.mark.parametrize(("dialect", "text"), ALL)
def test_rendering_parses_to_the_same_rule(dialect, text):
    parsed = rule(text, dialect)
    assert rule(render(parsed)) == parsed


@pytest.mark.parametrize("dialect", STATEMENTS)
def test_a_whole_program_is_detected_and_parsed(dialect):
    parsed = parse("\n".join(STATEMENTS[dialect]))
    assert (parsed.dialect, parsed.problems) == (dialect, ())
    assert len(parsed.statements) == len(STATEMENTS[dialect])


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("a :- not b. v(v) :- v.", None),
        ('% a v b.\np("#maxint").', None),
        ("goal:- a, b.", None),
        ("actions:\nmove(X) :- block(X).", None),
        ("a :- b.\n{a, b}\n{b, c}\n", None),
        ("a v b.", "dlv"),
        ("#maxint=11 .", "dlv"),
        ("d(Z) :- p(X), -(X,1,Z).", "dlv"),
        (":~ a.", "dlv"),
        (":~ a. [1@1]", "asp-core-2"),
        ("1 {a} 1.", "clingo"),
        ("p(1;2).", "clingo"),
        ("{a, b}. {p(X) : q(X), r(X)}.", None),
        ("#hide. 1 {a} 1.", "gringo3"),
        ("{p(X) : q(X) : r(X)}.", "gringo3"),
        ("#sum{1 : a : b} 2.", "clingo"),
        ("initially: on(a).", "k"),
    ],
)
def test_detection(text, dialect):
    assert detect_dialect(text) == dialect


@pytest.mark.parametrize(
    "texts",
    [
        ["a v b.", "a | b.", "a; b.", "a, b.", "a\n  v %why\n b ."],
        [":- not -a.", ":- non ~a.", ":-NOT - a."],
        [":- a, b.", ":- a; b.", ":- a, %* and *% b."],
        ["p(X+Y*Z).", "p(((X)+(Y*Z))).", "p (X + Y * Z)."],
        ["p(31).", "p(0x1F).", "p(0o37).", "p(0b11111).", "p(031)."],
        ["p.", "p()."],
        [":- not p(X), X < 1.", ":- not(p(X)), (X < 1)."],
        [":- &f(a,X;Y).", ":- &f[a,X](Y)."],
        ["p(1;2).", "p((1;2)).", "#hide. p(1;2)."],
        ["#minimize{1 : a}.", "#minimise{1 : a}.", "#minimize [a=1].", "minimize {a}."],
        ["1 {a; b} 1.", "1 {a, b} 1.", "#hide. 1 #count{a, b} 1."],
        ["{a : b, c}.", "{a : b : c}."],
        [":- 2 #sum{3 : a, b}.", ":- 2 [a=3 : b].", ":- 2 #sum[a : b = 3]."],
        ["p(X\\2,|X|).", "p(X #mod 2,#abs(X)).", "#hide. p(X mod 2,|X|)."],
        [":~ a. [:]", ":~ a."],
        ["&sum{X - y} <= 2.", "&sum { X-y }<=2."],
        ["initially: caused a.", "initially: a."],
    ],
)
def test_spellings_that_leave_no_trace(texts):
    assert len({rule(text) for text in texts}) == 1


def test_spellings_that_techniques_undo_are_kept():
    bodies = ["X != Y", "X <> Y", "Y != X", "!=(X,Y)", "X = Y", "X == Y", "1 {a}", "1 <= {a}", "{a} >= 1"]
    assert len({rule(f":- {body}.") for body in bodies}) == len(bodies)


def test_plain_rule():
    assert rule("a v -b :- not p(X), not not c.") == Rule(
        (a, b._replace(strong=True)), (pX._replace(nots=1), c._replace(nots=2))
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("X-Y-Z", operation("-", operation("-", X, Y), Z)),
        ("X**Y**Z", operation("**", X, operation("**", Y, Z))),
        ("-X**Y", operation("**", operation("-", X), Y)),
        ("X..Y+Z", operation("..", X, operation("+", Y, Z))),
        ("X^Y?Z&1", operation("^", X, operation("?", Y, operation("&", Z, number(1))))),
        ("|X|", operation("|", X)),
        ("(X,)", Term(Kind.TUPLE, "", (X,))),
        ("(X,Y;Z)", Term(Kind.POOL, "", (Term(Kind.TUPLE, "", (X, Y)), Z))),
        ("[X,Y|Z]", Term(Kind.LIST, "|", (X, Y, Z))),
        ("_", Term(Kind.ANONYMOUS, "_")),
        ("_T", variable("_T")),
        ("_t'", symbol("_t'")),
        ("Ärger", variable("Ärger")),
        ('"5% . \\""', Term(Kind.STRING, '"5% . \\""')),
        ('"\\"', Term(Kind.STRING, '"\\"')),
        ("#infimum", Term(Kind.BUILTIN, "#inf")),
        ("9" * 5000, number("9" * 5000)),
    ],
)
def test_terms(text, expected):
    assert term(text) == expected


def test_pools_split_where_the_dialect_says():
    lists = (Term(Kind.ARGUMENTS, "", (X,)), Term(Kind.ARGUMENTS, "", (Y, Z)))
    assert rule("p(X;Y,Z).", "clingo").head[0].atom == symbol("p", Term(Kind.POOL, "", lists))
    assert rule("p(X;Y,Z).", "gringo3").head[0].atom == symbol("p", Term(Kind.POOL, "", (X, Y)), Z)


def test_commas_after_a_condition_mean_what_the_dialect_says():
    assert rule("{a : b, c}.", "clingo").head[0].elements == (Element((), a, (b, c)),)
    assert rule("{a : b, c}.", "gringo3").head[0].elements == (Element((), a, (b,)), Element((), c, ()))


def test_built_ins():
    assert [part.atom for part in rule(":- -(X,Y,Z), X < Y <= Z, #succ(X,Y).").body] == [
        Term(Kind.PREFIX, "-", (X, Y, Z)),
        Term(Kind.COMPARISON, "< <=", (X, Y, Z)),
        Term(Kind.BUILTIN, "#succ", (X, Y)),
    ]


def test_a_capital_predicate_is_no_variable():
    assert rule("Edge(X) :- Ready.") == Rule((Literal(symbol("Edge", X)),), (Literal(symbol("Ready")),))


def test_a_theory_atom_shows_its_variables():
    assert rule("&diff{X - y} <= Z.").head[0].atom == Term(Kind.BUILTIN, "&diff{□-y}<=□", (X, Z))
    assert rule("&minimize{x}.").head[0].atom == Term(Kind.BUILTIN, "&minimize{x}")


def test_aggregates():
    assert rule("1 {p(X) : a} < Y :- not #count{X,1 : p(X)} = 2, a : b, c.") == Rule(
        (Aggregate(CHOICE, (Element((), pX, (a,)),), Guard("", number(1)), Guard("<", Y)),),
        (
            Aggregate("#count", (Element((X, number(1)), None, (pX,)),), None, Guard("=", number(2)), 1),
            Aggregate(CONDITIONAL, (Element((), a, (b, c)),)),
        ),
    )
    assert rule("#sum{X : a : b}.").head[0].elements == (Element((X,), a, (b,)),)
    assert rule("#minimize{X,Y : a}.").head[0].elements == (Element((X, OMITTED, Y), None, (a,)),)


@pytest.mark.parametrize(
    ("text", "keyword", "terms"),
    [
        (":~ a. [X:Y]", WEAK_DLV, (X, Y)),
        (":~ a. [X:]", WEAK_DLV, (X, OMITTED)),
        (":~ a.\n[:Y]", WEAK_DLV, (OMITTED, Y)),
        (":~ a.", WEAK_DLV, (OMITTED, OMITTED)),
        (":~ a. [X@Y,Z]", WEAK, (X, Y, Z)),
        (":~ a. [X,Y..Z]", WEAK, (X, OMITTED, operation("..", Y, Z))),
        ("a?", QUERY, ()),
    ],
)
def test_weak_constraints_and_queries(text, keyword, terms):
    assert rule(text) == Rule((), (a,), keyword, terms)


def test_k():
    text = """fluents: p(X) requires a. actions: b costs 2 where c.
    always: caused p(X) if a after b, c. forbidden a after b. noConcurrency.
    initially: a. goal:-a ? (3)
    b :- c."""
    assert [without_spans(statement.rule) for statement in parse(text).statements] == [
        Rule((pX,), (a,), "fluent"),
        Rule((b,), (), "action", (number(2),), (c,)),
        Rule((pX,), (a,), "caused", (), (b, c)),
        Rule((), (a,), "forbidden", (), (b,)),
        Rule(keyword="noConcurrency"),
        Rule((a,), keyword="caused", section="initially"),
        Rule((), (a._replace(strong=True),), "goal", (number(3),)),
        Rule((b,), (c,)),
    ]


def test_a_background_file_of_a_k_class_is_plain_dlv():
    assert rule("a.", "k") == Rule((a,))


def test_spans_count_from_the_statement():
    text = "% first\nfact.\n  1 {long_name(X) : q} :- %*why*% not  -r(X) ,\n #sum{X : s(X) , t} > 1 ."
    statement = parse(text, "a.lp").statements[1]
    typed = text[slice(*statement.span)]
    (choice,), (literal, total) = statement.rule.head, statement.rule.body
    parts = [choice, choice.elements[0].literal, literal, total, *total.elements[0].condition]
    assert (statement.path, statement.line) == ("a.lp", 3)
    assert [typed[slice(*part.span)] for part in parts] == [
        "1 {long_name(X) : q}",
        "long_name(X)",
        "not  -r(X)",
        "#sum{X : s(X) , t} > 1",
        "s(X)",
        "t",
    ]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("#show.", "#show"),
        ("#show f(X) :\n p(X), not\n q(X).", "#show"),
        ("#const n = 4. [default]", "#const"),
        ("#maxint=11 .", "#maxint"),
        ("#external on(1..3). [true]", "#external"),
        ("#heuristic b : c. [2@1,sign]", "#heuristic"),
        ('#include "../other.lp".', "#include"),
        ("#include <ListAndSet>", "#include"),
        ("#script (python)\nprint('%*', 1.5)\n#end.", "#script"),
        ("#begin_lua x = 1 #end_lua.", "#script"),
        ("#theory t {\n term { .>? : 1, unary };\n &b/0 : term, any\n}.", "#theory"),
        ("#preference(p,subset){\n b(X) : c(X)\n}.", "#preference"),
        ("#compute 1 {b, not c}.", "#compute"),
        ("const n=3.", "#const"),
        ("weight p(X) = X.", "#weight"),
        ("hide p(X).", "#hide"),
    ],
)
def test_directives_are_not_rules(text, name):
    program = f"a.\n{text}\nz."
    parsed = parse(program)
    assert [(found.name, found.text, found.line) for found in parsed.directives] == [(name, text, 2)]
    assert (kept(program), parsed.problems) == (["a.", "z."], ())


@pytest.mark.parametrize(
    ("text", "dialect", "comments", "statements"),
    [
        ("a. % one\r\nb. %two", None, [" one", "two"], ["a.", "b."]),
        ("a. % one\rb.", None, [" one"], ["a.", "b."]),
        ("%* x %* y. *% z. *% a.", "clingo", [" x %* y. *% z. "], ["a."]),
        ("%* 9% off *%\nb. *% a.", "clingo", [" 9% off *%\nb. "], ["a."]),
        ("%%* x\na.", "clingo", ["%* x"], ["a."]),
        ("#! run\na.", "clingo", [" run"], ["a."]),
        ("%*****\na.\n%*(X,Y,Z)\nb.", None, ["*****", "*(X,Y,Z)"], ["a.", "b."]),
        ("%** title **% b.\na.", "dlv", ["** title **% b."], ["a."]),
        ("%* b.\nc. *% a.", "dlv", [" b.\nc. "], ["a."]),
        ('\ufeffp("%").', None, [], ['p("%").']),
    ],
)
def test_comments(text, dialect, comments, statements):
    parsed = parse(text, dialect=dialect)
    assert [comment.text for comment in parsed.comments] == comments
    assert (kept(text, dialect), parsed.problems) == (statements, ())


@pytest.mark.parametrize(("text", "words"), [("a :- b", "full stop"), ("a. b.", "2 rules"), ("", "0 rules")])
def test_parse_rule_wants_exactly_one(text, words):
    with pytest.raises(KatoError, match=words):
        parse_rule(text)
