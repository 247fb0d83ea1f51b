"""The screens of an open course, and the keys that work on all of them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from kato_engine.base.wording import counted
from kato_engine.course.overview import Author, Overview, Role
from kato_engine.model.course import AssignmentResult, Finding, Workload
from kato_tui.look.line import Line, joined, spread
from kato_tui.review.course import CourseReview
from kato_tui.screens.dialogs import Item, Menu, Text
from kato_tui.screens.exporting import once_free_to_write, report_on_export
from kato_tui.screens.frame import Frame
from kato_tui.screens.prompt import Prompt, typed_path
from kato_tui.views.course_tables import LEGEND


class InCourse(Frame):
    LEGEND = LEGEND

    def __init__(self, review: CourseReview) -> None:
        super().__init__()
        self.review = review

    @property
    def overview(self) -> Overview:
        return self.review.overview

    def header(self, width: int) -> list[Line]:
        review, load = self.review, Workload.of(self.overview.findings)
        tally = f"{load.judged:,} of {counted(load.flagged, 'pair')} judged"
        right = Line(f" Reading {review.reading[0]}… " if review.reading else f" {tally} ", "strong")
        right = right.fit(min(right.width, width // 2))
        notices = review.notice_count
        rest = joined(
            (
                Line(f"as {review.grader}" * bool(self.overview.graders), "muted"),
                Line("ANONYMOUS" * review.anonymous, "warning strong"),
                Line(f"{counted(notices, 'notice')} (w)" if notices else "", "warning"),
            )
        )
        title = Line(review.course.title, "strong")
        title = title.fit(min(title.width, max(width - right.width - rest.width - len(" kato   "), 6)))
        return [spread(Line(" kato ", "accent strong") + joined((title, rest)), right, width).on("bar")]

    def authors(self) -> Sequence[Author]:
        """The student or the pair that the cursor is on."""
        raise NotImplementedError

    def findings(self) -> Iterable[Finding]:
        """The findings among which `f` looks."""
        raise NotImplementedError

    def open_finding(self, finding: Finding) -> None:
        self.kato.open_assignment(finding.assignment, finding.exercise, (finding.a, finding.b))

    def do_next_unjudged(self) -> None:
        waiting = [finding for finding in self.findings() if finding.is_waiting]
        if mine := next(filter(self.review.is_mine, waiting), None):
            self.open_finding(mine)
        elif waiting:
            graders = ", ".join(sorted({finding.grader for finding in waiting}))
            self.kato.say(
                f"Nothing here is left for you. {counted(len(waiting), 'pair')} left for {graders}."
            )
        else:
            self.kato.say("Not all is read yet." if self.review.reading else "Nothing here is left to judge.")

    def do_graders(self) -> None:
        overview, lines = self.overview, []
        by_assignment = {result.name: overview.workloads(result.findings) for result in overview.results}
        for grader, load in overview.workloads(overview.findings).items():
            lines.append(
                Line(grader, "strong").add(f" has {load.judged:,} of {counted(load.flagged, 'pair')} judged.")
            )
            left = [
                f"{own[grader].waiting:,} in {name}"
                for name, own in by_assignment.items()
                if own[grader].waiting
            ]
            lines += [Line(f"  Left: {', '.join(left)}.")] * bool(left)
        self.kato.open(
            Text("Graders", lines or "No graders are named. With `graders` in kato.toml, each gets a share.")
        )

    def do_rerun(self) -> None:
        self.review.read_again()

    def do_anonymous(self) -> None:
        self.review.set_anonymous(not self.review.anonymous)

    def do_warnings(self) -> None:
        lines = [Line(text) for text in self.review.course.notices]
        for result in self.overview.results:
            texts = [*self.overview.notices(result), *self._roster_details(result)]
            lines += [
                Line(result.name, "strong"),
                *(Line(f"  {text}") for text in texts or ["All was read."]),
            ]
        self.kato.open(Text("Notices, and who did not hand in", lines))

    def _roster_details(self, result: AssignmentResult) -> Iterator[str]:
        overview = self.overview
        absent = sorted(student.label for student in overview.students if result.name in student.absent)
        if absent and not overview.anonymous:
            yield f"Did not hand in: {', '.join(absent)}."
        yield from sorted(f"{overview.masks[result.name].id(id_)} {why}." for id_, why in result.unlisted)

    def do_export(self) -> None:
        authors = self.authors()
        if not authors:
            self.kato.say("Move to a student or a pair first. To export an assignment, open it.")
            return
        if self.review.reading:
            self.kato.say("Not all assignments are read yet. Try again in a moment.", "warning")
            return
        whom = " and ".join(author.label for author in authors)
        items = [
            Item("For the graders", partial(self._ask_where, authors, False), "g", "with names and notes")
        ]
        for at, author in enumerate(authors):
            if author.role is Role.STUDENT:
                ask = partial(self._ask_where, (author, *authors[:at], *authors[at + 1 :]), True)
                items.append(Item(f"For {author.label}", ask, "ab"[at], "no notes, no other names"))
        self.kato.open(
            Menu("Export anonymously" if self.review.anonymous else "Export", items, f"The term of {whom}.")
        )

    def _ask_where(self, authors: Sequence[Author], for_student: bool) -> None:
        keys = tuple(author.key for author in authors)
        words = ["term-for", authors[0].student] if for_student else ["term", *(a.student for a in authors)]

        def send(path: Path) -> None:
            self.kato.say("Exporting…")
            self.review.export(keys, for_student, path, report_on_export(self.kato, str(path)))

        def check(text: str) -> None:
            if text.strip():
                path = typed_path(text).absolute()
                once_free_to_write(self.kato, path, partial(send, path))

        name = re.sub(r"[^\w.-]+", "_", "-".join(words)) + ".html"
        advice = "The ending chooses the format: .html or .pdf."
        self.kato.open(Prompt("Export to", name, check, advice=advice, is_path=True))
