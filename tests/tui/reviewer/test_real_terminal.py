"""The real command, with its engine process, on a pseudo-terminal."""

import os
import re
import shlex
import signal

import pytest

from tests.tui.reviewer.terminal import KATO, Terminal, wait_for

FINISHED = "text ✓"


@pytest.mark.parametrize(
    ("ending", "status"), [("q", 0), ("\x03", 0), (signal.SIGTERM, 143), (signal.SIGHUP, 129)]
)
def test_ending_restores_the_terminal_and_leaves_no_process(ending, status):
    with Terminal("--demo") as terminal:
        terminal.sees("flagged pairs judged")
        assert os.getpriority(os.PRIO_PROCESS, terminal.engine()) > os.nice(0)
        if isinstance(ending, str):
            terminal.send(ending)
        else:
            terminal.process.send_signal(ending)
        assert terminal.ends() == status
        assert terminal.is_restored
        assert b"Traceback" not in terminal.output
        wait_for(lambda: not terminal.processes(), "every process to end")


@pytest.mark.parametrize("signalled", [True, False])
def test_a_hang_up_ends_everything_and_keeps_the_half_typed_note(sample, signalled):
    with Terminal(sample, controlling=signalled) as terminal:
        terminal.sees("flagged pairs judged")
        terminal.send("jcmcheck the third ru")
        terminal.sees("check the third ru")
        terminal.hang_up()
        wait_for(lambda: not terminal.processes(), "every process to end")
    with Terminal(sample) as terminal:
        terminal.sees("1 of 9 flagged")
        terminal.send("m")
        terminal.sees("Note: check the third ru")


def test_a_verdict_that_showed_as_saved_survives_a_kill(sample, kato):
    with Terminal(sample) as terminal:
        terminal.sees("flagged pairs judged")
        terminal.send("x")
        terminal.sees("Saved")
        terminal.process.kill()
        wait_for(lambda: not terminal.processes(), "the engine to end")
    assert kato("verdicts", sample, "--format", "csv").stdout.count("cleared") == 1


def test_a_dead_engine_is_reported_and_runs_again():
    with Terminal("--demo") as terminal:
        terminal.sees(FINISHED)
        os.kill(terminal.engine(), signal.SIGKILL)
        terminal.sees("The engine stopped (Killed")
        terminal.send("nc")
        terminal.sees("Saved")
        terminal.send("R")
        terminal.sees(FINISHED)
        terminal.send("\r")
        terminal.sees("% matched")


def test_no_escape_code_of_a_students_reaches_the_terminal_and_no_module_is_imported(write_class):
    program = "p :- q. % \x1b]0;owned\x07 \x1b]52;c;b3duZWQ=\x07 \x9b31m \u202e\n"
    trap = "open(__file__ + '.ran', 'w')"
    modules = dict.fromkeys(("b/numpy.py", "b/pickle.py", "b/kato_tui/__init__.py"), trap)
    source = write_class({"a\x1b]0;named\x07.dl": program, "b/b.dl": program, **modules})
    with Terminal("..", cwd=source / "b", size=(170, 30)) as terminal:
        terminal.sees(FINISHED)
        terminal.send("\r")
        terminal.sees("% matched")
        terminal.sees("␛]0;owned␇")
        terminal.send("\x1b[200~cxcx\x1b[201~w")  # a paste is not keys
        terminal.sees("Verdicts are kept in")
        assert "cleared" not in terminal.text
    assert not re.search(rb"\x1b\](0|52);|owned\x07|named\x07|\xc2\x9b|\xe2\x80\xae", terminal.output)
    assert not list(source.rglob("*.ran"))


def test_it_is_silent_when_idle_sparing_on_a_key_and_follows_a_resize():
    with Terminal("--demo", size=(80, 24)) as terminal:
        terminal.sees(FINISHED)
        assert terminal.read(1.5) == b""
        before = len(terminal.output)
        terminal.send("j")
        terminal.sees("2 of 465")
        assert len(terminal.output) - before < 2500
        terminal.resize(160, 45)
        terminal.sees("Rarest shared rule")
        terminal.until(lambda: "? help" in terminal.text.splitlines()[44], "the footer on the last line")


@pytest.mark.parametrize(
    ("variables", "forbidden"),
    [
        ({"NO_COLOR": "1"}, rb"\x1b\[(\d+;)*(3[0-8]|4[0-8]|9[0-7]|10[0-7])(;\d+)*m"),
        ({"TERM": "xterm"}, rb"\x1b\[(\d+;)*[34]8;"),
        ({"PYTHONIOENCODING": "latin-1"}, rb"[\x80-\xff]|\\u"),
    ],
)
def test_a_plain_terminal_gets_only_what_it_can_show(variables, forbidden):
    with Terminal("--demo", size=(80, 24), **variables) as terminal:
        terminal.sees("flagged pairs judged")
        terminal.send("\r")
        terminal.sees("% matched")
    assert not re.search(forbidden, terminal.output)


def test_ctrl_z_suspends_and_fg_comes_back():
    with Terminal(command=("/bin/sh", "-i"), PS1="ready> ", ENV="") as terminal:
        terminal.send(f"{shlex.join(KATO)} --demo\n")
        terminal.sees(FINISHED)
        terminal.screen.reset()
        terminal.send("\x1a")
        terminal.sees("Stopped")
        assert terminal.is_restored
        terminal.send("fg\n")
        terminal.sees("flagged pairs judged")
        terminal.send("j")
        terminal.sees("2 of 465")


def test_a_dumb_terminal_is_pointed_to_scan():
    with Terminal("--demo", TERM="dumb") as terminal:
        assert terminal.ends() == 1
        assert b"kato scan" in terminal.output
        assert b"\x1b" not in terminal.output


def test_a_class_that_cannot_be_read_gets_a_sentence(tmp_path):
    (tmp_path / "class.zip").write_bytes(b"PK\3\4 and then nothing")
    with Terminal(tmp_path / "class.zip") as terminal:
        assert terminal.ends() == 1
        assert b"class.zip" in terminal.output.rpartition(b"Error:")[2]
        assert b"Traceback" not in terminal.output


def test_without_a_terminal_and_with_wrong_usage(kato, sample):
    result = kato(sample)
    assert (result.exit_code, f"kato scan {sample}" in result.stderr) == (1, True)
    assert "does not exist" in kato("scna").stderr
    assert kato(sample, "--demo").exit_code == 2
    assert kato("--demo", "--theme", "nonesuch").exit_code == 2
