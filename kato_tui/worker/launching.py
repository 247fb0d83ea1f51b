"""Launches the engine process. This imports little, so that the process can start before the rest loads."""

import atexit
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

_CHECKOUT = Path(__file__).resolve().parents[2]
_waiting: list[subprocess.Popen[bytes]] = []


def launch_ahead() -> None:
    """Launches a process for the next `launch` to hand out. If none comes, it ends with this one."""
    with suppress(OSError):  # `launch` tries again, where the error can be reported
        _waiting.append(launch())
        atexit.register(_end_waiting)


def launch() -> subprocess.Popen[bytes]:
    """Gives an engine process in a process group of its own, with a pipe on each stream."""
    if _waiting:
        return _waiting.pop()
    return subprocess.Popen(
        [sys.executable, "-m", "kato_tui.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=_environment(),
        process_group=0,
    )


def _end_waiting() -> None:
    for process in _waiting:
        with process:
            process.kill()


def _environment() -> dict[str, str]:
    """Makes an environment that imports nothing from the current folder, which may be a student's."""
    folders = [folder for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder[:1] == "/"]
    if (_CHECKOUT / "kato_engine").is_dir() and (_CHECKOUT / "pyproject.toml").is_file():
        folders.append(str(_CHECKOUT))
    return {**os.environ, "PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(folders)}
