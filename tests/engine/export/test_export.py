import csv
import json
import re
import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.engine.export.pages import IDA, MARKUP, OMAR, WEN, Page


def test_a_page_stands_alone_and_its_links_lead_somewhere(export):
    page = export("case.html", "--cluster", IDA, "--full")
    assert len(page.ids) == len(set(page.ids))
    assert len(page.links) > 100
    assert set(page.links) <= {f"#{id_}" for id_ in page.ids}
    assert all(name in page.text for name in (IDA, OMAR, WEN, "all 3 pairs"))


def test_students_text_stays_text(export, judge):
    judge(IDA, WEN, "confirmed", MARKUP, reviewer=MARKUP)
    typed = ("--full", "--title", MARKUP, "--contact", MARKUP, "--statement", MARKUP)
    for page in (export("case.html", "--pair", IDA, WEN, *typed), export("class.html", *typed)):
        assert "script" not in page.tags
        assert MARKUP in page.text
        assert "\u202e" not in page.html


def test_a_case_names_nobody_outside_it(export, judge):
    judge(IDA, WEN, "confirmed", f"Also ask {OMAR}, Quist's friend Hallas, and s04")
    page = export("case.html", "--pair", IDA, WEN, "--full")
    assert not re.search(r"omar|quist|tove|hallas|\bs\d\d\b", page.html, re.IGNORECASE)
    assert "Author: Ida Novak, with thanks to [name]" in page.text
    assert "Also ask [name], [name]'s friend [name], and [name]" in page.text


@pytest.mark.parametrize("case", [(), ("--pair", IDA, OMAR), ("--cluster", WEN)])
def test_the_students_version_has_no_notes_and_no_other_names(export, judge, case):
    judge(IDA, OMAR, "confirmed", "a private remark")
    page = export("letter.html", "--student", IDA, "--full", *case)
    assert not re.search(r"omar|quist|\bwen\b|jablon|tove|tutor1|private remark", page.html, re.IGNORECASE)
    assert all(part in page.text for part in (IDA, "Other submission", "confirmed", "plumbed(P1) :-"))


def test_the_students_version_leaves_out_a_cleared_pair(export, judge):
    judge(IDA, OMAR, "cleared")
    assert "plumbed(P1) :-" not in export("letter.html", "--student", IDA, "--full").text


def test_the_class_page_lists_flagged_and_judged_pairs(export, judge):
    judge("s07", "s10", "cleared", "Only the guess is alike")
    page = export("class.html")
    flagged, judged = page.text.split("Flagged pairs")[1].split("Other judged pairs")
    assert "s17" in flagged
    assert "s07" not in flagged
    assert "Only the guess is alike" in judged
    assert "3 submissions, 3 flagged pairs" in page.text


@pytest.mark.parametrize("suffix", ["html", "csv", "json", "kato"])
@pytest.mark.parametrize("case", [(), ("--cluster", IDA)])
def test_anonymous_holds_in_every_format(export, judge, tmp_path, suffix, case):
    judge(IDA, OMAR, "confirmed", "Novak and Omar agree")
    export(f"out.{suffix}", "--anonymous", *case)
    path = tmp_path / f"out.{suffix}"
    data = path.read_bytes()
    if suffix == "kato":
        with zipfile.ZipFile(path) as archive:
            data = b"".join(archive.read(name) for name in archive.namelist() if not name.endswith(".npy"))
    assert b"anon-" in data
    assert not re.search(rb"novak|jablon|hallas|omar_quist|Omar (wrote|agree)|\bs\d\d\b", data, re.IGNORECASE)
    assert path.stat().st_mode & 0o777 == 0o600


def test_a_pseudonym_names_a_case(export):
    first = json.loads(export("all.json", "--anonymous").read_text())["pairs"][0]
    assert (
        f"{first['a']} and {first['b']}"
        in export("c.html", "--anonymous", "--pair", first["b"], first["a"]).text
    )


def test_tables_hold_the_chosen_pairs(export):
    def rows(*flags):
        return list(csv.DictReader(export("out.csv", *flags).read_text("utf-8-sig").splitlines()))

    everything = rows()
    assert len(everything) == 378
    assert rows("--flagged") == [row for row in everything if row["flagged"] == "true"] != []
    assert [(row["a"], row["b"]) for row in rows("--pair", WEN, IDA)] == [(IDA, WEN)]
    assert len(rows("--cluster", OMAR)) == 3


def test_a_database_gets_the_case(kato, source, tmp_path):
    assert kato("export", source, "--database", f"sqlite:///{tmp_path}/k.db", "--cluster", IDA).exit_code == 0
    with closing(sqlite3.connect(tmp_path / "k.db")) as database:
        assert database.execute("select count(*) from kato_pairs").fetchone() == (3,)


def test_a_saved_run_gives_the_same_page(export, kato, tmp_path):
    saved = export("run.kato")
    assert kato("export", saved, "--output", tmp_path / "again.html", "--pair", IDA, WEN).exit_code == 0
    assert (tmp_path / "again.html").read_text() == export("case.html", "--pair", IDA, WEN).html


def test_a_saved_case_cannot_say_how_rare_a_rule_is(export, kato, tmp_path):
    result = kato("export", export("case.kato", "--pair", IDA, WEN), "--output", tmp_path / "case.html")
    assert (result.exit_code, "only part of its class" in result.stderr) == (1, True)


def test_the_source_is_never_replaced(export, kato):
    saved = export("run.kato")
    before = saved.read_bytes()
    assert kato("export", saved, "--output", saved, "--pair", IDA, WEN).exit_code == 1
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "flags", "status", "words"),
    [
        ("out.doc", (), 2, ".csv, .json, .html, .kato, .pdf"),
        ("out.csv", ("--statement", "Seen"), 2, "Only a document"),
        ("out.html", ("--paper", "a5"), 2, "letter"),
        ("missing/out.csv", (), 1, "folder does not exist"),
        ("out.html", ("--database", "sqlite://"), 2, "either"),
        ("out.html", ("--pair", IDA, "nobody"), 1, "no submission 'nobody'"),
        ("out.html", ("--pair", IDA, IDA), 2, "two different"),
        ("out.html", ("--pair", IDA, WEN, "--flagged"), 2, "only one"),
        ("out.html", ("--cluster", "s25"), 1, "no cluster"),
        ("out.html", ("--student", "s25"), 1, "no pair"),
        ("out.html", ("--student", OMAR, "--pair", IDA, WEN), 2, "not in this case"),
        ("out.csv", ("--student", IDA), 2, ".html"),
    ],
)
def test_a_bad_request_is_explained_and_writes_nothing(kato, source, tmp_path, name, flags, status, words):
    result = kato("export", source, "--output", tmp_path / name, *flags)
    assert (result.exit_code, words in result.stderr) == (status, True), result.stderr
    assert not (tmp_path / name).exists()


@pytest.mark.parametrize("flags", [(), ("--pair", "a", "b"), ("--threshold", "0.5", "--technique", "t1")])
def test_a_tiny_class_with_an_empty_program_has_pages_too(kato, write_class, tmp_path, flags):
    source = write_class({"a.dl": "p(X) :- q(X).", "b.dl": "% nothing yet\n"}, "tiny")
    assert kato("export", source, "--output", tmp_path / "out.html", *flags).exit_code == 0
    assert "1 pair" in Page((tmp_path / "out.html").read_text()).text


def test_an_id_that_is_a_plain_word_does_not_spoil_the_reasons(kato, sample_corpus, write_class, tmp_path):
    names = {"s05": "first", "s17": "second", "s01": "other"}
    source = write_class({f"{names[id_]}.dl": (sample_corpus / f"{id_}.dl").read_text() for id_ in names})
    assert kato("export", source, "--output", tmp_path / "c.html", "--pair", "first", "second").exit_code == 0
    text = Page((tmp_path / "c.html").read_text()).text
    assert "no other submission has" in text
    assert "[name]" not in text
