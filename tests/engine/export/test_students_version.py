"""The student's version tells neither who the others are nor what else they wrote."""

import re

import pytest

from tests.engine.export.pages import Page

SHARED = """
reach(X,Y) :- lane(X,Y), not shut(X,Y), tag(%s).
reach(X,Z) :- reach(X,Y), lane(Y,Z), X != Z, not shut(Y,Z).
{ shut(X,Y) : lane(X,Y), weak(X) } 2.
quillHelper(X,N) :- depot(X), N = #count { Y : reach(X,Y), shop(Y) }.
:- quillHelper(X,N), need(X,M), N < M.
"""
ADA, BORIS = "Ada Lind_101_assignsubmission_file", "Boris Quill_202_assignsubmission_file"


@pytest.fixture
def letter(kato, write_class, tmp_path):
    files = {f"Cy Moss{n}_3{n}_assignsubmission_file/p.lp": f"p(X) :- q(X,{n}).\n" for n in range(10, 20)}
    files[f"{ADA}/ada.lp"] = SHARED % '"x"' + "served(Y) :- reach(X,Y), depot(X), shop(Y).\nmine(7).\n"
    files[f"{BORIS}/quill.lp"] = SHARED % '"BorisQuill99"' + (
        "% secret comment\nserved(Y) :- reach(X,Y), depot(X), shop(Y), not secret_condition(Y).\n"
        "secret_rule(A,B,C) :- A = 1..9, B = A*A, C = B-3.\n#minimize { 41@7,A : secret_rule(A,_,_) }.\n"
        "secret_alias(X) :- shop(X).\nsecret_and_unused(1..4,5).\n#show served/1.\n"
    )
    source = write_class(files)
    (tmp_path / "roster.csv").write_text(
        "name,number,email\nAda Lind,7700111,al@example.org\nBoris Quill,7700222,bq7@example.org\n"
    )

    def write(*flags, student=("--student", "Ada Lind"), name="letter.html"):
        case = ("--pair", "Ada Lind", "Boris Quill", "--roster", tmp_path / "roster.csv", *student)
        result = kato("export", source, "--output", tmp_path / name, *case, *flags)
        assert result.exit_code == 0, result.stderr
        return Page((tmp_path / name).read_text()) if name.endswith(".html") else tmp_path / name

    return write


@pytest.mark.parametrize("length", [(), ("--full",)])
def test_nothing_of_the_other_shows_but_what_matches(letter, length):
    page = letter(*length, "--statement", "Boris (7700222, bq7@example.org) says that Ada wrote it.")
    assert not re.search("boris|quill|7700222|bq7|secret|41@7", page.html + page.text, re.IGNORECASE)
    assert page.text.count("reach(X,Z) :- reach(X,Y), lane(Y,Z)") >= 2
    assert "says that Ada wrote it" in page.first
    assert ("Your submission in full" in page.text) == bool(length)


def test_the_board_sees_what_the_student_does_not(letter):
    page = letter("--full", student=())
    assert all(word in page.text for word in ("secret_rule", "secret_condition", "secret comment"))
    assert all(word in page.first for word in ("Boris Quill", "7700111", "7700222"))


def test_the_pdf_gives_no_more_away(letter, pdf_pages):
    from pypdf import PdfReader

    path = letter(name="letter.pdf")
    reader = PdfReader(path)
    text = " ".join([*pdf_pages(path), str(reader.metadata), str(reader.outline)])
    assert "7700111" in text
    assert not re.search("boris|quill|7700222|secret", text, re.IGNORECASE)


def test_there_is_a_place_for_what_happens_next(letter):
    assert "What happens next Date and place:" in letter().first
    assert "What happens next Room 2, on 3 May." in letter("--next-steps", "Room 2, on 3 May.").first
