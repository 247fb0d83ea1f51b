"""What saved results depend on. A change to any of it gives another key, so they are never reused wrongly."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from kato_engine.model.options import READING_SETTINGS, Options
from kato_engine.model.submissions import Handin, RawFile


def results_key(options: Options, handin: Handin, rows: int | None) -> str:
    count = len(handin.submissions)
    every_pair = rows is None or rows >= count * (count - 1) // 2
    settings = [getattr(options, name) for name in (*READING_SETTINGS, "exhaustive")]
    context = (_engine_digest(), settings, every_pair or rows, handin.name, handin.skipped, handin.notices)
    digest = hashlib.sha256(ascii(context).encode())
    for part in _file_parts(handin.starter):
        digest.update(part)
    for submission in handin.submissions:
        digest.update(ascii((submission.id, submission.name, submission.archive)).encode())
        for part in _file_parts(submission.files):
            digest.update(part)
    return digest.hexdigest()


def _file_parts(files: tuple[RawFile, ...]) -> Iterator[bytes]:
    for file in files:
        yield ascii((file.path, file.origin, len(file.data))).encode()
        yield file.data


@cache
def _engine_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*")):
        if path.suffix in (".py", ".peg"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
