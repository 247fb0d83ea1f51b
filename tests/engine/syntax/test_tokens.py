import subprocess
import sys

from kato_engine.syntax import tokens


def named(text, dialect=None):
    return " ".join(f"{text[start:end]}={name}" for (start, end), name in tokens(text, dialect))


def test_each_kind():
    assert named('p(X,a,"%") v v :- not -q(_), n < 3. % why\n#show p/3.') == (
        'p=predicate X=variable a=constant "%"=string v=keyword v=predicate :-=operator not=keyword '
        "-=operator q=predicate _=variable n=constant <=operator 3=number % why=comment "
        "#show=directive p=predicate /=operator 3=number"
    )


def test_k_keywords_only_in_k():
    assert named("caused on after go.", "k") == "caused=keyword on=predicate after=keyword go=predicate"
    assert named("after.", "dlv") == "after=predicate"


def test_a_bracket_left_open_ends_with_its_statement():
    assert named("p(a. %* x\n*% Q(b).") == "p=predicate a=constant %* x\n*%=comment Q=predicate b=constant"


def test_colouring_does_not_load_the_grammar():
    code = (
        "import sys; from kato_engine.syntax import tokens; list(tokens('a.', None));"
        "sys.exit('parsimonious' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
