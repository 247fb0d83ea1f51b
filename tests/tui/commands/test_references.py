import json
import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

import kato_engine
from kato_tui.cli import kato as cli
from tests.engine.evidence.programs import disguised, solution

MODEL = f"% every clash has to be ruled out first\n{solution(900)}"
COPIES = ["c0", "c1", "c2", "c3"]
QUICK = ("--technique", "t4", "--tests", "none")


@pytest.fixture(autouse=True)
def course(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hw").mkdir()
    (tmp_path / "model.lp").write_text(MODEL)
    for seed in range(8):
        (tmp_path / f"hw/h{seed}.lp").write_text(solution(seed))
    for seed, id_ in enumerate(COPIES):
        (tmp_path / f"hw/{id_}.lp").write_text(disguised(solution(900), seed) if seed else MODEL)
    (tmp_path / "hw/kato.toml").write_text('reference = "../model.lp"\n')


def kato(*arguments, status=0):
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def as_json(*arguments):
    return json.loads(kato(*arguments, "--format", "json").stdout)


def holders(source="hw", *flags):
    found = as_json("scan", source, *QUICK, *flags)["references"]
    return {each["id"]: sorted(student["id"] for student in each["students"]) for each in found}


def test_scan_lists_everyone_who_holds_the_reference_once_whatever_the_top():
    result = kato("scan", "hw", "--top", "1", *QUICK)
    listed, pairs, total = result.stdout.split("\n\n")
    assert listed.startswith("Flagged with reference/model: 4 of 12 submissions.")
    assert sorted(line.split()[:2] for line in listed.splitlines()[2:]) == [[id_, "1.00"] for id_ in COPIES]
    assert len(pairs.splitlines()) == 2
    assert "flagged" not in pairs + result.stderr
    assert total == "12 submissions, 78 pairs, 4 flagged.\n"


def test_the_share_is_that_of_the_reference_and_not_that_of_the_student(tmp_path):
    for id_ in ("a", "z"):  # on either side of the reference's id
        (tmp_path / f"hw/{id_}.lp").write_text(MODEL + solution(ord(id_), 20))
    shares = {
        each["id"]: each["share"] for each in as_json("scan", "hw", *QUICK)["references"][0]["students"]
    }
    assert shares["a"] == shares["z"] == 1


def test_a_reference_is_no_earlier_year_and_no_holder_of_a_rule():
    assert {pair["archive"] for pair in as_json("scan", "hw", "--all", *QUICK)["pairs"]} == {""}
    assert "in 4 of 12" in kato("scan", "hw", "--all", *QUICK).stdout
    report = as_json("explain", "hw", "c0", "reference/model", *QUICK)
    assert min((match["holders"] for match in report["matches"]), key=len) == COPIES
    assert report["ring"] == []


def test_the_reasons_speak_of_the_reference():
    assert (
        "apart from 3 flagged with the reference"
        in kato("explain", "hw", "c1", "reference/model", *QUICK).stdout
    )
    reasons = as_json("explain", "hw", "c0", "c1", *QUICK)["reasons"]
    assert reasons == ["Both are flagged with the same reference, and share little beyond it."]


def test_a_threshold_does_not_flag_the_pairs_that_a_reference_accounts_for():
    pairs = as_json("scan", "hw", "--all", "--threshold", "1", *QUICK)["pairs"]
    assert {(pair["a"], pair["b"]) for pair in pairs if pair["flagged"]} == {
        (id_, "reference/model") for id_ in COPIES
    }


def test_a_notebook_a_folder_and_namesakes_get_ids(tmp_path):
    notebook = {"nbformat": 4, "cells": [{"cell_type": "code", "source": f"%%clingo\n{MODEL}"}]}
    (tmp_path / "chat.ipynb").write_text(json.dumps(notebook))
    for folder in ("web.site", "one", "two"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "answer.lp").write_text(solution(500))
    paths = ("chat.ipynb", "web.site", "one/answer.lp", "two/answer.lp", "./chat.ipynb")
    assert holders("hw", *(word for path in paths for word in ("--reference", path))) == {
        "reference/chat": COPIES,
        "reference/one/answer": [],
        "reference/two/answer": [],
        "reference/web.site": [],
    }


def test_a_reference_inside_the_download_is_no_student_and_globs_do_not_drop_it(tmp_path):
    (tmp_path / "hw/model.lp").write_text(MODEL)
    assert holders("hw", "--reference", "hw/model.lp", "--include", "?[0-9].lp") == {
        "reference/model": COPIES
    }
    assert "12 submissions, 1 reference" in kato("check", "hw", "--reference", "hw/model.lp").stdout


def test_a_reference_for_another_exercise_is_left_out(tmp_path):
    with (tmp_path / "hw/kato.toml").open("a") as file:
        file.write('[exercises]\none = ["?[0-9].lp"]\ntwo = ["model.lp"]\n')
    assert "references" not in as_json("scan", "hw", "--exercise", "one", *QUICK)


@pytest.mark.parametrize("content", [b"", b"Think about the clashes first\n", b"\x89PNG\r\n\x1a\n\0\0"])
def test_a_reference_without_a_program_is_an_error(tmp_path, content):
    (tmp_path / "answer.txt").write_bytes(content)
    assert "answer" in kato("scan", "hw", "--reference", "answer.txt", status=1).stderr


def test_a_reference_that_is_starter_code_too_gets_a_notice():
    assert (
        "All of reference/model is starter code"
        in kato("scan", "hw", "--template", "model.lp", *QUICK).stderr
    )


def test_a_roster_does_not_look_for_the_reference(tmp_path):
    ids = [*COPIES, *(f"h{seed}" for seed in range(8)), "model"]
    (tmp_path / "roster.csv").write_text("\n".join(["id", *ids]))
    found = as_json("check", "hw", "--roster", "roster.csv")
    assert (found["not_on_roster"], [each["id"] for each in found["not_handed_in"]]) == ([], ["model"])


@pytest.mark.parametrize("flags", [(), ("--anonymous",)])
def test_a_saved_run_keeps_the_reference_and_its_id(tmp_path, flags):
    before = holders("hw", *flags)
    kato("export", "hw", "--output", "run.kato", *QUICK, *flags)
    (tmp_path / "model.lp").unlink()
    assert holders("run.kato") == holders("run.kato", "--dialect", "dlv") == before
    assert list(before) == ["reference/model"]
    assert "12 submissions" in kato("scan", "run.kato").stdout


def test_a_reference_can_be_added_to_a_saved_run(tmp_path):
    (tmp_path / "hw/kato.toml").unlink()
    kato("export", "hw", "--output", "run.kato", *QUICK)
    assert holders("run.kato", "--reference", "model.lp") == {"reference/model": COPIES}


def test_verdicts_hold_with_and_without_the_reference(tmp_path):
    (tmp_path / "hw/kato.toml").unlink()
    kato("verdict", "hw", "h0", "h1", "cleared")
    kato("verdict", "hw", "c0", "reference/model", "confirmed", "--reference", "model.lp")
    for flags in ((), ("--reference", "model.lp")):
        pairs = as_json("scan", "hw", "--all", *QUICK, *flags)["pairs"]
        judged = {(pair["a"], pair["verdict"]) for pair in pairs if pair["verdict"] != "open"}
        assert judged == {("h0", "cleared"), *([("c0", "confirmed")] if flags else [])}


def test_confirmed_holders_are_separate_cases_and_the_reference_gets_no_letter(tmp_path):
    for id_ in ("c0", "c1"):
        kato("verdict", "hw", id_, "reference/model", "confirmed")
    kato("export", "hw", "--confirmed", "--document-format", "html", "--output", "cases", *QUICK)
    assert sorted(path.stem for path in (tmp_path / "cases").iterdir()) == [
        "case-c0-reference_model",
        "case-c1-reference_model",
        "for-c0",
        "for-c1",
    ]
    letter = (tmp_path / "cases/for-c1.html").read_text()
    assert "c1 and reference/model" in letter
    assert "Other submission" not in letter


def test_the_class_page_lists_the_holders_and_no_cluster(tmp_path):
    kato("export", "hw", "--output", "class.html", *QUICK)
    page = (tmp_path / "class.html").read_text()
    assert "4 of the 12 submissions are flagged with it" in page
    assert "<h2>Clusters" not in page
    assert "<h2>Flagged pairs" not in page


def test_sql_and_the_library_have_the_reference(tmp_path):
    kato("export", "hw", "--database", "sqlite:///run.db", *QUICK)
    with closing(sqlite3.connect(tmp_path / "run.db")) as database:
        others = database.execute("select id, archive from kato_submissions where archive != ''").fetchall()
    assert others == [("reference/model", "(reference)")]
    loaded = kato_engine.load_class("hw", references=["model.lp"], techniques=["t1"])
    assert [each.id for each in loaded.submissions if each.is_reference] == ["reference/model"]
    assert sorted(pair.a for pair in loaded.pairs() if pair.flagged) == COPIES
