"""A class's settings: the defaults, overridden by kato.toml, overridden by flags."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from kato_engine.errors import KatoError, OptionError
from kato_engine.intake.classifying import is_likely_program
from kato_engine.intake.decoding import clean_name, decode
from kato_engine.intake.saved import NEED_THE_WHOLE_CLASS, saved_run_at
from kato_engine.intake.settings_file import SettingsFile, find_settings_file, read_settings_file
from kato_engine.model.options import Options
from kato_engine.saved_run import is_saved_run

_TAKE_PATHS = ("template", "archive", "include", "exclude")


class _WrongTypeError(Exception):
    """Its message says what is wanted."""


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise _WrongTypeError("text in quotes")
    return value


def _texts(value: Any) -> tuple[str, ...]:
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in values):
        raise _WrongTypeError('text in quotes, or a list such as ["a", "b"]')
    return tuple(values)


def _ids(value: Any) -> tuple[str, ...]:
    return tuple(map(clean_name, _texts(value)))


def _names(value: Any) -> tuple[str, ...]:
    """A list, or comma-separated as on the command line."""
    names = (name.strip() for text in _texts(value) for name in text.split(","))
    return tuple(dict.fromkeys(name for name in names if name and name != "none"))


def _share(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise _WrongTypeError("a number from 0 to 1, without quotes")
    return float(value)


def _count(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int):
        raise _WrongTypeError("a whole number, without quotes")
    return value


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise _WrongTypeError("true or false, without quotes")
    return value


def _teams(value: Any) -> tuple[tuple[str, ...], ...]:
    if not isinstance(value, list) or not all(
        isinstance(team, list) and all(isinstance(id_, str) for id_ in team) for team in value
    ):
        raise _WrongTypeError('a list of lists of ids, such as [["s005", "s016"]]')
    return tuple(map(_ids, value))


def _names_files(value: Any) -> bool:
    """Tells an exercise called teams or cut from a setting that slipped under [exercises]."""
    return isinstance(value, str) and ("*" in value or is_likely_program(value, ""))


def _exercises(value: Any) -> tuple[tuple[str, tuple[str, ...]], ...]:
    wanted = 'a table with lines such as paths = ["path*.lp"]'
    if not isinstance(value, dict):
        raise _WrongTypeError(wanted)
    for name, globs in value.items():
        listed = globs if isinstance(globs, list) else [globs]
        if name in _KEYS and (name in _TAKE_PATHS or not all(map(_names_files, listed))):
            raise _WrongTypeError(f"{wanted}; move the setting {name!r} above the line [exercises]")
        if not name or not listed or not all(isinstance(glob, str) for glob in listed):
            raise _WrongTypeError(f"{wanted}, which {name!r} is not")
    return tuple((name, _texts(globs)) for name, globs in value.items())


# Each key's field of Options, and how its value is read.
_KEYS: dict[str, tuple[str, Callable[[Any], Any]]] = {
    "technique": ("techniques", _names),
    "tests": ("tests", _names),
    "template": ("templates", _texts),
    "archive": ("archives", _texts),
    "include": ("include", _texts),
    "exclude": ("exclude", _texts),
    "exercise": ("exercise", _text),
    "dialect": ("dialect", _text),
    "threshold": ("threshold", _share),
    "cut": ("cut", _share),
    "exhaustive": ("exhaustive", _switch),
    "store": ("store", _text),
    "reviewer": ("reviewer", _text),
    "anonymous": ("anonymous", _switch),
    "jobs": ("jobs", _count),
    "no-cache": ("no_cache", _switch),
    "no_cache": ("no_cache", _switch),
    "staff": ("staff", _ids),
    "teams": ("teams", _teams),
    "exercises": ("exercises", _exercises),
    "handed_out": ("handed_out", _texts),
    "handed-out": ("handed_out", _texts),
}


def options_for(source: Path, config: Path | None = None, **overrides: Any) -> Options:
    """`config` is read in place of the source's own kato.toml. Overrides are named as Options' fields."""
    saved = saved_run_at(source) if is_saved_run(source) else None
    settings: dict[str, Any] = dict(saved.settings) if saved else {}
    file = read_settings_file(config) if config else find_settings_file(source)
    if file:
        fixed = NEED_THE_WHOLE_CLASS if saved and saved.partial else ()
        settings |= {name: value for name, value in _settings_in(file, source).items() if name not in fixed}
    if overrides.get("cut") is not None:
        settings.pop("threshold", None)  # which would win over the flag
    return Options(**{**settings, **overrides, "source": source})


def _settings_in(file: SettingsFile, source: Path) -> dict[str, Any]:
    settings = {}
    for key, value in _document(file).items():
        if key not in _KEYS:
            raise KatoError(f"{file.path}: {key!r} is not a setting. {_cure_for_unknown(key)}")
        field, read = _KEYS[key]
        try:
            settings[field] = _with_paths(field, read(value), file)
            Options(source=source, **{field: settings[field]})
        except _WrongTypeError as error:
            raise KatoError(f"{file.path}: {key!r} must be {error}.") from error
        except OptionError as error:
            raise KatoError(f"{file.path}: {key!r} cannot be used. {error}") from error
    exercise = settings.get("exercise")
    if exercise and exercise not in dict(settings.get("exercises", ())):
        raise KatoError(f"{file.path}: 'exercise' is {exercise!r}. Name it under [exercises] too.")
    return settings


def _document(file: SettingsFile) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(decode(file.data))
    except (ValueError, RecursionError) as error:
        raise KatoError(f"{file.path} is not valid TOML: {error}. Correct that line.") from error


def _cure_for_unknown(key: str) -> str:
    from difflib import get_close_matches

    if close := get_close_matches(key.lower(), _KEYS, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Remove it, or use one of {', '.join(k for k in _KEYS if k not in ('no_cache', 'handed-out'))}."


def _with_paths(field: str, value: Any, file: SettingsFile) -> Any:
    if field == "store":
        return _path(value, file, may_be_packed=False)
    if field in ("templates", "archives"):
        return tuple(_path(text, file, may_be_packed=True) for text in value)
    return value


def _path(text: str, file: SettingsFile, may_be_packed: bool) -> Path:
    """Relative to the settings file. What its archive does not hold is sought beside that archive."""
    if not text or "\x00" in text:
        raise _WrongTypeError("a path")
    path = Path(os.path.expanduser(text))  # noqa: PTH111 - Path's version raises for an unknown user
    folder = file.path.parent
    if not (may_be_packed and path.parts[:1] and path.parts[0] in file.packed_beside):
        while not folder.is_dir() and folder != folder.parent:
            folder = folder.parent
    return folder / path
