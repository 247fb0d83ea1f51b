"""Talks to the engine process, and ends it."""

import contextlib
import errno
import itertools
import os
import queue
import signal
import threading
from collections import deque
from collections.abc import Callable
from typing import IO, Any

from kato_engine.base.crash_log import log_crash
from kato_engine.model.options import Options
from kato_tui.worker.launching import launch
from kato_tui.worker.messages import (
    Answer,
    Ask,
    CourseQuestion,
    Died,
    Failed,
    Question,
    Start,
    Told,
    receive,
    send,
)

News = Told | Failed | Died
SECONDS_TO_LEAVE = 3.0
_ERROR_LINES = 400


class _Child:
    """One life of the process. Threads do the reading and writing, so a full pipe never stops the keys."""

    def __init__(self) -> None:
        self.process = launch()
        self.outbox: queue.SimpleQueue[object] = queue.SimpleQueue()
        self.gone = threading.Event()
        self.dismissed = False
        threading.Thread(target=self._write, args=(self.process.stdin,), daemon=True).start()
        self._last_errors: deque[bytes] = deque(maxlen=_ERROR_LINES)
        self._error_reader = threading.Thread(
            target=self._read_errors, args=(self.process.stderr,), daemon=True
        )
        self._error_reader.start()
        threading.Thread(target=self._bury, daemon=True).start()

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:
            while (message := self.outbox.get()) is not None:
                send(pipe, message)

    def _read_errors(self, pipe: IO[bytes]) -> None:
        with pipe:
            self._last_errors.extend(pipe)

    def _bury(self) -> None:
        self.process.wait()
        self.kill()  # its own workers would live on, and hold the pipe open
        self.outbox.put(None)
        self.gone.set()

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            os.killpg(self.process.pid, signal.SIGKILL)

    def read(self, deliver: Callable[[Any], None]) -> None:
        assert self.process.stdout
        with self.process.stdout as pipe:
            while (message := receive(pipe)) is not None:
                deliver(message)
        self.gone.wait()
        status = self.process.returncode
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        self._error_reader.join(SECONDS_TO_LEAVE)
        errors = b"".join(list(self._last_errors)).decode(errors="replace")
        if status == errno.ENOMEM:
            deliver(Died(errors.rpartition("\n")[2]))
            return
        where = log_crash("the engine", errors) if errors and not self.dismissed else ""
        if status == -signal.SIGKILL and not where:
            where = "The system ends a process in that way when memory runs out."
        deliver(Died(f"The engine stopped ({cause}). {where}".rstrip()))


class Engine:
    """The engine's process. It may start before there is an app to listen: what it says waits in the pipe."""

    def __init__(self) -> None:
        self._child = _Child()
        self._numbers = itertools.count(1)
        self._waiting: dict[int, Callable[[Answer], None]] = {}
        self._schedule: Callable[..., object] | None = None
        self._hear: Callable[[News], None] | None = None
        self._dead = False
        self.run = 0

    @property
    def pid(self) -> int:
        return self._child.process.pid

    def listen(self, schedule: Callable[..., object], hear: Callable[[News], None]) -> None:
        """Starts to pass the engine's news to `hear`.

        `schedule(function, *arguments)` must pass a call on to the thread that uses this object.
        """
        self._schedule, self._hear = schedule, hear
        self._read()

    def revive(self) -> None:
        """Starts a new process if the last one has died."""
        if self._dead:
            self._child, self._dead = _Child(), False
            self._read()

    def start(self, options: Options) -> None:
        self.revive()
        self.run = next(self._numbers)
        self._child.outbox.put(Start(self.run, options))

    def ask(self, question: Question | CourseQuestion, then: Callable[[Answer], None]) -> None:
        ticket = next(self._numbers)
        self._waiting[ticket] = then
        if self._dead and self._schedule:
            self._schedule(self._abandon_questions)
        else:
            self._child.outbox.put(Ask(ticket, question))

    def close(self) -> None:
        """Ends the process, after a moment in which it can save an unfinished run."""
        self._hear, self._child.dismissed = None, True
        self._child.outbox.put(None)
        if not self._child.gone.wait(SECONDS_TO_LEAVE):
            self._child.kill()
            self._child.gone.wait(SECONDS_TO_LEAVE)

    def _read(self) -> None:
        def deliver(message: object) -> None:
            if self._hear and self._schedule:
                with contextlib.suppress(RuntimeError):  # the app's loop has just closed
                    self._schedule(self._dispatch, message)

        threading.Thread(target=self._child.read, args=(deliver,), daemon=True).start()

    def _dispatch(self, message: Answer | News) -> None:
        if self._hear is None:
            return
        if isinstance(message, Answer):
            if then := self._waiting.pop(message.ticket, None):
                then(message)
        elif isinstance(message, Died):
            self._dead = True
            self._hear(message)
            self._abandon_questions()
        elif message.run == self.run:
            self._hear(message)

    def _abandon_questions(self) -> None:
        waiting, self._waiting = self._waiting, {}
        for ticket, then in waiting.items():
            then(Answer(ticket, error="The engine has stopped. R runs it again."))
