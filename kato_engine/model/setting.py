"""What a setting is: a field of Options, with all that the settings file, flags and stores need to know."""

from dataclasses import dataclass, field
from enum import Enum, Flag, auto
from typing import Any

from kato_engine.model.setting_kinds import Kind


class Use(Flag):
    """What is done with a setting, beyond reading it from kato.toml."""

    NONE = 0
    READING = auto()  # it changes the programs or what is rare, so results under another value do not serve
    SAVED = auto()  # a .kato file keeps it; never a path, so that no file can make Kato read elsewhere
    REMEMBERED = auto()  # the reviewer's menus change it, and reopening the class brings it back
    AGREED = auto()  # graders who share a store are told when theirs differ


class Topic(Enum):
    """Which commands take a setting as a flag."""

    PROGRAM = auto()  # how the files of a submission become a program
    CLASS = auto()  # how a source becomes a class
    SCORING = auto()
    STORE = auto()
    EXPORT = auto()
    CSV = auto()


@dataclass(frozen=True)
class Setting:
    name: str  # of the field
    key: str  # in kato.toml, and after -- as a flag
    kind: Kind
    default: Any
    use: Use = Use.NONE
    label: str = ""  # what a sentence calls it, where that is not its name
    topic: Topic | None = None  # None for a setting without a flag
    about: str = ""
    placeholder: str | None = None  # stands for the value in the help
    choices: tuple[str, ...] = ()

    def read(self, value: Any) -> Any:
        """Turns plain data into the field's value. Raises WrongTypeError."""
        return None if value is None and self.default is None else self.kind.read(value)


def setting(kind: Kind, default: Any, use: Use = Use.NONE, **details: Any) -> Any:
    """Declares a field of Options. `details` are further attributes of its Setting."""
    return field(default=default, metadata={"kind": kind, "use": use, **details})
