"""A saved run together with the flags that say how a class is read."""

import json
import shutil

import pytest

from tests.engine.store.classes import STUDENTS, assignment, program

SETTINGS = """staff = ["dan"]
exclude = ["draft.dl"]
[exercises]
one = ["main.dl"]
two = ["extra.dl"]
"""


@pytest.fixture
def source(write_class, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    extra = {f"{s}/extra.dl": program(s, "extra", 2) for s in STUDENTS}
    return write_class(assignment() | extra | {"ada/draft.dl": "a.", "kato.toml": SETTINGS})


def rules(result):
    assert result.exit_code == 0, result.stderr
    return {s["id"]: s["rules"] for s in json.loads(result.stdout)["submissions"]}


def test_starter_code_and_earlier_years_apply_to_a_saved_class(kato, source, write_class):
    kato("export", source, "--output", "run.kato")
    starter = write_class({"s.dl": program("ada", rules=3)}, "starter")
    old = write_class({"eve.dl": program("ben")}, "2023")
    flags = ("--template", starter, "--archive", old)
    expected = {"ada": 3, "ben": 6, "cleo": 6, "2023/eve": 4}
    checked = kato("check", "run.kato", *flags, "--format", "json")
    assert (rules(checked), checked.stderr) == (expected, "")
    assert kato("scan", "run.kato", *flags, "--format", "csv").stdout == (
        kato("scan", source, *flags, "--format", "csv").stdout
    )
    kato("export", "run.kato", *flags, "--output", "again.kato")
    assert "4 submissions, 6 pairs" in kato("scan", "again.kato").stdout
    assert rules(kato("check", "again.kato", *flags, "--format", "json")) == expected


def test_a_saved_run_can_be_an_earlier_year(kato, source, write_class):
    kato("export", source, "--output", "2023.kato")
    now = write_class({"eve.dl": program("ben")}, "now")
    found = rules(kato("check", now, "--archive", "2023.kato", "--format", "json"))
    assert found == {"eve": 4, "2023/ada": 6, "2023/ben": 6, "2023/cleo": 6}
    assert "is the class itself" in kato("check", "2023.kato", "--archive", "2023.kato").stderr


def test_a_saved_class_brings_the_verdicts_of_every_exercise(kato, source, private_home):
    kato("verdict", source, "ada", "ben", "confirmed", "--exercise", "two")
    assert "--exercise two" in kato("export", source, "--output", "run.csv").stderr
    assert "--exercise two" not in kato("export", source, "--output", "run.kato").stderr
    shutil.rmtree(private_home / "data")
    assert "--exercise two" in kato("verdicts", "run.kato").stderr
    [row] = json.loads(kato("verdicts", "run.kato", "--exercise", "two", "--format", "json").stdout)[
        "verdicts"
    ]
    assert (row["a"], row["b"], row["verdict"], row["stale"]) == ("ada", "ben", "confirmed", False)


def test_an_exercise_that_was_not_saved_is_refused(kato, source):
    kato("export", source, "--output", "one.kato", "--exercise", "one")
    assert kato("scan", "one.kato", "--exercise", "two").exit_code == 1
    refused = kato("scan", "one.kato", "--exercise", "two", "--config", source / "kato.toml")
    assert refused.exit_code == 1
    assert "holds only the exercise one" in refused.stderr


def test_a_case_is_never_scored_as_a_class_of_two(kato, source):
    kato("export", source, "--output", "case.kato", "--pair", "ada", "ben")
    refused = kato("scan", "case.kato", "--dialect", "dlv")
    assert refused.exit_code == 1
    assert "only part of its class" in refused.stderr
    assert (
        kato("scan", "case.kato", "--config", source / "kato.toml").stdout == kato("scan", "case.kato").stdout
    )


def test_a_verdict_on_a_case_raises_no_warning_about_settings(kato, source):
    kato("export", source, "--output", "case.kato", "--pair", "ada", "ben")
    kato("verdict", "case.kato", "ada", "ben", "cleared", "--reviewer", "board")
    listed = kato("verdicts", source)
    assert "board" in listed.stdout
    assert listed.stderr == ""


def test_a_saved_run_under_another_name_is_not_read_as_a_class(kato, source):
    kato("export", source, "--output", "run.kato")
    refused = kato("check", shutil.copy("run.kato", "run.zip"))
    assert refused.exit_code == 1
    assert "is a saved run" in refused.stderr
