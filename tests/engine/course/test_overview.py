import csv
import io
import json
import shutil

import pytest

from kato_engine import intake
from kato_tui.bundled import bundled
from tests.engine.course.terms import NUMBER, write_term


@pytest.fixture
def term(tmp_path):
    return write_term(tmp_path / "term")


def students(result):
    assert result.exit_code == 0, result.stderr
    return {row["student"]: row for row in json.loads(result.stdout)["students"]}


def overview(kato, source, *flags):
    return students(kato("overview", source, "--format", "json", *flags))


def verdicts(kato, source, *flags):
    listed = json.loads(kato("verdicts", source, "--format", "json", *flags).stdout)["verdicts"]
    return [(row["a"], row["b"], row["verdict"]) for row in listed]


def test_a_roster_joins_one_student_across_differently_named_downloads(kato, term):
    kato("verdict", term, "--assignment", "hw1", "s05", "s17", "confirmed")
    rows = overview(kato, term)
    partner = [NUMBER["s17"]]
    assert rows[NUMBER["s05"]] == {
        "student": NUMBER["s05"],
        "name": "Ada Ost",
        "number": NUMBER["s05"],
        "group": "Tue",
        "assignments": {
            "hw1": {"id": "s05", "flagged_with": partner, "confirmed_with": partner, "references": []},
            "hw2": {"id": "Ada Ost", "flagged_with": partner, "confirmed_with": [], "references": []},
        },
    }
    assert set(list(rows)[:2]) == {NUMBER["s05"], NUMBER["s17"]}
    assert rows[NUMBER["s01"]]["assignments"]["hw2"] is None
    assert rows["guest"]["assignments"]["hw2"]["id"] == "guest"


def test_the_table_lists_repeats_the_absent_and_strangers(kato, term):
    text = kato("overview", term).stdout
    assert "more than once\n  Ada Ost and Bo Berg: flagged in hw1, flagged in hw2\n\n" in text
    assert "Did not hand in\n  hw2: Cem Yurt\n" in text
    assert "  hw2: guest is not on the roster\n" in text


def test_csv_has_one_row_a_student(kato, term):
    rows = {
        r["student"]: r for r in csv.DictReader(io.StringIO(kato("overview", term, "--format=csv").stdout))
    }
    assert rows.keys() == overview(kato, term).keys()
    assert (rows[NUMBER["s05"]]["hw2_id"], rows[NUMBER["s05"]]["hw2_flagged_with"]) == (
        "Ada Ost",
        NUMBER["s17"],
    )


@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_anonymous_mode_hides_everything_from_the_roster(kato, term, output_format):
    with (term / "students.csv").open("a") as roster:
        roster.write("s99,Never There,0099999,Fri\n")
    result = kato("overview", term, "--anonymous", "--format", output_format)
    assert "anon-" in result.stdout
    for secret in (*NUMBER, *NUMBER.values(), "Ada", "Berg", "Cem", "Tue", "guest", "Never", "0099999"):
        assert secret not in result.stdout + result.stderr


def test_without_numbers_a_student_goes_by_the_id(kato, term):
    (term / "students.csv").write_text("name,email\nAda Ost,s05@example.org\n")
    assert overview(kato, term)["s05"]["assignments"]["hw2"]["id"] == "Ada Ost"


def test_one_class_is_a_course_of_one(kato, term):
    assert overview(kato, term / "one")["s05"]["assignments"]["one"]["flagged_with"] == ["s17"]


def test_a_missing_download_stops_nothing_else(kato, term):
    shutil.rmtree(term / "two")
    result = kato("overview", term, "--format", "json")
    assert list(students(result)[NUMBER["s05"]]["assignments"]) == ["hw1"]
    assert f"hw2: {term / 'two'} does not exist" in result.stderr
    shutil.rmtree(term / "one")
    assert kato("overview", term).exit_code == 1


def test_results_are_kept_and_serve_a_scan(kato, term, monkeypatch):
    fresh = kato("scan", term, "--assignment", "hw1", "--no-cache").stdout
    first = overview(kato, term)
    assert kato("scan", term, "--assignment", "hw1").stdout == fresh
    monkeypatch.setattr(intake, "read_class", None)
    assert overview(kato, term) == first


def test_exercises_are_ranked_apart_with_their_own_teams(kato, term):
    for file in list((term / "one").iterdir()):
        if file.is_file():
            (term / "one" / file.stem).mkdir()
            shutil.copy(file, term / "one" / file.stem / "x.dl")
            file.rename(term / "one" / file.stem / "y.dl")
    text = '[assignments.one]\nexercises = {x = "x.dl", y = "y.dl"}\nteams.x = [["s05", "s17"]]\n'
    (term / "kato.toml").write_text(text)
    kato("verdict", term, "--assignment", "one", "s01", "s02", "confirmed")
    pairs = json.loads(kato("overview", term, "--format", "json").stdout)["pairs"]
    exercises = {(p["a"], p["b"]): [found["exercise"] for found in p["findings"]] for p in pairs}
    assert exercises == {("s05", "s17"): ["y"], ("s08", "s11"): ["x", "y"], ("s01", "s02"): [None]}


def test_a_class_keeps_its_verdicts_as_an_assignment_whatever_happens_to_its_files(kato, term):
    kato("verdict", term / "one", "s05", "s17", "confirmed")
    assert overview(kato, term)[NUMBER["s05"]]["assignments"]["hw1"]["confirmed_with"] == [NUMBER["s17"]]
    for file in (term / "one").glob("*.dl"):
        file.write_text(f"{file.stem}.")
    assert verdicts(kato, term.rename(term.with_name("moved")), "--assignment", "hw1") == [
        ("s05", "s17", "confirmed")
    ]


def test_two_courses_share_no_verdicts_and_forget_keeps_to_what_was_named(kato, term, tmp_path):
    other = write_term(tmp_path / "other", id_="lp-2027")
    kato("verdict", term, "--assignment", "hw1", "s05", "s17", "confirmed")
    kato("verdict", term, "--assignment", "hw2", "Ada Ost", "Bo Berg", "confirmed")
    kato("verdict", other, "--assignment", "hw1", "s08", "s11", "cleared")
    assert verdicts(kato, other, "--assignment", "hw1") == [("s08", "s11", "cleared")]

    assert kato("forget", term, "--assignment", "hw1", "--yes").exit_code == 0
    assert verdicts(kato, term, "--assignment", "hw1") == []
    assert len(verdicts(kato, term, "--assignment", "hw2")) == 1
    shutil.rmtree(term / "one")
    assert kato("forget", term, "--yes").exit_code == 0
    assert verdicts(kato, term, "--assignment", "hw2") == []
    assert verdicts(kato, other, "--assignment", "hw1") == [("s08", "s11", "cleared")]


@pytest.mark.parametrize("command", [["scan"], ["check"], ["verdicts"], ["explain", "s05", "s17"]])
def test_a_command_on_a_class_asks_which_assignment(kato, term, command):
    result = kato(command[0], term, *command[1:])
    assert result.exit_code == 1
    assert "is a course. Choose one of hw1, hw2 with --assignment NAME." in result.stderr
    assert kato(command[0], term, *command[1:], "--assignment", "hw1").exit_code == 0


def test_a_class_that_had_an_id_of_its_own_keeps_its_verdicts(kato, term):
    (term / "one/kato.toml").write_text('id = "first-sheet"\n')
    kato("verdict", term / "one", "s05", "s17", "confirmed")
    assert verdicts(kato, term, "--assignment", "hw1") == [("s05", "s17", "confirmed")]
    (term / "one/kato.toml").unlink()
    assert verdicts(kato, term, "--assignment", "hw1") == [("s05", "s17", "confirmed")]


def test_namesakes_get_no_row_of_the_roster(kato, term):
    with (term / "students.csv").open("a") as roster:
        roster.write("s99,Ada Ost,0099999,Fri\n")
    rows = overview(kato, term)
    assert (rows["Ada Ost"]["number"], rows["Ada Ost"]["assignments"]["hw1"]) == (None, None)
    assert rows[NUMBER["s05"]]["assignments"]["hw2"] is None
    assert "more than once" not in kato("overview", term).stdout


def test_an_assignment_takes_the_verdicts_of_another_course_only_on_request(kato, term, tmp_path):
    other = write_term(tmp_path / "other", id_="lp-2027")
    kato("verdict", term, "--assignment", "hw1", "s05", "s17", "confirmed")
    assert kato("merge", "--from", term, "--to", other, "--assignment", "hw1").exit_code == 0
    assert verdicts(kato, other, "--assignment", "hw1") == [("s05", "s17", "confirmed")]


def test_a_folder_called_like_a_new_command_still_opens(kato, term, monkeypatch):
    monkeypatch.chdir(term)
    for name in ("init", "overview"):
        shutil.copytree(term / "one", term / name)
        assert "The reviewer needs a terminal" in kato(name).stderr
    assert "run: kato overview ." in kato(".").stderr


def test_the_sample_course_has_none_of_the_verdicts_on_the_sample_class(kato):
    for pair in (("s15", "s29"), ("s05", "s17")):
        kato("verdict", bundled("sample_corpus"), *pair, "confirmed")
    result = kato("overview", bundled("sample_course"))
    assert not any(text in result.output for text in ("confirmed", "s15", "looks like"))


@pytest.mark.parametrize("flags", [[], ["--anonymous"]])
def test_a_reference_that_is_gone_is_still_a_reference_and_its_verdict_is_stale(kato, term, flags):
    reference = ("--assignment", "hw1", "--reference", term / "two/guest.dl")
    assert kato("verdict", term, "s01", "reference/guest", "confirmed", *reference).exit_code == 0
    text = kato("overview", term, *flags).stdout
    assert "reference confirmed (stale)" in text and "and reference/guest: confirmed in hw1 (stale)" in text
    for command in (["verdicts"], ["forget", "--yes"]):
        assert "reference/guest" in kato(*command, term, "--assignment", "hw1", *flags).output


def test_a_course_that_was_copied_for_other_students_with_its_id_is_pointed_out(kato, term):
    kato("verdict", term, "--assignment", "hw1", "s05", "s17", "confirmed")
    copy = shutil.copytree(term, term.with_name("next"))
    for file in list((copy / "one").glob("*.dl")):
        file.with_stem(f"new{file.stem[1:]}").write_text(f"% This year\n{file.read_text()}")
        file.unlink()
    result = kato("overview", copy)
    assert "give this course an id of its own" in result.stderr and "confirmed" not in result.stdout


@pytest.mark.parametrize(
    "command",
    [
        "overview",
        "export --about s05 --output term.html",
        *(
            f"{words} --assignment hw1"
            for words in ("verdicts", "verdict s05 s17 cleared", "scan", "check", "export --output all.csv")
        ),
    ],
)
def test_a_damaged_store_is_named_once(kato, term, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "junk").write_text("junk")
    name, *rest = command.split()
    result = kato(name, term, *rest, "--store", "junk")
    assert (result.stderr.count("is damaged"), result.exit_code) == (1, name != "check")


@pytest.fixture
def exercises(term):
    """s05 and s17 are flagged in the exercise y alone, and s08 and s11 in both."""
    for file in list((term / "one").glob("*.dl")):
        (term / "one" / file.stem).mkdir()
        shutil.copy(file, term / "one" / file.stem / "x.dl")
        file.rename(term / "one" / file.stem / "y.dl")
    settings = 'exercises = {x = "x.dl", y = "y.dl"}\nteams.x = [["s05", "s17"]]\n'
    (term / "kato.toml").write_text(f"[assignments.one]\n{settings}")
    (term / "class.toml").write_text(settings)
    return term


def test_a_verdict_goes_to_the_one_exercise_in_which_the_pair_is_flagged(kato, exercises):
    for verdict in ("confirmed", "cleared"):
        result = kato("verdict", exercises, "--assignment", "one", "s17", "s05", verdict)
        assert f"Saved: s05 and s17 {verdict} in the exercise y by" in result.stdout
        assert verdicts(kato, exercises, "--assignment=one", "--exercise=y") == [("s05", "s17", verdict)]
    assert verdicts(kato, exercises, "--assignment=one") == []


def test_a_verdict_that_fits_several_exercises_says_that_it_holds_in_none(kato, exercises):
    result = kato("verdict", exercises, "--assignment", "one", "s08", "s11", "confirmed")
    assert "confirmed in the assignment as a whole" in result.stdout
    assert "with --exercise x and with --exercise y" in result.stderr
    assert verdicts(kato, exercises, "--assignment=one") == [("s08", "s11", "confirmed")]


def test_a_verdict_on_the_whole_stays_there(kato, exercises):
    alone = kato(
        "verdict", exercises / "one", "--config", exercises / "class.toml", "s05", "s17", "confirmed"
    )
    assert "as a whole" in alone.stdout and "with --exercise y." in alone.stderr
    kato("verdict", exercises, "--assignment", "one", "s05", "s17", "cleared")
    assert verdicts(kato, exercises, "--assignment=one") == [("s05", "s17", "cleared")]
