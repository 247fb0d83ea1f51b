"""The .kato file, read and written. Telling one by its name loads no heavy library."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kato_engine.saved_run.kato_file import SavedRun

SAVED_RUN_SUFFIX = ".kato"


def is_saved_run(source: Path) -> bool:
    return source.suffix.lower() == SAVED_RUN_SUFFIX and source.is_file()


def saved_run_at(path: Path) -> "SavedRun":
    """Reads a saved run. Settings, intake, scores and verdicts all ask, so an unchanged file is read once."""
    status = path.stat()
    return _read(path, (status.st_dev, status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=1)
def _read(path: Path, state: tuple[int, ...]) -> "SavedRun":
    from kato_engine.saved_run.kato_file import read_saved_run

    return read_saved_run(path)
