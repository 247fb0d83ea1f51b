"""Settings of the interpreter that suit Kato's own processes."""

import atexit
import gc
import os

_OBJECTS_BETWEEN_COLLECTIONS = 1_000_000


def tune_process() -> None:
    """Limits numpy's threads and makes garbage collection rarer. Call it before numpy is imported."""
    # Kato has its own threads, and a lab server may have a hundred cores for numpy to start one on.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A class is millions of small tuples that live to the end; looking for cycles among them is wasted.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS, 20, 50)
    atexit.register(gc.freeze)
