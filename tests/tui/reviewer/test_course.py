import shutil

import pytest

from kato_tui.bundled import bundled
from tests.engine.course.terms import write_term
from tests.tui.reviewer.grader import reviewing

SMALL = (80, 24)


@pytest.fixture
def term(tmp_path):
    return write_term(tmp_path / "term", top='store = "verdicts.db"\ngraders = ["anna", "ben"]')


def on_course(source, **flags):
    return reviewing(source, SMALL, wait=False, **{"reviewer": "anna"} | flags)


async def is_read(grader):
    await grader.until(
        lambda: grader.app.course and not grader.app.course.reading and grader.lines, "reading"
    )


def cursor(grader):
    return grader.line_with(" › ").split()[1:]


async def test_the_course_opens_on_progress_and_on_who_needs_attention(term):
    async with on_course(term) as grader:
        await is_read(grader)
        assert "Flagged  To judge  by anna  by ben" in grader.lines[1]
        assert cursor(grader) == ["hw1", "14", "2", "2", "1", "1"]
        assert "Judged: anna 0 of 1, ben 0 of 1." in grader.text
        assert "15 students; 1 pair is flagged together more than once" in grader.text
        await grader.press("D")
        assert "anna has" in grader.text
        assert "Left: 1 in hw1" in grader.text
        await grader.press("q", "tab")
        assert cursor(grader) == ["Ada", "Ost", "Tue", "●", "●", "2×", "Bo", "Berg"]
        assert "With Bo Berg: flagged in hw1, hw2." in grader.text
        await grader.type("/missing")
        await grader.press("enter")
        assert cursor(grader) == ["Cem", "Yurt", "Tue", "·", "none"]
        await grader.press("escape", "w")
        assert "Did not hand in: Cem Yurt." in grader.text
        assert "guest is not on the roster." in grader.text


async def test_enter_leads_to_the_pair_and_q_back_to_its_new_verdict(term):
    async with on_course(term) as grader:
        await is_read(grader)
        await grader.press("tab", "enter", "enter")
        await grader.sees("These two are also flagged in hw2.")
        await grader.saves("c", "q")
        await grader.sees("✓ confirmed by anna")
        await grader.press("j", "enter")
        await grader.sees("These two are also confirmed in hw1.")
        assert grader.session.options.assignment == "hw2"
        await grader.press("q", "q")
        await grader.sees("1 of 3 pairs judged")
        assert cursor(grader)[:5] == ["Ada", "Ost", "Tue", "✓", "●"]


async def test_enter_leads_to_the_class_and_a_colleagues_verdict_arrives(term, kato):
    async with on_course(term) as grader:
        await is_read(grader)
        await grader.press("enter")
        await grader.run_ends()
        assert "q back" in grader.lines[-1]
        await grader.press("q")
        await is_read(grader)
        assert "q quit" in grader.lines[-1]
        kato("verdict", term, "--assignment", "hw2", "Ada Ost", "Bo Berg", "cleared", "--reviewer", "ben")
        await grader.sees("1 of 3 pairs judged")


async def test_f_leads_two_graders_to_different_pairs(term):
    opened = set()
    for name in ("anna", "ben"):
        async with on_course(term, reviewer=name) as grader:
            await is_read(grader)
            await grader.press("f")
            await grader.sees("% matched")
            opened.add(grader.app.screen.pairs.pair)
    assert opened == {("s05", "s17"), ("s08", "s11")}


async def test_a_finished_share_is_said_to_be_that_of_one_assignment(term):
    async with on_course(term) as grader:
        await is_read(grader)
        await grader.press("f")
        await grader.sees("% matched")
        await grader.saves("c")
        await grader.press("f")
        await grader.sees("Your share in hw1 is judged; ben has 1 pair left.")


async def test_an_assignment_opened_alone_knows_its_course(term):
    async with reviewing(term, SMALL, assignment="hw2") as grader:
        await grader.opens_pair()
        await grader.sees("These two are also flagged in hw1.")
        await grader.press("O")
        await grader.sees("15 students")
        assert "q quit" in grader.lines[-1]


async def test_a_missing_download_is_explained_and_read_once_it_is_there(term):
    (term / "two").rename(term / "late")
    async with on_course(term) as grader:
        await is_read(grader)
        assert "14 students" in grader.text
        await grader.press("j", "enter")
        assert "hw2 cannot be read" in grader.text
        shutil.move(term / "late", term / "two")
        await grader.press("q", "R")
        await grader.sees("15 students")


async def test_anonymous_mode_hides_the_roster_on_every_screen(term):
    async with on_course(term) as grader:
        await is_read(grader)
        await grader.type("/ada")
        await grader.press("enter", "A")
        seen = grader.text
        for keys in (["w"], ["q", "enter"], ["v"], ["e"], ["q", "q", "q", "p"], ["f"]):
            await grader.press(*keys)
            seen += grader.text
        await grader.sees("% matched")
        for secret in ("Ada", "ada", "Berg", "Cem", "Tue", "00471", "s05", "guest"):
            assert secret not in seen + grader.text


async def test_a_pairs_term_is_exported_from_its_screen(term, tmp_path):
    async with on_course(term) as grader:
        await is_read(grader)
        await grader.press("p", "e", "g", "ctrl+u")
        await grader.type(str(tmp_path / "term.html"))
        await grader.press("enter")
        await grader.sees("Exported to")
    assert "Ada Ost (0047105) and Bo Berg (0047117)" in (tmp_path / "term.html").read_text()


async def test_the_picker_recognises_a_course(term, monkeypatch):
    monkeypatch.chdir(term.parent)
    async with reviewing(None, SMALL) as grader:
        await grader.press("G")
        assert cursor(grader) == ["term/", "a", "course"]
        await grader.press("enter")
        await grader.sees("15 students")


async def test_the_sample_class_leads_to_the_sample_course():
    async with reviewing(bundled("sample_corpus"), SMALL) as grader:
        await grader.press("O")
        await is_read(grader)
        assert "2× Bo Berg" in grader.line_with("Ada Ost  ")


async def test_a_verdict_with_a_reference_that_is_gone_is_marked_as_stale(kato, term):
    reference = ("--assignment", "hw1", "--reference", term / "two/guest.dl")
    kato("verdict", term, "s01", "reference/guest", "confirmed", *reference)
    async with on_course(term) as grader:
        await is_read(grader)
        assert "✓ref stale" in grader.line_with("Cem Yurt")
