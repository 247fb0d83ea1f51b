"""A course's first screen, with its assignments and its students, and the table of its pairs."""

from collections.abc import Iterable, Sequence

from kato_engine.base.wording import counted
from kato_engine.course.overview import Author, Overview
from kato_engine.model.course import AssignmentResult, Finding
from kato_tui.look.line import Line, filled, joined, spread
from kato_tui.review import course_query
from kato_tui.review.course import CourseReview
from kato_tui.review.course_query import Row
from kato_tui.screens.in_course import InCourse
from kato_tui.screens.prompt import Prompt
from kato_tui.screens.term import TermScreen
from kato_tui.views.course_tables import Grid, assignment_lines, where_found, with_cursor
from kato_tui.views.viewport import Viewport

_FILTER_ADVICE = f"A name or number, group:NAME, grader:NAME, {', '.join(course_query.KEYWORDS)}"


class GridScreen(InCourse):
    """A table that can be filtered, whose cursor stays on its row while verdicts reorder the others."""

    NOUN = ""

    def __init__(self, review: CourseReview) -> None:
        super().__init__(review)
        self.query_text, self.position = "", 0
        self._grid = Grid()
        self._rows: list[Row] = []
        self._made_from: tuple[Overview, str] | None = None
        self._is_placed = False  # until the grader moves, the cursor stays on whoever is first

    def all_rows(self) -> list[Row]:
        raise NotImplementedError

    @property
    def rows(self) -> list[Row]:
        overview, before = self.overview, self._made_from
        if before != (overview, self.query_text):
            if before and before[0].anonymous != overview.anonymous:  # a name would show, or find nobody
                self.query_text = course_query.without_names(self.query_text)
            key = self._rows[self.position].key if self._rows and self._is_placed else None
            self._made_from = overview, self.query_text
            self._rows = course_query.matching(self.query_text, self.all_rows())
            self.position = next((at for at, row in enumerate(self._rows) if row.key == key), 0)
        return self._rows

    @property
    def row(self) -> Row | None:
        return self.rows[self.position] if self.rows else None

    def authors(self) -> Sequence[Author]:
        return self.row.authors if self.row else ()

    def findings(self) -> Iterable[Finding]:
        return (link.finding for row in self.rows for link in row.links)

    def table(self, width: int, height: int, has_cursor: bool = True) -> list[Line]:
        rows = self.rows
        if not rows and self.review.reading:
            return []
        caption = Line(f" {counted(len(rows), self.NOUN)}", "strong")
        if self.query_text:
            caption.add("  Filter: ", "muted").add(self.query_text, "accent strong").add(
                "  Esc drops it", "muted"
            )
        else:
            caption.add(
                f"; {counted(self.overview.repeats, 'pair is', 'pairs are')} flagged together more than once"
            )
        lines = [Line("─", "muted") + caption.add(" ").fit(width - 1, "─", "muted")]
        if not rows:
            why = f"No {self.NOUN} passes the filter." if self.query_text else ""
            return [*lines, Line(), Line(f"   {why}", "muted")]
        return lines + self._grid.draw(
            self.overview, rows, self.position if has_cursor else -1, width, height - 1
        )

    def hint(self, width: int) -> Line:
        if (row := self.row) is None:
            return Line()
        by_partner: dict[Author, list[Finding]] = {}
        for finding, partner in row.links:
            by_partner.setdefault(partner, []).append(finding)
        most_first = sorted(by_partner.items(), key=lambda entry: -len(entry[1]))
        parts = [Line(f"With {who.label}: ") + where_found(found).add(".") for who, found in most_first]
        parts += [Line(f"In {name}: {why}.", "warning") for name, why in row.authors[0].unlisted.items()]
        return spread(
            joined(parts, " "), Line(f"  {self.position + 1:,} of {len(self.rows):,} ", "muted"), width
        )

    def do_move(self, lines: int) -> None:
        last = len(self.rows) - 1
        self.position, self._is_placed = max(0, min(self.position + lines, last)), True

    def do_shift(self, columns: int) -> None:
        self._grid.shift += columns

    def do_open(self) -> None:
        if authors := self.authors():
            self._is_placed = True
            self.kato.open(TermScreen(self.review, authors))

    def do_escape(self) -> None:
        if self.query_text:
            self.set_filter("")
        else:
            super().do_escape()

    def do_filter(self) -> None:
        before, change = self.query_text, self.set_filter
        self.kato.open(
            Prompt(
                "Filter",
                before,
                change,
                advice=_FILTER_ADVICE,
                changed=change,
                cancelled=lambda: change(before),
            )
        )

    def do_references(self) -> None:
        if self.overview.has_references:
            self.set_filter("" if self.query_text == "reference" else "reference")
        else:
            self.kato.say(
                "No assignment has a reference. Name the model solution as `reference` in kato.toml."
            )

    def set_filter(self, text: str) -> None:
        self.query_text = text.strip()


class PairsScreen(GridScreen):
    PLACE, NOUN = "course pairs", "pair"

    def all_rows(self) -> list[Row]:
        return list(map(course_query.pair_row, self.overview.pairings))

    def body(self, width: int, height: int) -> list[Line]:
        return self.table(width, height)


class CourseScreen(GridScreen):
    """A course's first screen. One cursor runs through the assignments, and on through the students."""

    PLACE, NOUN = "course", "student"

    def __init__(self, review: CourseReview) -> None:
        super().__init__(review)
        self.among_assignments, self._at = True, 0
        self._viewport = Viewport()
        self._assignment_lines: tuple[object, list[Line]] = (None, [])

    @property
    def assignment(self) -> AssignmentResult | None:
        """The one that the cursor is on."""
        results = self.overview.results
        self._at = min(self._at, len(results) - 1)
        return results[self._at] if self.among_assignments else None

    def all_rows(self) -> list[Row]:
        return [course_query.student_row(self.overview, student) for student in self.overview.students]

    def authors(self) -> Sequence[Author]:
        return () if self.among_assignments else super().authors()

    def findings(self) -> Iterable[Finding]:
        if assignment := self.assignment:
            return (*assignment.findings, *self.overview.findings)
        return super().findings()

    def body(self, width: int, height: int) -> list[Line]:
        state = self.overview, tuple(self.review.reading), width
        if self._assignment_lines[0] != state:
            self._assignment_lines = state, assignment_lines(self.overview, self.review.reading, width - 3)
        headings, *listed, total = self._assignment_lines[1]
        at = self._at if self.assignment else -1
        shown = self._viewport.around(self._at, len(listed), max(height // 3, 1))
        lines = [with_cursor(headings, False, width)]
        lines += (with_cursor(listed[each], each == at, width) for each in shown)
        if len(listed) > 1:
            hidden = len(listed) - len(shown)
            lines.append(with_cursor(total + Line(f"  +{hidden} more" * bool(hidden), "muted"), False, width))
        return filled(lines + self.table(width, height - len(lines), not self.among_assignments), height)

    def hint(self, width: int) -> Line:
        if (result := self.assignment) is None:
            return super().hint(width)
        if result.summary is None:
            return Line("Enter shows why it cannot be read." * bool(result.error), "warning")
        overview, sentences = self.overview, []
        if loads := overview.workloads(result.findings):
            done = (f"{name} {load.judged:,} of {load.flagged:,}" for name, load in loads.items())
            sentences.append(f"Judged: {', '.join(done)}.")
        if result.not_handed_in:
            sentences.append(f"{len(result.not_handed_in):,} did not hand in.")
        if result.unlisted:
            sentences.append(f"{len(result.unlisted):,} not on the roster.")
        if result.exercises:
            sentences.append(f"Exercises: {', '.join(result.exercises)}.")
        return Line(" ".join(sentences), "muted").fit(width)

    def do_move(self, lines: int) -> None:
        count = len(self.overview.results)
        _ = self.rows  # which brings the position up to date
        at = max((self._at if self.among_assignments else count + self.position) + lines, 0)
        self.among_assignments = at < count or not self.rows
        if self.among_assignments:
            self._at, self.position, self._is_placed = min(at, count - 1), 0, False
        else:
            super().do_move(at - count - self.position)

    def do_switch(self) -> None:
        self.among_assignments = not (self.among_assignments and self.rows)

    def do_open(self) -> None:
        if (result := self.assignment) is None:
            super().do_open()
        elif result.error:
            self.kato.alert(f"{result.name} cannot be read", f"{result.error}\nR reads the course again.")
        else:
            self.kato.open_assignment(result.name)

    def do_pairs(self) -> None:
        self.kato.open(PairsScreen(self.review))

    def set_filter(self, text: str) -> None:
        super().set_filter(text)
        self.among_assignments &= not self.query_text
