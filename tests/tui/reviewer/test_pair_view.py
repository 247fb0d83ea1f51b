"""An open pair."""

import re
import shutil
import threading

from kato_engine.run import Run
from tests.engine.explain.test_reasons import DISGUISED, ORIGINAL
from tests.tui.reviewer.grader import reviewing

LEFT = """% worked out on the night bus home
busy(Ann) :- booked(Ann,Day), closed(Day), not away(Ann).
free(Day) :- open(Day), not rain(Day), warm(Day), dry(Day).
"""
RIGHT = """% worked out on the night bus home
free(D) :- open(D), not rain(D), warm(D), 1 < D.


taken(P) :- not away(P), closed(D), booked(P,D).
"""


def sides(line):
    middle = (len(line) - 3) // 2
    return line[:middle], line[middle : middle + 3].strip(), line[middle + 3 :]


async def walk_to(grader, stop):
    """Presses n until this stop is the current one. The stops are in the order of their weights."""
    for _ in range(4):
        if stop not in grader.text:
            await grader.press("n")
    assert stop in grader.text


async def test_the_header_names_the_level_in_the_first_picture_of_each_pair(sample_corpus):
    async with reviewing(sample_corpus, size=(80, 24)) as grader:
        await grader.opens_pair()
        screen = grader.app.screen
        for _ in range(5):
            screen.do_step_pair(1)
            await grader.until(lambda: grader.session.reports.get(screen.question), "the report")
            screen.report, screen._showing = None, ()
            assert "τ" in str(screen.draw(80, 24)[1])


async def test_matched_rules_are_level_whatever_their_order(write_class):
    async with reviewing(write_class({"a.dl": LEFT, "b.dl": RIGHT}), size=(150, 30)) as grader:
        await grader.opens_pair()
        await walk_to(grader, "Match 1 of 2")
        _, seam, right = sides(grader.line_with("busy(Ann) :-"))
        assert (seam, "taken(P) :- not away(P)" in right) == ("=", True)
        facts = grader.line_with("Match 1 of 2")
        for fact in ("σ 1.00", "first at τ4", "in 2 of 2  confidence", "busy→taken", "Ann→P", "Day→D"):
            assert fact in facts
        assert re.search(r"confidence 0\.\d{4}\b", facts)
        assert "90% of a is in b; 90% of b is in a" in grader.text

        await walk_to(grader, "Match 2 of 2")
        _, seam, right = sides(grader.line_with("free(Day) :-"))
        assert (seam, "free(D) :-" in right) == ("≈", True)
        assert "σ .80" in grader.line_with("Match 2 of 2")
        assert grader.styled("underline") == "dry(Day)1 < D"

        await walk_to(grader, "Comment 1 of 1")
        await walk_to(grader, "busy→taken")
        await grader.press("1")
        await grader.until(lambda: "busy→taken" not in grader.text, "the matches of τ1")


async def test_long_lines_are_wrapped_and_nothing_is_lost(write_class):
    rule = "goal(X) :- " + ", ".join(
        f"step_{n}(X,\t日本{n})".replace("日本", '"日本').replace(")", '")') for n in range(9)
    )
    source = write_class({"a.dl": f"{rule}.", "b.dl": f"{rule}."})
    async with reviewing(source, size=(80, 30)) as grader:
        await grader.opens_pair()
        shown = "".join(line.split(" = ")[0][4:] for line in grader.lines if "▌" in line)
        assert "".join(shown.split()) == "".join(f"{rule}.".split())


async def test_reasons_come_first_and_i_shows_them_all(sample):
    async with reviewing(sample, size=(80, 24)) as grader:
        await grader.press("/", *"s09 s12", "enter")
        await grader.opens_pair()
        report = grader.app.screen.report
        assert report.reasons[0][:70] in grader.lines[2]
        await grader.pilot.resize_terminal(130, 60)
        await grader.press("i")
        assert all(reason[:80] in grader.text for reason in report.reasons)
        assert all(f"{a} → {b}" in grader.text for a, b in report.renaming)


async def test_j_and_k_step_through_the_pairs(sample):
    async with reviewing(sample) as grader:
        first = grader.pair
        await grader.opens_pair()
        await grader.press("J", "J", "K")
        await grader.sees(f"% of {grader.pair[0]} is in {grader.pair[1]}")
        await grader.press("K", "K")
        assert "This is the first pair" in grader.text
        await grader.press("q")
        assert grader.pair == first


async def test_a_shuffled_copy_opens_at_its_best_level_beside_its_partners(sample):
    async with reviewing(sample) as grader:
        await grader.press("/", *"s15 s20", "enter")
        await grader.opens_pair()
        panes = grader.app.screen.panes
        weights = [stop.weight for stop in panes.stops]
        assert panes.matches_only and weights == sorted(weights, reverse=True)
        assert panes.current.weight == max(stop.weight for stop in panes.stops if stop.match)
        assert "in 3 of 31" in grader.text
        await grader.press("W")
        assert "Also in s29." in grader.text
        await grader.press("q", "a", "2")
        await grader.sees("At τ2,")
        assert not grader.app.screen.panes.matches_only
        await grader.press("0")
        await grader.sees("At τ4,")


async def test_a_verbatim_copy_opens_as_typed(write_class):
    async with reviewing(write_class({"a.dl": LEFT, "b.dl": LEFT})) as grader:
        await grader.opens_pair()
        assert "At τ1, 100%" in grader.text and not grader.app.screen.panes.matches_only


async def test_a_search_finds_text_in_both_sources_and_the_edge_shows_where(write_class):
    filler = "".join(f"% line {number}\n" for number in range(100))
    files = {"a.dl": f"{LEFT}{filler}% Needle\n", "b.dl": f"{RIGHT}{filler[:300]}% a needle\n"}
    async with reviewing(write_class(files), size=(80, 24)) as grader:
        await grader.opens_pair()
        await grader.press("/", *"needle", "enter")
        assert "Place 1 of 2 with needle" in grader.text and "Needle" in grader.styled("reverse")
        edge = "".join(line[-1] for line in grader.lines).strip(" ─")
        assert edge.startswith("▐") and edge.count("◆") == 2
        await grader.press("n")
        assert "% a needle" in grader.text
        await grader.press("/", *"Needle", "enter")
        assert "Place 1 of 1" in grader.text
        await grader.press("escape", "A")
        await grader.sees("anon-")
        await grader.press("/", *"needle", "enter")
        await grader.sees("Neither source holds needle.")


async def test_starter_code_and_unparsed_statements_are_marked(write_class):
    files = {"_template/t.dl": "given(1).", "a.dl": "given(1).\np :- q.\noops :- (.", "b.dl": "p :- q."}
    async with reviewing(write_class(files)) as grader:
        await grader.opens_pair()
        assert "starter" in grader.line_with("given(1).")
        assert "not parsed" in grader.line_with("oops")


async def test_handing_out_a_rule_ranks_again_is_remembered_and_can_be_removed(write_class):
    source = write_class({"a.dl": LEFT, "b.dl": LEFT})
    async with reviewing(source, size=(150, 30)) as grader:
        await grader.opens_pair()
        await walk_to(grader, "Match 1 of 2")
        await grader.press("z")
        await grader.sees("Match 1 of 1")
        assert "starter" in grader.line_with("busy(Ann)")
        await grader.press("n", "z")
        await grader.until(
            lambda: "starter" in grader.line_with("night bus"), "the comment to be starter text"
        )
        await grader.press("u")
        await grader.until(lambda: "starter" not in grader.line_with("night bus"), "the undo")
    async with reviewing(source) as grader:
        assert grader.session.ranked.summary.submissions[0].rules == 1
        await grader.press("t", "s", "G")
        assert "busy(Ann)" in grader.line_with("│ ›")
        await grader.press("enter")
        await grader.run_ends()
        assert grader.session.ranked.summary.submissions[0].rules == 2


async def test_handing_out_a_rule_marks_its_renamed_match_too(write_class):
    source = write_class({"a.dl": LEFT, "b.dl": LEFT.replace("busy", "taken")})
    async with reviewing(source, size=(150, 30)) as grader:
        await grader.opens_pair()
        await walk_to(grader, "Match 1 of 2")
        await grader.press("z")
        await grader.sees("Match 1 of 1")
        assert [each.rules for each in grader.session.ranked.summary.submissions] == [1, 1]
        await grader.press("u")
        await grader.sees("of 2")
        assert not grader.session.own_marks


async def test_the_three_text_tests_have_detail_views(write_class):
    files = {"a.dl": "% alpha beta gamma\nsame(1).", "b.dl": "% alpha delta gamma\nsame(2)."}
    async with reviewing(write_class(files)) as grader:
        await grader.press("enter", "d")
        await grader.sees("same(1)")
        assert "same()." in grader.styled("underline")
        await grader.press("d")
        await grader.until(lambda: grader.styled("underline") == "alphagamma" * 2, "the common words")
        assert "67% of a and 67% of b" in grader.text
        await grader.press("d")
        await grader.sees("Facts")
        assert grader.line_with("Facts").split() == ["Facts", "1", "=", "1"]


async def test_a_pair_can_be_read_and_judged_before_its_matches_are_found(sample, monkeypatch):
    found, really_explain = threading.Event(), Run.explain
    monkeypatch.setattr(Run, "explain", lambda *arguments: found.wait() and really_explain(*arguments))
    try:
        async with reviewing(sample, wait=False) as grader:
            await grader.sees("0 of 9 flagged")
            await grader.saves("enter", "c")
            await grader.sees("─┬─")
            assert "Finding the matches" in grader.text
            assert "1 of 9 flagged" in grader.text
            found.set()
            await grader.sees("Match ")
    finally:
        found.set()


async def test_one_program_under_other_names_shows_at_a_glance(shared):
    async with reviewing(shared / "corpus/classes/warehouse", size=(80, 24)) as grader:
        await grader.press("/", *"s001 s013", "enter")
        await grader.opens_pair()
        assert grader.line_with("─┬─").count("100% matched") == 2
        assert sum(sides(line[:79])[1] == "=" for line in grader.lines) >= 6
        assert "are renamed" in " ".join(grader.text.split()) and "Their ring also has" in grader.text


async def test_disguises_are_named_and_marked_and_y_leads_to_the_lines_of_a_reason(sample, tmp_path):
    hw = shutil.copytree(sample, tmp_path / "with a copy")
    (hw / "ada.lp").write_text(ORIGINAL)
    (hw / "bo.lp").write_text(DISGUISED)
    async with reviewing(hw, size=(160, 45)) as grader:
        await grader.press("/", *"ada bo", "enter")
        await grader.opens_pair()
        assert "In bo, seen/3 only stands for sails/3; 2 literals change nothing" in grader.text
        assert sorted(grader.styled("strike")) == sorted("Y = Y1 < 2")
        assert "×spare(X)" in grader.line_with("dead rule") and "×seen(" in grader.line_with(" alias")
        await grader.press("y", "y")
        reason = grader.app.screen.report.placed_reasons[1]
        assert reason.text in grader.line_with(" › ")
        assert grader.app.screen.panes.current.places[0] == reason.a[0]
        await grader.press("a", "escape", "N", "N")
        assert "for this reason" not in grader.text and "─┬─" in grader.text
