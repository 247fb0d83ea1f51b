import pytest

from kato_engine.errors import KatoError
from tests.engine.intake.downloads import ONE_RULE, PDF, TWO_RULES, read, reasons, rules

STARTER = """\
% Each lamp hangs in exactly one room, and every room needs light.
% Your rules
%--------
near(A,B) :- at(A,X), at(B,Y), X = Y + 1.
lamp(1..4).
#show lit(L) : lamp(L).
"""
TASK = """\
# Sheet 3

Write a program that switches on as few lamps as possible, so that
no room of the house stays dark. You may assume this rule.

    wired(L) :- lamp(L), cable(L).

Hand it in by **Friday**.
"""


def own_comments(class_):
    return [c.text.strip() for c in class_.submissions[0].files[0].comments if not c.starter]


@pytest.mark.parametrize("way", ["folder", "flag", "handed_out"])
def test_starter_code_is_marked_though_reformatted_and_renamed(write_class, way):
    work = (
        "% each lamp hangs in exactly one\n% room, and every room needs\n% light.\n"
        "%%% YOUR RULES %%%\n%------------\n"
        "near(P, Q) :-\n  at(Q, V), +(1, V, U),\n  at(P, U).\nlamp( 1..4 ).\n"
        "#show lit(X):lamp(X).\n#show dark/1.\n"
        "% light for every room\nnear(A,B) :- at(A,X), at(B,Y), Y = X + 1.\n"
    )
    folder = write_class({"ada.lp": work, **({"_template/s.lp": STARTER} if way == "folder" else {})})
    flags = {
        "folder": {},
        "flag": {"templates": (write_class({"s.lp": STARTER}, "given") / "s.lp",)},
        "handed_out": {"handed_out": tuple(STARTER.splitlines())},
    }
    class_ = read(folder, **flags[way])
    [file] = class_.submissions[0].files
    assert [statement.starter for statement in file.statements] == [True, True, False]
    assert [directive.starter for directive in file.directives] == [True, False]
    assert own_comments(class_) == ["light for every room"]
    assert rules(class_) == {"ada": 1}


def test_another_predicate_name_is_the_students_own(write_class):
    assert rules(read(write_class({"ada.lp": ONE_RULE.replace("lit", "on"), "_template/s": ONE_RULE}))) == {
        "ada": 1
    }


@pytest.mark.parametrize("name", ["task.md", "task.txt", "task"])
def test_pieces_of_the_assignments_text_are_starter_comments(write_class, name):
    work = (
        "% a) switches on as few lamps as possible,\n% so that no room\n% of the house stays dark\n"
        "% I try the lamps one by one\n% program\nwired(X) :- cable(X), lamp(X).\n% Hand it in by Friday\n"
    )
    class_ = read(write_class({"ada.lp": work + ONE_RULE, f"_template/{name}": TASK}))
    assert own_comments(class_) == ["I try the lamps one by one", "program"]
    assert rules(class_) == {"ada": 1}


def test_only_the_pasted_lines_of_a_block_comment_are_starter(write_class):
    work = "a.\n%* no room of the house stays dark\nmy idea: count cables *%\n"
    [file] = read(write_class({"ada.lp": work, "_template/task.md": TASK})).submissions[0].files
    assert [(work[slice(*c.span)], c.line, c.starter) for c in file.comments] == [
        ("%* no room of the house stays dark", 2, True),
        ("my idea: count cables *%", 3, False),
    ]


@pytest.mark.parametrize("template", ["#show p/1.", "", "% todo", "broken(("])
def test_a_tiny_template_is_fine(write_class, template):
    assert rules(read(write_class({"ada.lp": TWO_RULES, "_template/s.lp": template}))) == {"ada": 2}


def test_a_damaged_pdf_as_template_is_refused_with_the_cure(write_class):
    folder = write_class({"ada.lp": ONE_RULE, "_template/task.pdf": PDF})
    assert "PDF" in reasons(read(folder))["_template/task.pdf"]
    assert "new copy" in read(folder).notices[0]
    with pytest.raises(KatoError, match=r"task\.pdf is a PDF.*new copy"):
        read(folder, templates=(folder / "_template/task.pdf",))


def test_a_missing_template_is_an_error(write_class, tmp_path):
    with pytest.raises(KatoError, match="nowhere does not exist"):
        read(write_class({"ada.lp": ONE_RULE}), templates=(tmp_path / "nowhere",))


def test_a_prolog_clause_is_starter_code_even_if_the_student_defines_what_it_calls(write_class):
    given = "top(L, X) :- last(L, X), !.\n"
    own = "last([X], X).\nlast([_|T], X) :- last(T, X).\n"
    assert rules(read(write_class({"_template/p.pl": given, "ada/p.pl": given + own}))) == {"ada": 2}
