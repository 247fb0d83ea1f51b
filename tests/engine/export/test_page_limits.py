"""A pair fits on three pages and a ring of eight on six, from a browser as well as from WeasyPrint."""

import pytest

from kato_engine.export.html.measuring import printed_pages
from tests.engine.export.pages import Page


def long_program(member, width):
    """Sixty rules of `width` literals, each with a long comment. The members differ in their names."""
    rules = (
        f"% {f'Step {n} of the plan is explained at length. ' * width}\n"
        f"goal{member}_{n}(X,Y):-"
        + ",".join(f"condition{member}_{k}(X,Y,f({n},{k}))" for k in range(width))
        + "."
        for n in range(60)
    )
    return "\n".join(rules)


def student(member):
    return f"Maximiliane Wilhelmina von Hohenberg-Waldstein der {member}."


@pytest.fixture(params=[2, 14], ids=["short rules", "long rules"])
def ring(request, kato, write_class, tmp_path):
    files = {f"honest{n}/p.lp": f"p(X) :- q(X,{n})." for n in range(24)}
    for member in range(8):
        folder = f"{student(member)}/{'a_deep_folder/' * 6}"
        files[f"{folder}plan.lp"] = long_program(member, request.param)
        files |= {f"{folder}part{n}.lp": f"part({n},X) :- goal{member}_{n}(X,_)." for n in range(5)}
    source = write_class(files)
    kato("verdict", source, student(0), student(1), "confirmed", "--note", "A very long note. " * 500)

    def write(*flags):
        quick = ("--technique", "t4", "--tests", "none", "--statement", "My own words. " * 40)
        result = kato("export", source, "--output", tmp_path / "out.html", *flags, *quick)
        assert result.exit_code == 0, result.stderr
        return (tmp_path / "out.html").read_text()

    return write


def test_a_case_keeps_to_its_pages_and_says_what_it_leaves_out(ring, pdf_pages):
    from weasyprint import CSS, HTML

    for case, limit in ((("--pair", student(0), student(1)), 3), (("--cluster", student(0)), 6)):
        html = ring(*case)
        assert "more matching rules" in html
        for paper in ("A4", "letter"):
            pages = HTML(string=html).render(stylesheets=[CSS(string=f"@page {{ size: {paper} }}")]).pages
            assert limit - 2 <= len(pages) <= printed_pages(html) <= limit


def test_the_full_version_has_every_rule_and_the_whole_note(ring):
    text = Page(ring("--pair", student(0), student(1), "--full")).text
    assert all(f"goal{member}_{n}(X,Y):-" in text for member in (0, 1) for n in range(60))
    assert text.count("A very long note.") == 500
    assert "Not listed" not in text


def test_a_long_statement_is_never_cut(export):
    page = export("case.html", "--pair", "s05", "s17", "--statement", "My own words. " * 400)
    assert page.text.count("My own words.") == 400
    assert printed_pages(page.html) == 3
