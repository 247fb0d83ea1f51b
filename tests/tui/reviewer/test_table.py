"""The table, its sort orders and filters, and the views that lead from it."""

import numpy as np

from tests.tui.reviewer.grader import reviewing


def listed(grader):
    pairs = grader.session.pairs
    return [pairs.ranked.pair(row) for row in pairs.order]


async def test_a_row_has_every_score(sample):
    async with reviewing(sample, size=(160, 30)) as grader:
        await grader.press("/", *"s05 s17", "enter")
        ranking, row = grader.session.ranked.ranking, grader.session.pairs.row
        assert grader.line_with("Evidence").split()[3:] == [
            *("▼Evidence", "τ1", "τ2", "τ3", "τ4", "Conf.", "Rarest", "shared", "rule"),
            *("LCS", "Comm.", "Fing.", "Not", "flagged", "Verdict"),
        ]
        confidence = f"{ranking.score('t4_confidence', row):.4f}"
        assert f"1.00 1.00 1.00 1.00 {confidence} in 2 of 31" in " ".join(grader.line_with("›●").split())
        assert "τ1 ✓  τ2 ✓  τ3 ✓  τ4 ✓" in grader.lines[1]


async def test_the_header_counts_what_was_not_read_and_w_lists_it(sample):
    (sample / "s06" / "report.pdf").write_bytes(b"%PDF-1.4\0")
    async with reviewing(sample, size=(80, 24)) as grader:
        assert "2 skipped, 1 unparsed (w)" in grader.lines[0]
        await grader.press("w")
        assert "s06/report.pdf" in grader.text
        assert "s14.dl:" in grader.text


async def test_the_header_says_how_many_could_not_be_checked(sample):
    (sample / "s06" / "rest.rar").write_bytes(b"Rar!\x1a\x07")
    async with reviewing(sample, size=(80, 24)) as grader:
        assert "1 not checked" in grader.lines[0]
        await grader.press("w")
        assert "s06  a file that may hold the program could not be read" in grader.text


async def test_sorting_keeps_the_cursor_on_its_pair(sample):
    async with reviewing(sample, size=(80, 24)) as grader:
        await grader.press("j", "j")
        pair, ranked = grader.pair, grader.session.ranked
        await grader.press("s", "l")
        values = ranked.tested_values("lcs_program", "t4")[grader.session.pairs.order]
        assert np.all(np.diff(values) <= 0)
        assert "▼LCS" in grader.text  # scrolled into view on a narrow screen
        await grader.press("s", "l")
        assert "▲LCS" in grader.text
        await grader.press("s", "A")
        assert [a for a, _ in listed(grader)] == sorted(a for a, _ in listed(grader))
        assert grader.pair == pair
        assert pair[0] in grader.line_with("›●")


async def test_the_filter_narrows_as_one_types_and_escape_drops_it(sample):
    async with reviewing(sample) as grader:
        await grader.press("/", *"flagged t2")
        assert set(listed(grader)) == {("s05", "s17"), ("s08", "s11"), ("s15", "s29")}
        await grader.press(*" lsc>1")
        assert "lsc is not a score" in grader.text
        await grader.press("ctrl+w", "enter")
        assert "3 pairs" in grader.line_with("Filter:")
        await grader.press("escape")
        assert len(listed(grader)) == 465
        await grader.press("/", *"nobody", "enter", "c", "enter", "m")
        assert "No pair passes the filter" in grader.text


async def test_a_level_that_was_not_run_is_computed(sample):
    async with reviewing(sample) as grader:
        await grader.press("/", *"s18 s23", "enter", "5")
        await grader.sees("τ5 ✓")
        assert grader.session.ranked.value("t5", "t5", grader.session.pairs.row) == 1
        assert grader.styled("reverse") == "τ5"
        await grader.press("2")
        assert grader.styled("reverse") == "τ2"


async def test_a_technique_from_the_menu_ranks_by_its_similarity_and_verdicts_stay(sample):
    async with reviewing(sample) as grader:
        await grader.saves("c")
        pair = grader.pair
        await grader.press("t", "a")
        for words in ("Variable renaming", "Canonical built-ins", "Operand order", "Predicate renaming"):
            assert f"[x] {words}" in grader.text
        assert "[ ] Rewrites" in grader.text
        await grader.press("c", "o", "enter")
        await grader.run_ends()
        values = grader.session.ranked.ranking.similarity("pv")[grader.session.pairs.order]
        assert np.all(np.diff(values) <= 0)
        assert "▼pv" in grader.text
        assert grader.pair == pair
        assert "confirmed" in grader.line_with("›●")


async def test_only_the_last_of_several_quick_choices_counts(sample):
    async with reviewing(sample) as grader:
        await grader.press("t", "5", "t", "1", "t", "3")
        await grader.run_ends()
        assert grader.session.ranked.ranking.techniques == ("t3",)


async def test_reopening_restores_technique_filter_and_place_but_a_flag_wins(sample):
    async with reviewing(sample) as grader:
        await grader.press("t", "2")
        await grader.run_ends()
        await grader.press("/", *"s15", "enter", "g", "j", "j")
        pair = grader.pair
    async with reviewing(sample, techniques=("t1",)) as grader:
        assert grader.session.ranked.ranking.techniques == ("t1",)
    async with reviewing(sample) as grader:
        assert grader.session.ranked.ranking.techniques == ("t2",)
        assert grader.pair == pair
        assert "Filter: s15" in grader.text
        assert "As you left it: techniques" in grader.text
        await grader.press("t", "d", "y")
        await grader.sees("τ4 ✓")
    async with reviewing(sample) as grader:
        assert grader.session.choices == {}


async def test_team_mates_and_earlier_years_are_labelled(sample, write_class):
    (sample / "kato.toml").write_text('teams = [["s05", "s17"]]\n')
    old = write_class({"old.dl": (sample / "s02.dl").read_text()}, name="2019")
    async with reviewing(sample, size=(140, 30), archives=(old,)) as grader:
        await grader.press("/", *"team", "enter")
        assert grader.line_with("s17")[1] == "○" and "team" not in grader.line_with("s17")
        assert "Not flagged: team mates." in grader.text
        await grader.press("escape", "/", *"archive flagged", "enter")
        assert "2019" in grader.line_with("s02")


async def test_one_student_with_all_partners(sample):
    async with reviewing(sample) as grader:
        await grader.press("/", *"s15 s20", "enter", "v", "b")
        assert "flagged with 2 of 30 partners" in grader.line_with("s20")
        await grader.saves("j", "x")
        assert "cleared" in grader.line_with("›●")
        await grader.press("q")
        assert grader.pair == ("s15", "s20")


async def test_moving_the_cut_changes_what_is_flagged(sample):
    async with reviewing(sample) as grader:
        evidence = grader.session.ranked.ranking.evidence
        await grader.press("H", *"k" * 30, "j", "j", "j", "j")
        above = int((evidence >= 0.8).sum())
        assert f"The cut at 0.80 flags {above} pairs" in grader.text
        assert "0 of 9 flagged" in grader.lines[0]
        await grader.press("enter")
        await grader.sees(f"0 of {above} flagged")
        await grader.press("H", "r")
        await grader.sees("0 of 9 flagged")


async def test_with_a_threshold_the_histogram_moves_that(sample):
    async with reviewing(sample, threshold=0.95) as grader:
        await grader.press("H", "k")
        assert "Similarity under τ4 of 465 pairs" in grader.text
        assert "The threshold at 1.00 flags 7 pairs" in grader.text
        await grader.press("q", "5")
        await grader.sees("τ5 ✓")
        assert grader.session.ranked.ranking.techniques[-1] == "t4"


async def test_a_class_of_one_has_no_pairs_and_no_key_fails(write_class):
    async with reviewing(write_class({"only.dl": "a :- b."}), wait=False) as grader:
        await grader.until(lambda: grader.app._exit or "There is no pair" in grader.text, "an empty table")
        await grader.press(*"cxmufLvC", "c", "enter", "q", "H", "l", "q", "enter")
        assert "There is no pair" in grader.text


async def test_a_filter_finds_the_submissions_whose_code_holds_a_word(write_class):
    files = {"a.lp": "p :- Odd = 1.", "b.lp": "q. % an ODD remark", "c.lp": "r.", "d.lp": "s."}
    async with reviewing(write_class(files)) as grader:
        await grader.press("/", *"code:odd", "enter")
        await grader.sees("odd is in 2 submissions: a, b")
        assert len(grader.session.pairs) == 5
        await grader.press("/", "ctrl+u", *'code:"odd = 1" c', "enter")
        await grader.sees("is in 1 submission: a")
        assert (len(grader.session.pairs), grader.pair) == (1, ("a", "c"))
        await grader.press("A", "/", *"code:remark", "enter")
        await grader.sees("remark is in 0 submissions.")
