"""What saved results depend on. A change to any of it gives another key, so they are never reused wrongly."""

import hashlib
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path

from kato_engine.model import setting_kinds as kinds
from kato_engine.model.options import Options, settings_with
from kato_engine.model.setting import Use
from kato_engine.model.submissions import Handin

ENGINE_FOLDER = Path(__file__).parents[1]


def results_key(options: Options, handin: Handin, rows: int | None) -> str:
    """Hashes the engine's sources, the settings that change scores, and all that was handed in."""
    count = len(handin.submissions)
    every_pair = rows is None or rows >= count * (count - 1) // 2
    # What a path leads to is in the hand-in, so its spelling plays no part.
    settings = [getattr(options, s.name) for s in settings_with(Use.READING) if s.kind not in kinds.PLACES]
    context = (_engine_digest(ENGINE_FOLDER), settings, options.exhaustive, every_pair or rows)
    digest = hashlib.sha256(ascii(context).encode())
    for part in _parts(handin):
        digest.update(b"%d:" % len(part))
        digest.update(part)
    return digest.hexdigest()


def _parts(value: object) -> Iterator[bytes]:
    """Walks through every field, so that one added later is covered too."""
    if is_dataclass(value):
        value = tuple(getattr(value, field.name) for field in fields(value))
    if isinstance(value, tuple):
        yield b"%d" % len(value)
        for item in value:
            yield from _parts(item)
    else:
        yield value if isinstance(value, bytes) else ascii(value).encode()


@cache
def _engine_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".py", ".peg", ".txt"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
