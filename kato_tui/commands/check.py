"""`kato check`: what was read, and what was not."""

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from kato_engine.base.wording import counted
from kato_engine.model.owners import Owner, Person
from kato_engine.model.submissions import ClassSummary, SubmissionSummary, split_place
from kato_tui.commands.flags import PATH, class_flags, format_flag, options_from
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.commands.output import print_table, warn
from kato_tui.safe_text import visible

_MOST_PROBLEMS_SHOWN = 20  # for one submission; the JSON has them all


@idle_flags()
@click.command()
@click.argument("source", type=PATH)
@class_flags
@format_flag("table", "json")
def check(source: Path, output_format: str, **flags: Any) -> None:
    """Say what was read and what was not."""
    from kato_engine import intake
    from kato_engine.names.pseudonyms import Mask

    options = options_from(source, flags)
    handin = intake.gather(options)
    mask = Mask(intake.summarize(intake.read_class(options, handin)), options.anonymous)
    summary = mask.summary()
    # Who did not hand in has no pseudonym, so anonymous mode leaves it at the number in the notice.
    missing = () if options.anonymous else handin.not_handed_in
    unlisted = sorted((mask.id(id_), why) for id_, why in handin.unlisted)
    for notice in summary.notices:
        warn(_without_pointer(notice, has_roster=options.roster is not None))
    if output_format == "json":
        click.echo(json.dumps(_as_json(summary) | _roster_as_json(missing, unlisted), indent=2))
        return
    _print_submissions(summary)
    for line in (*_roster_details(missing, unlisted), *_details(summary)):
        click.echo(visible(line))


def _without_pointer(notice: str, has_roster: bool) -> str:
    """Drops a last sentence that sends the reader to the very command that they are running."""
    pointer = re.search(r"(?<=\.) `kato check` (with the roster )?[^.]*\.$", notice)
    return notice[: pointer.start()] if pointer and (has_roster or not pointer[1]) else notice


def _as_json(summary: ClassSummary) -> dict[str, Any]:
    submissions = [
        {
            "id": submission.id,
            "name": submission.name,
            "archive": submission.earlier_year or None,
            "reference": submission.is_reference,
            **_owner_as_json(submission.owner),
            "files": _files(submission),
            "not_checked": submission.not_checked or None,
            "rules": submission.rules,
            "unparsed": len(submission.problems),
            "problems": [{"path": p.path, "line": p.line, "message": p.message} for p in submission.problems],
        }
        for submission in summary.submissions
    ]
    skipped = [{"path": entry.path, "reason": entry.reason} for entry in summary.skipped]
    return {"submissions": submissions, "skipped": skipped}


def _files(submission: SubmissionSummary) -> list[dict[str, Any]]:
    """Lists each file once, with the cells, pages or scripts of it that were read."""
    files: dict[str, dict[str, Any]] = {}
    for file in submission.files:
        path, place = split_place(file.path)
        entry = files.setdefault(path, {"path": path, "dialect": file.dialect})
        if place:
            entry.setdefault("parts", []).append(place[1:])
    return list(files.values())


def _owner_as_json(owner: Owner) -> dict[str, Any]:
    texts = ("number", "email", "group", "team", "platform", "account", "handed_in")
    return {name: getattr(owner, name) or None for name in texts} | {
        "late": owner.late,
        "team_mates": owner.mates,
        "same_student": owner.same_student,
    }


def _roster_as_json(missing: Sequence[Person], unlisted: Sequence[tuple[str, str]]) -> dict[str, Any]:
    texts = ("name", "number", "email", "group", "team")
    return {
        "not_handed_in": [
            {"id": person.login or None} | {name: getattr(person, name) or None for name in texts}
            for person in missing
        ],
        "not_on_roster": [{"id": id_, "reason": why} for id_, why in unlisted],
    }


def _roster_details(missing: Sequence[Person], unlisted: Sequence[tuple[str, str]]) -> Iterator[str]:
    if missing:
        yield from ("", "Did not hand in")
    for person in missing:
        team = person.team and f"team {person.team}"
        facts = (person.name, person.login, person.number, person.email, person.group, team)
        yield f"  {'  '.join(filter(None, facts)) or person.account}"
    if unlisted:
        yield from ("", "Submissions that match nobody on the roster")
        yield from (f"  {id_} {why}" for id_, why in unlisted)


def _print_submissions(summary: ClassSummary) -> None:
    submissions = summary.submissions
    columns = {
        "submission": [s.id for s in submissions],
        "name": [s.name if s.name != s.id else "" for s in submissions],
        "number": [s.owner.number for s in submissions],
        "group": [s.owner.group for s in submissions],
        "handed in": [s.owner.handed_in[: len("2025-03-01 10:00")] for s in submissions],
        "files": [str(len(_files(s))) for s in submissions],
        "rules": [str(s.rules) for s in submissions],
        "unparsed": [str(len(s.problems)) for s in submissions],
        "dialect": [", ".join(sorted({file.dialect for file in s.files})) for s in submissions],
        "remark": [_remark(s) for s in submissions],
    }
    shown = {header: cells for header, cells in columns.items() if any(cells)}
    print_table(list(shown), zip(*shown.values(), strict=True))


def _remark(submission: SubmissionSummary) -> str:
    remarks = [f"archive {submission.archive}"] if submission.earlier_year else []
    if submission.is_reference:
        remarks.append("a known source")
    if submission.owner.late:
        remarks.append("late")
    if submission.owner.mates:
        remarks.append(f"in a team with {' and '.join(submission.owner.mates)}")
    if submission.owner.same_student:
        remarks.append(f"earlier work of {' and '.join(submission.owner.same_student)}")
    if submission.not_checked:
        remarks.append("not checked")
    elif not submission.files:
        remarks.append("empty")
    elif not submission.rules:
        remarks.append("no rules of its own")
    return ", ".join(remarks)


def _details(summary: ClassSummary) -> Iterator[str]:
    if not_checked := [submission for submission in summary.submissions if submission.not_checked]:
        yield from ("", "Not checked (look at these yourself)")
        yield from (f"  {submission.id}: {submission.not_checked}" for submission in not_checked)
    unparsed = sum(len(submission.problems) for submission in summary.submissions)
    if unparsed:
        yield from ("", "Unparsed statements (they still count in the text tests)")
    for submission in summary.submissions:
        for problem in submission.problems[:_MOST_PROBLEMS_SHOWN]:
            yield f"  {submission.id}  {problem.path}:{problem.line}  {problem.message}"
        if (more := len(submission.problems) - _MOST_PROBLEMS_SHOWN) > 0:
            yield f"  {submission.id}  and {more:,} more, which --format json lists"
    if summary.skipped:
        yield from ("", "Skipped")
        yield from (f"  {entry.path}: {entry.reason}" for entry in summary.skipped)
    if summary.suggested_exercises:
        yield from ("", "Most submissions share file names. To rank each on its own, add this to kato.toml:")
        yield "  [exercises]"
        for name, globs in summary.suggested_exercises:
            yield f"  {json.dumps(name, ensure_ascii=False)} = {json.dumps(globs, ensure_ascii=False)}"
    counts = (
        counted(len(summary.submissions) - len(summary.references), "submission"),
        *([counted(len(summary.references), "reference")] if summary.references else []),
        counted(sum(len(_files(submission)) for submission in summary.submissions), "file") + " read",
        f"{len(summary.skipped):,} skipped",
        counted(unparsed, "unparsed statement"),
    )
    exercise = f", exercise {summary.exercise}" if summary.exercise else ""
    yield from ("", f"{summary.name}{exercise}: {', '.join(counts)}.")
