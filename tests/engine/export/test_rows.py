"""CSV and JSON."""

import csv
import io
import json
import re
from dataclasses import replace

import pytest

from kato_engine.export import rows
from kato_engine.export.json_file import save_json, write_json
from kato_engine.export.rows import PairRows
from kato_engine.export.spreadsheet import save_csv, write_csv, write_records
from kato_engine.model.ranking import Caveat
from kato_engine.names.pseudonyms import Mask
from tests.engine.store.classes import STUDENTS, assignment, judged, made_up_ranking, run_on


@pytest.fixture
def run(write_class):
    return run_on(judged(write_class(assignment()), note="asked Ben, ünsure"), tested=4)


def pairs_of(run, **choices):
    return PairRows(run.summary, run.ranking, run.verdicts(), **choices)


def written(write, pairs):
    stream = io.StringIO()
    write(stream, pairs)
    return stream.getvalue()


def test_csv_has_the_promised_fields_and_leaves_untested_scores_empty(run):
    run.ranking.caveat[1] = Caveat.TEAM
    text = written(write_csv, pairs_of(run))
    assert text.startswith(
        "rank,a,b,evidence,flagged,t1_ab,t1_ba,t1_confidence,t4_ab,t4_ba,t4_confidence,lcs_program_ab,"
        "lcs_program_ba,lcs_comments_ab,lcs_comments_ba,fingerprint,verdict,caveat,archive\n1,ada,ben,0.900000,true,"
    )
    found = list(csv.DictReader(io.StringIO(text)))
    assert [row["verdict"] for row in found] == ["confirmed"] + ["open"] * 5
    assert (found[1]["flagged"], found[1]["caveat"]) == ("false", "team mates")
    assert [row["t4_ba"] for row in found] == [f"{x:.6f}" for x in run.ranking.scores["t4_ba"]] + ["", ""]


def test_json_agrees_with_the_rows_across_blocks(run, monkeypatch):
    monkeypatch.setattr(rows, "_BLOCK_ROWS", 4)
    text = written(write_json, pairs_of(run))
    document = json.loads(text)
    assert document["format_version"] == 1
    assert document["pairs"] == [pytest.approx(row, abs=1e-6) for row in pairs_of(run)]
    assert document["pairs"][5]["t1_ab"] is None
    assert '"evidence": 0.900000, "flagged": true' in text
    assert re.search("4 pairs.*out of 6.*--exhaustive", document["notices"][0])


def test_a_class_without_pairs_gives_valid_files(write_class):
    pairs = pairs_of(run_on(write_class({"ada.dl": "a."})), anonymous=True)
    assert json.loads(written(write_json, pairs))["pairs"] == []
    assert written(write_csv, pairs).count("\n") == 1


def test_chosen_rows_keep_their_rank_and_say_nothing_of_others(run):
    run.summary = replace(run.summary, notices=("ada handed in twice.",))
    assert [row["rank"] for row in pairs_of(run, top=2)] == [1, 2]
    assert [row["rank"] for row in pairs_of(run, rows=[5, 2])] == [6, 3]
    assert not re.search(
        "ada|ben", written(write_json, pairs_of(run, rows=[5], detailed=True)), re.IGNORECASE
    )


def test_archive_pairs_are_labelled(write_class):
    old = write_class({"zoe.dl": "a :- b."}, "2023")
    run = run_on(write_class(assignment(students=STUDENTS[:2])), archives=(old,))
    assert [(row["a"], row["archive"]) for row in pairs_of(run)] == [("2023/zoe", "2023")] * 2 + [("ada", "")]


def test_saved_files_add_names_and_notes_and_csv_suits_excel(run, tmp_path):
    save_csv(tmp_path / "out.csv", pairs_of(run, detailed=True))
    data = (tmp_path / "out.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfrank,") and data.count(b"\r\n") == 7
    first = next(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    assert (first["a_name"], first["stale"], first["note"]) == ("ada", "false", "asked Ben, ünsure")
    save_json(tmp_path / "out.json", pairs_of(run, detailed=True))
    assert json.loads((tmp_path / "out.json").read_text())["verdicts"][0]["note"] == "asked Ben, ünsure"


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1", "'-1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        (" =1", "' =1"),
        ("\r=1", "<U+000D>=1"),
        ("x;=1", "x;'=1"),
        ("x\n=1", "x\n'=1"),
        ('a "b", c - d', 'a "b", c - d'),
        ("\x1b[2J\udcff", "<U+001B>[2J<U+DCFF>"),
    ],
)
def test_a_cell_is_never_a_formula_or_an_escape_code(text, cell):
    stream = io.StringIO()
    write_records(stream, ["note"], [[text]])
    assert list(csv.reader(io.StringIO(stream.getvalue()))) == [["note"], [cell]]


def test_anonymous_rows_turn_scores_with_the_pair_and_hide_the_order_of_ids(write_class):
    run = run_on(judged(write_class(assignment(students=(*STUDENTS, "eve", "finn"))), note="ask Ben"))
    run.ranking = made_up_ranking(6)
    run.ranking.evidence[:] = 0.5
    mask = Mask(run.summary, True)
    plain = {(row["a"], row["b"]): row for row in pairs_of(run)}
    shown = list(pairs_of(run, anonymous=True, detailed=True))
    assert [(row["a"], row["b"]) for row in shown] == sorted(
        tuple(sorted(map(mask.id, pair))) for pair in plain
    )
    assert [row["rank"] for row in shown] == list(range(1, 16))
    turned = 0
    for row in shown:
        a, b = mask.real_id(row["a"]), mask.real_id(row["b"])
        real = plain[min(a, b), max(a, b)]
        turned += a > b
        assert row["t4_ab"] == real["t4_ab" if a < b else "t4_ba"]
        assert (row["t4_confidence"], row["verdict"]) == (real["t4_confidence"], real["verdict"])
    assert turned
    assert not re.search(r"\b(ada|ben|finn)\b", repr(shown), re.IGNORECASE)
