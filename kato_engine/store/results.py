"""Saved results, finished or not, so that a class reopens at once. A failure here is only a miss."""

import hashlib
import json
import os
import time
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from kato_engine.base.files import UNFINISHED_SUFFIX, private_folder, private_path, whole_file
from kato_engine.errors import KatoError
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary
from kato_engine.saved_run import packing
from kato_engine.store.same_class import place_of

MOST_BYTES = 256 * 2**20
_VERSION = 1
_BYTES_PER_ROW = 17
_SUFFIX = ".results"
_ABANDONED_AFTER_SECONDS = 3600
_FAILURES = (OSError, MemoryError, KatoError, *packing.MALFORMED)


def load(key: str) -> tuple[ClassSummary, Ranking] | None:
    path = _path(key)
    with suppress(*_FAILURES), zipfile.ZipFile(path) as packed:
        manifest = packing.read_manifest(packed)
        if manifest["version"] == _VERSION and manifest["key"] == key:
            summary = packing.summary_from(manifest["class"])
            ranking = packing.read_ranking(packed, manifest["ranking"], len(summary.submissions))
            with suppress(OSError):
                os.utime(path)  # the least recently used go first
            return summary, ranking
    return None


def save(key: str, source: Path, summary: ClassSummary, ranking: Ranking) -> bool:
    """Says whether the results were kept."""
    if len(ranking) * _BYTES_PER_ROW + sum(column.nbytes for column in ranking.scores.values()) > MOST_BYTES:
        return False
    path = _path(key)
    with suppress(*_FAILURES):
        private_folder("cache")
        path.parent.mkdir(mode=0o700, exist_ok=True)
        with whole_file(path) as stream, zipfile.ZipFile(stream, "w") as packed:
            manifest = {
                "version": _VERSION,
                "key": key,
                "place": place_of(source),
                "class": packing.summary_data(summary),
                "ranking": packing.write_ranking(packed, ranking),
            }
            packing.write_member(packed, packing.MANIFEST, json.dumps(manifest).encode())
        _trim()
        return path.exists()
    return False


class Listed(NamedTuple):
    """One file of saved results."""

    path: Path
    place: str = ""
    summary: ClassSummary | None = None  # None where the file is too damaged to tell
    last_used: float = 0


def listing() -> Iterator[Listed]:
    """Says what each file of saved results is about."""
    for path in _files():
        try:
            with zipfile.ZipFile(path) as packed:
                manifest = packing.read_manifest(packed)
            summary = packing.summary_from(manifest["class"])
            yield Listed(path, str(manifest["place"]), summary, path.stat().st_mtime)
        except _FAILURES:
            yield Listed(path)


def _folder() -> Path:
    return private_path("cache") / "results"


def _path(key: str) -> Path:
    return _folder() / (hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()[:32] + _SUFFIX)


def _files() -> Iterator[Path]:
    with suppress(OSError):
        yield from (
            path for path in sorted(_folder().iterdir()) if path.suffix in (_SUFFIX, UNFINISHED_SUFFIX)
        )


def _trim() -> None:
    statuses = {}
    for path in _files():
        with suppress(OSError):  # another run may be trimming too
            statuses[path] = path.stat()
    total = 0
    for path, status in sorted(statuses.items(), key=lambda item: -item[1].st_mtime_ns):
        if path.suffix == UNFINISHED_SUFFIX:
            unwanted = time.time() - status.st_mtime > _ABANDONED_AFTER_SECONDS
        else:
            total += status.st_size
            unwanted = total > MOST_BYTES
        if unwanted:
            path.unlink(missing_ok=True)
