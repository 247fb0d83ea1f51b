"""Known sources in the reviewer, and the notices above the table."""

from tests.engine.evidence.programs import disguised, solution
from tests.tui.reviewer.grader import reviewing


def write_class(folder, texts):
    folder.mkdir()
    for name, text in texts.items():
        (folder / name).write_text(text)
    return folder


async def test_the_holders_of_a_reference_are_listed_opened_and_judged(tmp_path):
    texts = {f"h{seed}.lp": solution(seed) for seed in range(8)}
    texts |= {f"z{seed}.lp": disguised(solution(900), seed) for seed in range(3)}
    (tmp_path / "model.lp").write_text(solution(900))
    source = write_class(tmp_path / "hw", texts)
    async with reviewing(source, size=(80, 24), references=(tmp_path / "model.lp",)) as grader:
        assert "11 submissions" in grader.lines[0]
        assert "3 of 11 submissions are flagged with reference/model. S lists them." in grader.text
        await grader.press("S")
        assert grader.line_with("›●").split()[1][0] == "z"
        assert "━━━━━━━━ 1.00" in grader.line_with("›●")
        assert "1 of 11" in grader.text
        await grader.saves("c")
        assert "1 of 3 flagged pairs judged" in grader.lines[0]
        await grader.press("enter")
        await grader.sees("of reference/model is in")


async def test_a_notice_on_the_class_is_spelt_out_until_it_has_been_read(tmp_path):
    source = write_class(tmp_path / "hw", {f"h{seed}.lp": solution(seed) for seed in range(3)})
    async with reviewing(source, size=(80, 24), exclude=("nothing.lp",)) as grader:
        assert "! No file that was read matches nothing.lp." in grader.text
        await grader.press("w", "q")
        assert "nothing.lp" not in grader.text
        await grader.press("S")
        assert "This class has no known source." in grader.text
