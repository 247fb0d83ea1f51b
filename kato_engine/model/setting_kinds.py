"""The kinds of value that a setting can have, and how each is read from TOML or JSON."""

import hashlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

DIGEST_SIGN = "#"  # in front of a value that is too long or too telling to be spelt out


class WrongTypeError(ValueError):
    """A value of another kind than its setting takes. The message says what is wanted."""


class Kind(NamedTuple):
    read: Callable[[Any], Any]  # from plain data; raises WrongTypeError
    brief: Callable[[Any], str] = str  # the text by which two graders' values are compared; it is stored


def digest(values: list[str] | list[list[str]]) -> str:
    """Stands for a list without showing it."""
    return DIGEST_SIGN + hashlib.sha256(json.dumps(values).encode()).hexdigest()[:12] if values else ""


def plain(value: Any) -> Any:
    """Turns the value of a setting into data that JSON can hold."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise WrongTypeError("text in quotes")
    return value


def _texts(value: Any) -> tuple[str, ...]:
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in values):
        raise WrongTypeError('text in quotes, or a list such as ["a", "b"]')
    return tuple(values)


def _names(value: Any) -> tuple[str, ...]:
    """Reads a list, or names separated by commas."""
    names = (name.strip() for text in _texts(value) for name in text.split(","))
    return tuple(dict.fromkeys(name for name in names if name and name != "none"))


def _path(value: Any) -> Path:
    if not _text(value) or "\x00" in value:
        raise WrongTypeError("a path")
    return Path(value)


def _share(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise WrongTypeError("a number from 0 to 1, without quotes")
    return float(value)


def _count(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise WrongTypeError("a whole number, without quotes")
    return value


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise WrongTypeError("true or false, without quotes")
    return value


def _teams(value: Any) -> tuple[tuple[str, ...], ...]:
    if not isinstance(value, list) or not all(
        isinstance(team, list) and all(isinstance(id_, str) for id_ in team) for team in value
    ):
        raise WrongTypeError('a list of lists of ids, such as [["s005", "s016"]]')
    return tuple(map(tuple, value))


WANTED_EXERCISES = 'a table with lines such as paths = ["path*.lp"]'


def _exercises(value: Any) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Reads a table of globs by name, or the list of pairs that `plain` makes of it."""
    entries = [list(entry) for entry in value.items()] if isinstance(value, dict) else value
    if not isinstance(entries, list) or not all(isinstance(e, list) and len(e) == 2 for e in entries):
        raise WrongTypeError(WANTED_EXERCISES)
    for name, globs in entries:
        listed = globs if isinstance(globs, list) else [globs]
        if not name or not listed or not all(isinstance(text, str) for text in (name, *listed)):
            raise WrongTypeError(f"{WANTED_EXERCISES}, which {name!r} is not")
    return tuple((name, _texts(globs)) for name, globs in entries)


TEXT = Kind(_text, lambda text: text or "")
TEXTS = Kind(_texts, lambda texts: " ".join(sorted(texts)))
NAMES = Kind(_names, ",".join)
IDS = Kind(_texts, lambda ids: digest(sorted(ids)))
TEAMS = Kind(_teams, lambda teams: digest(sorted(map(sorted, teams))))
PATH = Kind(_path)
PATHS = Kind(lambda value: tuple(map(_path, _texts(value))))
PLACES = (PATH, PATHS)
SHARE = Kind(_share, lambda share: "" if share is None else f"{share:g}")
COUNT = Kind(_count)
SWITCH = Kind(_switch)
EXERCISES = Kind(_exercises)
