"""The .kato file, read and written. Telling one by its name loads no heavy library."""

from pathlib import Path

SAVED_RUN_SUFFIX = ".kato"


def is_saved_run(source: Path) -> bool:
    return source.suffix.lower() == SAVED_RUN_SUFFIX and source.is_file()
