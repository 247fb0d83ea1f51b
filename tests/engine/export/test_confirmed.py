"""`kato export --confirmed`, and sharing exports with a group."""

import os
import re
import shutil
import sys

import pytest

from tests.engine.export.pages import IDA, OMAR, WEN, Page


@pytest.fixture
def write(kato, source, tmp_path):
    def run(*flags, folder=tmp_path / "cases"):
        return kato("export", source, "--confirmed", "--output", folder, "--document-format", "html", *flags)

    return run


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())


def test_each_case_and_each_student_in_it_gets_a_document(write, judge, tmp_path):
    for pair in ((IDA, WEN), (WEN, OMAR), ("s05", "s17")):
        judge(*pair, "confirmed")
    judge("s18", "s23", "cleared")
    assert "2 cases and 5 students" in write().stderr
    folder = tmp_path / "cases"
    assert names_in(folder) == [
        f"case-{IDA}-and-2-others.html",
        "case-s05-s17.html",
        *(f"for-{student}.html" for student in (IDA, OMAR, "s05", "s17", WEN)),
    ]
    own = Page((folder / f"for-{IDA}.html").read_text())
    assert f"{IDA} and another submission" in own.text  # her pair with Omar is only flagged
    assert not re.search("omar|jablon", own.html, re.IGNORECASE)
    assert {path.stat().st_mode & 0o777 for path in (folder, *folder.iterdir())} == {0o700, 0o600}


def test_what_is_left_out_or_outdated_is_named(write, judge, source, tmp_path):
    for pair in ((IDA, WEN), ("s05", "s17"), ("s18", "s23"), ("s07", "s10")):
        judge(*pair, "confirmed")
    write()
    judge("s05", "s17", "cleared", "", "tutor2")
    (source / "s23.dl").unlink()
    (source / "s07.dl").write_text((source / "s07.dl").read_text() + "late(1).\n")
    said = write().stderr
    assert "graders disagree: s05 and s17" in said
    assert "no longer in the class: s18 and s23" in said
    assert "changed since the verdict: s07 and s10" in said
    assert "outdated: case-s05-s17.html, case-s18-s23.html, for-s05.html" in said


def test_file_names_give_nobody_away_when_anonymous(write, judge, tmp_path):
    judge(IDA, WEN, "confirmed")
    write("--anonymous")
    names = names_in(tmp_path / "cases")
    assert len(names) == 3
    assert all(re.fullmatch(r"(case|for)(-anon-\w+)+\.html", name) for name in names)


def test_ids_that_give_one_file_name_get_a_document_each(write, judge, source, tmp_path):
    for name in ("a b", "a+b"):
        shutil.copy(source / "s05.dl", source / f"{name}.dl")
    judge("a b", "a+b", "confirmed")
    write()
    assert names_in(tmp_path / "cases") == ["case-a_b-a_b.html", "for-a_b-2.html", "for-a_b.html"]


def test_the_documents_are_pdf_where_that_can_be_made(kato, source, judge, tmp_path, pdf_pages, monkeypatch):
    judge(IDA, WEN, "confirmed")
    kato("export", source, "--confirmed", "--output", tmp_path / "pdf")
    assert IDA in pdf_pages(tmp_path / "pdf" / f"for-{IDA}.pdf")[0]
    monkeypatch.setitem(sys.modules, "weasyprint.urls", None)
    assert "kato[pdf]" in kato("export", source, "--confirmed", "--output", tmp_path / "html").stderr
    assert f"for-{IDA}.html" in names_in(tmp_path / "html")


def test_the_setting_gives_way_to_a_named_file(export, judge, source):
    judge(IDA, WEN, "confirmed")
    (source / "kato.toml").write_text('confirmed = true\ndocument-format = "html"\n')
    assert len(names_in(export("cases"))) == 3
    assert export("all.csv").is_file()


@pytest.mark.parametrize(
    ("folder", "flags", "status", "words"),
    [
        ("cases", (), 1, "No pair of this class is confirmed"),
        ("cases.pdf", (), 2, "need a folder"),
        ("missing/cases", (), 1, "does not exist"),
        ("hw/cases", (), 1, "read as a student's work"),
        ("cases", ("--student", IDA), 2, "takes no"),
    ],
)
def test_a_bad_request_is_explained_and_creates_nothing(write, tmp_path, folder, flags, status, words):
    result = write(*flags, folder=tmp_path / folder)
    assert (result.exit_code, words in result.stderr) == (status, True), result.stderr
    assert not (tmp_path / folder).exists()


@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.kato"])
def test_an_export_is_shared_with_the_group_only_on_request(export, source, tmp_path, name):
    (tmp_path / "group").mkdir()
    (tmp_path / "group").chmod(0o2770)
    assert export(f"group/{name}").stat().st_mode & 0o777 == 0o600
    (source / "kato.toml").write_text("share-with-group = true\n")
    assert export(f"group/{name}").stat().st_mode & 0o777 == 0o640


def test_shared_documents_belong_to_the_group_of_their_folder(write, judge, tmp_path):
    group = 4242 if os.geteuid() == 0 else max(os.getgroups(), default=os.getegid())
    os.chown(tmp_path, -1, group)
    judge(IDA, WEN, "confirmed")
    write("--share-with-group")
    folder = tmp_path / "cases"
    found = {(path.stat().st_gid, path.stat().st_mode & 0o777) for path in (folder, *folder.iterdir())}
    assert found == {(group, 0o750), (group, 0o640)}


def test_an_export_stays_private_if_it_cannot_be_shared(kato, source, tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr("pathlib.Path.chmod", refuse)
    result = kato("export", source, "--output", tmp_path / "out.csv", "--share-with-group")
    assert (result.exit_code, "cannot share it" in result.stderr) == (1, True)
    assert (tmp_path / "out.csv").stat().st_mode & 0o777 == 0o600
