"""Tells the grader that memory has run out, and which files are the likely cause.

Memory belongs to the process and can run out anywhere in it, so the list of large files is the process's too.
"""

import errno
import heapq
import mmap
import os
import signal
import sys
from collections.abc import Iterable
from pathlib import Path

_NAMED_FILES = 3
_SPARE_BYTES = 16 * 2**20
_NEARLY_ALL_BYTES = 64 * 2**20  # a library or a thread's stack may need this much at once
_SECONDS_BETWEEN_LOOKS = 0.01
_SIZES = "/proc/self/statm"

_largest: list[tuple[int, str]] = []
_hides_names = False


class LimitReached(BaseException):
    """Interrupts the main thread as Ctrl+C does, so that nothing takes it for a fault of one file."""


def start_class(anonymous: bool) -> None:
    """Forgets the files of the class before."""
    global _hides_names
    _largest[:], _hides_names = [], anonymous


def note_file(size: int, name: str) -> None:
    """Notes the size of a file that is being loaded, before its owner is known."""
    set_files((*_largest, (size, name)))


def set_files(files: Iterable[tuple[int, str]]) -> None:
    """Remembers the largest of the class's files, which are given by size and path."""
    _largest[:] = heapq.nlargest(_NAMED_FILES, files)


def watch_limit() -> None:
    """Raises LimitReached shortly before the process meets its limit (`ulimit -v`), if it has one.

    At the limit itself Python cannot even make an exception, and aborts.
    """
    if (limit := _limit()) is None:
        return
    sizes = os.open(_SIZES, os.O_RDONLY)

    def look(*_: object) -> None:
        if _used_bytes(os.pread(sizes, 64, 0)) > limit - _SPARE_BYTES:
            stop_watching()
            raise LimitReached

    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS, _SECONDS_BETWEEN_LOOKS)


def stop_watching() -> None:
    if _limit() is not None:
        signal.setitimer(signal.ITIMER_REAL, 0)


def has_run_out(error: BaseException | None) -> bool:
    """Says whether a lack of memory explains the error, which an import or a thread gives another type."""
    while error is not None:
        if isinstance(error, MemoryError | LimitReached) or getattr(error, "errno", 0) == errno.ENOMEM:
            return True
        error = error.__cause__ or error.__context__
    limit = _limit()
    return limit is not None and _used_bytes(Path(_SIZES).read_bytes()) > limit - _NEARLY_ALL_BYTES


def _limit() -> int | None:
    if sys.platform != "linux" or not os.access(_SIZES, os.R_OK):
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def _used_bytes(sizes: bytes) -> int:
    return int(sizes.split()[0]) * mmap.PAGESIZE


def explanation() -> str:
    if not _largest:
        return "Kato ran out of memory. Run it with a higher limit, or on a machine with more."
    if _hides_names:
        files = f"The largest file has {_size(_largest[0][0])}; without --anonymous, this message names it."
    else:
        files = f"The largest files are {', '.join(f'{path} ({_size(size)})' for size, path in _largest)}."
    return (
        f"Kato ran out of memory. {files} Leave large files out with --exclude, "
        "or try --jobs 1 or one exercise at a time."
    )


def _size(size: int) -> str:
    return f"{size / 2**20:.1f} MB" if size >= 2**20 else f"{-(-size // 2**10):,} KB"
