"""The settings of a course: the keys at the top of its kato.toml, and a table for each assignment."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kato_engine.errors import KatoError
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.setting_values import (
    ASSIGNMENTS,
    SOURCE,
    check_exercises,
    path_in,
    settings_in,
    table_in,
)
from kato_engine.intake.settings_file import SettingsFile, find_settings_file
from kato_engine.model.setting_kinds import WrongTypeError

_EXAMPLE = f'a line such as [{ASSIGNMENTS}.hw1], and below it {SOURCE} = "hw1.zip"'


class WholeCourseError(KatoError):
    """A course was given where a class is needed. What can also take a course finds it here."""

    def __init__(self, message: str, course: "Course") -> None:
        super().__init__(message)
        self.course = course


@dataclass(frozen=True)
class Course:
    """A course as its file describes it. No download has been looked at."""

    file: Path
    id: str
    shared: dict[str, Any]  # the settings at the top, by the names of the fields of Options
    assignments: dict[str, dict[str, Any]]  # each one's own settings, with its source

    @property
    def folder(self) -> Path:
        return self.file.parent

    @property
    def title(self) -> str:
        return self.shared.get("title") or self.id or clean_name(self.folder.resolve().name)

    @property
    def notices(self) -> list[str]:
        if self.id:
            return []
        return [
            f"{self.file} has no id, so Kato knows each assignment by its files alone. To keep the verdicts "
            'whatever happens to the files, put a line such as id = "lp-2026" at the top.'
        ]

    def known_name(self, typed: str | None, source: Path) -> str:
        """Gives the assignment that was typed, or explains which there are."""
        names = ", ".join(self.assignments)
        if typed is None:
            raise WholeCourseError(
                f"{source} is a course. Choose one of {names} with --assignment NAME.", self
            )
        if clean_name(typed) not in self.assignments:
            raise KatoError(f"{self.file} has no assignment {typed!r}. Use one of {names}.")
        return clean_name(typed)

    def settings_of(self, name: str, given: Path) -> dict[str, Any]:
        """Gives an assignment's settings: its own, over the course's, over those inside its download.

        `given` is what the grader named. Unless that is the course, it stands in for the download.
        """
        own = self.assignments[name]
        is_course = _holds(given, self.file) or _holds(given, own[SOURCE])
        source = own[SOURCE] if is_course else given
        inner = self._settings_inside(source, name)
        settings = inner | self.shared | own
        if "cut" in own and "threshold" not in own:
            settings.pop("threshold", None)  # which would win over the assignment's own choice
        if self.id and not own.get("id"):
            settings |= {"id": f"{self.id}/{name}", "former_id": inner.get("id", "")}
        check_exercises(settings, _where(self.file, name))
        return settings | {SOURCE: source, "assignment": name, "course": self.folder}

    def _settings_inside(self, source: Path, name: str) -> dict[str, Any]:
        """Reads the kato.toml of a class that was set up on its own before it became an assignment."""
        file = find_settings_file(source)
        if file is None or os.path.realpath(file.path) == os.path.realpath(self.file):
            return {}
        table = table_in(file)
        if ASSIGNMENTS in table:
            raise KatoError(f"{_where(self.file, name)}: {SOURCE!r} is a course itself. Give one class.")
        return settings_in(table, file, str(file.path))


def course_in(table: dict[str, Any], file: SettingsFile) -> Course:
    """Reads and checks the whole file, so that a slip in one assignment shows at once."""
    if file.packed_beside:
        raise KatoError(f"{file.path} describes a course. Unpack it, and give its folder.")
    listed = table[ASSIGNMENTS]
    if not isinstance(listed, dict) or not listed:
        raise KatoError(f"{file.path}: {ASSIGNMENTS!r} names no assignment. Give each {_EXAMPLE}.")
    shared = settings_in({key: v for key, v in table.items() if key != ASSIGNMENTS}, file, str(file.path))
    course_id = shared.pop("id", "")
    assignments = {clean_name(name): _assignment(name, keys, file) for name, keys in listed.items()}
    course = Course(file.path, course_id, shared, assignments)
    _refuse_shared_verdicts(course)
    return course


def _assignment(name: str, keys: Any, file: SettingsFile) -> dict[str, Any]:
    where = _where(file.path, name)
    if not isinstance(keys, dict):
        raise KatoError(
            f"{file.path}: {name!r} under [{ASSIGNMENTS}] is not an assignment. Give each {_EXAMPLE}. "
            "What holds for the whole course goes at the top of the file."
        )
    if not name.strip() or "/" in name:
        raise KatoError(f"{where}: a name cannot be empty or have a slash. Rename it.")
    if "." not in name and (inner := [key for key, v in keys.items() if isinstance(v, dict) and SOURCE in v]):
        raise KatoError(
            f'{where}: a name with a dot needs quotes. Write [{ASSIGNMENTS}."{name}.{inner[0]}"].'
        )
    try:
        source = path_in(file, keys.get(SOURCE, name))
    except WrongTypeError as error:
        raise KatoError(f"{where}: {SOURCE!r} must be {error}.") from error
    return settings_in({key: v for key, v in keys.items() if key != SOURCE}, file, where) | {SOURCE: source}


def _refuse_shared_verdicts(course: Course) -> None:
    """Refuses two assignments that the store would take for one class."""
    seen: dict[tuple[str, str], str] = {}
    for name, own in course.assignments.items():
        id_ = own.get("id") or (course.id and f"{course.id}/{name}")
        key = ("id", id_) if id_ else (SOURCE, os.path.realpath(own[SOURCE]))
        if (other := seen.setdefault(key, name)) != name:
            cure = "Remove it from one of them." if id_ else "Give the course an id at the top of the file."
            raise KatoError(
                f"{_where(course.file, name)}: {key[0]!r} is the same as in {other}, "
                f"so the two would share their verdicts. {cure}"
            )


def _where(file: Path, name: str) -> str:
    return f"{file}, assignment {name}"


def _holds(folder: Path, path: Path) -> bool:
    return Path(os.path.realpath(folder)) in Path(os.path.realpath(path.parent), path.name).parents or (
        os.path.realpath(folder) == os.path.realpath(path)
    )
