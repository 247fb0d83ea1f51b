"""What reopening a class brings back: the choices made in the menus, and the view.

It is kept as JSON in the user's private store. Whatever cannot be understood is left out, since losing a
place is better than not opening.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from kato_engine.errors import OptionError
from kato_engine.model.options import Options

FORMAT = 1
Choices = dict[str, Any]  # values for fields of Options


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value


def _texts(value: object) -> tuple[str, ...]:
    if not isinstance(value, list):
        raise TypeError(value)
    return tuple(map(_text, value))


_READERS: dict[str, Callable[[Any], Any]] = {
    "techniques": _texts,
    "tests": _texts,
    "templates": lambda value: tuple(map(Path, _texts(value))),
    "handed_out": _texts,
    "include": _texts,
    "exclude": _texts,
    "cut": float,
    "threshold": float,
    "exercises": lambda value: tuple((_text(name), _texts(globs)) for name, globs in value),
    "exercise": lambda value: None if value is None else _text(value),
}
_WORDS = {
    "techniques": "techniques",
    "tests": "tests",
    "templates": "starter code",
    "handed_out": "handed-out rules",
    "include": "files",
    "exclude": "files",
    "cut": "cut",
    "threshold": "threshold",
    "exercises": "split into exercises",
    "exercise": "exercise",
}


def in_words(choices: Choices) -> str:
    return ", ".join(dict.fromkeys(_WORDS[name] for name in choices))


@dataclass
class View:
    level: str = ""
    sort: str = "evidence"
    reverse: bool = False
    filter: str = ""
    a: str = ""
    b: str = ""


@dataclass
class Remembered:
    choices: Choices = field(default_factory=dict)
    views: dict[str, View] = field(default_factory=dict)  # by exercise; "" is the whole class

    def to_json(self) -> dict[str, Any]:
        views = {exercise: asdict(view) for exercise, view in self.views.items()}
        return {"format": FORMAT, "choices": _plain(self.choices), "views": views}

    @classmethod
    def from_json(cls, data: object) -> "Remembered":
        remembered = cls()
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            return remembered
        for name, value in _table(data, "choices").items():
            try:
                choice = {name: _READERS[name](value)}
                replace(Options(source=Path()), **choice)
            except (KeyError, TypeError, ValueError, OptionError):
                continue
            remembered.choices |= choice
        views, kinds = _table(data, "views"), {name: type(value) for name, value in asdict(View()).items()}
        for exercise in views:
            known = {name: v for name, v in _table(views, exercise).items() if type(v) is kinds.get(name)}
            remembered.views[exercise] = View(**known)
        return remembered


def _table(data: Mapping[str, Any], key: str) -> dict[str, Any]:
    table = data.get(key)
    return table if isinstance(table, dict) else {}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return str(value) if isinstance(value, Path) else value
