"""One open course: has the engine read each assignment, and follows the verdicts on all of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from kato_engine.course.overview import Overview
from kato_engine.errors import KatoError
from kato_engine.intake.course_settings import Course, WholeCourseError
from kato_engine.intake.layout import SETTINGS_FILE
from kato_engine.intake.settings import course_at
from kato_engine.model.course import AssignmentResult, Finding
from kato_engine.model.options import Options
from kato_engine.store import recent
from kato_engine.store.reviewed_class import grader_of
from kato_tui.review.observer import Observer
from kato_tui.review.opening import Opening, open_class
from kato_tui.review.store_thread import StoreThread
from kato_tui.worker.messages import Answer, ExportTerm, NewVerdicts, ReadAssignment
from kato_tui.worker.process import Engine

# Flags that were typed for one class say nothing about the others, but for these.
_ABOUT_THE_GRADER = ("store", "reviewer", "anonymous", "jobs", "no_cache")


def looks_like_course(path: Path) -> bool:
    """Says whether the folder's own kato.toml describes a course. It reads nothing else."""
    try:
        return course_at(path, path / SETTINGS_FILE) is not None
    except KatoError:  # there is no such file, or opening the folder will say what is wrong with it
        return False


def open_source(source: Path, flags: Mapping[str, Any]) -> Opening | Course:
    """Opens a class, or reads the settings of a course that is given without an assignment."""
    try:
        return open_class(source, flags)
    except WholeCourseError as found:
        return found.course


def flags_for_others(flags: Mapping[str, Any]) -> dict[str, Any]:
    """Picks the flags of one class that also hold for a course which is opened from it."""
    return {name: value for name, value in flags.items() if name in _ABOUT_THE_GRADER}


class CourseReview:
    def __init__(
        self,
        course: Course,
        flags: Mapping[str, Any],
        engine: Engine,
        store_thread: StoreThread,
        observer: Observer,
    ) -> None:
        self.course, self._flags = course, {**flags, "config": course.file}
        self._engine, self._store_thread, self._observer = engine, store_thread, observer
        self.anonymous = False
        self.set_anonymous(bool({**course.shared, **flags}.get("anonymous")))
        self.grader = grader_of(
            Options(source=course.folder, reviewer={**course.shared, **flags}.get("reviewer"))
        )
        self.reading: list[str] = []  # the assignments whose results are awaited
        self._results = {name: AssignmentResult(name) for name in course.assignments}
        self._overview: Overview | None = None
        self._is_polling = False
        self.engine_was_lost = False  # a new process knows of no assignment

    @property
    def overview(self) -> Overview:
        """The course's results, joined by student. It is the same object until something changes."""
        if self._overview is None or self._overview.anonymous != self.anonymous:
            self._overview = Overview(list(self._results.values()), self.anonymous)
        return self._overview

    @property
    def notice_count(self) -> int:
        results = self._results.values()
        return len(self.course.notices) + sum(
            len(r.notices) + bool(r.error) + bool(r.not_checked) for r in results
        )

    def set_anonymous(self, anonymous: bool) -> None:
        """Switches the mode, here and for every class that is opened from here."""
        if anonymous != self.anonymous:
            self.anonymous = self._flags["anonymous"] = anonymous

    def opener(self, name: str, exercise: str | None = None) -> Callable[[], Opening]:
        """Gives the work of opening an assignment, for the store's thread. "" pools the exercises."""
        folder, flags = self.course.folder, self._flags | {"assignment": name}

        def open_exercise() -> Opening:
            opening = open_class(folder, flags if exercise is None else flags | {"exercise": exercise})
            if exercise and exercise not in dict(opening.options.exercises):  # it was named only once
                return open_class(folder, flags)
            return opening

        return open_exercise

    def is_mine(self, finding: Finding) -> bool:
        """Whether the pair is this grader's to judge. One who is not among the graders may judge any."""
        graders = {name.casefold() for name in self._results[finding.assignment].graders}
        me = self.grader.casefold()
        return me not in graders or finding.grader.casefold() in ("", me)

    def remember(self) -> None:
        self._store_thread.do(lambda: recent.remember(self.course.folder))

    def read(self, names: Iterable[str]) -> None:
        """Has assignments read, with the choices that their review would open with."""
        self._engine.revive()
        if self.engine_was_lost:
            names, self.engine_was_lost = self._results, False
        for name in names:
            self.reading.append(name)
            options_of = partial(_options_of, self.opener(name))
            self._store_thread.do(options_of, self._ask, partial(self._fail, name))

    def read_again(self) -> None:
        """Takes up changed settings, new assignments and late hand-ins."""

        def settings() -> Course:
            if course := course_at(self.course.folder, self.course.file):
                return course
            raise KatoError(f"{self.course.file} names no assignments any more.")

        def begin(course: Course) -> None:
            self.course, self._overview = course, None
            self._results = {
                name: self._results.get(name, AssignmentResult(name)) for name in course.assignments
            }
            self.read(course.assignments)
            self._observer.redraw()

        self._store_thread.do(settings, begin, partial(self._observer.alert, "The settings cannot be read"))

    def poll(self) -> None:
        """Takes in what any grader has decided since."""

        def arrived(answer: Answer) -> None:
            self._is_polling = False
            for result in answer.value or ():
                self._show(result)

        if not (self._is_polling or self.reading):
            self._is_polling = True
            self._engine.ask(NewVerdicts(), arrived)

    def export(
        self, authors: tuple[str, ...], for_student: bool, path: Path, then: Callable[[Answer], None]
    ) -> None:
        """Has the document on these authors written. They are given by their keys."""
        results = tuple(self._results.values())
        self._engine.ask(ExportTerm(path, results, self.anonymous, authors, for_student), then)

    def _ask(self, options: Options) -> None:
        if options.anonymous and "anonymous" not in self._flags:  # one assignment's names are all of theirs
            self.set_anonymous(True)
        self._engine.ask(ReadAssignment(options), partial(self._take, options.assignment))

    def _fail(self, name: str, error: str) -> None:
        self._take(name, Answer(0, error=error))

    def _take(self, name: str, answer: Answer) -> None:
        self.reading.remove(name)
        self._show(answer.value or AssignmentResult(name, error=answer.error))

    def _show(self, result: AssignmentResult) -> None:
        if result.name in self._results:
            self._results[result.name], self._overview = result, None
        self._observer.redraw()


def _options_of(opener: Callable[[], Opening]) -> Options:
    """Gives the options for every exercise, whichever one the grader was in last."""
    opening = opener()
    return replace(opening.options, exercise=opening.base.exercise)
