import shutil
import tomllib

import pytest

WORK = {f"{student}.lp": f"{student}(X) :- p(X).\n" for student in ("ada", "bo", "cem", "di")}


def inside(folder, files=WORK):
    return {f"{folder}/{path}": text for path, text in files.items()}


def drafted(kato, folder):
    result = kato("init", folder)
    assert result.exit_code == 0, result.stderr
    return tomllib.loads(result.stdout)


def test_a_draft_finds_what_belongs_to_each_assignment(kato, write_class):
    folder = write_class(
        inside("downloads/hw10")
        | inside('downloads/LP "26"-Homework 2-4711')
        | inside("last-year/hw2")
        | {"starter/hw2/a.lp": "p(1).", "starter/hw10.lp": "p(2).", "grades.csv": "a;b\n1;2\n"}
        | {"list.csv": "id,name\nada,Ada Ost\n"},
        "Logic 26",
    )
    download = folder / 'downloads/LP "26"-Homework 2-4711'
    shutil.make_archive(download, "zip", download)
    shutil.rmtree(download)
    draft = drafted(kato, folder)
    assert draft["roster"] == "list.csv"
    assert list(draft["assignments"].items()) == [
        (
            "hw2",
            {
                "source": f"downloads/{download.name}.zip",
                "template": "starter/hw2",
                "archive": "last-year/hw2",
            },
        ),
        ("hw10", {"source": "downloads/hw10", "template": "starter/hw10.lp"}),
    ]
    assert draft["id"].startswith("logic-26-")
    assert draft["id"] != drafted(kato, folder)["id"]


def test_a_written_draft_works_wherever_it_lies_and_replaces_nothing(kato, write_class, tmp_path):
    folder, file = write_class(inside("sudoku") | inside("Übung x")), tmp_path / "kato.toml"
    assert kato("init", folder, "--output", file).exit_code == 0
    text = file.read_text()
    assert kato("check", tmp_path, "--assignment", "Übung-x").exit_code == 0
    again = kato("init", folder, "--output", file)
    assert (again.exit_code, file.read_text()) == (1, text)
    assert "exists" in again.stderr


@pytest.mark.parametrize(
    "files", [WORK, {f"{name}_hw1/{part}.lp": "a :- b." for name in ("ada", "bo", "cem") for part in "xy"}]
)
def test_one_class_gets_the_settings_of_a_class(kato, write_class, files):
    assert drafted(kato, write_class(files)).keys() == {"id", "title"}


def test_an_empty_or_missing_folder_is_an_error(kato, write_class, tmp_path):
    assert "holds no downloads" in kato("init", write_class({})).stderr
    assert "Cannot read" in kato("init", tmp_path / "gone").stderr


def unplaced(kato, folder):
    listed = kato("init", folder).stdout.partition("could not tell what these are for:\n")[2]
    return {line.strip('# "') for line in listed.splitlines()}


LOOSE = {"odd.png": b"\x89PNG\r\n\x1a\n\0", "notes.txt": "Ask the office.", "grades.csv": "a;b\n1;2\n"}
KNOWN = {"old-students.csv": "id,name\nada,Ada Ost\n", "kato.toml": "", ".DS_Store": ""}


def test_a_course_lists_every_file_that_has_no_place(kato, write_class):
    files = inside("downloads/hw1") | {
        "downloads/late.lp": "a.",
        "starter/hw1.lp": "a.",
        "starter/x.lp": "a.",
    }
    folder = write_class(files | LOOSE | KNOWN)
    assert unplaced(kato, folder) == {*LOOSE, "downloads/late.lp", "starter/x.lp"}


def test_a_class_lists_the_loose_files_that_are_not_read(kato, write_class):
    assert unplaced(kato, write_class(WORK | LOOSE | KNOWN)) == set(LOOSE)


def test_a_roster_in_a_class_is_not_counted_as_a_submission(kato, write_class):
    assert "# 4 submissions." in kato("init", write_class(WORK | KNOWN)).stdout
