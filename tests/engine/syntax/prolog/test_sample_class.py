"""A Prolog class from end to end. The class is synthetic: ivy's program is ada's in disguise."""

import csv
import io
import json
import shutil
from pathlib import Path

import pytest

CLASS = Path(__file__).with_name("sample_class")


@pytest.fixture
def folder(tmp_path):
    return Path(shutil.copytree(CLASS, tmp_path / "ferries"))


def test_the_copy_is_the_only_flagged_pair_and_whole_under_renaming(kato):
    rows = list(csv.DictReader(io.StringIO(kato("scan", CLASS, "--all", "--format", "csv").stdout)))
    assert [(row["a"], row["b"]) for row in rows if row["flagged"] == "true"] == [("ada", "ivy")]
    scores = [float(rows[0][f"t{level}_ab"]) for level in range(1, 5)]
    assert scores == sorted(set(scores))
    assert scores[-1] == 1


def test_check_names_the_dialect_the_broken_clause_and_other_languages(kato, folder):
    (folder / "ike.pl").write_text("#!/usr/bin/perl\nprint 'route';\n")
    (folder / "jo.dl").write_text(".decl route(a: symbol)\nroute(a) :- ferry(a, _, _).\n")
    told = kato("check", folder).stdout
    assert "gus.pl:6  the full stop is missing" in told
    assert "a program in Perl, which Kato cannot read" in told
    assert "a program in Soufflé, which Kato cannot read" in told
    submissions = json.loads(kato("check", folder, "--format", "json").stdout)["submissions"]
    assert [file["dialect"] for each in submissions for file in each["files"]] == ["prolog"] * 9


def test_a_case_file_shows_the_clauses_and_hides_comments_when_anonymous(kato, tmp_path):
    for flags, shows_comments in (((), True), (("--anonymous",), False)):
        case = tmp_path / f"{shows_comments}.html"
        assert (
            kato("export", CLASS, "--pair", "ada", "ivy", "--full", "--output", case, *flags).exit_code == 0
        )
        page = case.read_text()
        assert "merge_runs" in page
        assert ("Exercise 3" in page, "depth first" in page) == (shows_comments, shows_comments)


@pytest.mark.parametrize(
    ("new", "changed"),
    [
        (":- dynamic(z/1), initialization(top).\ntop :- z(Y), /* c */ !, maplist(z, [Y, 1]).\nz(1).", 0),
        (":- dynamic(b/1), initialization(main).\nmain :- b(X), maplist(b, [X, 1]).\nb(1).", 1),
        (":- dynamic(b/1), initialization(main).\nmain :- b(X), maplist(b, [X, 1]), !.\nb(1).", 1),
        (":- dynamic(b/1), initialization(main).\nmain :- b(X), !, include(b, [X, 1], _).\nb(1).", 1),
    ],
)
def test_diff_follows_a_renaming_into_directives_and_sees_the_cut(kato, tmp_path, new, changed):
    (tmp_path / "a.pl").write_text(
        ":- dynamic(b/1), initialization(main).\nmain :- b(X), !, maplist(b, [X, 1]).\nb(1)."
    )
    (tmp_path / "b.pl").write_text(new)
    result = json.loads(kato("diff", tmp_path / "a.pl", tmp_path / "b.pl", "--format", "json").stdout)
    assert [len(result[what]) for what in ("removed", "changed", "added")] == [0, changed, 0]
