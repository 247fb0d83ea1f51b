import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from kato_engine.base import crash_log
from tests.tui.reviewer.terminal import Terminal

SECRET = "a value that only a variable holds"


@pytest.fixture
def log(private_home):
    return private_home / "state" / "kato" / "crash.log"


def broken(module, name):
    """A command that runs Kato with one function replaced by a fault."""
    script = (
        f"import {module} as module, kato_tui.cli\n"
        f"def fault(*arguments):\n    secret = {SECRET!r}\n    return 1 / 0\n"
        f"module.{name} = fault\n"
        "kato_tui.cli.main()"
    )
    return (sys.executable, "-c", script)


def test_a_fault_in_a_command_is_logged_privately(sample_corpus, log):
    command = [*broken("kato_engine.run", "Run.events"), "scan", sample_corpus]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr == (
        f"Error: A fault in Kato stopped this command (ZeroDivisionError). The details are in {log}.\n"
    )
    assert "in fault" in log.read_text() and "Traceback" in log.read_text()
    assert log.stat().st_mode & 0o777 == 0o600


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_a_full_disk_is_no_fault_of_katos(flag, log):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "kato_tui", flag]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.startswith("Error: Cannot use the output")
    assert not log.exists()


def test_a_fault_in_the_app_is_logged_and_shows_no_variables(log):
    with Terminal("--demo", command=broken("kato_tui.screens.table", "TableScreen.do_open")) as terminal:
        terminal.sees("flagged pairs judged")
        terminal.send("\r")
        terminal.sees("A fault in Kato stopped the reviewer (ZeroDivisionError).")
        assert terminal.process.wait() == 1
        assert SECRET.encode() not in terminal.output
    assert "in fault" in log.read_text() and SECRET not in log.read_text()


def test_a_crash_of_the_engine_process_leaves_its_stack(log):
    with Terminal("--demo") as terminal:
        terminal.sees("flagged pairs judged")
        os.kill(terminal.engine(), signal.SIGSEGV)
        terminal.sees("crash.log")
    assert "Segmentation fault" in log.read_text() and "server.py" in log.read_text()


def test_the_log_keeps_its_newest_entries_within_a_bound(log):
    for number in range(30):
        crash_log.log_crash("the engine", f"{'x' * 10_000} number {number}.")
    assert log.stat().st_size == crash_log.MOST_BYTES
    assert "number 29." in log.read_text() and "number 0." not in log.read_text()


def test_without_a_place_for_the_log_the_details_are_shown(private_home):
    (private_home / "state").write_text("a file in the way")
    assert crash_log.log_crash("the engine", "the stack").endswith("\nthe stack")
