"""Inside the engine process: what the reviewer may ask about a course."""

from typing import TYPE_CHECKING

from kato_tui.worker.messages import CourseQuestion, ExportTerm, NewVerdicts, ReadAssignment

if TYPE_CHECKING:
    from kato_engine.course.assignment import Assignment


class CourseAnswers:
    """Keeps the assignments that were read, so that new verdicts need no new run. For one thread."""

    def __init__(self) -> None:
        self._assignments: dict[str, Assignment] = {}

    def answer(self, question: CourseQuestion) -> object:
        from kato_engine.course.assignment import Assignment

        match question:
            case ReadAssignment(options):
                self._assignments.pop(options.assignment, None)
                self._assignments[options.assignment] = assignment = Assignment(options)
                return assignment.result()
            case NewVerdicts():
                return [each.result() for each in self._assignments.values() if each.has_new_verdicts()]
            case ExportTerm():
                return self._export(question)

    def _export(self, order: ExportTerm) -> list[str]:
        from kato_engine.course.overview import Overview
        from kato_engine.course.reading import Term
        from kato_engine.export.term import export_term

        overview = Overview(order.results, order.anonymous)
        term = Term(overview, [each.options for each in self._assignments.values()])
        authors = [overview.authors[key] for key in order.authors]
        export_term(term, order.destination, authors, for_student=order.for_student)
        return []
