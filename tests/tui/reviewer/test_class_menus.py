"""The picker, the settings that can be changed from inside, exercises, exports and anonymous mode."""

import csv
import json
import re

from tests.tui.reviewer.grader import reviewing


async def test_the_picker_opens_a_folder_and_lists_it_next_time(sample, monkeypatch):
    monkeypatch.chdir(sample.parent)
    async with reviewing(None) as grader:
        await grader.press("G", "l")
        assert "_template/" in grader.text
        await grader.press("h")
        assert "sample/" in grader.line_with("›")
        await grader.press("enter")
        await grader.run_ends()
    async with reviewing(None) as grader:
        assert "Recent" in grader.lines[1]
        await grader.press("enter")
        await grader.sees("31 submissions")


async def test_the_picker_explains_a_bad_path_and_stays(sample, monkeypatch):
    monkeypatch.chdir(sample.parent)
    async with reviewing(None) as grader:
        await grader.press("/", *"nothing", "enter")
        await grader.sees("This cannot be reviewed")
        await grader.press("q", "/", *"sam", "tab", "enter")
        await grader.sees("31 submissions")


async def test_a_source_that_cannot_be_read_ends_the_app_with_the_reason(tmp_path):
    (tmp_path / "class.zip").write_bytes(b"PK\3\4 and then nothing")
    async with reviewing(tmp_path / "class.zip", wait=False) as grader:
        await grader.until(lambda: grader.app._exit, "the app to end")
    assert "class.zip" in grader.app.return_value


async def test_tests_files_and_late_hand_ins(sample):
    async with reviewing(sample, size=(150, 30)) as grader:
        await grader.press("t", "t", "space", "enter")
        await grader.run_ends()
        assert "LCS" not in grader.line_with("Evidence")
        assert "Comm." in grader.line_with("Evidence")

        await grader.press("t", "f", "e", *"s05.dl", "enter")
        await grader.sees("0 of 8 flagged")

        (sample / "s99.dl").write_text((sample / "s02.dl").read_text())
        await grader.press("t", "l")
        await grader.sees("32 submissions")


async def test_starter_code_is_added_and_a_bad_path_is_dropped(sample, tmp_path):
    given = tmp_path / "given.dl"
    given.write_text((sample / "s05.dl").read_text())
    async with reviewing(sample) as grader:
        await grader.press("t", "s", "a", *str(tmp_path / "missing"), "enter")
        await grader.sees("That choice was dropped")
        await grader.press("q", "t", "s", "a", *str(given), "enter")
        await grader.until(lambda: grader.session.attempt.shown, "the new ranking")
        summary = grader.session.ranked.summary
        assert summary.submissions[summary.index_of["s17"]].rules == 0
    given.unlink()
    async with reviewing(sample) as grader:
        await grader.sees("That choice was dropped")
        assert "0 of 9 flagged" in grader.lines[0]


async def test_the_offer_to_split_gives_each_exercise_its_own_verdicts(write_class):
    files = {f"s{n}/{name}.dl": f"{name}({n}) :- p{n}(X)." for n in range(6) for name in ("money", "route")}
    source = write_class(files)
    async with reviewing(source) as grader:
        assert "E splits the class" in grader.text
        await grader.press("enter", "E", "1", "c")  # this "c" comes while there is no table
        await grader.run_ends()
        assert "· money" in grader.lines[0]
        assert not grader.session.ranked.verdicts
        await grader.saves("c")
        await grader.press("E", "2")
        await grader.run_ends()
        assert "· route" in grader.lines[0]
        assert "confirmed" not in grader.text
    async with reviewing(source) as grader:
        assert "· route" in grader.lines[0]
        await grader.press("E", "1")
        await grader.sees("confirmed")


async def test_export_of_the_filter_asks_before_replacing(sample, tmp_path):
    target = tmp_path / "out.csv"
    target.write_text("mine")
    async with reviewing(sample) as grader:
        keys = ("e", "f", "ctrl+u", *str(target), "enter")
        await grader.press("/", *"s15 flagged", "enter", *keys)
        assert "Replace this file?" in grader.text
        await grader.press("enter")
        assert target.read_text() == "mine"
        await grader.press("c", *keys, "y")
        await grader.sees("Exported to")
    rows = list(csv.DictReader(target.read_text(encoding="utf-8-sig").splitlines()))
    assert sorted((row["a"], row["b"]) for row in rows) == [("s15", "s20"), ("s15", "s29")]
    assert [row["verdict"] for row in rows].count("confirmed") == 1


async def test_export_of_a_cluster_a_students_version_and_the_class(sample, tmp_path, monkeypatch):
    monkeypatch.chdir(sample)  # nothing may be written into the class
    async with reviewing(sample) as grader:
        await grader.saves("/", *"s15 s20", "enter", "m", *"between us", "enter")
        for keys in (("C", "e", "c", "enter"), ("q", "e", "s", "enter", "enter"), ("e", "a", "enter")):
            await grader.press(*keys)
            await grader.until(lambda: not grader.app.exporting, "the export")
        await grader.press("e", "a", "ctrl+u", *"out.doc", "enter")
        await grader.sees("Not exported")
    cluster, own = ((tmp_path / f"sample-{name}.html").read_text() for name in ("cluster-s15", "for-s15"))
    assert all(text in cluster for text in ("s15", "s20", "s29", "between us"))
    assert not any(text in own for text in ("s20", "between us"))
    assert "s08" in (tmp_path / "sample-class.html").read_text()


async def test_anonymous_mode_holds_on_every_screen_and_in_exports(sample, tmp_path):
    for name in ("s05.dl", "s17.dl"):
        (sample / name).write_text("% by Zebedee Quux of the evening group\n" + (sample / name).read_text())
    async with reviewing(sample, size=(140, 40)) as grader:
        await grader.saves("/", *"s05 s17", "enter", "m", *"s05 sat by s17", "enter", "A")
        await grader.opens_pair()
        for keys in ("g", "N", "i", "qnW", "qL", "qw", "qd", "d", "qv", "a", "qC", "qH", "qe", "qq"):
            await grader.saves(*keys)
            await grader.until(lambda: "Comparing…" not in grader.text, "the detail view")
            assert not re.search(r"\bs\d\d\b|Zebedee", grader.text), keys
        assert "ANONYMOUS" in grader.text
        await grader.press("e", "a", "ctrl+u", *str(tmp_path / "out.json"), "enter")
        await grader.sees("Exported to")
        await grader.press("A")
        assert "s05" in grader.text
    pairs = json.loads((tmp_path / "out.json").read_text())["pairs"]
    assert all(pair["a"].startswith("anon-") for pair in pairs)


async def test_a_saved_case_counts_out_of_its_whole_class(sample, tmp_path, kato):
    kato("export", sample, "--output", tmp_path / "case.kato", "--pair", "s05", "s17")
    async with reviewing(tmp_path / "case.kato") as grader:
        assert "in 2 of 31" in grader.text
        await grader.opens_pair()
        await grader.press("z")
        assert "cannot be ranked again" in grader.text
        await grader.press("t")
        assert "Tests…" in grader.text
        assert "Starter code" not in grader.text


async def test_a_saved_run_reopens(sample, tmp_path, kato):
    kato("export", sample, "--output", tmp_path / "run.kato")
    async with reviewing(tmp_path / "run.kato") as grader:
        await grader.opens_pair()
        await grader.saves("c")
        assert "1 of 9 flagged" in grader.text
