"""Rewriting makes millions of tuples and no cycles, and searching them for cycles would double its time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > gc.get_threshold()[0] and not gc.get_freeze_count():
                gc.freeze()  # these two make all objects old, or the very next collection would search them
                gc.unfreeze()
            gc.enable()
