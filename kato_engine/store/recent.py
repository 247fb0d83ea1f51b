"""The classes that were opened last, for the picker. A failure here is never an error."""

import json
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from kato_engine.base.files import private_folder, private_path, write_whole
from kato_engine.errors import KatoError
from kato_engine.store.same_class import place_of

MOST_REMEMBERED = 20
_VERSION = 1
_NAME = "recent.json"


def recent() -> list[Path]:
    """The sources that were opened last, newest first, without those that are gone."""
    found = []
    for place in places():
        with suppress(OSError):
            if Path(place).exists():
                found.append(Path(place))
    return found


def remember(source: Path) -> None:
    with suppress(KatoError):
        _write(list(dict.fromkeys([place_of(source), *places()]))[:MOST_REMEMBERED])


def places() -> list[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        data = json.loads((private_path("state") / _NAME).read_bytes())
        if data["version"] == _VERSION:
            return [place for place in data["sources"] if isinstance(place, str)]
    return []


def drop(unwanted: Collection[str]) -> None:
    """Takes places off the list. Raises KatoError if it cannot be rewritten."""
    if any(place in unwanted for place in places()):
        _write([place for place in places() if place not in unwanted])


def _write(sources: list[str]) -> None:
    write_whole(
        private_folder("state") / _NAME, json.dumps({"version": _VERSION, "sources": sources}).encode()
    )
