import io
import random
import zlib

import pytest

from kato_engine.intake import limits
from kato_engine.intake.containers.prose import program_in
from tests.engine.intake.documents import docx, docx_of, odt, pdf, pdf_of, places, rtf
from tests.engine.intake.downloads import (
    ONE_RULE,
    THREE_RULES,
    TWO_RULES,
    paths,
    read,
    reasons,
    rules,
    zipped,
)

REPORT = """Sheet 3, by Ada Ost
My encoding first guesses which lamps are on (see
below). It then checks each room, e.g. the
hall.
% guess
1 { on(L) : lamp(L) } 2.
dark(R) :- room(R),
    not bright(R).
That is all :-) and clingo printed
on(1) on(2) dark(attic)
"""
FOUND = [(6, "1 { on(L) : lamp(L) } 2."), (7, "dark(R) :- room(R), not bright(R).")]
FORMS = {"a.docx": docx, "a.odt": odt, "a.rtf": rtf, "a.pdf": pdf, "a.md": str}


@pytest.mark.parametrize("name", FORMS)
def test_the_program_in_a_document_is_read_without_its_prose(write_class, name):
    class_ = read(write_class({f"ada/{name}": FORMS[name](REPORT), "ada/instance.lp": "lamp(1). lamp(2)."}))
    file, instance = class_.submissions[0].files
    assert [place[1:] for place in places(class_.submissions[0])[:2]] == FOUND
    assert (file.problems, [comment.text for comment in file.comments]) == ((), [" guess"])
    assert (len(file.statements), len(instance.statements)) == (2, 2)


@pytest.mark.parametrize("name", FORMS)
def test_a_report_beside_a_program_does_not_count(write_class, name):
    class_ = read(write_class({f"ada/{name}": FORMS[name](REPORT), "ada/p.lp": THREE_RULES}))
    assert paths(class_) == {"ada": ["p.lp"]}
    assert not class_.submissions[0].not_checked


@pytest.mark.parametrize("name", FORMS)
def test_a_document_is_a_template(write_class, name):
    template = write_class({name: FORMS[name](REPORT)}, "given") / name
    folder = write_class({"ada.lp": f"% It then checks each room\n{TWO_RULES}"})
    class_ = read(folder, templates=(template,))
    assert rules(class_) == {"ada": 1}
    assert class_.submissions[0].files[0].comments[0].starter


def test_a_report_that_is_handed_in_twice_counts_once(write_class):
    files = {"ada/a.pdf": pdf(REPORT), "ada/b.docx": docx(REPORT), "ada/task2.docx": docx(ONE_RULE)}
    assert paths(read(write_class(files))) == {"ada": ["b.docx", "task2.docx"]}


def test_a_listing_that_repeats_the_program_does_not_count(write_class):
    files = {"ada/p.lp": THREE_RULES, "ada/README.md": f"# Code\n```\n{THREE_RULES}```\n"}
    assert paths(read(write_class(files))) == {"ada": ["p.lp"]}


def test_untouched_starter_code_does_not_displace_the_answer(write_class):
    files = {"_template/p.lp": ONE_RULE, "ada/p.lp": ONE_RULE, "ada/answer.docx": docx(REPORT)}
    assert rules(read(write_class(files))) == {"ada": 2}


def test_rules_have_their_page_and_one_may_run_over_its_end(write_class):
    document = pdf(
        "Title page", f"Lamps\n{ONE_RULE}dark(R) :- room(R),\n2", "Logic Programming\nnot bright(R).\n:- a."
    )
    assert places(read(write_class({"ada/a.pdf": document})).submissions[0]) == [
        ("a.pdf:page 2", 2, ONE_RULE.strip()),
        ("a.pdf:page 2", 3, "dark(R) :- room(R), not bright(R)."),
        ("a.pdf:page 3", 3, ":- a."),
    ]


def test_deleted_text_and_soft_line_breaks_in_word(write_class):
    body = (
        "<w:p><w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:del><w:r><w:t>old :- gone.</w:t></w:r></w:del>"
        "<w:r><w:t>% mine</w:t><w:br/><w:t>a :– b(“x”).</w:t></w:r></w:p>"
    )
    assert (
        read(write_class({"ada/a.docx": docx_of(body)})).submissions[0].files[0].text
        == '% mine\na :- b("x").\n'
    )


@pytest.mark.parametrize(
    ("text", "program"),
    [
        ("Run it:\n```sh\n$ clingo p.lp\n```\n~~~prolog\na :- b.\n~~~", "\n\n\n\n\na :- b.\n"),
        ("```python\nimport clingo\nctl.add('a :- b.')\n```", "\n\na :- b.\n"),
        ("> a :- b.\n\n- `c :- d.`\n1. e(1).", "a :- b.\n\nc :- d.\ne(1).\n"),
        ("I wrote `a :- b.` and ran `p.lp`.", "a :- b.\n"),
        ("Task 1: a :- b. This is the rule.", "a :- b.\n"),
        ("1 a :- b.\n2 1 { c } 2.\n3\n4 :~ c.\n5 [1@1]", "a :- b.\n1 { c } 2.\n\n:~ c.\n[1@1]\n"),
        ("1 { a } 1.\n2 { b } 2.", "1 { a } 1.\n2 { b } 2.\n"),
        (
            "Solution\n:- a.\n%* two\nlines of words *%\n#show a/0.",
            "\n:- a.\n%* two\nlines of words *%\n#show a/0.\n",
        ),
        ("a v b.\nq.\nlong(X)\n  :- X = 1..\n  3.", "a v b.\nq.\nlong(X)\n  :- X = 1..\n  3.\n"),
        (
            "fluents: lit.\nalways:\ncaused lit after flip.",
            "fluents: lit.\nalways:\ncaused lit after flip.\n",
        ),
        ("a :- b c.\nd :- e", "a :- b c.\nd :- e\n"),
        ("See f(x) in lamps.lp.\nf(x) is a function.\ni.e. none.\n% of all\nAnswer: 1\n{a, b}", ""),
    ],
)
def test_the_lines_of_a_program_in_prose(text, program):
    assert program_in(text) == program


def test_a_text_entry_of_canvas_has_no_false_problems(write_class):
    page = (
        f"<html><h1>hw3: ada</h1><div><p>Here is my answer.</p><p>{ONE_RULE}</p><p>Thanks!</p></div></html>"
    )
    [file] = read(write_class({"ada/text.html": page})).submissions[0].files
    assert (len(file.statements), file.problems) == (1, ())


def locked_pdf():
    import pypdf

    writer, stream = pypdf.PdfWriter(clone_from=io.BytesIO(pdf(REPORT))), io.BytesIO()
    writer.encrypt("secret", algorithm="RC4-128")
    writer.write(stream)
    return stream.getvalue()


def entity_bomb():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(11))
    document = f'<!DOCTYPE d [<!ENTITY e0 "lamp">{entities}]><d><p><t>&e11;</t></p></d>'
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": document})


@pytest.mark.parametrize(
    ("name", "make", "cause"),
    [
        ("a.pdf", lambda: pdf(REPORT)[:200], "damaged"),
        ("a.pdf", lambda: b"%PDF-1.5\n" + random.Random(1).randbytes(900), "damaged"),
        ("a.pdf", lambda: pdf(""), "without text"),
        ("a.pdf", lambda: pdf("I have no time."), "without a program"),
        ("a.pdf", locked_pdf, "password"),
        ("a.pdf", lambda: pdf_of(zlib.compress(b"BT (a) Tj ET " * 3_000_000, 1)), "too much time or memory"),
        ("a.docx", lambda: docx(REPORT)[:150], "damaged"),
        ("a.docx", lambda: docx_of("<w:p>"), "damaged"),
        ("a.docx", lambda: docx_of("<w:p/>" * 9_000_000), "too much time or memory"),
        ("a.docx", entity_bomb, "damaged"),
        ("a.doc", lambda: b"\xd0\xcf\x11\xe0" + bytes(99), "cannot read"),
    ],
)
def test_a_document_that_gives_no_program_says_why(write_class, monkeypatch, name, make, cause):
    monkeypatch.setattr(limits, "CONVERTER_SECONDS", 2)
    class_ = read(write_class({f"ada/{name}": make(), "bo/p.lp": ONE_RULE}))
    assert cause in reasons(class_)[f"ada/{name}"]
    assert [bool(submission.not_checked) for submission in class_.submissions] == [True, False]


def test_only_so_many_documents_are_opened_for_one_student(write_class, monkeypatch):
    monkeypatch.setattr(limits, "DOCUMENTS", 1)
    class_ = read(write_class({"ada/a.rtf": rtf(REPORT), "ada/b.rtf": rtf(ONE_RULE)}))
    assert paths(class_) == {"ada": ["a.rtf"]}
    assert "limit" in reasons(class_)["ada/b.rtf"]
