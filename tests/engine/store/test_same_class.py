"""Nothing is written or deleted on a guess about which class a folder is."""

import shlex
import shutil

import pytest

from kato_engine.store import history, recent, results
from tests.engine.store.classes import (
    TWELVE,
    among,
    judged,
    one_rule_edited,
    opened,
    program,
    run_on,
    second_files,
    twelve,
    verdicts_of,
)

FIRST, SECOND = ("s01", "s02"), ("s07", "s08")
BOTH = {FIRST: "confirmed", SECOND: "confirmed"}
GROUP = TWELVE[:3]


@pytest.fixture
def h1(write_class):
    source = judged(write_class(twelve(), "h1"), FIRST, reviewer="kim")
    return judged(source, SECOND, reviewer="lee")


def next_week(write_class, name="h2"):
    return write_class(twelve() | second_files(), name)


def forget(kato, source, *flags):
    result = kato("forget", source, "--yes", *flags)
    assert result.exit_code == 0, result.output
    return result.stderr


def suggested(text, command):
    return [command, *shlex.split(text.partition(f": kato {command} ")[2].splitlines()[0])]


def test_forgetting_a_copy_of_three_deletes_only_the_verdicts_among_them(kato, h1, write_class):
    judged(h1, ("s03", "s04"), "cleared", reviewer="kim")
    prompt = forget(kato, write_class(among(twelve(), GROUP), "groupA"))
    for fact in ("class h1", "12 submissions", str(h1), "1 verdict,", "s01 and s02: confirmed by kim"):
        assert fact in prompt
    assert "s07" not in prompt and "Staying: 2 decisions" in prompt
    assert verdicts_of(h1) == {SECOND: "confirmed", ("s03", "s04"): "cleared"}


@pytest.mark.parametrize("size", [3, 11])
@pytest.mark.parametrize("fate", ["stays", "deleted"])
def test_forgetting_a_group_that_was_judged_in_its_own_folder_spares_the_rest(
    kato, h1, write_class, size, fate
):
    judged(h1, ("s01", "s12"))
    group = judged(write_class(among(twelve(), TWELVE[:size]), "groupA"), ("s02", "s03"))
    if fate == "deleted":
        shutil.rmtree(group)
    forget(kato, group)
    assert ("s01", "s12") in verdicts_of(h1)


def test_forgetting_a_group_spares_the_saved_results_and_review_of_the_class(kato, h1, write_class):
    run = run_on(h1)
    results.save("h1", h1, run.summary, run.ranking)
    recent.remember(h1)
    review = opened(h1)
    assert (
        review.save_state({"row": 3}) and review.save_draft(*FIRST, "x") and review.save_draft(*SECOND, "y")
    )
    forget(kato, write_class(among(twelve(), GROUP), "groupA"))
    review = opened(h1)
    assert (review.load_state(), review.draft(*FIRST), review.draft(*SECOND)) == ({"row": 3}, "", "y")
    assert results.load("h1") and recent.recent() == [h1]


@pytest.mark.parametrize("rules", [1, 6])
@pytest.mark.parametrize("doomed", ["h1", "h2"])
def test_next_weeks_clone_is_another_class(kato, h1, write_class, doomed, rules):
    h2 = write_class(twelve() | second_files(rules=rules), "h2")
    judged(h2, FIRST, "cleared", reviewer="kim")
    expected = {h1: BOTH, h2: {FIRST: "cleared"}}
    for source in expected:
        assert verdicts_of(source) == expected[source]
        run = run_on(source)
        results.save(source.name, source, run.summary, run.ranking)
        assert opened(source).save_state({"of": source.name})
    forget(kato, h1.parent / doomed)
    for source in expected:
        kept = source.name != doomed
        assert verdicts_of(source) == (expected[source] if kept else {})
        assert bool(results.load(source.name)) == bool(opened(source).load_state()) == kept


def test_next_weeks_clone_is_another_class_in_the_same_place_too(h1, write_class, tmp_path):
    last_week = h1.rename(tmp_path / "last week")
    assert verdicts_of(judged(next_week(write_class, "h1"), FIRST, "cleared")) == {FIRST: "cleared"}
    assert verdicts_of(last_week) == BOTH


def test_a_group_that_did_not_change_is_no_bridge_between_two_assignments(h1, write_class):
    group = judged(write_class(among(twelve(), GROUP), "groupA"), ("s02", "s03"))
    before = verdicts_of(h1)
    assert verdicts_of(judged(next_week(write_class), FIRST, "cleared")) == {FIRST: "cleared"}
    assert verdicts_of(h1) == before and verdicts_of(group).items() < before.items()
    shutil.rmtree(group)
    assert verdicts_of(next_week(write_class, "groupA")) == {FIRST: "cleared"}


def test_a_folder_that_fits_two_classes_equally_joins_neither(kato, h1, write_class):
    h2 = judged(next_week(write_class), FIRST, "cleared")
    group = write_class(among(twelve(), GROUP), "groupA")
    assert "fit more than one class" in opened(group).lookalike_notice()
    assert verdicts_of(judged(group, ("s02", "s03"))) == {("s02", "s03"): "confirmed"}
    assert (verdicts_of(h1), verdicts_of(h2)) == (BOTH, {FIRST: "cleared"})
    forget(kato, group)
    assert (verdicts_of(h1), verdicts_of(h2), verdicts_of(group)) == (BOTH, {FIRST: "cleared"}, {})


@pytest.mark.parametrize("work", ["judged", "scanned", "judged in a shared store"])
def test_forgetting_a_reused_path_spares_the_class_that_was_there_before(
    kato, h1, write_class, tmp_path, work
):
    first = run_on(h1)
    assert results.save("week 1", h1, first.summary, first.ranking) and opened(h1).save_state({"row": 3})
    renamed, reused = h1.rename(tmp_path / "week 1"), write_class(twelve("colour"), "h1")
    store = tmp_path / "team.db" if "shared" in work else None
    flags = ("--store", store) if store else ()
    if work == "scanned":
        run = run_on(reused)
        results.save("h1", reused, run.summary, run.ranking)
    else:
        judged(reused, FIRST, "cleared", store=store)
    shutil.rmtree(reused)
    prompt = forget(kato, reused, *flags)
    forget(kato, reused, *flags)
    assert verdicts_of(renamed) == BOTH and opened(renamed).load_state() and results.load("week 1")
    assert verdicts_of(write_class(twelve("colour"), "again"), store=store) == {} and not results.load("h1")
    assert kato(*suggested(prompt, "forget"), "--yes").exit_code == 0
    assert verdicts_of(renamed) == {}


def test_forgetting_the_old_path_of_a_class_that_lives_on_deletes_no_verdict(kato, h1, tmp_path):
    moved = judged(h1.rename(tmp_path / "moved"), ("s03", "s04"))
    assert str(moved) in forget(kato, h1)
    assert len(verdicts_of(moved)) == 3


def test_forgetting_a_path_that_last_held_only_a_group_spares_the_rest(kato, h1, write_class, tmp_path):
    moved = h1.rename(tmp_path / "moved")
    shutil.rmtree(judged(write_class(among(twelve(), GROUP), "h1"), FIRST))
    forget(kato, h1)
    assert verdicts_of(moved) == {SECOND: "confirmed"}


def test_last_weeks_work_is_another_class_in_the_place_of_this_weeks(write_class):
    shutil.rmtree(judged(write_class(twelve() | second_files(rules=1)), FIRST))
    assert verdicts_of(write_class(twelve())) == {}


def test_a_student_who_left_the_class_is_forgotten_with_it(kato, h1):
    shutil.rmtree(h1 / "s07")
    forget(kato, h1)
    with history.store_at(None).reading() as transaction:
        assert transaction.rows("SELECT 1 FROM history UNION SELECT 1 FROM sightings") == []


@pytest.mark.parametrize(("resubmitted", "joins"), [(1, True), (2, True), (3, False)])
def test_a_second_download_may_have_a_resubmission_or_two(h1, write_class, resubmitted, joins):
    again = write_class(twelve() | among(twelve("anew"), TWELVE[-resubmitted:]), "again")
    assert verdicts_of(again) == (BOTH if joins else {})
    assert (opened(again).lookalike_notice() is None) == joins


def test_feedback_in_every_folder_does_not_make_another_class(h1, write_class):
    files = twelve() | {f"{student}/feedback.txt": f"Well done, {student}" for student in TWELVE}
    assert verdicts_of(write_class(files, "returned")) == BOTH


@pytest.mark.parametrize("command", [["verdicts"], ["scan"], ["verdict", "s03", "s04", "open"]])
def test_a_class_that_looks_alike_is_named_with_the_way_to_carry_its_verdicts_over(
    kato, h1, write_class, command
):
    v2 = write_class(one_rule_edited(twelve()), "v 2")
    notice = kato(command[0], v2, *command[1:]).stderr
    assert "looks like the class h1, which has 2 verdicts" in notice and verdicts_of(v2) == {}
    assert "2 decisions carried over" in kato(*suggested(notice, "merge")).stdout
    assert verdicts_of(v2) == BOTH and all(row.stale for row in opened(v2).current())
    assert "looks like" not in kato("verdicts", v2).stderr
    assert "2 there already" in kato("merge", "--from", v2, "--to", h1).stdout


def test_classes_stay_apart_after_verdicts_were_carried_over(kato, h1, write_class):
    v2 = write_class(one_rule_edited(twelve()), "v2")
    kato("merge", "--from", h1, "--to", v2)
    judged(v2, FIRST, "cleared", reviewer="kim")
    assert verdicts_of(h1) == BOTH
    forget(kato, h1)
    assert verdicts_of(v2) == BOTH | {FIRST: "cleared"}


@pytest.mark.parametrize("judged_meanwhile", [False, True])
def test_verdicts_can_be_carried_over_from_what_was_in_the_same_place(
    kato, h1, write_class, judged_meanwhile
):
    next_week(write_class, "h1")
    if judged_meanwhile:
        judged(h1, FIRST, reviewer="kim")
    assert kato(*suggested(kato("verdicts", h1).stderr, "merge")).exit_code == 0
    assert verdicts_of(h1) == BOTH


def test_another_assignment_gets_no_notice(h1, write_class):
    assert opened(write_class(twelve("colour"), "h2")).lookalike_notice() is None


def test_carrying_over_says_what_it_cannot_do(kato, h1, write_class):
    other = write_class({"x.dl": program("x"), "y.dl": program("y")}, "other")
    assert "no verdicts on" in kato("merge", "--from", other, "--to", h1).stderr
    assert "nothing was carried over" in kato("merge", "--from", h1, "--to", other).stderr
    group = write_class(among(twelve("colour"), GROUP), "group")
    assert "Not carried over: 1 decision" in kato("merge", "--from", h1, "--to", group).stderr
    assert kato("merge", "--from", h1).exit_code == kato("merge", h1, "--to", group).exit_code == 2


def test_merging_stores_keeps_next_weeks_clone_apart_and_says_so(kato, write_class, tmp_path):
    kim, lee = tmp_path / "kim.db", tmp_path / "lee.db"
    h1 = judged(write_class(twelve(), "h1"), FIRST, store=kim, reviewer="kim")
    h2 = judged(next_week(write_class), FIRST, "cleared", store=lee, reviewer="kim")
    notice = kato("merge", lee, "--into", kim).stderr
    assert (verdicts_of(h1, store=kim), verdicts_of(h2, store=kim)) == (
        {FIRST: "confirmed"},
        {FIRST: "cleared"},
    )
    assert suggested(notice, "merge") == ["merge", "--from", str(h1), "--to", str(h2), "--store", str(kim)]


IDS = ["lp-2026-hw1", "lp/hw 1: 'é'\0\udcff" * 20, "0" * 32]


@pytest.mark.parametrize("id_", IDS, ids=range(len(IDS)))
def test_a_class_keeps_its_verdicts_with_its_first_id_whatever_then_happens_to_its_files(
    h1, write_class, id_
):
    assert verdicts_of(h1, id=id_) == BOTH
    assert verdicts_of(write_class(twelve("colour"), "anything"), id=id_) == BOTH
    assert verdicts_of(h1, id="another") == {}


def test_different_ids_never_share(kato, write_class):
    one, two = (write_class(twelve() | {"kato.toml": f'id = "{name}"'}, name) for name in ("one", "two"))
    judged(one, FIRST)
    assert verdicts_of(two) == {} and opened(two).lookalike_notice() is None
    judged(two, SECOND)
    forget(kato, two)
    assert (verdicts_of(one), verdicts_of(two)) == ({FIRST: "confirmed"}, {})


@pytest.mark.parametrize("judged_before", [False, True])
def test_an_id_for_a_copy_takes_nothing_from_the_original(kato, h1, write_class, judged_before):
    copy = write_class(twelve(), "copy")
    if judged_before:
        judged(copy, FIRST, reviewer="kim")
    (copy / "kato.toml").write_text('id = "two"')
    assert verdicts_of(judged(copy, FIRST, "cleared", reviewer="kim")) == BOTH | {FIRST: "cleared"}
    assert verdicts_of(h1) == BOTH
    forget(kato, copy)
    assert verdicts_of(h1) == verdicts_of(h1, id="one") == BOTH


def test_a_download_without_the_settings_joins_a_class_with_an_id(write_class):
    source = judged(write_class(twelve()), FIRST, id="one")
    judged(write_class(twelve(), "download"), SECOND)
    assert verdicts_of(source, id="one") == BOTH


def test_an_id_travels_with_a_saved_run_and_a_merge(kato, write_class, tmp_path):
    source = judged(write_class(twelve() | {"kato.toml": 'id = "one"'}), FIRST)
    kato("export", source, "--output", tmp_path / "run.kato")
    kato("merge", tmp_path / "run.kato", "--into", tmp_path / "team.db")
    other_files = write_class(twelve("colour"), "anything")
    assert list(verdicts_of(other_files, id="one", store=tmp_path / "team.db")) == [FIRST]


def test_an_anonymous_run_stays_a_class_of_its_own_though_its_files_are_identical(kato, h1, tmp_path):
    kato("export", h1, "--anonymous", "--output", tmp_path / "blind.kato")
    judged(tmp_path / "blind.kato", next(iter(verdicts_of(tmp_path / "blind.kato"))), "cleared")
    assert verdicts_of(h1) == BOTH


def test_a_renamed_class_that_was_only_reviewed_since_is_not_forgotten_under_its_old_path(kato, h1):
    renamed = h1.rename(h1.with_name("week1"))
    assert "if the class was moved from there" in kato("forget", h1, input="n\n").stderr
    opened(renamed).save_state({"place": 1})
    assert "Staying: 2 decisions" in forget(kato, h1)
    assert verdicts_of(renamed) == BOTH


def test_forgetting_a_full_copy_warns_that_the_original_loses_the_verdicts(kato, h1, write_class):
    assert f"{h1} holds the same class, and loses these too" in forget(kato, write_class(twelve(), "scratch"))


def test_an_id_that_was_copied_to_the_next_assignment_is_pointed_out(kato, write_class):
    settings = {"kato.toml": 'id = "hw"'}
    h1 = judged(write_class(twelve() | settings, "h1"), FIRST)
    h2 = write_class(twelve("cost") | settings, "h2")
    assert f"The id hw is also that of {h1}" in kato("verdicts", h2).stderr
    assert not opened(write_class(one_rule_edited(twelve()) | settings, "v2")).lookalike_notice()


def under_other_ids(students=TWELVE):
    return {f"u{path[1:]}": text for path, text in among(twelve(), students).items()}


@pytest.mark.parametrize("id_", [None, "other-course"])
@pytest.mark.parametrize("size", [3, 8, 12])
def test_renamed_copies_are_other_students_until_the_grader_says_otherwise(kato, h1, write_class, size, id_):
    settings = {"kato.toml": f'id = "{id_}"'} if id_ else {}
    copies = write_class(under_other_ids(TWELVE[:size]) | settings, "copies")
    assert verdicts_of(copies) == {}
    assert ("under other ids" in kato("verdicts", copies).stderr) == (size > 6)
    assert verdicts_of(judged(copies, ("u02", "u03"))) == {("u02", "u03"): "confirmed"}
    assert kato("merge", "--from", h1, "--to", copies).exit_code == 0
    assert verdicts_of(copies)["u01", "u02"] == "confirmed"
    forget(kato, copies)
    assert verdicts_of(h1) == BOTH


def test_a_class_does_not_join_one_that_holds_renamed_copies_of_it(write_class):
    judged(write_class(under_other_ids(), "copies"), ("u01", "u02"), id="other-course")
    assert verdicts_of(write_class(twelve(), "h1")) == {}


def test_renamed_copies_of_a_few_are_another_class_in_the_same_place_too(h1, write_class):
    moved = h1.rename(h1.with_name("moved"))
    assert verdicts_of(write_class(under_other_ids(GROUP), "h1")) == {}
    assert verdicts_of(moved) == BOTH


def test_a_class_that_was_renamed_in_its_place_can_then_move(h1, write_class):
    shutil.rmtree(h1)
    moved = judged(write_class(under_other_ids(), "h1"), ("u03", "u04")).rename(h1.with_name("moved"))
    assert list(verdicts_of(moved)) == [("u01", "u02"), ("u03", "u04"), ("u07", "u08")]


def test_a_group_lists_the_verdicts_of_other_students_only_if_no_other_folder_does(h1, write_class):
    judged(h1, ("s03", "s04"))
    group = judged(write_class(among(twelve(), GROUP), "groupA"), FIRST)
    judged(write_class(among(twelve(), TWELVE[3:]), "groupB"), SECOND)
    assert list(verdicts_of(group)) == [FIRST]
    shutil.rmtree(h1)
    assert list(verdicts_of(group)) == [FIRST, ("s03", "s04")]


def test_an_id_for_a_group_gets_only_what_is_about_its_own_students(h1, write_class):
    for pair in (FIRST, SECOND):
        opened(h1).give(pair, "kim")
    group = write_class(among(twelve(), GROUP) | {"kato.toml": 'id = "group"'}, "groupA")
    assert list(verdicts_of(group)) == [FIRST] and verdicts_of(h1) == BOTH
    shutil.rmtree(h1)
    assert list(verdicts_of(group)) == [FIRST]
    assert [tuple(each.members) for each in opened(group).arranged] == [FIRST]


@pytest.mark.parametrize("place", ["h1", "next year"])
def test_an_id_that_was_copied_to_other_students_is_pointed_out(kato, write_class, place):
    settings = {"kato.toml": 'id = "hw"'}
    h1 = judged(write_class(twelve() | settings, "h1"), FIRST)
    if place == "h1":
        shutil.rmtree(h1)
    other = write_class({f"{name}.dl": program(name) for name in ("ada", "ben", "cleo")} | settings, place)
    named = "an earlier class h1" if place == "h1" else h1
    assert f"The id hw is also that of {named}, which has other students" in kato("verdicts", other).stderr
    assert not opened(judged(other)).lookalike_notice()


def test_forget_names_the_folder_that_was_given_and_each_other_that_loses(kato, h1, write_class):
    copy = judged(write_class(twelve(), "copy"), FIRST)
    judged(write_class(twelve(), "later"), FIRST)
    prompt = forget(kato, h1)
    assert "The class h1," in prompt
    assert f"{copy} and {copy.with_name('later')} hold the same class, and lose these too" in prompt


def test_forget_says_why_a_part_stays_and_how_to_delete_it(kato, write_class, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hw3 = judged(judged(write_class(twelve() | {"kato.toml": 'id = "hw3"'}, "hw3"), FIRST), SECOND)
    for student in TWELVE[6:]:
        shutil.rmtree(hw3 / student)
    result = kato("forget", "hw3", "--yes")
    assert f"Staying: 1 decision on students whom {hw3} does not have." in result.stderr
    assert "except what is listed as staying" in result.stdout
    assert kato(*suggested(result.stderr, "forget"), "--yes").exit_code == 0
    assert verdicts_of(hw3) == {}


def test_nothing_is_said_to_stay_that_goes_with_another_assignment(kato, write_class):
    course = write_class({"kato.toml": "[assignments.h1]\n[assignments.h2]"}, "course")
    judged(write_class(twelve(), "course/h1"), FIRST).rename(course / "h2")
    judged(write_class(twelve("colour"), "course/h1"), SECOND)
    assert (
        "Staying: 1 decision on another class" in kato("forget", course, "--assignment=h1", input="n").stderr
    )
    assert "Staying" not in forget(kato, course)
    assert verdicts_of(course / "h2") == {}


def test_carrying_over_names_the_folder_that_was_given(kato, h1, write_class, tmp_path):
    judged(write_class(twelve(), "moved"), FIRST)
    result = kato("merge", "--from", h1, "--to", h1, "--store", tmp_path / "team.db")
    assert f"3 decisions carried over from {h1} in your private store to {h1}," in result.stdout
    assert f"from {h1} to {h1}, 3 there already" in kato("merge", "--from", h1, "--to", h1).stdout
