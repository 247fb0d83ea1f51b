"""Which changes leave a class the same class, and which make it another."""

import shutil
from itertools import permutations

import pytest

from kato_engine import intake
from kato_engine.model.options import Options
from kato_engine.store.same_class import Comparison, KnownClass, Sighting
from kato_engine.store.snapshot import take_snapshot
from tests.engine.store.classes import STUDENTS, assignment, judged, listed, opened, program

FRESH = [("ada", "ben", "confirmed", False)]
STALE = [("ada", "ben", "confirmed", True)]
TWO = STUDENTS[:2]
SIZES = [TWO, STUDENTS[:3], STUDENTS, (*STUDENTS, *(f"s{n}" for n in range(20)))]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"techniques": ("pv",)},
        {"include": ("extra.dl",)},
        {"exclude": ("extra.dl",)},
        {"staff": ("dan",)},
    ],
)
def test_settings_change_neither_the_class_nor_freshness(write_class, settings):
    source = write_class(assignment() | {f"{s}/extra.dl": program(s, "extra") for s in STUDENTS})
    judged(source, include=("main.dl",))
    assert listed(source, **settings) == FRESH


@pytest.mark.parametrize("students", SIZES)
def test_moved_zipped_and_joined_by_late_hand_ins(write_class, tmp_path, students):
    moved = judged(write_class(assignment(students=students))).rename(tmp_path / "moved")
    assert listed(moved) == FRESH
    write_class(assignment(students=[f"late{n}" for n in range(30)]), "moved")
    assert listed(moved) == FRESH
    assert listed(tmp_path / shutil.make_archive(tmp_path / "download", "zip", moved)) == FRESH


def test_a_renamed_file_is_no_change_but_a_new_one_is(write_class):
    source = judged(write_class(assignment()))
    (source / "ada/main.dl").rename(source / "ada/main-1.dl")
    assert listed(source) == FRESH
    (source / "ada/more.dl").write_text("more(X) :- route(X,X).")
    assert listed(source) == STALE


@pytest.mark.parametrize("students", SIZES[1:])
def test_a_download_with_a_rewritten_submission(write_class, students):
    judged(write_class(assignment(students=students)))
    again = write_class(assignment(students=students) | {"ben/main.dl": program("ben", "anew")}, "again")
    assert listed(again) == STALE


EDITS = {
    "comment": lambda text: text + "% checked\n",
    "line ends": lambda text: text.replace("\n", "\r\n"),
    "new rule": lambda text: text + "done :- not undone.\n",
    "changed rule": lambda text: text.replace("> 0", ">= 0"),
}


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("copies", [False, True])
@pytest.mark.parametrize("students", SIZES)
def test_every_submission_edited_in_place(write_class, students, copies, edit):
    files = {f"{s}.dl": program("ada" if copies else s) for s in students}
    source = judged(write_class(files))
    write_class({path: EDITS[edit](text) for path, text in files.items()})
    assert listed(source) == STALE


def test_near_copies_whose_only_different_rule_is_edited(write_class):
    source = judged(write_class({f"{s}.dl": program("both") + program(s, rules=1) for s in TWO}))
    write_class({f"{s}.dl": program("both") + program(s, "other", rules=1) for s in TWO})
    assert listed(source) == STALE


def test_programs_of_facts_edited_in_place(write_class):
    source = judged(write_class({"ada.dl": "a. b.", "ben.dl": "c. d."}))
    write_class({"ada.dl": "a. b. e.", "ben.dl": "c. d. f."})
    assert listed(source) == STALE


def test_copies_keep_their_verdict_when_the_only_other_student_starts_anew(write_class):
    files = {"ada.dl": program("both"), "ben.dl": program("both")}
    judged(write_class(files | {"cleo.dl": program("cleo")}))
    assert listed(write_class(files | {"cleo.dl": program("cleo", "anew")}, "again")) == FRESH


def test_a_class_that_changes_bit_by_bit_stays_known(write_class):
    source = judged(write_class(assignment()))
    for student in STUDENTS:
        write_class({f"{student}/main.dl": program(student, "anew")})
        judged(source, ("cleo", "dan"), "cleared")
    assert listed(source)[0] == STALE[0]


INSTANCE = " ".join(f"edge({n},{n + 1})." for n in range(100))
STARTER = program("given", "starter", rules=12)
IN_COMMON = {
    "nothing": lambda s, own: {f"{s}/main.dl": own},
    "starter file": lambda s, own: {f"{s}/main.dl": own, f"{s}/given.dl": STARTER},
    "instances": lambda s, own: (
        {f"{s}/main.dl": own} | {f"{s}/i{n}.dl": f"{INSTANCE} n({n})." for n in range(3)}
    ),
    "own instance": lambda s, own: {f"{s}/main.dl": own, f"{s}/i.dl": INSTANCE.replace("edge", s)},
    "own header": lambda s, own: {f"{s}/main.dl": f"% {s}\n" * 9 + own, f"{s}/README.txt": f"By {s}. Bye."},
    "own script": lambda s, own: {
        f"{s}/main.dl": own,
        f"{s}/run.py": "".join(f"{s}{n} = {{}}.copy()\n" for n in range(20)),
    },
    "starter inline": lambda s, own: {f"{s}/main.dl": program("given", "starter", rules=6) + own},
    "template": lambda s, own: {f"{s}/main.dl": STARTER * 2 + own, "_template/main.dl": STARTER},
}


@pytest.mark.parametrize("place", ["hw", "elsewhere"])
@pytest.mark.parametrize("common", IN_COMMON)
@pytest.mark.parametrize("students", SIZES)
def test_another_assignment_never_shares_verdicts(write_class, students, common, place):
    def files(topic):
        return {
            path: text for s in students for path, text in IN_COMMON[common](s, program(s, topic)).items()
        }

    first = judged(write_class(files("route")))
    second = write_class(files("colour"), place)
    assert listed(second) == []
    judged(second, verdict="cleared")
    write_class(files("route"))
    assert listed(first) == FRESH


@pytest.mark.parametrize("place", ["hw", "elsewhere"])
def test_two_copies_in_two_assignments_with_one_starter_file(write_class, place):
    def files(topic):
        return {f"{s}/main.dl": program("both", topic) for s in TWO} | {f"{s}/given.dl": STARTER for s in TWO}

    judged(write_class(files("route")))
    assert listed(write_class(files("colour"), place)) == []


def test_an_assignment_that_extends_the_last_is_another(write_class):
    judged(write_class(assignment()))
    extended = {f"{s}/main.dl": program(s) + program(s, "cost", rules=2) for s in STUDENTS}
    assert listed(write_class(extended, "next")) == []


def test_one_shared_submission_does_not_join_two_groups(write_class):
    judged(write_class(assignment()))
    assert listed(write_class(assignment(students=("ada", "x", "y", "z")), "other")) == []


def test_each_exercise_has_its_own_verdicts_and_staleness(write_class):
    settings = {"kato.toml": '[exercises]\none = ["main.dl"]\ntwo = ["extra.dl"]\n'}
    source = write_class(assignment() | {f"{s}/extra.dl": program(s, "extra") for s in STUDENTS} | settings)
    judged(source, exercise="one")
    assert listed(source, exercise="two") == listed(source) == []
    assert opened(source).other_exercises() == ["one"]
    judged(source, exercise="two")
    (source / "ada/extra.dl").write_text(program("ada", "extra", 5))
    assert (listed(source, exercise="one"), listed(source, exercise="two")) == (FRESH, STALE)


def test_a_verdict_on_a_submission_that_has_gone_is_listed_and_can_be_withdrawn(write_class):
    source = judged(write_class(assignment()))
    shutil.rmtree(source / "ben")
    assert listed(source) == STALE
    assert listed(judged(source, verdict="open")) == []


def test_an_earlier_year_is_not_part_of_the_class(write_class):
    last_year = write_class(assignment("old", [f"s{n}" for n in range(9)]), "2023")
    source = judged(write_class(assignment()), ("2023/s1", "ada"), archives=(last_year,))
    assert listed(source, archives=(last_year,)) == [("2023/s1", "ada", "confirmed", False)]
    assert listed(source) == [("2023/s1", "ada", "confirmed", True)]
    assert listed(last_year) == []


def test_real_classes_with_the_same_ids_are_told_apart(shared):
    folders = [*sorted((shared / "corpus/classes").iterdir())]
    snapshots = [take_snapshot(intake.gather(Options(source=folder))) for folder in folders]
    assert len(snapshots) > 1

    def compared(then, now, place):
        known, seen = (Sighting("", *each) for each in (("hw", then), (place, now)))
        return Comparison(KnownClass("1", (known,)), KnownClass("", (seen,)))

    for then, now in permutations(snapshots, 2):
        assert not compared(then, now, "hw").resembles
    for snapshot in snapshots:
        assert compared(snapshot.only(sorted(snapshot.submissions)[:3]), snapshot, "elsewhere").is_proven


def test_a_cover_sheet_does_not_join_two_assignments_of_facts(write_class):
    sheets = {f"{s}/name.txt": f"By {s}" for s in TWO}
    source = judged(write_class(sheets | {f"{s}/p.dl": "lamp(1)." for s in TWO}))
    write_class({f"{s}/p.dl": f"door({s})." for s in TWO})
    assert listed(source) == []


@pytest.mark.parametrize("stores", [("team.db", "team.db"), ("first.db", "second.db")])
def test_groups_that_were_judged_apart_meet_in_the_whole_class(kato, write_class, tmp_path, stores):
    first, second = (tmp_path / name for name in stores)
    store, whole = tmp_path / "team.db", write_class(assignment())
    judged(write_class(assignment(students=TWO), "monday"), store=first)
    judged(write_class(assignment(students=STUDENTS[2:]), "friday"), ("cleo", "dan"), "cleared", store=second)
    judged(write_class(assignment("colour"), "next"), ("ada", "dan"), store=second)
    kato("merge", first, second, "--into", store)
    assert listed(whole, store=store) == [*FRESH, ("cleo", "dan", "cleared", False)]
    judged(whole, ("cleo", "dan"), store=store)
    judged(whole, verdict="open", store=store)
    assert listed(whole, store=store) == [("cleo", "dan", "confirmed", False)]
    kato("forget", whole, "--store", store, "--yes")
    assert listed(tmp_path / "monday", store=store) == listed(tmp_path / "friday", store=store) == []
    assert listed(tmp_path / "next", store=store) == [("ada", "dan", "confirmed", False)]


def test_verdicts_on_another_group_arrive_during_a_review(write_class):
    judged(write_class(assignment(students=TWO), "monday"))
    review = opened(write_class(assignment()))
    judged(write_class(assignment(students=STUDENTS[2:]), "friday"), ("cleo", "dan"))
    assert list(review.by_pair()) == [("ada", "ben"), ("cleo", "dan")]


def test_a_verdict_against_an_earlier_year_survives_renaming_the_class(write_class, tmp_path):
    archives = (write_class(assignment("old"), "2024/hw"),)
    source = judged(write_class(assignment(), "2025/hw"), ("2024/hw/ben", "ada"), archives=archives)
    renamed = source.rename(tmp_path / "download")
    assert listed(renamed, archives=archives) == [("2024/hw/ben", "ada", "confirmed", False)]
