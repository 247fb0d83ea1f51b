import pytest

from tests.engine.intake.documents import seven_zipped
from tests.engine.intake.downloads import (
    ONE_RULE,
    THREE_RULES,
    TWO_RULES,
    paths,
    read,
    reasons,
    rules,
    tarred,
    zipped,
)

OTHER = "window(W) :- view(W).\n"


@pytest.fixture(params=[None, zipped, tarred], ids=["folder", "zip", "tar"])
def class_of(request, write_class, tmp_path):
    def class_of(files):
        files = {f"ada/{path}": text for path, text in files.items()} | {"bo/p.lp": ONE_RULE}
        if not request.param:
            return read(write_class(files))
        (tmp_path / "all").write_bytes(request.param(files))
        return read(tmp_path / "all")

    return class_of


@pytest.mark.parametrize(
    ("files", "listed"),
    [
        (["venv/lib/python3.11/site-packages/viewer/ui.lp"], ["venv/lib/python3.11/site-packages"]),
        (["anything/pyvenv.cfg", "anything/share/ui.lp"], ["anything"]),
        (["asp/conda-meta/history", "asp/lib/ui.lp"], ["asp"]),
        (["pyvenv.cfg", "lib/ui.lp"], ["lib", "pyvenv.cfg"]),
        (
            ["viewer/__init__.py", "viewer/ui.lp", "viewer-1.0.dist-info/RECORD"],
            ["viewer", "viewer-1.0.dist-info"],
        ),
        (["target/CACHEDIR.TAG", "target/ui.lp"], ["target"]),
        (["repo/HEAD", "repo/objects/a", "repo/refs/b", "repo/ui.lp"], ["repo"]),
        ([".history/p_20250301101500.lp"], [".history"]),
        ([".some-editor/undo/p.lp"], [".some-editor/undo/p.lp"]),
        (["p.lp.bak", "p.lp.orig", "renamed.lp.bak"], ["p.lp.bak", "p.lp.orig", "renamed.lp.bak"]),
    ],
    ids=lambda paths: paths[0],
)
def test_what_a_tool_made_is_skipped(class_of, files, listed):
    class_ = class_of({"p.lp": TWO_RULES} | dict.fromkeys(files, OTHER))
    assert paths(class_)["ada"] == ["p.lp"]
    assert list(reasons(class_)) == [f"ada/{path}" for path in listed]
    assert not class_.submissions[0].not_checked


@pytest.mark.parametrize(
    "name", ["p - Copy.lp", "p copy 2.lp", "p.lp.2", "old/p_20250301101500.lp", "p_BASE_77.lp"]
)
def test_a_copy_is_a_backup_only_if_it_holds_the_same_rules(write_class, name):
    files = {
        "ada/p.lp": THREE_RULES,
        f"ada/{name}": TWO_RULES + OTHER,
        "bo/p.lp": ONE_RULE,
        f"bo/{name}": OTHER,
    }
    assert rules(read(write_class(files))) == {"ada": 3, "bo": 2}


@pytest.mark.parametrize("name", ["venv/p.lp", "lib/p.lp", "history/p.lp", "p.lp.bak", ".hw/p.lp"])
def test_a_students_only_program_is_not_taken_for_a_tools(class_of, name):
    assert paths(class_of({name: ONE_RULE}))["ada"] == [name]


def test_a_backup_in_a_class_of_single_files_is_no_student(write_class):
    assert rules(read(write_class({"ada.lp": ONE_RULE, "ada.lp.bak": OTHER, "bo.lp": OTHER}))) == {
        "ada": 1,
        "bo": 1,
    }


@pytest.mark.parametrize(
    "name",
    [
        "p.lp~",
        "._p.lp",
        "p.lp.bak",
        ".git/deep/q.lp",
        "node_modules/q.lp",
        "__MACOSX/q",
        ".x/q.lp",
        "notes.md",
    ],
)
def test_a_file_that_the_program_includes_is_read(class_of, name):
    text = (
        f"Some notes on what I did, and on why I did it in this way.\n{OTHER}"
        if name == "notes.md"
        else OTHER
    )
    class_ = class_of({"p.lp": f'#include "./{name}".\n{ONE_RULE}', name: text})
    assert sorted(paths(class_)["ada"]) == sorted(["p.lp", name])


def test_includes_are_followed_through_litter_and_in_circles(class_of):
    files = {
        "src/p.lp": '#include ".idea/a.lp".\n% #include "unused.lp~".\n',
        ".idea/a.lp": f'#include "b.lp". #include "a.lp".\n{ONE_RULE}',
        ".idea/b.lp": f'#include "../src/p.lp".\n{OTHER}',
        ".idea/c.lp": TWO_RULES,
        "src/unused.lp~": TWO_RULES,
    }
    class_ = class_of(files)
    assert paths(class_)["ada"] == [".idea/a.lp", ".idea/b.lp", "src/p.lp"]
    assert list(reasons(class_)) == ["ada/.idea", "ada/src/unused.lp~"]


def test_an_include_follows_no_link_and_does_not_leave_the_class(write_class, tmp_path):
    (tmp_path / "secret.lp~").write_text(OTHER)
    includes = (
        f'#include ".git/out/secret.lp~". #include "../../secret.lp~". #include "{tmp_path}/secret.lp~".'
    )
    folder = write_class({"ada/p.lp": includes + ONE_RULE, "ada/.git/HEAD": "", "bo/p.lp": ONE_RULE})
    (folder / "ada/.git/out").symlink_to(tmp_path)
    assert rules(read(folder)) == {"ada": 1, "bo": 1}


def test_an_include_inside_a_students_7z(write_class):
    packed = seven_zipped({"p.lp": '#include "q.lp~".', "q.lp~": OTHER, "r.lp~": ONE_RULE})
    assert paths(read(write_class({"ada.7z": packed, "bo.lp": ONE_RULE})))["ada"] == ["p.lp", "q.lp~"]


def test_a_program_in_a_hidden_folder_is_read_whole_if_there_is_no_other(write_class):
    files = {
        "ada/.hw/p.lp": ONE_RULE,
        "ada/.hw/q.lp": OTHER,
        "ada/.older/p.lp": TWO_RULES,
        "bo/p.lp": ONE_RULE,
    }
    assert paths(read(write_class(files)))["ada"] == [".hw/p.lp", ".hw/q.lp"]


def test_a_file_that_prolog_consults_is_read(class_of):
    files = {
        "p.pl": ":- consult('.lib/a').\nlit(L) :- lamp(L), !.\n",
        ".lib/a.pl": OTHER,
        ".lib/b.pl": ONE_RULE,
    }
    assert paths(class_of(files))["ada"] == [".lib/a.pl", "p.pl"]
