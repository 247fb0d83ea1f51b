"""A roster and a naming pattern, from the flags to the ranking, saved results and saved runs."""

import json
import zipfile

import pytest

from kato_engine.intake.notices import OnRoster, without

ROSTER = (
    "name,number,email,group,team\n"
    "Ada Ostwald,1000001,ao@example.org,Mondays,Crimson\n"
    "Bo Bergmann,1000002,bb@example.org,Mondays,Crimson\n"
    "Cy Dahlgren,1000003,cd@example.org,Fridays,\n"
    "Di Ekstrand,1000004,de@example.org,Fridays,\n"
)
SECRETS = ("Ostwald", "Bergmann", "Ekstrand", "100000", "example.org", "Mondays", "Crimson", "2025-09")


@pytest.fixture
def course(write_class, sample_corpus):
    """The flags for a Brightspace class in which Ada and Bo have one program, and Cy had hers last year."""
    program = {n: (sample_corpus / f"s{n:02}.dl").read_text() for n in (1, 2, 3)}
    work = {"Ada Ostwald": 1, "Bo Bergmann": 1, "Cy Dahlgren": 2, "Zed Guest": 3}
    files = {
        f"hw/{i}-7 - {who} - Sep 1, 2025 631 PM/p.dl": program[n] for i, (who, n) in enumerate(work.items())
    }
    folder = write_class({**files, "2024/1000003.dl": program[2], "list.csv": ROSTER}, "course")
    return folder / "hw", "--roster", folder / "list.csv", "--archive", folder / "2024"


def caveats(result):
    pairs = json.loads(result.stdout)["pairs"]
    return {(pair["a"], pair["b"]): pair["caveat"] or "flagged" for pair in pairs if pair["t1_ab"] == 1}


def test_check_says_whose_each_submission_is_and_who_is_missing(kato, course):
    report = json.loads(kato("check", *course, "--format", "json").stdout)
    ada = report["submissions"][1]
    assert (ada["number"], ada["group"], ada["team_mates"]) == ("1000001", "Mondays", ["Bo Bergmann"])
    assert (ada["platform"], ada["account"], ada["handed_in"]) == ("Brightspace", "0", "2025-09-01 18:31")
    assert [person["name"] for person in report["not_handed_in"]] == ["Di Ekstrand"]
    assert [entry["id"] for entry in report["not_on_roster"]] == ["Zed Guest"]
    assert "Did not hand in\n  Di Ekstrand  1000004" in kato("check", *course).stdout


def test_team_mates_and_repeaters_are_not_flagged(kato, course):
    assert caveats(kato("scan", *course, "--format", "json")) == {
        ("Ada Ostwald", "Bo Bergmann"): "team mates",
        ("2024/1000003", "Cy Dahlgren"): "same student",
    }


def test_a_changed_roster_changes_saved_results_and_saved_runs(kato, course, tmp_path):
    pair, saved, roster = ("Ada Ostwald", "Bo Bergmann"), tmp_path / "run.kato", course[2]
    kato("export", *course, "--output", saved)
    roster.write_text(ROSTER.replace("Crimson", ""))
    assert caveats(kato("scan", *course, "--format", "json"))[pair] == "flagged"
    assert caveats(kato("scan", saved, "--format", "json"))[pair] == "team mates"
    assert caveats(kato("scan", saved, "--roster", roster, "--format", "json"))[pair] == "flagged"


def test_a_saved_run_keeps_the_owners(kato, course, tmp_path):
    kato("export", *course, "--output", tmp_path / "run.kato")
    before, after = (
        json.loads(kato("check", *source, "--format", "json").stdout)
        for source in (course, [tmp_path / "run.kato"])
    )
    assert after["submissions"] == before["submissions"]


def test_anonymous_mode_hides_the_roster(kato, course, tmp_path):
    results = [kato("check", *course, "--anonymous", "--format", form) for form in ("table", "json")]
    shown = "".join(result.stdout + result.stderr for result in results)
    for name in ("run.kato", "run.html"):
        kato("export", *course, "--anonymous", "--output", tmp_path / name)
    shown += zipfile.ZipFile(tmp_path / "run.kato").read("manifest.json").decode()
    shown += (tmp_path / "run.html").read_text()
    assert [secret for secret in SECRETS if secret in shown.replace(".100000", "")] == []
    again = kato("scan", tmp_path / "run.kato", "--dialect", "dlv", "--format", "json")
    assert "team mates" in caveats(again).values()


def test_scan_suggests_a_pattern_and_the_settings_can_hold_it(kato, write_class):
    folder = write_class(dict.fromkeys(["ada.1.lp", "ada.2.lp", "bo.1.lp"], "a :- b.\n"))
    assert "--naming '{student}.{version}.lp'" in kato("scan", folder).stderr
    (folder / "kato.toml").write_text('naming = "{student}.{version}.lp"\n')
    assert list(caveats(kato("scan", folder, "--format", "json"))) == [("ada", "bo")]


@pytest.mark.parametrize(
    ("column", "one", "other"),
    [("number", "0012345", "12345"), ("id", "007", "7"), ("email", "AO@example.org", "ao@example.org")],
)
def test_two_spellings_of_a_number_or_address_are_one_student(kato, write_class, column, one, other):
    files = {f"{name}/Ada Ost.lp": "a :- b.\n" for name in ("hw1", "hw2")} | {
        "1.csv": f"name,{column}\nAda Ost,{one}\n",
        "2.csv": f"name,{column}\nAda Ost,{other}\n",
        "both.csv": f"name,{column}\nAda Ost,{other}\nAda Ost,{one}\n",
        "kato.toml": "[assignments.hw1]\nroster = '1.csv'\n[assignments.hw2]\nroster = '2.csv'\n",
    }
    folder = write_class(files)
    [student] = json.loads(kato("overview", folder, "--format", "json").stdout)["students"]
    assert all(student["assignments"].values())
    report = json.loads(
        kato("check", folder / "hw1", "--roster", folder / "both.csv", "--format=json").stdout
    )
    assert (report["not_on_roster"], report["not_handed_in"]) == ([], [])
    if column == "number":
        assert student["student"] == report["submissions"][0]["number"] == one
        assert kato("export", folder, "--about", other, "--output", folder / "ada.html").exit_code == 0


def test_an_absent_student_keeps_the_id_as_the_roster_writes_it(kato, write_class):
    folder = write_class({"hw/ada.lp": "a :- b.\n", "list.csv": "id,name\nada,Ada Ost\n007,Bo Berg\n"})
    result = kato("overview", folder / "hw", "--roster", folder / "list.csv", "--format", "json")
    assert {row["student"] for row in json.loads(result.stdout)["students"]} == {"ada", "007"}


@pytest.mark.parametrize("command", ["check", "scan"])
def test_another_roster_replaces_the_notices_of_a_saved_run(kato, course, tmp_path, command):
    saved, other = tmp_path / "run.kato", tmp_path / "other.csv"
    kato("export", *course, "--output", saved)
    other.write_text(ROSTER + "Zed Guest,1000005,zg@example.org,Fridays,\n")
    assert "nobody in list.csv" in kato(command, saved).stderr
    notices = kato(command, saved, "--roster", other).stderr
    assert "1 student of other.csv did not hand in." in notices
    assert "list.csv" not in notices


def test_the_roster_notices_that_released_runs_hold_are_known():
    released = [
        "2 students of a. b.csv did not hand in. `kato check` with the roster lists who.",
        "Kato found nobody in a.csv for 1 submission: guest.",
        "Kato does not guess between namesakes, so it has no row of a.csv for Ada Ost. "
        "Give the roster a column id with the ids that `kato check` lists.",
        "A team in the roster has 12 members, and team mates are never flagged with each other. "
        "If it is a tutorial group, call that column group.",
    ]
    other = "The archive 2024 holds no submissions."
    assert without(OnRoster, [*released, other]) == (other,)


def test_check_does_not_send_its_reader_to_check(kato, course, tmp_path):
    (course[0] / "kato.toml").write_text('staff = ["nobody"]')
    course[2].write_text(ROSTER + "Cy Dahlgren,1000009,other@example.org,Fridays,\n")
    assert kato("export", *course, "--output", tmp_path / "run.kato").stderr.count("`kato check`") == 3
    notices = kato("check", *course).stderr
    assert all(words in notices for words in ("did not hand in.", "namesakes", "names nobody"))
    assert "kato check" not in notices
    # A saved run does not hold who is absent, so there the advice is of use.
    assert "`kato check` with the roster lists who." in kato("check", tmp_path / "run.kato").stderr
