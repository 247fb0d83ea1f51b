"""Finding the compiled library. Each test runs a copy of the engine that it is free to change."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from kato_engine.matching import machine_code

COMPARE = """
import sys, kato_engine
try:
    print(kato_engine.compare_texts("p(X) :- q(X).", "r(Y) :- q(Y).").scores["t4_ab"])
except kato_engine.KatoError as error:
    print(error)
assert not {"numba", "llvmlite"} & set(sys.modules)
"""
SOURCES = ["arrays.py", *(f"kernels/{path.name}" for path in machine_code.FOLDER.glob("kernels/*.py"))]


@pytest.fixture
def checkout(tmp_path):
    """A copy of the engine with its library."""
    root = tmp_path / "checkout"
    shutil.copytree(machine_code.FOLDER.parent, root / "kato_engine", ignore=shutil.ignore_patterns("*.so"))
    shutil.copy(machine_code.find_library(), root / "kato_engine/matching")
    (root / "pyproject.toml").touch()
    return root


def library_of(root):
    (library,) = root.glob("kato_engine/matching/*.so")
    return library


def compare_in(root, *more_paths, **settings):
    """Runs without `site`, which would put the real checkout on the path."""
    paths = [root, *more_paths, sysconfig.get_path("purelib"), sysconfig.get_path("platlib")]
    environment = os.environ | settings | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
    command = [sys.executable, "-S", "-c", COMPARE]
    return subprocess.run(
        command, cwd=root, env=environment, capture_output=True, text=True, check=True
    ).stdout


def test_a_run_needs_no_compiler_and_ignores_the_old_folder_of_compiled_code(checkout, tmp_path):
    old = tmp_path / "compiled"
    assert compare_in(checkout, KATO_COMPILED_DIR=str(old), PATH="") == "1.0\n"
    assert not old.exists()


def test_a_library_built_from_other_sources_is_refused_with_the_way_to_rebuild_it(checkout):
    kernel = checkout / "kato_engine/matching/kernels/renaming.py"
    kernel.write_text(kernel.read_text("utf-8") + "_ALIKE = 0.5\n", "utf-8")
    said = compare_in(checkout)
    assert "built from other sources" in said
    assert f"pip install -e .` in {checkout}" in said


@pytest.mark.parametrize("source", sorted(SOURCES))
def test_every_source_of_the_kernels_decides_the_name_of_the_library(source, monkeypatch):
    before, read_bytes, changed = machine_code.library_name(), Path.read_bytes, machine_code.FOLDER / source
    monkeypatch.setattr(Path, "read_bytes", lambda path: read_bytes(path) + b"#" * (path == changed))
    assert machine_code.library_name() != before


def test_a_checkout_without_a_library_uses_the_installed_one(checkout, tmp_path):
    installed = tmp_path / "site/kato_engine/matching"
    installed.mkdir(parents=True)
    shutil.move(library_of(checkout), installed)
    assert compare_in(checkout, tmp_path / "site") == "1.0\n"


def test_an_installation_with_a_missing_or_damaged_library_says_so(checkout):
    (checkout / "pyproject.toml").unlink()
    library_of(checkout).write_bytes(b"not a library")
    assert compare_in(checkout).startswith("Cannot load the matcher")
    library_of(checkout).unlink()
    (checkout / "kato_engine/matching/kernels/patch.py").write_text("# no installed library fits now\n")
    assert compare_in(checkout).endswith("Install Kato again.\n")


@pytest.mark.skipif(not machine_code.checks_bounds(), reason="needs KATO_BOUNDS_CHECKS=1")
@pytest.mark.parametrize("program", [2, -1])
def test_bounds_checks_stop_at_an_index_outside_an_array(program):
    script = (
        "import numpy as np; from tests.engine.matching.scoring import matcher_for\n"
        "matcher = matcher_for(['a.', 'b.'], 't1'); print('ready', flush=True)\n"
        f"matcher._workspace.score_pairs(np.array([[0, {program}]]), 0, matcher.holders)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=machine_code.FOLDER.parents[1], capture_output=True
    )
    assert (done.stdout, done.returncode < 0) == (b"ready\n", True)
