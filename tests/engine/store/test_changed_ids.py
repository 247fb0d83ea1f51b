"""A verdict follows its student when Kato changes an id, and never moves to anyone else."""

import json
import shutil

import pytest

from kato_engine.store import history
from tests.engine.store.classes import assignment, judged, listed, opened, program, verdicts_of

OTHERS = ("Bo", "Cy", "Di")


def moodle(name, number, text):
    return {f"{name}_{number}_assignsubmission_file/main.lp": text}


MOODLE = {
    path: text for n, name in enumerate(OTHERS) for path, text in moodle(name, n, program(f"x{n}")).items()
}
LOOSE = {f"{name}.lp": program(f"x{n}") for n, name in enumerate(OTHERS)}


def without_identities():
    """Makes the store's snapshots what version 1 recorded."""
    with history.store_at(None).writing() as transaction:
        for row, text in transaction.rows("SELECT rowid, snapshot FROM sightings"):
            data = json.dumps(json.loads(text) | {"identities": {}})
            transaction.change("UPDATE sightings SET snapshot = ? WHERE rowid = ?", data, row)


@pytest.fixture(params=["today's store", "version 1"])
def age(request):
    return without_identities if request.param == "version 1" else lambda: None


def test_a_namesake_hands_in_late_and_is_removed_again(write_class, age):
    source = judged(write_class(MOODLE | moodle("Li Wei", 300, program("li"))), ("Bo", "Li Wei"))
    age()
    write_class(moodle("Li Wei", 200, program("namesake")))
    assert listed(source) == [("Bo", "Li Wei 300", "confirmed", False)]
    judged(source, ("Bo", "Li Wei 300"), "cleared")
    assert len(opened(source).history("Bo", "Li Wei 300")) == 2
    shutil.rmtree(source / "Li Wei_200_assignsubmission_file")
    assert listed(source) == [("Bo", "Li Wei", "cleared", False)]


@pytest.mark.parametrize("own", ["li", "anew"])
def test_the_platforms_number_tells_namesakes_apart_where_files_cannot(write_class, own):
    source = judged(write_class(MOODLE | moodle("Li Wei", 300, program("li"))), ("Bo", "Li Wei"))
    write_class(moodle("Li Wei", 200, program("li")) | moodle("Li Wei", 300, program(own)))
    assert listed(source) == [("Bo", "Li Wei 300", "confirmed", own == "anew")]


def test_a_namesake_who_takes_the_id_over_does_not_get_the_verdict(write_class):
    source = judged(write_class(MOODLE | moodle("Li Wei", 300, program("li"))), ("Bo", "Li Wei"))
    (source / "Li Wei_300_assignsubmission_file").rename(source / "Li Wei_200_assignsubmission_file")
    assert listed(source) == [("Bo", "Li Wei 300", "confirmed", True)]


def test_namesakes_with_identical_files_are_not_guessed_between(write_class):
    source = judged(write_class(MOODLE | moodle("Li Wei", 300, program("li"))), ("Bo", "Li Wei"))
    without_identities()
    write_class(moodle("Li Wei", 200, program("li")))
    assert listed(source) == [("Bo", "Li Wei", "confirmed", True)]


@pytest.mark.parametrize("second", ["ada", "other"])
def test_a_second_file_appears(write_class, age, second):
    source = judged(write_class(LOOSE | {"ada.lp": program("ada")}), ("Bo", "ada"))
    age()
    write_class({"ada.txt": program(second)})
    assert listed(source) == [("Bo", "ada.lp", "confirmed", False)]


def test_scores_turn_round_with_the_ids(write_class):
    source = write_class(LOOSE | {"ada.lp": program("ada"), "ada-b.lp": program("b")})
    opened(source).record([("ada", "ada-b")], "confirmed", scores=[{"t4_ab": 1, "t4_ba": 0.5}])
    write_class({"ada.txt": program("other")})
    (entry,) = opened(source).entries()
    assert (entry.a, entry.b, entry.scores) == ("ada-b", "ada.lp", {"t4_ab": 0.5, "t4_ba": 1})
    assert list(entry.files_b.counted) == ["ada.lp"]


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_verdict_never_moves_to_a_classmate_with_an_identical_file(write_class, age, when):
    twin = {"zed/main.dl": program("ada")}
    source = judged(write_class(assignment() | (twin if when == "before" else {})))
    age()
    write_class(twin)
    (source / "ada/main.dl").write_text(program("ada", "anew"))
    assert listed(source) == [("ada", "ben", "confirmed", True)]
    shutil.rmtree(source / "ada")
    assert listed(source) == [("ada", "ben", "confirmed", True)]


def test_earlier_work_is_not_taken_for_this_years(write_class, age):
    archives = (write_class(assignment(students=["ada", "x"]), "2023"),)
    source = judged(write_class(assignment()), ("2023/ada", "ben"), archives=archives)
    age()
    assert listed(source) == [("2023/ada", "ben", "confirmed", True)]


def test_a_name_that_is_decoded_anew(write_class, age):
    source = judged(write_class(LOOSE | {"Øukasz.lp": program("l")}), ("Bo", "Øukasz"))
    age()
    (source / "Øukasz.lp").rename(source / "Łukasz.lp")
    assert listed(source) == [("Bo", "Łukasz", "confirmed", False)]


def test_a_whole_class_renamed_in_its_place_is_known_by_each_students_own_files(write_class, age):
    source = judged(judged(write_class(assignment() | {"dan/main.dl": program("cleo")})), ("ada", "cleo"))
    age()
    shutil.rmtree(source)
    renamed = {f"u{n}/main.dl": program(s) for n, s in enumerate(("ada", "ben", "cleo", "cleo"))}
    assert verdicts_of(write_class(renamed)) == {
        ("u0", "u1"): "confirmed",
        ("cleo", "u0"): "confirmed",
    }


def test_versions_become_one_submission_and_the_verdict_on_the_latest_counts(write_class, age):
    files = {f"{name}.1.lp": program(name.lower()) for name in ("Ada", *OTHERS)} | {
        "Ada.2.lp": program("anew")
    }
    source = judged(judged(write_class(files), ("Ada.2", "Bo.1")), ("Ada.1", "Bo.1"), "cleared")
    judged(judged(source, ("Ada.1", "Ada.2"), "cleared"), ("Ada.1", "Cy.1"))
    age()
    assert listed(source, naming="{student}.{version}.lp") == [
        ("Ada", "Bo", "confirmed", False),
        ("Ada", "Cy", "confirmed", True),
        ("Ada.1", "Ada.2", "cleared", True),
        ("Ada.1", "Bo.1", "cleared", True),
    ]


@pytest.mark.parametrize(("texts", "id_"), [(["x"], "new0"), (["other"], "model"), (["x", "x"], "model")])
def test_a_renamed_reference_is_known_by_its_files(write_class, texts, id_):
    model = write_class({"model.dl": program("x")}, "old") / "model.dl"
    source = judged(write_class(assignment()), ("ada", "reference/model"), references=(model,))
    folder = write_class({f"new{n}.dl": program(text) for n, text in enumerate(texts)}, "new")
    assert listed(source, references=tuple(folder.iterdir())) == [
        ("ada", f"reference/{id_}", "confirmed", id_ == "model")
    ]


def test_an_earlier_year_in_a_folder_called_reference_stays_anonymous(kato, write_class):
    archives = (write_class(assignment("old"), "reference"),)
    source = judged(write_class(assignment()), ("ada", "reference/ben"), archives=archives)
    assert "ben" not in kato("verdicts", source, "--anonymous").stdout
