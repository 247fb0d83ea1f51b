"""The overview of a course as JSON and as CSV: one record a student."""

import json
from collections.abc import Iterable
from typing import Any, TextIO

from kato_engine.course.overview import Author, Link, Overview, Pairing, Role
from kato_engine.export.json_file import FORMAT_VERSION
from kato_engine.export.spreadsheet import write_records
from kato_engine.model.course import AssignmentResult, Workload
from kato_engine.model.verdicts import CONFIRMED

_PERSON = ("student", "name", "number", "group")
_LISTS = ("flagged_with", "confirmed_with", "references")


def write_overview_json(stream: TextIO, overview: Overview) -> None:
    data = {
        "format_version": FORMAT_VERSION,
        "students": [_student(overview, student) for student in overview.students],
        "assignments": [_assignment(overview, result) for result in overview.results],
        "pairs": list(map(_pairing, overview.pairings)),
    }
    stream.write(json.dumps(data, indent=2) + "\n")


def write_overview_csv(stream: TextIO, overview: Overview, style: str) -> None:
    names = [result.name for result in overview.results if result.summary]
    records = []
    for student in (_student(overview, each) for each in overview.students):
        record = [student[field] for field in _PERSON]
        for cell in (student["assignments"][name] for name in names):
            record += [cell["id"], *("; ".join(cell[field]) for field in _LISTS)] if cell else [None] * 4
        records.append(record)
    fields = [*_PERSON, *(f"{name}_{field}" for name in names for field in ("id", *_LISTS))]
    write_records(stream, fields, records, style=style)


def _student(overview: Overview, student: Author) -> dict[str, Any]:
    """Leaves out an assignment that could not be read, since null would say that nothing was handed in."""
    person = student.person
    return {
        "student": student.student,
        "name": person.name or None,
        "number": person.number or None,
        "group": person.group or None,
        "assignments": {r.name: _handed_in(overview, student, r.name) for r in overview.results if r.summary},
    }


def _handed_in(overview: Overview, student: Author, assignment: str) -> dict[str, Any] | None:
    if assignment not in student.ids:
        return None
    links = student.links_in(assignment)
    people = [link for link in links if link.partner.role is not Role.REFERENCE]
    references = [link for link in links if link.partner.role is Role.REFERENCE]
    return {
        "id": overview.masks[assignment].id(student.ids[assignment][0]),
        "flagged_with": _partners(link for link in people if link.finding.flagged),
        "confirmed_with": _partners(link for link in people if link.finding.verdict == CONFIRMED),
        "references": _partners(link for link in references if link.finding.flagged or link.finding.stands),
    }


def _partners(links: Iterable[Link]) -> list[str]:
    return sorted({link.partner.student for link in links})


def _assignment(overview: Overview, result: AssignmentResult) -> dict[str, Any]:
    mask = overview.masks[result.name]
    absent = sorted(student.student for student in overview.students if result.name in student.absent)
    return {
        "name": result.name,
        "error": result.error or None,
        "submissions": overview.size_of(result),
        **Workload.of(result.findings)._asdict(),
        "graders": {name: load._asdict() for name, load in overview.workloads(result.findings).items()},
        "not_handed_in": [] if overview.anonymous else absent,
        "not_on_roster": [
            {"id": id_, "reason": why} for id_, why in sorted((mask.id(i), why) for i, why in result.unlisted)
        ],
        "not_checked": sorted(map(mask.id, result.not_checked)),
    }


def _pairing(pairing: Pairing) -> dict[str, Any]:
    findings = [
        {
            "assignment": each.assignment,
            "exercise": each.exercise or None,
            "evidence": None if each.evidence is None else round(each.evidence, 6),
            "flagged": each.flagged,
            "verdict": each.verdict,
            "stale": each.stale,
            "grader": each.grader or None,
        }
        for each in pairing.findings
    ]
    return {"a": pairing.a.student, "b": pairing.b.student, "findings": findings}
