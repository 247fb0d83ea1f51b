"""A class's settings: the defaults, overridden by kato.toml, overridden by flags."""

import os
from pathlib import Path
from typing import Any

from kato_engine.errors import KatoError, OptionError
from kato_engine.intake.classifying import is_likely_program
from kato_engine.intake.decoding import clean_name, decode
from kato_engine.intake.settings_file import SettingsFile, find_settings_file, read_settings_file
from kato_engine.model import setting_kinds as kinds
from kato_engine.model.options import SETTINGS, Options
from kato_engine.model.setting import Setting, Use
from kato_engine.saved_run import is_saved_run, saved_run_at

_BY_KEY = {each.key.replace(one, other): each for each in SETTINGS.values() for one, other in ("-_", "_-")}


def options_for(source: Path, config: Path | None = None, **overrides: Any) -> Options:
    """Puts the options of a class together. Overrides are named as the fields of Options.

    `config` is read in place of the source's own kato.toml.
    """
    saved = saved_run_at(source) if is_saved_run(source) else None
    settings: dict[str, Any] = dict(saved.settings) if saved else {}
    file = read_settings_file(config) if config else find_settings_file(source)
    for name, value in (_settings_in(file, source) if file else {}).items():
        # What is rare cannot be worked out anew from part of a class.
        if not (saved and saved.summary.partial and Use.READING in SETTINGS[name].use):
            settings[name] = value
    if overrides.get("cut") is not None:
        settings.pop("threshold", None)  # which would win over the flag
    return Options(**{**settings, **overrides, "source": source})


def _settings_in(file: SettingsFile, source: Path) -> dict[str, Any]:
    settings = {}
    for key, value in _document(file).items():
        if key not in _BY_KEY:
            raise KatoError(f"{file.path}: {key!r} is not a setting. {_cure_for_unknown(key)}")
        name = _BY_KEY[key].name
        try:
            settings[name] = _read(_BY_KEY[key], value, file)
            Options(source=source, **{name: settings[name]})
        except kinds.WrongTypeError as error:
            raise KatoError(f"{file.path}: {key!r} must be {error}.") from error
        except OptionError as error:
            raise KatoError(f"{file.path}: {key!r} cannot be used. {error}") from error
    exercise = settings.get("exercise")
    if exercise and exercise not in dict(settings.get("exercises", ())):
        raise KatoError(f"{file.path}: 'exercise' is {exercise!r}. Name it under [exercises] too.")
    return settings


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


def _document(file: SettingsFile) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(decode(file.data))
    except (ValueError, RecursionError) as error:
        raise KatoError(f"{file.path} is not valid TOML: {error}. Correct that line.") from error


def _cure_for_unknown(key: str) -> str:
    from difflib import get_close_matches

    keys = [each.key for each in SETTINGS.values()]
    if close := get_close_matches(key.lower(), keys, n=1):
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
