from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from kato_tui.cli import kato as kato_command

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HOME", str(home))
    for kind in ("DATA", "CACHE", "CONFIG", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind.lower()))
    return home


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("the real programs in ../shared are not here")
    return folder


@pytest.fixture(scope="session")
def sample_corpus():
    return ROOT / "sample_corpus"


@pytest.fixture
def write_class(tmp_path):
    """Writes {relative path: text or bytes} into a new folder and returns the folder."""

    def write(files, name="hw"):
        folder = tmp_path / name
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return write


@pytest.fixture
def kato():
    """Runs a command in this process; the result has exit_code, stdout and stderr."""

    def run(*arguments, input=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(kato_command, words, input=input, catch_exceptions=False)

    return run
