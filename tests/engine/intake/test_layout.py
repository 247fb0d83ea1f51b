import sqlite3
from contextlib import closing

import pytest

from kato_engine import intake
from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from tests.engine.intake.downloads import ONE_RULE, PDF, TWO_RULES, paths, read, reasons, rules, zipped


def test_ids_drop_the_extension_unless_two_would_clash(write_class):
    files = ["ada.lp", "bo.lp", "bo.dl", "cy/p.lp", "cy.lp", "j.doe/p.lp", "k.roe.lp", "no extension"]
    class_ = read(write_class(dict.fromkeys(files, ONE_RULE)))
    assert list(rules(class_)) == ["ada", "bo.dl", "bo.lp", "cy", "cy.lp", "j.doe", "k.roe", "no extension"]


def test_ids_stay_distinct_when_the_longer_one_is_taken(write_class):
    class_ = read(write_class(dict.fromkeys(["a.lp", "a.dl", "a.lp.txt"], ONE_RULE)))
    assert len(rules(class_)) == 3


def test_a_report_beside_a_program_changes_no_id(write_class):
    class_ = read(write_class({"ada.lp": ONE_RULE, "ada.pdf": PDF, "bo.lp": ONE_RULE, "cy.pdf": PDF}))
    assert rules(class_) == {"ada": 1, "bo": 1, "cy": 0}
    assert set(reasons(class_)) == {"ada.pdf", "cy.pdf"}


@pytest.mark.parametrize("student", ["ada/p.lp", "ada.lp"])
def test_the_graders_own_files_are_not_students(write_class, student):
    own = {
        "README.md": f"Hand in rules like\n{ONE_RULE}",
        "run.kato": zipped({"run.json": "{}", "files/1": ONE_RULE}),
        "pairs.csv": "rank,a,b,evidence\n1,ada,bo,0.5\n",
        "pairs.json": '{"pairs": [{"rule": "a :- b."}]}',
        "case.html": f"<!DOCTYPE html><title>Kato</title><pre>{TWO_RULES}</pre>",
        "other.db-journal": "",
        ".git/config": "[core]",
        ".old/p.lp": ONE_RULE,
        "__MACOSX/ada/._p.lp": b"\x00\x05\x16\x07",
    }
    folder = write_class({**own, student: ONE_RULE, student.replace("ada", "bo"): ONE_RULE, "kato.toml": ""})
    with closing(sqlite3.connect(folder / "verdicts.db")) as store:
        store.execute("create table t (a)")
    class_ = read(folder)
    assert rules(class_) == {"ada": 1, "bo": 1}
    assert set(reasons(class_)) == {*own, ".git", "verdicts.db"} - {".git/config"}


def test_loose_documents_among_folders_are_not_students(write_class):
    files = {
        "ada/p.lp": ONE_RULE,
        "bo/p.lp": ONE_RULE,
        "task.pdf": PDF,
        "notes.txt": "Ask Bo about the deadline.",
    }
    assert rules(read(write_class({**files, "late.lp": TWO_RULES}))) == {"ada": 1, "bo": 1, "late": 2}


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["x/ada/p.lp", "x/bo/p.lp"], {"ada": ["p.lp"], "bo": ["p.lp"]}),
        (["x/y/ada/p.lp", "x/y/bo/p.lp"], {"ada": ["p.lp"], "bo": ["p.lp"]}),
        (["x/ada/p.lp", "x/bo.lp", "x/cy/p.lp"], {"ada": ["p.lp"], "bo": ["bo.lp"], "cy": ["p.lp"]}),
        (["submissions/ada.lp", "submissions/bo.lp"], {"ada": ["ada.lp"], "bo": ["bo.lp"]}),
        (["term2/week7/ada.lp", "term2/week7/bo.lp"], {"ada": ["ada.lp"], "bo": ["bo.lp"]}),
        (["ada/p.lp"], {"ada": ["p.lp"]}),
        (["hw3/ada/p.lp", "hw3/ada/q.lp"], {"ada": ["p.lp", "q.lp"]}),
        (["ada/hw3/p.lp", "ada/hw3/q.lp"], {"ada": ["hw3/p.lp", "hw3/q.lp"]}),
        (["ada/src/p.lp", "ada/instances/i.lp"], {"ada": ["instances/i.lp", "src/p.lp"]}),
        (["ada/hw3/p.lp", "bo/p.lp"], {"ada": ["hw3/p.lp"], "bo": ["p.lp"]}),
    ],
)
def test_wrappers_are_stepped_through_and_students_are_not(write_class, files, expected, packed):
    contents = {**dict.fromkeys(files, ONE_RULE), "__MACOSX/._x": "", ".DS_Store": ""}
    source = write_class({"w.zip": zipped(contents)}) / "w.zip" if packed else write_class(contents, "w")
    assert paths(read(source)) == expected


def test_one_students_files_do_not_become_a_class(write_class):
    class_ = read(write_class({"ada/v1.lp": ONE_RULE, "ada/v2.lp": TWO_RULES}))
    assert rules(class_) == {"ada": 2}
    assert "one submission" in class_.notices[0]


def test_a_class_that_is_read_as_one_submission_is_pointed_out(write_class):
    class_ = read(write_class(dict.fromkeys(["model.lp", "in/ada/p.lp", "in/bo/p.lp"], ONE_RULE)))
    assert class_.notices == ("The submission in looks like a whole class. If it is, give it as the source.",)


def test_skipped_files_are_named_as_the_download_names_them(write_class):
    files = {"w/Ada_1_assignsubmission_file_a.txt": "No time.", "w/bo.zip": zipped({"b.txt": "No time."})}
    assert set(reasons(read(write_class(files)))) == {"w/Ada_1_assignsubmission_file_a.txt", "w/bo.zip/b.txt"}


def test_a_zipped_folder_of_single_files_is_a_class(write_class):
    source = write_class({"a.zip": zipped({"lamps/ada.lp": ONE_RULE, "lamps/bo.lp": TWO_RULES})}) / "a.zip"
    assert rules(read(source)) == {"ada": 1, "bo": 2}


def test_a_folder_that_holds_only_the_download(write_class):
    folder = write_class({"d.zip": zipped({"ada/p.lp": ONE_RULE, "bo/p.lp": TWO_RULES}), "task.pdf": PDF})
    assert rules(read(folder)) == {"ada": 1, "bo": 2}


def test_equal_names_in_two_years_do_not_collide(write_class):
    old, older, new = (write_class({"g1/p.lp": ONE_RULE}, f"{year}/hw1") for year in (2024, 2023, 2025))
    class_ = read(new, archives=(old, older, old))
    labels = {submission.id: submission.archive for submission in class_.submissions}
    assert labels == {"2023/hw1/g1": "2023/hw1", "2024/hw1/g1": "2024/hw1", "g1": ""}


def test_starter_code_and_earlier_years_inside_the_class_are_not_students(write_class):
    files = {"ada.lp": TWO_RULES, "given/s.lp": ONE_RULE, "old/2024.zip": zipped({"ada.lp": TWO_RULES})}
    folder = write_class(files)
    class_ = read(folder, templates=(folder / "given",), archives=(folder / "old/2024.zip",))
    assert rules(class_) == {"2024/ada": 1, "ada": 1}


def test_one_new_file_against_an_earlier_year(write_class):
    old = write_class({"ada.lp": ONE_RULE, "bo.lp": ONE_RULE}, "old")
    new = write_class({"cy.lp": TWO_RULES}) / "cy.lp"
    assert rules(read(new, archives=(old,))) == {"cy": 2, "old/ada": 1, "old/bo": 1}


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("missing", "does not exist"),
        ("bare", "no submissions"),
        ("a.pdf", "PDF"),
        ("a.rar", "unpack it"),
        ("a.zip", "damaged"),
    ],
)
def test_a_source_that_cannot_be_used_is_named(write_class, source, cause):
    cut_off = zipped({"ada.lp": ONE_RULE})[:50]
    folder = write_class({"bare/README": "x", "a.pdf": PDF, "a.rar": b"Rar!\x1a\x07", "a.zip": cut_off})
    with pytest.raises(KatoError, match=f"{source} .*{cause}"):
        read(folder / source)


def test_the_class_is_not_its_own_archive(write_class):
    folder = write_class({"ada.lp": ONE_RULE})
    with pytest.raises(KatoError, match="the class itself"):
        read(folder, archives=(folder,))


@pytest.mark.parametrize(
    ("a", "b", "ids"),
    [
        ("z.lp", "x", ["z", "x"]),
        ("y/p.lp", "x/p.lp", ["y/p.lp", "x/p.lp"]),
        ("z.lp", "z.lp", ["z.lp", "z.lp (2)"]),
    ],
)
def test_a_pair_keeps_its_order_and_has_two_ids(write_class, a, b, ids):
    folder = write_class(dict.fromkeys(["z.lp", "x/p.lp", "y/p.lp"], ONE_RULE))
    options = Options(source=folder)
    class_ = intake.read_class(options, intake.gather_pair(options, folder / a, folder / b))
    assert list(rules(class_).items()) == [(id_, 1) for id_ in ids]


def test_progress_counts_submissions(write_class):
    options = Options(source=write_class({"ada.lp": ONE_RULE, "bo.lp": ""}))
    steps = []
    intake.read_class(options, intake.gather(options), lambda *step: steps.append(step))
    assert steps == [(1, 2), (2, 2)]
