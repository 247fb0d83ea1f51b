"""What must stay legible at 80 columns, or without Unicode."""

import shutil

import pytest

from kato_tui.look.short_names import ShortNames
from tests.tui.reviewer.grader import reviewing
from tests.tui.reviewer.terminal import Terminal

NAMES = [
    "logic-programming-2026-hw3-anna",
    "logic-programming-2026-hw3-anne",
    "logic-programming-2026-hw3-bartholomew-the-younger",
    "Maximiliane von Hohenberg-Adler",
    "Maximiliane von Hohenberg-Zeller",
    "submission_0000000123_of_the_first_attempt",
    "submission_0000000124_of_the_first_attempt",
    "Wu",
]


@pytest.mark.parametrize("width", [8, 12, 20, 33])
def test_shortened_names_stay_distinct(width):
    lines = [ShortNames(NAMES).fit(name, width) for name in NAMES]
    assert len(set(map(str, lines))) == len(NAMES)
    assert max(line.width for line in lines) <= width


async def test_long_names_leave_room_for_the_count_beside_the_confidence(sample, tmp_path):
    for student in sample.glob("s[0-9]*"):
        copy = shutil.copytree if student.is_dir() else shutil.copy
        (tmp_path / "hw").mkdir(exist_ok=True)
        copy(student, tmp_path / "hw" / f"logic-programming-2026-hw3-{student.name}")
    async with reviewing(tmp_path / "hw", size=(80, 24)) as grader:
        assert "τ4  Conf. Rarest rule" in grader.lines[2]
        a, b = (id_[-3:] for id_ in grader.pair)
        assert a in grader.lines[3] and b in grader.lines[3] and " of 31" in grader.lines[3]
        await grader.opens_pair()
        assert a in grader.line_with("─┬─") and b in grader.line_with("─┬─")
        assert a in grader.lines[1] and b in grader.lines[1]


async def test_a_caveat_has_a_column_of_its_own(sample):
    async with reviewing(sample, size=(150, 24), teams=(("s05", "s17"),)) as grader:
        await grader.press("/", *"team", "enter")
        headings, row = grader.line_with("Verdict"), grader.line_with("›○")
        assert headings.index("Not flagged") == row.index("team mates")
        assert not row[headings.index("Verdict") :].strip()


async def test_the_common_text_is_level_and_no_wrapped_line_is_torn(write_class):
    long = "reached(Node) :- reached(Previous), edge(Previous,Node), not blocked(Node)."
    files = {
        "a.lp": f"x.\n{long}\nsafe(Node) :- lit(Node).",
        "b.lp": f"y.\n\n\n{long}\n\n\nsafe(Node) :- lit(Node).",
    }
    async with reviewing(write_class(files), size=(80, 24)) as grader:
        await grader.press("enter", "d")
        await grader.sees("blocked")
        for text in ("reached(Node)", "blocked", "safe(Node)"):
            assert grader.line_with(text).count(text) == 2


@pytest.mark.parametrize("locale", [{"LC_ALL": "C"}, {"LC_ALL": "de_AT.ISO-8859-1"}])
def test_a_terminal_that_is_not_utf8_gets_ascii(locale):
    with Terminal("--demo", **locale) as terminal:
        terminal.sees("t4 +")
        assert terminal.output.isascii()
