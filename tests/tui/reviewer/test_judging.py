"""Verdicts, notes and undo, as a grader meets them."""

import json
import sqlite3
from contextlib import closing

import pytest

from kato_engine.errors import KatoError
from kato_engine.store.verdicts import Verdicts
from tests.engine.store.classes import judged, one_rule_edited, twelve
from tests.tui.reviewer.grader import reviewing


@pytest.fixture
def stored(kato, sample):
    """The verdicts as another process would read them."""

    def read(*flags):
        rows = json.loads(kato("verdicts", sample, "--format", "json", *flags).stdout)
        rows = rows["verdicts"] if isinstance(rows, dict) else rows
        return {(row["a"], row["b"]): (row["verdict"], row["note"]) for row in rows}

    return read


async def test_c_and_x_save_and_stay_on_the_pair(sample, stored):
    async with reviewing(sample) as grader:
        first = grader.pair
        await grader.press("c")
        await grader.sees("Saved")
        assert stored() == {first: ("confirmed", "")}
        assert grader.pair == first
        assert "confirmed" in grader.line_with("›●")
        assert "1 of 9 flagged pairs judged" in grader.lines[0]

        await grader.opens_pair()
        await grader.saves("J", "x")
        assert stored() == {first: ("confirmed", ""), grader.pair: ("cleared", "")}
        assert "2 of 9 flagged pairs judged" in grader.lines[0]
        assert "cleared" in grader.lines[1]


async def test_undo_goes_back_several_steps_even_before_they_are_saved(sample, stored):
    async with reviewing(sample) as grader:
        first = grader.pair
        await grader.saves("c", "x", "j", "c", "u", "u")
        assert stored() == {first: ("confirmed", "")}
        assert f"Undone: {first[0]} and {first[1]} cleared" in grader.text
        await grader.saves("u")
        assert stored() == {}
        await grader.press("u")
        assert "Nothing to undo" in grader.text


async def test_a_note_typed_in_one_burst_is_not_taken_for_keys(sample, stored):
    async with reviewing(sample) as grader:
        await grader.saves("x", "m", *"quick [/] check", "ctrl+w", *"ccc", "enter")
        assert stored() == {grader.pair: ("cleared", "quick [/] ccc")}
        await grader.saves("m", *" more", "escape")
        await grader.saves("L")
        await grader.sees("note; still cleared")
        assert "quick [/] ccc" in grader.text
        assert "more" not in grader.text


async def test_a_half_typed_note_is_there_next_time(sample, stored):
    async with reviewing(sample) as grader:
        await grader.press("j", "j", "m", *"ask them ab")
        pair = grader.pair
    async with reviewing(sample) as grader:
        await grader.sees("A half-typed note")
        await grader.saves("m")
        await grader.saves(*"out it", "enter")
    assert stored() == {pair: ("open", "ask them about it")}


async def test_f_goes_to_the_next_unjudged_flagged_pair(sample):
    async with reviewing(sample) as grader:
        await grader.saves("j", "c", "g")
        await grader.press("f")
        assert grader.session.pairs.position == 2
        await grader.press("G", "f")
        assert grader.session.pairs.position == 0
        for _ in range(8):
            await grader.saves("x")
            await grader.press("f")
        assert "Every flagged pair is judged" in grader.text


async def test_a_judged_pair_stays_under_the_cursor_when_the_filter_would_hide_it(sample, stored):
    async with reviewing(sample) as grader:
        await grader.press("/", *"unjudged", "enter")
        pair = grader.pair
        await grader.saves("c")
        await grader.saves("x")
        assert stored() == {pair: ("cleared", "")}


async def test_a_cluster_is_judged_and_undone_in_one_step(sample, stored):
    async with reviewing(sample) as grader:
        await grader.press("/", *"s15 s20", "enter", "C")
        assert "s15, s20, s29" in grader.line_with("›")
        assert grader.line_with("1 s15").split()[2:] == ["·", "1.00●", "1.00●"]
        await grader.saves("c")
        assert set(stored()) == {("s15", "s20"), ("s15", "s29"), ("s20", "s29")}
        assert "3 of 3 pairs judged" in grader.text
        await grader.saves("u")
        assert stored() == {}
        await grader.press("enter")
        assert "1 of 3 " in grader.lines[-2]


async def test_another_graders_verdict_arrives_and_disputes(sample, kato, tmp_path):
    store = tmp_path / "team.db"
    async with reviewing(sample, store=store, reviewer="one") as grader:
        assert "store: team.db, as one" in grader.lines[1]
        await grader.saves("c")
        kato(
            "verdict", sample, *grader.pair, "cleared", "--store", store, "--reviewer", "two", "--note", "hm"
        )
        await grader.sees("From two")
        assert "disputed" in grader.line_with("›●")
        await grader.press("k")
        assert "Confirmed by one  Cleared by two: hm" in grader.text


async def test_a_grader_whose_settings_differ_is_told(sample, kato, tmp_path):
    store = tmp_path / "team.db"
    kato("verdict", sample, "s01", "s02", "cleared", "--store", store, "--reviewer", "two")
    async with reviewing(sample, store=store, reviewer="one", exclude=("*.txt",)) as grader:
        await grader.sees("Your settings differ")


async def test_a_changed_submission_makes_its_verdict_stale(sample):
    async with reviewing(sample, size=(140, 30)) as grader:
        await grader.saves("c")
        with (sample / f"{grader.pair[0]}.dl").open("a") as file:
            file.write("late(addition).\n")
        await grader.press("R")
        await grader.sees("confirmed, stale")


async def test_a_failed_save_is_never_shown_as_saved(sample, stored, monkeypatch):
    def refuse(*arguments, **settings):
        raise KatoError("The disk is full.")

    async with reviewing(sample) as grader:
        monkeypatch.setattr(Verdicts, "record", refuse)
        await grader.saves("c")
        await grader.sees("The disk is full.")
        await grader.press("q")
        assert "Saved" not in grader.text
        assert "0 of 9 flagged" in grader.lines[0]
        await grader.press("c", "Q")
    assert [text.endswith("confirmed. The disk is full.") for text in grader.session.judging.unsaved()] == [
        True
    ]
    assert stored() == {}


async def test_keys_answer_while_the_store_is_locked(sample, tmp_path, stored):
    store = tmp_path / "team.db"
    async with reviewing(sample, store=store) as grader:
        await grader.saves("c")
        with closing(sqlite3.connect(store, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            await grader.press("j", "x")
            second = grader.pair
            assert "Saving…" in grader.text
            await grader.press("j")
            assert "cleared" not in grader.text
        await grader.sees("2 of 9 flagged")
    assert stored("--store", store)[second] == ("cleared", "")


async def test_a_damaged_store_is_reported_and_left_alone(sample, tmp_path):
    store = tmp_path / "team.db"
    store.write_bytes(b"not a database, but somebody's file" * 9)
    async with reviewing(sample, store=store) as grader:
        await grader.sees("Verdicts cannot be read or saved")
        await grader.press("q")
        assert "NO STORE" in grader.lines[1]
        await grader.press("c")
        assert "Not saved" in grader.text
    assert store.read_bytes() == b"not a database, but somebody's file" * 9


async def test_a_cluster_leaves_a_pair_that_was_judged_otherwise_until_the_grader_says_so(
    sample, kato, stored
):
    kato("verdict", sample, "s15", "s20", "cleared", "--note", "independent")
    async with reviewing(sample) as grader:
        await grader.press("/", *"s15 s20", "enter", "C")
        await grader.saves("c")
        assert stored().pop(("s15", "s20")) == ("cleared", "independent") and len(stored()) == 3
        assert "2 pairs confirmed. Left as judged otherwise: 1" in grader.text
        await grader.press("c")
        assert "s15 and s20: cleared" in grader.text
        await grader.saves("y")
        assert set(stored().values()) == {("confirmed", "")}


async def test_f_stops_at_a_dispute_until_a_ruling_ends_it(sample, kato):
    for grader_name, verdict in (("kim", "confirmed"), ("lee", "cleared")):
        kato("verdict", sample, "s15", "s20", verdict, "--reviewer", grader_name)
    async with reviewing(sample, reviewer="prof") as grader:
        assert " 0 of " in grader.lines[0]
        await grader.press("/", *"s15 s20", "enter", "f")
        assert "No unjudged" not in grader.text
        await grader.saves("F", "x")
        assert " 1 of " in grader.lines[0] and "cleared as a ruling" in grader.text
        await grader.press("k")
        assert "Cleared by the ruling of prof" in grader.text
        await grader.press("f")
        assert "No unjudged" in grader.text
        await grader.saves("u")
        assert " 0 of " in grader.lines[0]


async def test_a_class_that_looks_alike_is_named_and_its_verdicts_arrive(kato, write_class):
    h1 = judged(write_class(twelve(), "h1"), ("s01", "s02"))
    v2 = write_class(one_rule_edited(twelve()), "v2")
    async with reviewing(v2) as grader:
        await grader.sees("v2 looks like the class h1")
        await grader.press("q")
        kato("merge", "--from", h1, "--to", v2)
        await grader.sees("s01 and s02 confirmed")
        assert not grader.session.judging.lookalike


@pytest.mark.parametrize("bursts", [["C", "c", "c", "u"], ["Cccu"], ["ccmEu"], ["cjoccuu"]])
async def test_a_repeated_verdict_is_no_step_of_its_own(sample, stored, bursts):
    async with reviewing(sample) as grader:
        for burst in bursts:
            await grader.saves(*("enter" if key == "E" else key for key in burst))
        assert stored() == {}
        await grader.saves("u")
        assert "Nothing to undo" in grader.text


async def test_a_verdict_after_undoing_a_repeated_one_stands(sample, stored):
    async with reviewing(sample) as grader:
        await grader.saves("c", "c", "u", "x")
        await grader.saves("x")
        assert stored() == {grader.pair: ("cleared", "")} and "Saved already" in grader.text


async def test_repeating_a_stale_verdict_makes_it_fresh(sample):
    judged(sample, ("s15", "s29"))
    (sample / "s29.dl").write_text((sample / "s29.dl").read_text() + "\n")
    async with reviewing(sample) as grader:
        await grader.saves("/", *"stale", "enter", "c")
        assert not grader.session.judging.store.by_pair()["s15", "s29"].stale
