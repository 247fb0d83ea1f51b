import pytest

from tests.engine.intake.documents import places
from tests.engine.intake.downloads import ONE_RULE, paths, read, reasons

SOLVER = '''"""Solves the lamps.

lit(L) :- documented(L).
"""
import clingo

# ctl.add("base", [], "old(X) :- gone(X).")
ENCODING = """
% which lamps burn
lit(L) :- lamp(L), not broken(L).
"""

def main(size, lamps):
    """dark(R) :- documented(R)."""
    ctl = clingo.Control(["0", "--warn=none"])
    ctl.load("instance.lp")
    ctl.add("base", [], ENCODING)
    program = "dark(R) :- room(R), "
    program += "not bright(R).\\n"
    program += 'name(hall,"Great \\'Hall\\'").\\n'
    program += f"{{ on(1..{size}) }} = 1."
    program += ":- on(" + str(lamps["first"]) + "), dark(hall)."
    ctl.add("base", [], "go.")
    ctl.add("base", [], (":~ on(L). "
                         "[1@1,L]"))
    ctl.ground([("base", [])])
    print("done.")
    print("Found a model (see below).", "solve().")
    raise ValueError("no model.")
'''


def found(write_class, name, code):
    submission = read(write_class({f"ada/{name}": code})).submissions[0]
    assert not any(file.problems for file in submission.files)
    return [(line, text) for _, line, text in places(submission)]


@pytest.mark.parametrize("name", ["solve.py", "solve", "solve.txt"])
def test_the_rules_in_pythons_strings_and_no_others(write_class, name):
    assert found(write_class, name, SOLVER) == [
        (10, "lit(L) :- lamp(L), not broken(L)."),
        (18, "dark(R) :- room(R), not bright(R)."),
        (20, "name(hall,\"Great 'Hall'\")."),
        (21, "{ on(1..size) } = 1."),
        (22, ":- on(lamps), dark(hall)."),
        (23, "go."),
        (24, ":~ on(L). [1@1,L]"),
    ]


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("a.py", 'p = "% mine\\na(X) :- b(X).\\n:- a(n)."'),
        ("a.py", 'p = "\\n".join([\n "a(X) :- b(X).",\n ":- a(%d)." % n])'.replace("%d", "%(n)d")),
        ("a.py", 'p = r"""a(X) :- b(X).\n:- a({n}).""".format(n=3)'),
        ("a.py", 'p = f"""{facts}\na(X) :- b(X).\n:- a({self.n})."""'),
        ("a.py", 'p = \\\n  "a(X) :- b(X)." \\\n  ":- a(n)."\nprint "python 2"'),
        (
            "A.java",
            '// "c :- d."\nString p = "a(X) :- " +\n "b(X).";\nb.append(":- a(").append(n).append(").");',
        ),
        (
            "a.py",
            "get_ipython().run_cell_magic('clingo', '', 'a(X) :- b(X).\\n')\nctl.add('base', ':- a(n).')",
        ),
        ("A.java", 'char q = \'"\';\nString p = """\n  a(X) :- b(X).\n  :- a(n).\n  """;'),
        ("a.cpp", '#include "clingo.hh"\nctl.add("base", {}, R"(a(X) :- b(X).\n:- a(n).)");'),
        ("a.cpp", 'out << "a(X) :- b(X)." << endl << ":- a(" << n << ").";'),
        ("a.js", "const p = `a(X) :- b(X).\n:- a(${n}).`; console.log('ok.');"),
        ("a.rs", 'fn f<\'a>(x: &str) {\nlet p = r#"a(X) :- b(X).\n:- a(n)."#; }'),
        ("a.lua", "-- c :- d.\nprg:add('base', {}, [[a(X) :- b(X).\n:- a(n).]])"),
        ("a.sh", "#!/bin/sh\nclingo - <<EOF\na(X) :- b(X).\n:- a($n).\nEOF\necho 'done.'"),
    ],
)
def test_other_ways_to_write_a_string(write_class, name, code):
    assert [text for _, text in found(write_class, name, code)] == ["a(X) :- b(X).", ":- a(n)."]


def test_a_mistake_among_rules_in_a_string_is_reported_on_its_line(write_class):
    code = f'import clingo\np = """\n{ONE_RULE}dark(R :- room(R).\n"""\n'
    [file] = read(write_class({"ada/a.py": code})).submissions[0].files
    assert (len(file.statements), [problem.line for problem in file.problems]) == (1, [4])


@pytest.mark.parametrize(
    ("language", "call"),
    [
        ("python", 'def main(ctl):\n    ctl.add("base", [], "a :- b.")'),
        ("lua", '\nprg:add("base", {}, "a :- b.")'),
    ],
)
def test_the_rules_in_a_script_block(write_class, language, call):
    program = f"{ONE_RULE}#script ({language})\n{call}\n    ctl.solve()\n#end.\nb.\n"
    assert places(read(write_class({"ada/p.lp": program})).submissions[0]) == [
        ("p.lp", 1, ONE_RULE.strip()),
        ("p.lp", 7, "b."),
        ("p.lp:script", 4, "a :- b."),
    ]


def test_a_script_without_rules_is_skipped_and_a_program_named_like_one_is_read(write_class):
    class_ = read(
        write_class({"ada/run.py": 'import os\nctl.\nos.system("clingo p.lp")\n', "ada/p.py": ONE_RULE})
    )
    assert paths(class_) == {"ada": ["p.py"]}
    assert "another language" in reasons(class_)["ada/run.py"]
