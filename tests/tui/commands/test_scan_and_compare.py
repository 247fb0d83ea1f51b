import csv
import io
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import pytest

KATO = [sys.executable, "-m", "kato_tui"]
SCAN_FIELDS = (
    "rank,a,b,evidence,flagged,t1_ab,t1_ba,t1_confidence,pv_ab,pv_ba,pv_confidence,"
    "lcs_program_ab,lcs_program_ba,lcs_comments_ab,lcs_comments_ba,fingerprint,verdict"
)


def rows_of(result):
    return list(csv.DictReader(io.StringIO(result.stdout)))


def test_scan_prints_the_promised_fields_best_first(kato, sample_corpus):
    result = kato("scan", sample_corpus, "--technique", "t1,pv", "--format", "csv")
    rows = rows_of(result)
    assert result.stdout.startswith(SCAN_FIELDS)
    assert [row["rank"] for row in rows] == [str(rank) for rank in range(1, 26)]
    assert all(row["a"] < row["b"] for row in rows)
    assert [row["evidence"] for row in rows] == sorted((row["evidence"] for row in rows), reverse=True)
    assert "1 statement not parsed" in result.stderr


def test_the_table_says_when_flagged_pairs_are_cut_off(kato, sample_corpus):
    result = kato("scan", sample_corpus, "--top", 2)
    assert result.stdout.count(" flagged\n") == 2
    assert "7 more flagged pairs not shown" in result.stderr


def test_threshold_flags_by_the_last_technique(kato, sample_corpus):
    rows = rows_of(
        kato("scan", sample_corpus, "--all", "--format", "csv", "--technique", "t4,t2", "--threshold", 1)
    )
    assert {row["flagged"] for row in rows} == {"true", "false"}
    for row in rows:
        assert (row["flagged"] == "true") == ("1.000000" in (row["t2_ab"], row["t2_ba"]))


def test_a_test_that_is_switched_off_is_null(kato, sample_corpus):
    pair = json.loads(kato("scan", sample_corpus, "--tests", "fingerprint", "--format", "json").stdout)[
        "pairs"
    ][0]
    assert pair["lcs_program_ab"] is None
    assert pair["fingerprint"] > 0


@pytest.mark.parametrize(
    "files", [{"a.lp": "p."}, {"a.lp": "", "b.lp": ""}, {"a.lp": "p.", "b.lp": "% only"}]
)
@pytest.mark.parametrize("output_format", ["table", "csv", "json"])
def test_a_class_with_next_to_nothing_in_it_scans(kato, write_class, files, output_format):
    result = kato("scan", write_class(files), "--technique", "t1,t4,t5", "--format", output_format)
    assert result.exit_code == 0
    assert "nan" not in result.stdout.lower()


def test_compare_keeps_the_order_of_its_arguments(kato, write_class):
    folder = write_class({"z.lp": "p(X) :- q(X).", "a.lp": "r(Y) :- q(Y). s(1)."})
    compared = json.loads(kato("compare", folder / "z.lp", folder / "a.lp", "--format", "json").stdout)
    assert (compared["a"], compared["b"], compared["t4_ab"], compared["t4_ba"]) == ("z", "a", 1, 0.5)
    assert compared["renaming"] == {"p/1": "r/1"}
    assert compared["matches"][0]["variables"] == [["X", "Y"]]


def test_compare_names_what_it_could_not_read_and_shows_text_as_text(kato, write_class):
    folder = write_class({"a.lp": 'p("\x1b[2J"). q :- ,.', "b.lp": 'p("\x1b[2J").'})
    result = kato("compare", folder / "a.lp", folder / "b.lp")
    assert "a.lp, line 1" in result.stderr
    assert 'p("␛[2J").' in result.stdout
    assert "\x1b" not in result.stdout + result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["scan", "missing"], 1, "missing"),
        (["compare", "missing.lp", "other.lp"], 1, "missing.lp"),
        (["scan", ".", "--technique", "t9"], 2, "'t9' is not a technique"),
        (["scan", ".", "--threshold", "7"], 2, "from 0 to 1"),
        (["forget", "", "--yes"], 2, "is empty"),
        (["scan", ".", "--jobs", "0"], 2, "1 or more"),
        (["scan", ".", "--top", "3", "--all"], 2, "not both"),
    ],
)
def test_bad_input_gets_a_sentence_and_a_status(kato, tmp_path, monkeypatch, arguments, status, words):
    monkeypatch.chdir(tmp_path)
    result = kato(*arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert words in result.stderr


def test_scan_ends_quietly_when_its_reader_has_gone(write_class):
    folder = write_class({f"s{k}.lp": f"p({k}) :- q({k % 7})." for k in range(60)})
    command = [*KATO, "scan", folder, "--all", "--format", "csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_closed_output_is_no_fault(sample_corpus):
    done = subprocess.run(["sh", "-c", '"$@" >&-', "sh", *KATO, "scan", sample_corpus], capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (0, False)


def test_scan_points_to_the_verdicts_of_an_exercise(kato, write_class):
    folder = write_class({"a/x.lp": "p(1).", "b/x.lp": "p(2).", "kato.toml": '[exercises]\none = ["x.lp"]'})
    kato("verdict", folder, "a", "b", "cleared", "--exercise", "one")
    assert "with --exercise one" in kato("scan", folder).stderr


def test_a_full_disk_is_reported(sample_corpus):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*KATO, "scan", sample_corpus], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1
    assert "No space left" in done.stderr
    assert "Traceback" not in done.stderr


def test_progress_shows_on_a_terminal(sample_corpus):
    reader, terminal = pty.openpty()
    subprocess.run([*KATO, "scan", sample_corpus], stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = os.read(reader, 65536).decode(errors="replace")
    os.close(reader)
    os.close(terminal)
    assert "τ4 100%" in shown


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("kato sc", "plain,scan"),
        ("kato scan --tech", "plain,--technique"),
        ("kato --de", "plain,--demo"),
        ("kato hw", "file,hw"),
    ],
)
def test_the_shell_completes(typed, offered):
    words = {"_KATO_COMPLETE": "bash_complete", "COMP_WORDS": typed, "COMP_CWORD": str(typed.count(" "))}
    done = subprocess.run(KATO, env=os.environ | words, capture_output=True, text=True, check=True)
    assert offered in done.stdout.splitlines()
