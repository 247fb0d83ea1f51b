"""Settings of the interpreter that suit Kato's own processes."""

import atexit
import ctypes
import gc
import os
import sys
import threading
from contextlib import suppress

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from the C library's malloc.h
_succeeded = threading.Event()
_kept: list[object] = []


def tune_process() -> None:
    """Limits numpy's threads, and makes collecting and freeing rarer. Call it before numpy is imported."""
    # Kato has its own threads, and a lab server may have a hundred cores for numpy to start one on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A class is millions of small tuples that live to the end; looking for cycles among them is wasted.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 20, 50)
    _reuse_freed_memory()
    atexit.register(_spare_tear_down)


def _reuse_freed_memory() -> None:
    """Keeps the memory of a freed array for the next one, since the system is slow to hand it out anew."""
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_MMAP_THRESHOLD, 32 << 20)
        set_option(_M_TRIM_THRESHOLD, 64 << 20)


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
