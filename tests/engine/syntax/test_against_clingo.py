"""Whatever its layout and comments, Kato must count the rules of a valid program as clingo's parser does."""

import random

import pytest
from clingo import ast

from kato_engine.intake.decoding import decode
from kato_engine.syntax import parse

# Layout may go wherever there is a space.
STATEMENTS = r"""
    a .
    p ( 1 .. 3 , "x.%y" ) .
    s ( "%*\".*%" , "\\" ) .
    - q' ( X' , _ ) :- p ( X' , _ ) , not not r ( - X' ) .
    v ; w ( v ) :- v , not v .
    a | b :- c .
    a , b .
    :- .
    a :- .
    not a :- b .
    :- p ( X ) ; X = 1 .. 2 , 1 < X <= 5 .
    r ( X ? 2 , X & 1 , X ^ 3 , ~ X , | X - 1 | , X \ 2 , X ** 2 ) :- p ( X ) .
    r ( Y ) :- p ( X ) , Y = X ? 1 .
    t ( ( ) , ( a , ) , ( a ; b ) , @ f ( 1 ) , #inf , 0x1F ) .
    :- p ( X ) , - ( X , Y , Z ) = W .
    { a ; b } .
    { } .
    1 { c ( X ) : d ( X ) , e } 2 :- f .
    n { a } m .
    Max { a } :- p ( Max ) .
    { q ( 1 .. m ) } = 1 .
    :- not 1 { a ; b } .
    ok :- done ( T ) : task ( T ) , due ( T ) ; open .
    actions : a ; goal : b .
    hide ( X ) :- p ( X ) .
    show ( a ) .
    const .
    :- 2 < #count { a , b : c ; X : p ( X ) } .
    :- #sum+ { x , y } > 0 .
    n ( N ) :- N = #max { X : p ( X ) } .
    2 #sum { W , I : take ( I ) : w ( I , W ) } 7 .
    :~ p ( X ) , X = 1 .. 2 . [ 1 @ 1 , X ]
    :~ q ( X ) . [ X ]
    :~ . [ 1 .. 2 , "]." ]
    #minimize { X @ 2 , k : p ( X ) } .
    #maximise { 1 : a } .
    #false :- a .
    #true .
    &sum { x } = a >> b .
    &diff { x - y ; 2 : a } <= - 3 :- a .
    &dom { 1 .. 3 } = ( x , [ y ] ) .
    :- &tel { a .>? b } , not &flag .
    &at ( 1 ) { } != { a } ++ not f ( X ) :- p ( X ) .
    &next { a } .>* b .
    &flag .
    #show .
    #show - p / 2 .
    #show f ( X ) : p ( X ) , not q .
    #show a : 1 { b ; c } .
    #show N : N = #count { X : p ( X ) } .
    #show t : n { b } .
    #const m = 3 .
    #const k = f ( a ) . [ override ]
    #program step ( t ) .
    #external on ( X ) : p ( X ) , not q . [ true ]
    #external e .
    #defined d / 1 .
    #heuristic a : b , 1 { c } . [ 2 @ 1 , sign ]
    #edge ( X , Y ; a , b ) : arc ( X , Y ) .
    #project p ( X ) : d ( X ) .
    #include <incmode> .
    #theory t { e { .>? : 1 , binary , left } ; &a / 0 : e , any } .
"""
SCRIPT = '#script (python)\ndef f(x):\n    return "a. %*" if x % 2 else x.number\n#end.'
LAYOUT = [
    *("\t", "\n", "\n", "\r\n", "\r", "\n\n", "\n    ", "  "),
    *(
        " % a :- b.\n",
        "%\n",
        '% "open\r\n',
        "%%* not a block\n",
        "% *%\n",
        " #! a.\n",
        "% é \\+ -> !, X is 1\n",
    ),
    *("% page\f%* a.\n", "% \v a. \x85 b. \u2028 c.\n", "% old\ra.\n", "% /* a.\n", "% #script (python)\n"),
    *(
        "%* a. *%",
        "%**%",
        '%* "\n a. *%',
        "%* %* a. *% b. *%",
        "%* 9% off *%\n*%",
        "%* \f *%",
        "%***** a. ****%",
    ),
]


def random_program(rng):
    def layout(chance):
        return "".join(rng.choices(LAYOUT, k=rng.randint(1, 2))) if rng.random() < chance else " "

    chance = rng.choice((0.05, 0.3, 1))
    pieces = ["% line ends are line feeds\n"]
    for statement in rng.sample(STATEMENTS.strip().splitlines(), rng.randint(1, 4)):
        pieces += [token + layout(chance) for token in statement.split()]
        pieces[-1] = pieces[-1] if rng.random() < 0.5 else statement.split()[-1] + layout(1)
    return "".join(pieces) + (SCRIPT if rng.random() < 0.05 else "") + "\n"


def rules_by_clingo(text):
    """Counts rules and weak constraints. #minimize gives one for each element, so here each has one."""
    kinds = []
    ast.parse_string(text, lambda statement: kinds.append(statement.ast_type), logger=lambda *_: None)
    return sum(kind in (ast.ASTType.Rule, ast.ASTType.Minimize) for kind in kinds)


@pytest.mark.parametrize("seed", range(2))
def test_kato_counts_the_rules_that_clingo_counts(seed):
    rng = random.Random(seed)
    for _ in range(500):
        text = random_program(rng)
        parsed = parse(decode(text.encode()), "p.lp")
        assert parsed.dialect in (None, "clingo", "asp-core-2"), text
        assert (len(parsed.statements), parsed.problems) == (rules_by_clingo(text), ()), text
