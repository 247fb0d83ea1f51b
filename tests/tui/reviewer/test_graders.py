"""Several graders with one store, and the question of which exercise to review."""

import json
import shutil

import pytest

from kato_engine.store.dealing import cases_of
from tests.engine.store.classes import STUDENTS, opened, program
from tests.tui.reviewer.grader import reviewing

QUICK = {"techniques": ("t2",), "tests": (), "size": (80, 24)}


@pytest.fixture
def shared_class(sample):
    (sample / "kato.toml").write_text('graders = ["anna", "ben"]\nstore = "../store.db"\n')
    return sample


def holders(grader):
    ranked = grader.session.ranked
    return {ranked.pair(row): ranked.grader_of(row) for row in ranked.flagged.nonzero()[0].tolist()}


def share_of(grader, name):
    return {pair for pair, holder in holders(grader).items() if holder == name}


async def visited(grader):
    pairs = {grader.pair}
    for _ in holders(grader):
        await grader.press("f")
        pairs.add(grader.pair)
    return pairs


async def test_two_graders_never_meet_and_a_late_hand_in_moves_nothing(shared_class, tmp_path):
    bens = shutil.copytree(shared_class, tmp_path / "bens")
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        before, hers = holders(anna), await visited(anna)
        await anna.saves()
    for number, (a, b) in enumerate(pair for pair in before if "s06" not in pair and "s27" not in pair):
        if number < 3:
            (bens / f"late{number}.dl").write_text("".join((bens / f"{s}.dl").read_text() for s in (a, b)))
    async with reviewing(bens, reviewer="Ben", **QUICK) as ben:
        his = await visited(ben)
        assert his == share_of(ben, "ben") and hers.isdisjoint(his)
        assert {pair: ben.session.ranked.deal.grader_of(pair) for pair in before} == before
        assert len(holders(ben)) > len(before) and all(holders(ben).values())
        assert ben.session.ranked.shares() == ben.session.ranked.deal.shares({})
    assert abs(2 * len(hers) - len(before)) <= 1


async def test_a_finished_grader_takes_over_and_the_colleague_is_told_once(shared_class):
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        own = len(share_of(anna, "anna"))
        for _ in range(own):
            await anna.saves("c")
            await anna.press("f")
        assert "Your share is judged; ben has" in anna.text and f"judged {own} of your {own}" in anna.text
        await anna.press("D", "2")
        assert "grader:ben" in anna.text and anna.pair in share_of(anna, "ben")
        assert await visited(anna) == share_of(anna, "ben")
        await anna.saves("D", "t")
        taken = anna.pair
        assert holders(anna)[taken] == "anna"
        await anna.saves("u")
        assert holders(anna)[taken] == "ben"
        await anna.saves("D", "t")
    async with reviewing(shared_class, reviewer="ben", **QUICK) as ben:
        await ben.sees("anna took over the case of")
        await ben.press("q")
        assert taken not in await visited(ben)
    async with reviewing(shared_class, reviewer="ben", **QUICK) as ben:
        assert "took over" not in ben.text


async def test_someone_who_is_not_among_the_graders_is_told_and_sees_every_pair(shared_class):
    async with reviewing(shared_class, reviewer="chair", **QUICK) as chair:
        await chair.sees("chair, who is not among the graders (anna, ben)")
        assert await visited(chair) == set(holders(chair))


async def test_a_grader_is_told_of_their_cases_that_their_download_lacks(shared_class):
    async with reviewing(shared_class, reviewer="ben", **QUICK) as ben:
        gone = next(pair for pair in share_of(ben, "anna") if (shared_class / f"{pair[0]}.dl").exists())[0]
        await ben.saves()
    (shared_class / f"{gone}.dl").unlink()
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        await anna.sees("Your cases have 1 submission that this download lacks")


async def test_a_new_grader_gets_a_share_when_the_cases_are_dealt_again(shared_class):
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        await anna.saves()
    async with reviewing(shared_class, reviewer="cy", graders=("anna", "ben", "cy"), **QUICK) as cy:
        await cy.sees("dealt among other graders")
        await cy.saves("D", "d", "y")
        assert share_of(cy, "cy")
        ranked = cy.session.ranked
        deal = opened(shared_class).deal(cases_of(ranked.summary, ranked.ranking))
        assert {pair: deal.grader_of(pair) for pair in holders(cy)} == holders(cy)


async def test_the_filter_by_group_and_anonymous_mode(sample, tmp_path):
    roster = tmp_path / "roster.csv"
    roster.write_text("id,name,group\ns05,Ada Ost,Room 1\ns15,Bo Berg,Room 10\ns29,Cy Zell,Room 10\n")
    async with reviewing(sample, roster=roster, **QUICK) as grader:
        pairs = grader.session.pairs
        await grader.type("/group:1")
        assert len(pairs) == 30 and "s05" in grader.pair
        await grader.type("7")
        assert "There is no such group. Use Room 1, Room 10." in grader.text
        await grader.press("escape", "D", "j", "enter")
        assert pairs.query == 'group:"Room 10" flagged' and {"s15", "s29"} & set(grader.pair)
        await grader.press("A", "D")
        assert pairs.query == "flagged" and "room" not in grader.text.lower()
        await grader.type("/ group:x")
        assert "Anonymous mode hides" in grader.text and "Room" not in grader.text


async def test_a_shared_mark_reaches_the_commands_and_can_be_taken_back(shared_class, kato):
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        await anna.opens_pair()
        await anna.press("n", "z")
        await anna.run_ends()
        (text,) = anna.session.options.handed_out
        assert "handed out" not in kato("check", shared_class).stderr
        await anna.saves("Z", "s")
        await anna.run_ends()
        assert (anna.session.own_marks, anna.session.options.handed_out) == ((), (text,))
        rules = {s.id: s.rules for s in anna.session.ranked.summary.submissions}
    checked = kato("check", shared_class, "--format", "json")
    assert "1 mark shared by anna counts as handed out" in checked.stderr
    assert {s["id"]: s["rules"] for s in json.loads(checked.stdout)["submissions"]} == rules
    async with reviewing(shared_class, reviewer="ben", **QUICK) as ben:
        await ben.sees("anna shared 1 handed-out mark")
        assert ben.session.options.handed_out == (text,)
        await ben.saves("q", "Z", "enter")
        assert ben.session.options.handed_out == ()
    checked = kato("check", shared_class, "--format", "json")
    assert {s["id"]: s["rules"] for s in json.loads(checked.stdout)["submissions"]} != rules
    async with reviewing(shared_class, reviewer="anna", **QUICK) as anna:
        await anna.sees("ben took back 1 handed-out mark")
        assert anna.session.options.handed_out == ()


async def test_a_colleagues_mark_changes_no_open_ranking_until_the_grader_says_so(shared_class):
    async with reviewing(shared_class, reviewer="ben", **QUICK) as ben:
        opened(shared_class, reviewer="anna").share_marks(["% From Ada Ost"])
        await ben.sees("anna shared 1 handed-out mark")
        assert "Shared marks changed" in ben.text and ben.session.options.handed_out == ()
        await ben.press("R")
        await ben.run_ends()
        await ben.press("A", "Z")
        assert ben.session.options.handed_out == ("% From Ada Ost",)
        assert "a comment" in ben.text and "Ada" not in ben.text and "marks changed" not in ben.text


@pytest.fixture
def two_exercises(write_class):
    files = {f"{s}/{e}.dl": program(s, e) for s in STUDENTS for e in ("lamps", "doors")}
    return write_class(files | {"kato.toml": '[exercises]\nlamps = "lamps.dl"\ndoors = "doors.dl"\n'})


@pytest.mark.parametrize(("keys", "exercise"), [(["2"], "doors"), (["0"], ""), (["escape", "j"], "")])
async def test_the_reviewer_asks_for_the_exercise_until_it_has_an_answer(two_exercises, keys, exercise):
    for answer in (["Q"], keys):
        async with reviewing(two_exercises, **QUICK) as grader:
            await grader.sees("Which exercise?")
            await grader.press(*answer)
            if answer == keys:
                await grader.run_ends()
    async with reviewing(two_exercises, **QUICK) as grader:
        assert "Which exercise?" not in grader.text and grader.session.ranked.summary.exercise == exercise


async def test_a_flag_answers_that_and_a_scan_says_that_it_pooled(two_exercises, kato):
    async with reviewing(two_exercises, exercise="lamps", **QUICK) as grader:
        assert "Which exercise?" not in grader.text
    assert "the exercises (lamps, doors) are pooled" in kato("scan", two_exercises).stderr
    assert "pooled" not in kato("scan", two_exercises, "--exercise", "doors").stderr
