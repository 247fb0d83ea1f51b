"""Settings of the interpreter that suit Kato's own processes."""

import atexit
import gc
import os
import sys
import threading
from contextlib import suppress

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_succeeded = threading.Event()
_kept: list[object] = []


def tune_process() -> None:
    """Limits numpy's threads and makes garbage collection rarer. Call it before numpy is imported."""
    # Kato has its own threads, and a lab server may have a hundred cores for numpy to start one on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A class is millions of small tuples that live to the end; looking for cycles among them is wasted.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 20, 50)
    atexit.register(_spare_tear_down)


def note_success() -> None:
    """Lets the process end without freeing its objects one by one, which takes long for a large class."""
    _succeeded.set()


def keep_until_exit(result: object) -> None:
    """Spares a command the freeing of its large result on returning. Only the latest one is kept."""
    _kept[:] = [result]


def _spare_tear_down() -> None:
    """Ends a successful process. It runs when the threads have ended and the later exit handlers have run."""
    gc.freeze()
    if _succeeded.is_set():
        with suppress(OSError, ValueError):  # Python's own exit then reports it
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(0)
