"""The tables of a course: its assignments with their progress, and students or pairs by assignment."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import product
from typing import NamedTuple

from kato_engine.course.overview import Author, Link, Overview, Role
from kato_engine.model.course import AssignmentResult, Finding, Workload
from kato_tui.look.line import Line, joined
from kato_tui.review.course_query import Row
from kato_tui.views.viewport import Viewport

MARKS = {
    "confirmed": ("✓", "confirmed"),
    "disputed": ("!", "warning"),
    "flagged": ("●", "flagged"),
    "cleared": ("–", "cleared"),
}
LEGEND = (
    ("●  ●3", "Flagged and still to be judged; in three pairs"),
    ("✓  –  !", "Confirmed, cleared, disputed between graders"),
    ("ref  old", "The pair is with a reference; with an earlier year"),
    ("stale", "After a verdict: a submission has changed or gone since"),
    ("·", "Handed in, and nothing is flagged"),
    ("none", "Did not hand in"),
    ("unread", "Not checked, as a part could not be read"),
    ("?", "After a name: a submission that matches nobody on the roster"),
)
_WITH = {Role.STUDENT: "", Role.EARLIER: "old", Role.REFERENCE: "ref"}
_WIDEST_NAME, _NARROWEST_NAME, _WIDEST_HEADING, _WIDEST_GROUP = 28, 14, 12, 8
_GAP = "  "


class Column(NamedTuple):
    heading: str
    cells: list[Line]
    is_number: bool = False

    @property
    def width(self) -> int:
        return max(Line(self.heading).width, *(cell.width for cell in self.cells), 0)


def with_cursor(line: Line, is_there: bool, width: int) -> Line:
    line = (Line(" › " if is_there else "   ") + line).fit(width)
    return line.on("cursor") if is_there else line


def mark_of(finding: Finding) -> tuple[str, str]:
    """Gives a finding's mark and its role. A stale verdict shows as still to be judged."""
    return MARKS["flagged" if finding.stale and finding.flagged else finding.state]


def where_found(findings: Iterable[Finding]) -> Line:
    """Says, for example, "confirmed in hw1, hw2; flagged in hw3"."""
    places: dict[str, dict[str, None]] = {state: {} for state in MARKS}
    for finding in findings:
        places[finding.state][finding.place + " (stale)" * finding.stale] = None
    parts = (Line(f"{state} in {', '.join(at)}", MARKS[state][1]) for state, at in places.items() if at)
    return joined(parts, "; ")


def assignment_lines(overview: Overview, reading: Collection[str], width: int) -> list[Line]:
    """Gives the headings, a line for each assignment and one for all of them, without the cursor's margin."""
    results = overview.results
    findings = [*(result.findings for result in results), overview.findings]
    loads = [Workload.of(each) for each in findings]
    holders = [overview.holders_of_references(result.name) for result in results]
    holders.append(list({student for students in holders for student in students}))
    names = [Line(result.name, "strong") for result in results]
    columns = [
        Column("Assignment", [*(name.fit(min(name.width, width // 4)) for name in names), Line("All")]),
        Column("Handed in", [*(_count(overview.size_of(result)) for result in results), Line()], True),
        Column("Flagged", [_count(load.flagged) for load in loads], True),
        Column("To judge", [_count(load.waiting, "flagged strong") for load in loads], True),
    ]
    if overview.has_references:
        # Where no reference is given, a 0 would claim that nobody has it.
        given = [*(bool(r.summary and r.summary.references) for r in results), True]
        cells = [
            _count(len(each), "flagged") if has else Line() for each, has in zip(holders, given, strict=True)
        ]
        columns.insert(2, Column("With reference", cells, True))
    shares = [overview.workloads(each) for each in findings]
    for grader in overview.graders:
        cells = [_count(each[grader].waiting, "flagged") for each in shares]
        column = Column(f"by {grader[:_WIDEST_HEADING]}", cells, True)
        if sum(each.width + len(_GAP) for each in (*columns, column)) > width:
            break
        columns.append(column)
    lines = [_headings(columns), *(_row(columns, at) for at in range(len(findings)))]
    for at, result in enumerate(results):
        if result.summary is None:
            why = Line("Reading…", "muted") if result.name in reading else Line(result.error, "warning")
            lines[at + 1] = _row(columns[:1], at).add(_GAP) + why
    return lines


def _count(number: int, role: str = "") -> Line:
    return Line(f"{number:,}", role if number else "muted")


def _headings(columns: Sequence[Column]) -> Line:
    return joined((_set(Line(c.heading, "muted"), c) for c in columns), _GAP)


def _row(columns: Sequence[Column], at: int) -> Line:
    return joined((_set(column.cells[at], column) for column in columns), _GAP)


def _set(cell: Line, column: Column) -> Line:
    return cell.right(column.width) if column.is_number else cell.fit(column.width)


class Grid:
    """Students or pairs by assignment. Assignments that do not fit are reached by shifting."""

    def __init__(self) -> None:
        self.shift = 0
        self._viewport = Viewport()
        self._sized: tuple[Sequence[Row], dict[str, int], int, int] | None = None

    def draw(
        self, overview: Overview, rows: Sequence[Row], position: int, width: int, height: int
    ) -> list[Line]:
        """Gives the headings and the rows in view. A negative position puts the cursor on none."""
        results = [result for result in overview.results if result.summary]
        if self._sized is None or self._sized[0] is not rows:
            self._sized = rows, *_widths(results, rows)
        _, cell_widths, name_width, group_width = self._sized
        people = len(rows[0].authors) if rows else 1
        again = (_NARROWEST_NAME + len(_GAP) if people == 1 else len("12 times")) if overview.repeated else 0
        room = width - 3 - (group_width + len(_GAP) if group_width else 0) - again
        for_cells = sum(cell_widths.values()) + len(_GAP) * len(results)
        name_width = min(name_width, max((room - for_cells) // people - len(_GAP), _NARROWEST_NAME))
        shown = self._fitting(results, cell_widths, room - people * (name_width + len(_GAP)))

        def line(names: Sequence[Line], group: Line, cells: Iterable[Line], last: Line) -> Line:
            parts = [*(name.fit(name_width) for name in names), group.fit(group_width)]
            parts += (cell.fit(cell_widths[result.name]) for cell, result in zip(cells, shown, strict=True))
            return joined((*parts, last), _GAP)

        more = Line("‹ h " * (self.shift > 0) + "l › " * (self.shift + len(shown) < len(results)), "accent")
        headings = [Line(text) for text in ("Student", "With")[:people]]
        last = more + Line("Again with" * bool(again and people == 1))
        lines = [Line("   ") + line(headings, Line("Group"), (Line(r.name) for r in shown), last).on("muted")]
        for at in self._viewport.around(max(position, 0), len(rows), max(height - 1, 1)):
            row = rows[at]
            cells = (_cell(row, result) for result in shown)
            group = Line(row.authors[0].person.group, "muted")
            drawn = line(list(map(_name, row.authors)), group, cells, _again_with(row))
            lines.append(with_cursor(drawn, at == position, width))
        return lines

    def _fitting(
        self, results: Sequence[AssignmentResult], widths: dict[str, int], room: int
    ) -> Sequence[AssignmentResult]:
        def fits(part: Sequence[AssignmentResult]) -> bool:
            return len(part) <= 1 or sum(widths[result.name] + len(_GAP) for result in part) <= room

        furthest = next(start for start in range(len(results) + 1) if fits(results[start:]))
        self.shift = max(0, min(self.shift, furthest))
        ends = range(len(results), self.shift - 1, -1)
        return next(part for end in ends if fits(part := results[self.shift : end]))


def _widths(results: Sequence[AssignmentResult], rows: Sequence[Row]) -> tuple[dict[str, int], int, int]:
    """Measures the columns of the assignments, the names and the groups."""
    cells = {
        result.name: max(
            min(Line(result.name).width, _WIDEST_HEADING),
            len("unread" if result.not_checked else "none"),
            *(_cell(row, result).width for row in rows if row.links),
        )
        for result in results
    }
    names = max((_name(author).width for row in rows for author in row.authors), default=0)
    groups = max((len(row.authors[0].person.group) for row in rows if len(row.authors) == 1), default=0)
    group_width = groups and max(min(groups, _WIDEST_GROUP), len("Group"))
    return cells, max(min(names, _WIDEST_NAME), len("Student")), group_width


def _name(author: Author) -> Line:
    return Line(author.label).add(" ?" * bool(author.unlisted), "warning")


def _again_with(row: Row) -> Line:
    if len(row.authors) > 1:
        return joined(Line(f"{pairing.times} times", "flagged strong") for pairing in row.repeated)
    partners = ((p.b if p.a in row.authors else p.a, p.times) for p in row.repeated)
    return joined((Line(f"{times}× ", "flagged strong").add(who.label) for who, times in partners), ", ")


def _cell(row: Row, result: AssignmentResult) -> Line:
    if links := [link for link in row.links if link.finding.assignment == result.name]:
        return _marks(links)
    if any(id_ in result.not_checked for author in row.authors for id_ in author.ids.get(result.name, ())):
        return Line("unread", "warning")
    if all(result.name in author.ids for author in row.authors):
        return Line("·", "muted")
    # With a roster, only it can say so: the submission may be one of two namesakes'.
    is_absent = result.name in row.authors[0].absent or not (result.not_handed_in or result.unlisted)
    return Line("none" * (len(row.authors) == 1 and is_absent), "muted")


def _marks(links: Sequence[Link]) -> Line:
    # A flagged pair's stale verdict needs no word, since it shows as still to be judged.
    counts = Counter((mark_of(f), _WITH[partner.role], f.stale and not f.flagged) for f, partner in links)
    parts = (
        Line(f"{mark[0]}{word or (count if count > 1 else '')}", mark[1]).add(" stale" * stale, "warning")
        for mark, word, stale in product(MARKS.values(), _WITH.values(), (False, True))
        if (count := counts[mark, word, stale])
    )
    return joined(parts, " ")
