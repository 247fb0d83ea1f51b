"""The modules that mypyc compiles give the results of their sources, which stand in where they do not fit."""

import gc
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

from kato_engine.base import compiled_modules
from kato_engine.base.built import ENGINE
from kato_engine.base.compiled_modules import LIBRARY, SUFFIX, find_folder
from kato_engine.building import modules
from kato_engine.model.options import Options
from kato_engine.rewrites import walk
from kato_engine.run import Run

needs_them = pytest.mark.skipif(
    not walk.__file__.endswith(SUFFIX), reason="this installation has not compiled the present sources"
)
COURSE = ENGINE.parent / "kato_tui/sample_course"
TRIAL = """
import kato_engine
from kato_engine.rewrites import walk
scores = kato_engine.compare_texts("p(X) :- q(X).", "r(Y) :- q(Y).").scores
print(walk.__file__.rpartition(".")[2], scores["t4_ab"])
"""


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "checkout"
    shutil.copytree(ENGINE, root / ENGINE.name, ignore=shutil.ignore_patterns("compiled-*"))
    shutil.copytree(find_folder(), root / ENGINE.name / find_folder().name)
    return root


def trial_in(root, *more_paths, **settings):
    """Runs without `site`, which would put the real checkout on the path."""
    paths = [root, *more_paths, sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    environment = os.environ | settings | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
    command = [sys.executable, "-S", "-c", TRIAL]
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True).stdout.split()


@needs_them
@pytest.mark.parametrize(
    "source", [[ENGINE.parent / "sample_corpus"], *([COURSE, "--assignment", f"hw{n}"] for n in (1, 2, 3))]
)
def test_a_scan_prints_the_same_with_and_without_them(source):
    command = [sys.executable, "-m", "kato_tui", "scan", *source, "--all", "--no-cache", "--format", "csv"]
    compiled, plain = (
        subprocess.run(
            [*command, "--technique", "t5"],
            env=os.environ | {"KATO_PLAIN_PYTHON": declined},
            capture_output=True,
            check=True,
        ).stdout
        for declined in "01"
    )
    assert compiled == plain
    assert b"t5_ab" in plain


@needs_them
def test_they_are_used_unless_the_user_declines(checkout):
    assert trial_in(checkout) == ["so", "1.0"]
    assert trial_in(checkout, KATO_PLAIN_PYTHON="1") == ["py", "1.0"]


@needs_them
@pytest.mark.parametrize("source", ["rewrites/walk.py", "model/rules.py"])
def test_an_edit_of_one_or_of_what_it_imports_takes_effect_at_once(checkout, source):
    with (checkout / ENGINE.name / source).open("a") as file:
        file.write("print('edited')\n")
    assert trial_in(checkout) == ["edited", "py", "1.0"]


@needs_them
def test_the_sources_stand_in_for_a_library_that_does_not_load(checkout):
    next(checkout.rglob(LIBRARY + SUFFIX)).write_text("built for another machine")
    assert trial_in(checkout) == ["py", "1.0"]


@needs_them
def test_the_sources_stand_in_for_all_if_one_is_missing(checkout):
    next(checkout.rglob(f"*.terms{SUFFIX}")).unlink()
    assert trial_in(checkout) == ["py", "1.0"]


@needs_them
def test_a_checkout_uses_those_of_the_installation_that_it_hides(checkout, tmp_path):
    installed = tmp_path / "site" / ENGINE.name
    installed.mkdir(parents=True)
    shutil.move(checkout / ENGINE.name / find_folder().name, installed)
    assert trial_in(checkout, installed.parent) == ["so", "1.0"]


def test_each_kind_of_python_has_its_own_folder(monkeypatch):
    own = compiled_modules.folder_name()
    monkeypatch.setattr(compiled_modules, "SUFFIX", ".cpython-399-x86_64-linux-gnu.so")
    assert compiled_modules.folder_name() != own


@pytest.mark.parametrize("compiler", ["false", "no-such-compiler"])
def test_a_compiler_that_fails_or_is_missing_is_not_tried_further(monkeypatch, compiler):
    monkeypatch.setenv("CC", compiler)
    assert not modules.can_be_compiled()


def test_a_failed_build_gives_no_files_and_says_why(monkeypatch, capsys):
    monkeypatch.setattr(compiled_modules, "MODULES", ["kato_engine.no_such_module"])
    assert modules.compiled_modules() == {}
    assert "could not be compiled" in capsys.readouterr().out


@needs_them
def test_a_scan_leaves_no_closures_for_the_paused_collector():
    """mypyc makes a reference cycle of some nested functions, and such cycles would pile up."""
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        Run(Options(source=COURSE / "hw2", no_cache=True, techniques=("t5",))).complete()
        gc.collect()
        assert {name for each in gc.garbage if (name := type(each).__name__).endswith("_env")} == set()
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
