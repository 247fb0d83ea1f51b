"""Reads the keys of a kato.toml as a person typed them, and explains those that cannot be used."""

import os
from pathlib import Path
from typing import Any

from kato_engine.errors import KatoError, OptionError
from kato_engine.intake.classifying import is_likely_program
from kato_engine.intake.decoding import clean_name, decode
from kato_engine.intake.settings_file import SettingsFile
from kato_engine.model import setting_kinds as kinds
from kato_engine.model.options import SETTINGS, Options
from kato_engine.model.setting import Setting

ASSIGNMENTS, SOURCE = "assignments", "source"  # the keys that only a course has
_BY_KEY = {each.key.replace(one, other): each for each in SETTINGS.values() for one, other in ("-_", "_-")}


def settings_in(table: dict[str, Any], file: SettingsFile, where: str) -> dict[str, Any]:
    """Reads the keys of a class, and gives them under the names of the fields of Options.

    `where` begins each error: the file, and in a course the assignment.
    """
    settings: dict[str, Any] = {}
    for key, value in table.items():
        if key not in _BY_KEY:
            raise KatoError(f"{where}: {key!r} is not a setting. {_cure_for_unknown(key)}")
        setting = _BY_KEY[key]
        try:
            if setting.kind is kinds.TEAMS:
                settings |= _teams(setting, value, file)
            else:
                settings[setting.name] = _read(setting, value, file)
                Options(source=Path(), **{setting.name: settings[setting.name]})
        except kinds.WrongTypeError as error:
            raise KatoError(f"{where}: {key!r} must be {error}.") from error
        except OptionError as error:
            raise KatoError(f"{where}: {key!r} cannot be used. {error}") from error
    return settings


def check_exercises(settings: dict[str, Any], where: str) -> None:
    """Refuses settings that speak of an exercise which they do not name."""
    named, exercise = dict(settings.get("exercises", ())), settings.get("exercise")
    if exercise and exercise not in named:
        raise KatoError(f"{where}: 'exercise' is {exercise!r}. Name it under [exercises] too.")
    for name, _ in settings.get("teams_by_exercise", ()):
        if name not in named:
            raise KatoError(f"{where}: 'teams' has teams for {name!r}. Name it under [exercises] too.")


def path_in(file: SettingsFile, typed: Any) -> Path:
    """Reads a path that leads out of any packed file. Raises WrongTypeError."""
    return _beside(file, kinds.PATH.read(typed), may_be_packed=False)


def _teams(setting: Setting, typed: Any, file: SettingsFile) -> dict[str, Any]:
    """Reads one list of teams, or a table with a list for each exercise."""
    if not isinstance(typed, dict):
        return {"teams": _read(setting, typed, file), "teams_by_exercise": ()}
    by_exercise = tuple((name, _read(setting, teams, file)) for name, teams in typed.items())
    return {"teams": (), "teams_by_exercise": by_exercise}


def _read(setting: Setting, typed: Any, file: SettingsFile) -> Any:
    """Reads a value as a person typed it: paths start at the file, and ids are cleaned as in intake."""
    if setting.kind is kinds.EXERCISES and isinstance(typed, dict):
        _refuse_slipped_settings(typed)
    value = setting.read(typed)
    if setting.kind is kinds.PATH:
        return _beside(file, value, may_be_packed=setting.name == "roster")
    if setting.kind is kinds.PATHS:
        return tuple(_beside(file, path, may_be_packed=True) for path in value)
    if setting.kind is kinds.IDS:
        return tuple(map(clean_name, value))
    if setting.kind is kinds.TEAMS:
        return tuple(tuple(map(clean_name, team)) for team in value)
    return value


def _refuse_slipped_settings(exercises: dict[str, Any]) -> None:
    """Tells a setting that slipped under [exercises] from an exercise that is called teams or cut."""
    for name, value in exercises.items():
        if setting := _BY_KEY.get(name):
            takes_files = setting.kind is kinds.PATHS or setting.placeholder in ("GLOB", "PATTERN")
            if takes_files or not all(map(_names_files, value if isinstance(value, list) else [value])):
                raise kinds.WrongTypeError(
                    f"{kinds.WANTED_EXERCISES}; move the setting {name!r} above the line [exercises]"
                )


def _names_files(value: Any) -> bool:
    return isinstance(value, str) and ("*" in value or is_likely_program(value, ""))


def table_in(file: SettingsFile) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(decode(file.data))
    except (ValueError, RecursionError) as error:
        raise KatoError(f"{file.path} is not valid TOML: {error}. Correct that line.") from error


def _cure_for_unknown(key: str) -> str:
    from difflib import get_close_matches

    keys = [each.key for each in SETTINGS.values()]
    if key == SOURCE:
        return f"It belongs below a line such as [{ASSIGNMENTS}.hw1]."
    if close := get_close_matches(key.lower(), [*keys, *{ASSIGNMENTS, SOURCE} - {key}], n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Remove it, or use one of {', '.join(keys)}."


def _beside(file: SettingsFile, typed: Path, may_be_packed: bool) -> Path:
    """Resolves a path from the settings file. What its packed file lacks is sought beside that file."""
    path = Path(os.path.expanduser(typed))  # noqa: PTH111 - Path's version raises for an unknown user
    folder = file.path.parent
    if not (may_be_packed and path.parts[:1] and path.parts[0] in file.packed_beside):
        while not folder.is_dir() and folder != folder.parent:
            folder = folder.parent
    return folder / path
