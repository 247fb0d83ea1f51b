import os
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

from kato_engine.base import compiled_modules
from kato_engine.matching import machine_code

ROOT = Path(__file__).resolve().parent.parent


def build(target, folder):
    """Builds without isolation, so the hook takes the library that the installation made."""
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    return next(folder.iterdir())


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    with zipfile.ZipFile(build("wheel", tmp_path_factory.mktemp("wheel"))) as archive:
        yield archive


def test_the_wheel_holds_the_two_packages_and_no_stray_file(wheel):
    paths = [Path(name) for name in wheel.namelist() if ".dist-info" not in name]
    assert {path.parts[0] for path in paths} == {"kato_engine", "kato_tui"}
    assert {path.suffix for path in paths if "_data/themes" in str(path)} == {".toml"}
    assert {path.suffix for path in paths if "_data/sample_corpus" in str(path)} <= {".dl", ".md", ".txt"}
    sample_course = (ROOT / "kato_tui/sample_course").rglob("*.*")
    assert {path.relative_to(ROOT) for path in sample_course} <= set(paths)


def test_the_wheel_holds_one_library_for_any_python_and_requires_no_compiler(wheel):
    libraries = [name for name in wheel.namelist() if name.endswith(".so")]
    optional = [
        name for name in libraries if name.startswith(f"kato_engine/{compiled_modules.folder_name()}/")
    ]
    assert set(libraries) - set(optional) == {f"kato_engine/matching/{machine_code.library_name()}"}
    assert len(optional) in (0, len(compiled_modules.MODULES) + 1)
    assert optional or compiled_modules.are_declined() or not compiled_modules.find_folder()
    assert re.search(r"-py3-none-(?!any)\w+\.whl$", wheel.filename)
    (metadata,) = (wheel.read(name).decode() for name in wheel.namelist() if name.endswith("/METADATA"))
    assert not {"numba", "llvmlite", "ziglang"} & set(re.findall(r"Requires-Dist: (\w+)", metadata))


def test_the_sdist_holds_the_build_hook_and_no_library(tmp_path):
    with tarfile.open(build("sdist", tmp_path)) as sdist:
        names = [name.partition("/")[2] for name in sdist.getnames()]
    assert "kato_engine/building/hook.py" in names
    assert [name for name in names if name.endswith(".so")] == []


def test_the_wheel_scans_its_own_sample_outside_the_checkout(wheel, tmp_path):
    wheel.extractall(tmp_path / "site")
    script = (
        "import kato_engine; from kato_tui.bundled import bundled\n"
        "course = kato_engine.load_class(bundled('sample_corpus'))\n"
        "flagged = sum(pair.flagged for pair in course.pairs())\n"
        "print(kato_engine.__file__, bundled('sample_corpus'), flagged, sep='\\n')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    *places, flagged = done.stdout.splitlines()
    assert [Path(place).is_relative_to(tmp_path / "site") for place in places] == [True, True]
    assert int(flagged) > 0


def test_ci_runs_the_test_command_of_the_readme():
    (command,) = re.findall(r"^python3 .*pytest$", (ROOT / "README.md").read_text("utf-8"), re.MULTILINE)
    assert command in (ROOT / ".ci/run").read_text("utf-8")
