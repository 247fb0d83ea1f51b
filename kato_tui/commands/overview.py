"""`kato overview`: one row a student, for a course or one class."""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import counted
from kato_engine.model.course import AssignmentResult, Finding, Workload
from kato_engine.model.options import Options
from kato_tui.commands.flags import (
    PATH,
    class_flags,
    csv_flags,
    format_flag,
    options_from,
    scoring_flags,
    store_flags,
)
from kato_tui.commands.output import ProgressLine, print_table, warn
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.course.overview import Author, Overview, Pairing
    from kato_engine.course.reading import Term


@click.command()
@click.argument("source", type=PATH)
@format_flag("table", "csv", "json")
@csv_flags
@scoring_flags
@class_flags
@store_flags
def overview(source: Path, output_format: str, **flags: Any) -> None:
    """Print one row a student, for a course or one class."""
    from kato_engine.export.overview import write_overview_csv, write_overview_json

    term = read_term(source, flags)
    if output_format == "json":
        write_overview_json(sys.stdout, term.overview)
    elif output_format == "csv":
        write_overview_csv(sys.stdout, term.overview, term.options[0].csv_style)
    else:
        _print_assignments(term.overview)
        click.echo()
        _print_students(term.overview)
        for heading, lines in _lists(term.overview):
            if lines:
                click.echo(f"\n{heading}\n" + "\n".join(f"  {visible(line)}" for line in lines))


def read_term(source: Path, flags: dict[str, Any]) -> "Term":
    """Reads a course or a class, and warns of whatever was left out."""
    from kato_engine.course.reading import read_class, read_course
    from kato_engine.intake.settings import course_at

    line = ProgressLine()

    def options_of(name: str) -> Options:
        line.write(visible(f"Reading {name} ..."))
        return options_from(source, flags | {"assignment": name}, needs_store=True)

    course = course_at(source, flags["config"]) if flags["assignment"] is None else None
    try:
        if course:
            term = read_course(course, options_of)
        else:
            term = read_class(options_from(source, flags, needs_store=True))
    finally:
        line.write("")
    for notice in course.notices if course else ():
        warn(notice)
    for result in term.overview.results:
        for notice in term.overview.notices(result):
            warn(f"{result.name}: {notice}" if course else notice)
    return term


def _print_assignments(overview: "Overview") -> None:
    rows = []
    for result in overview.results:
        load, shares = Workload.of(result.findings), overview.workloads(result.findings).values()
        counts = [overview.size_of(result), load.flagged, load.waiting, *(each.waiting for each in shares)]
        rows.append(
            [result.name, *counts, ""] if result.summary else [result.name, *[""] * len(counts), "not read"]
        )
    graders = (f"by {grader}" for grader in overview.graders)
    print_table(["assignment", "submissions", "flagged", "to judge", *graders, ""], rows)


def _print_students(overview: "Overview") -> None:
    students = overview.students
    known = {
        "student": [student.student for student in students],
        "name": [student.person.name for student in students],
        "group": [student.person.group for student in students],
    }
    columns = [(heading, cells) for heading, cells in known.items() if any(cells)]
    columns += [(r.name, [_cell(student, r) for student in students]) for r in overview.results if r.summary]
    print_table([heading for heading, _ in columns], zip(*(cells for _, cells in columns), strict=True))


def _cell(student: "Author", result: AssignmentResult) -> str:
    from kato_engine.course.overview import Role

    links = student.links_in(result.name)
    states = Counter(_state(link.finding) for link in links if link.partner.role is not Role.REFERENCE)
    parts = [f"{count} {state}" for state, count in sorted(states.items())]
    parts += sorted({f"reference {_state(f)}" for f, partner in links if partner.role is Role.REFERENCE})
    if set(student.ids.get(result.name, ())) & set(result.not_checked):
        parts.append("not checked")
    return ", ".join(parts) or ("ok" if result.name in student.ids else "-")


def _state(finding: Finding) -> str:
    return finding.state + " (stale)" * finding.stale


def _lists(overview: "Overview") -> Iterator[tuple[str, list[str]]]:
    from kato_engine.course.overview import Role

    pairings = overview.pairings
    yield "Flagged together more than once", [_pairing(each) for each in pairings if each.is_repeated]
    yield "Flagged with a reference", [_pairing(each) for each in pairings if each.b.role is Role.REFERENCE]
    absent = []
    for result in overview.results:
        labels = sorted(student.label for student in overview.students if result.name in student.absent)
        if count := len(result.not_handed_in):
            absent.append(
                f"{result.name}: {counted(count, 'student') if overview.anonymous else ', '.join(labels)}"
            )
    yield "Did not hand in", absent
    yield (
        "Submissions that match nobody on the roster",
        [
            line
            for result in overview.results
            for line in sorted(
                f"{result.name}: {overview.masks[result.name].id(id_)} {why}" for id_, why in result.unlisted
            )
        ],
    )


def _pairing(pairing: "Pairing") -> str:
    return f"{pairing.a.label} and {pairing.b.label}: {', '.join(map(_finding, pairing.findings))}"


def _finding(finding: Finding) -> str:
    return f"{finding.state} in {finding.place}" + " (stale)" * finding.stale
