"""The engine process. It ends, with all its workers, when its standard input closes."""

import contextlib
import errno
import faulthandler
import os
import signal
import sys

from kato_engine.base import memory
from kato_tui.process_settings import tune_process

_NICER_THAN_KEYS, _NICER_THAN_PAIRS = 2, 8
_SWITCH_SECONDS = 0.001  # an opened pair should not wait long for the run's turn to end


def _step_back(step: int = _NICER_THAN_PAIRS) -> None:
    with contextlib.suppress(OSError):
        os.nice(step)


def main() -> None:
    faulthandler.enable()  # a crash in compiled code leaves its stack on standard error, which is logged
    _step_back(_NICER_THAN_KEYS)
    tune_process()
    sys.setswitchinterval(_SWITCH_SECONDS)
    # A stray print or read by a library must not touch the messages.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)

    try:
        memory.watch_limit()
        from kato_tui.worker.server import Server

        # On Linux each thread has its own niceness, so the run can give way to the pair being opened.
        Server(replies, _step_back if sys.platform == "linux" else None).serve(requests)
    except (Exception, memory.LimitReached) as error:
        if not memory.has_run_out(error):
            raise
        os.write(2, f"\n{memory.explanation()}".encode(errors="replace"))
        os._exit(errno.ENOMEM)
    if os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


if __name__ == "__main__":
    main()
