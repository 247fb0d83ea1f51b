"""What reopening a class brings back: the choices made in the menus, and the view.

It is kept as JSON in the user's private store. Whatever cannot be understood is left out, since losing a
place is better than not opening.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

from kato_engine.errors import OptionError
from kato_engine.model.options import SETTINGS, read_stored
from kato_engine.model.setting import Use
from kato_engine.model.setting_kinds import plain

FORMAT = 1
Choices = dict[str, Any]  # values for fields of Options


def in_words(choices: Choices) -> str:
    return ", ".join(dict.fromkeys(SETTINGS[name].label or name for name in choices))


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
    heard: list[str] = field(default_factory=list)  # the uids of the arrangements that the grader was told of

    def to_json(self) -> dict[str, Any]:
        views = {exercise: asdict(view) for exercise, view in self.views.items()}
        choices = {name: plain(value) for name, value in self.choices.items()}
        return {"format": FORMAT, "choices": choices, "views": views} | (
            {"heard": list(self.heard)} if self.heard else {}
        )

    @classmethod
    def from_json(cls, data: object) -> "Remembered":
        remembered = cls()
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            return remembered
        for name, value in _table(data, "choices").items():
            with suppress(ValueError, OptionError):
                remembered.choices |= read_stored({name: value}, Use.REMEMBERED)
        views, kinds = _table(data, "views"), {name: type(value) for name, value in asdict(View()).items()}
        for exercise in views:
            known = {name: v for name, v in _table(views, exercise).items() if type(v) is kinds.get(name)}
            remembered.views[exercise] = View(**known)
        if isinstance(heard := data.get("heard"), list):
            remembered.heard = [uid for uid in heard if isinstance(uid, str)]
        return remembered


def _table(data: Mapping[str, Any], key: str) -> dict[str, Any]:
    table = data.get(key)
    return table if isinstance(table, dict) else {}
