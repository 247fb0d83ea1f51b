"""Reads every assignment of a course in turn, or a lone class as a course of one."""

from collections.abc import Callable
from typing import Any, NamedTuple

from kato_engine.course.assignment import Assignment
from kato_engine.course.overview import Overview
from kato_engine.errors import KatoError
from kato_engine.intake.course_settings import Course
from kato_engine.model.course import AssignmentResult
from kato_engine.model.options import SETTINGS, Options


class Term(NamedTuple):
    overview: Overview
    options: list[Options]  # of the assignments that could be read

    def agreed(self, setting: str) -> Any:
        """Gives the value that a setting has in every assignment, or its default where they differ."""
        values = {getattr(options, setting) for options in self.options}
        return values.pop() if len(values) == 1 else SETTINGS[setting].default


def read_course(course: Course, options_of: Callable[[str], Options]) -> Term:
    """Reads the assignments. One that cannot be read has an error in its result, and stops no other."""
    results, read = [], []
    for name in course.assignments:
        try:
            assignment = Assignment(options_of(name))
            results.append(assignment.result())
            read.append(assignment.options)
        except KatoError as error:
            results.append(AssignmentResult(name, error=str(error)))
    if not read:
        names: dict[str, list[str]] = {}  # one cause, such as a damaged store, may stop them all
        for result in results:
            names.setdefault(result.error, []).append(result.name)
        raise KatoError("\n".join(f"{', '.join(stopped)}: {error}" for error, stopped in names.items()))
    return Term(Overview(results, any(options.anonymous for options in read)), read)


def read_class(options: Options) -> Term:
    return Term(Overview([Assignment(options).result()], options.anonymous), [options])
