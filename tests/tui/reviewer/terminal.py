"""Runs the real command on a pseudo-terminal, and reads its screen through an emulator."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from contextlib import suppress

import pyte

PATIENCE_SECONDS = 90  # for a busy machine
_ADOPT_THE_TERMINAL = (
    "import fcntl, os, sys, termios; fcntl.ioctl(0, termios.TIOCSCTTY, 0); "
    "os.execv(sys.argv[1], sys.argv[1:])"
)
KATO = (sys.executable, "-P", "-m", "kato_tui")


def wait_for(condition, name):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {name}"
        time.sleep(0.01)


class Terminal:
    """The command leads a session of its own, as under sshd."""

    def __init__(self, *arguments, size=(100, 30), command=KATO, cwd=None, controlling=True, **variables):
        self.master, self.slave = pty.openpty()
        self.screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self.screen)
        self.output = b""
        self._fed = 0
        self.resize(*size)
        self.modes_before = termios.tcgetattr(self.slave)
        unwanted = ("NO_COLOR", "COLORTERM", "COLUMNS", "LINES")
        environment = {name: value for name, value in os.environ.items() if name not in unwanted}
        launcher = (sys.executable, "-I", "-S", "-c", _ADOPT_THE_TERMINAL) if controlling else ()
        self.process = subprocess.Popen(
            [*launcher, *command, *map(str, arguments)],
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            cwd=cwd,
            env=environment | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"} | variables,
            start_new_session=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for pid in self.processes():
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()
        self.hang_up()
        os.close(self.slave)

    def resize(self, width, height):
        self.screen.resize(height, width)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", height, width, 0, 0))

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None

    def send(self, keys):
        os.write(self.master, keys.encode())

    def read(self, seconds):
        """Whatever arrives first within that time."""
        if self.master is None or not select.select([self.master], [], [], seconds)[0]:
            return b""
        data = os.read(self.master, 1 << 16)
        self.output += data
        return data

    @property
    def text(self):
        self._stream.feed(self.output[self._fed :])
        self._fed = len(self.output)
        return "\n".join(self.screen.display)

    def until(self, condition, name):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain for {name}:\n{self.text}"
            while self.read(0.02):
                pass

    def sees(self, text):
        self.until(lambda: text in self.text, repr(text))

    def ends(self):
        """The exit status."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.read(0.02) or self.process.poll() is None:
            assert time.monotonic() < deadline, f"It did not end:\n{self.text}"
        return self.process.returncode

    def processes(self):
        """Those of the command's session that are still alive, with their command lines."""
        listing = subprocess.run(
            ["ps", "-Aww", "-o", "pid=,stat=,args="], capture_output=True, text=True, check=True
        )
        found = {}
        for pid, state, words in (line.split(maxsplit=2) for line in listing.stdout.splitlines()):
            with suppress(OSError):
                if os.getsid(int(pid)) == self.process.pid and not state.startswith("Z"):
                    found[int(pid)] = words
        return found

    def engine(self):
        return min(pid for pid, words in self.processes().items() if "kato_tui.worker" in words)

    @property
    def is_restored(self):
        left_screen = self.output.rfind(b"\x1b[?1049l") > self.output.rfind(b"\x1b[?1049h")
        shows_cursor = self.output.rfind(b"\x1b[?25h") > self.output.rfind(b"\x1b[?25l")
        return left_screen and shows_cursor and termios.tcgetattr(self.slave) == self.modes_before
