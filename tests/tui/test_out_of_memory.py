import os
import subprocess
import sys

import pytest

from tests.tui.reviewer.terminal import Terminal

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the limit is watched on Linux")

FILES = {"ada/p.lp": "a :- b.", "bob/p.lp": "c :- d.", "bob/huge.lp": "p(1).\n" * 1000}
# Both Kato's processes import this at their start. Reading the class then uses up all memory, in one way.
GREEDY = """
import resource
import kato_engine.intake as intake

def small_pieces(*_, depth=40):
    if depth:
        return small_pieces(depth=depth - 1)
    kept = None
    while True:
        kept = (kept,)

def one_piece(*_):
    bytes(2**40)

intake.read_class = {way}
with open("/proc/self/statm") as sizes:
    limit = int(sizes.read().split()[0]) * resource.getpagesize() + 600 * 2**20
hard = resource.getrlimit(resource.RLIMIT_AS)[1]
resource.setrlimit(resource.RLIMIT_AS, (limit, hard))
"""


@pytest.fixture(params=["small_pieces", "one_piece"])
def greedy(request, tmp_path, monkeypatch):
    folder = tmp_path / "greedy"
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(GREEDY.format(way=request.param))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(folder), *filter(None, sys.path)]))


def scan(*arguments):
    command = [sys.executable, "-m", "kato_tui", "scan", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_a_command_names_the_largest_files(greedy, write_class):
    done = scan(write_class(FILES))
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith("Error: Kato ran out of memory. The largest files are bob/huge.lp (6 KB), ")


def test_under_pseudonyms_no_file_is_named(greedy, write_class):
    said = scan(write_class(FILES), "--anonymous").stderr
    assert "ran out of memory" in said
    assert "bob" not in said


def test_the_reviewer_names_the_largest_files(greedy, write_class):
    with Terminal(write_class(FILES)) as terminal:
        terminal.sees("Kato ran out of memory. The largest files are bob/huge.lp")
