"""A class's settings: the defaults, overridden by kato.toml, overridden by flags."""

from pathlib import Path
from typing import Any

from kato_engine.errors import KatoError
from kato_engine.intake.course_settings import Course, course_in
from kato_engine.intake.setting_values import ASSIGNMENTS, check_exercises, settings_in, table_in
from kato_engine.intake.settings_file import SettingsFile, find_settings_file, read_settings_file
from kato_engine.model.options import Options, settings_with
from kato_engine.model.setting import Use
from kato_engine.saved_run import is_saved_run, saved_run_at
from kato_engine.version import EVIDENCE_VERSION

_READING = {"teams_by_exercise", *(each.name for each in settings_with(Use.READING))}


def options_for(
    source: Path, config: Path | None = None, assignment: str | None = None, **overrides: Any
) -> Options:
    """Puts the options of a class together. Overrides are named as the fields of Options.

    `config` is read in place of the source's own kato.toml. A course needs the name of an `assignment`.
    """
    file = _settings_file(source, config)
    table = table_in(file) if file else {}
    typed: dict[str, Any] = {}
    if file and ASSIGNMENTS in table:
        course = course_in(table, file)
        typed = course.settings_of(course.known_name(assignment, source), source)
        source = typed.pop("source")
    elif file:
        typed = settings_in(table, file, str(file.path))
        check_exercises(typed, str(file.path))
    if assignment is not None and ASSIGNMENTS not in table:
        raise KatoError(
            f"{source} is not a course, since it has no kato.toml with [{ASSIGNMENTS}]. "
            "Leave out --assignment, or give the folder of the course."
        )
    saved = saved_run_at(source) if is_saved_run(source) else None
    settings: dict[str, Any] = dict(saved.settings) if saved else {}
    # What is rare cannot be worked out anew from part of a class.
    fixed = _READING if saved and saved.summary.partial else ()
    settings |= {name: value for name, value in typed.items() if name not in fixed}
    if overrides.get("cut") is not None:
        settings.pop("threshold", None)  # which would win over the flag
        settings["cut_version"] = EVIDENCE_VERSION
    return Options(**{**settings, **overrides, "source": source})


def course_at(source: Path, config: Path | None = None) -> Course | None:
    """Reads the settings of a course. Gives None where the source is a class."""
    file = _settings_file(source, config)
    table = table_in(file) if file else {}
    return course_in(table, file) if file and ASSIGNMENTS in table else None


def _settings_file(source: Path, config: Path | None) -> SettingsFile | None:
    return read_settings_file(config) if config else find_settings_file(source)
