"""Makes a Class of a Handin: selects, reads and chooses each student's files, and marks starter code."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial

from kato_engine.intake import common_facts, references, unread
from kato_engine.intake.choosing import choose
from kato_engine.intake.file_reader import FileReader, Opened
from kato_engine.intake.notices import OnReading
from kato_engine.intake.selection import Selection, suggest_exercises
from kato_engine.intake.templates import read_templates
from kato_engine.model.options import Options
from kato_engine.model.skipped import Refusal, SkipKind, Skipped
from kato_engine.model.submissions import Class, Handin, RawFile, RawSubmission, Submission
from kato_engine.names.people import mentioned_in
from kato_engine.saved_run import is_saved_run
from kato_engine.syntax import Guess, usual_dialect

STAFF = Refusal(SkipKind.OTHER, "handed in by staff")
HANDED_OUT = "(handed out)"
_CONTENT_UNKNOWN = (SkipKind.OPAQUE, SkipKind.UNREADABLE, SkipKind.MANY_FACTS)


def read_class(options: Options, handin: Handin, progress: Callable[[int, int], None] | None = None) -> Class:
    """Reads every submission. `progress` is told how many are read, and of how many."""
    selection = Selection(options)
    # A saved run holds only files that counted, and its scores rest on them.
    reader = FileReader(options, reads_all_facts=options.all_facts or is_saved_run(options.source))
    skipped: dict[str, list[Skipped]] = defaultdict(list)  # by submission
    for entry in handin.skipped:
        skipped[entry.submission].append(entry)
    selected = [
        (raw, [reader.open(file) for file in files])
        for raw in handin.submissions
        if (files := _selected(raw, options, selection, skipped[raw.id])) is not None
    ]
    handed_out = [RawFile(HANDED_OUT, text.encode(errors="replace")) for text in options.handed_out]
    templates = [reader.open(file) for file in (*handin.starter, *handed_out)]
    usual = _usual_dialects(selected, templates)
    starter, unused = read_templates(options.templates, templates, reader, usual[""])
    skipped[""] += unused
    if starter:
        from kato_engine.intake.starter import Starter

        reader.mark_starter = Starter(starter).mark
    submissions = []
    for raw, opened in selected:
        parts, refusals = choose(opened, partial(reader.read, usual=usual[raw.earlier_year]))
        parts = reader.read_together(parts)
        own = skipped[raw.id]
        own += [_skip(raw, f, refusals[f.path], reader.open(f)) for f in raw.files if f.path in refusals]
        losses = [entry for entry in own if selection.concerns(entry)]
        submissions.append(
            Submission(raw.id, raw.name, parts, raw.archive, raw.owner, unread.why_not_checked(parts, losses))
        )
        if raw.is_reference:
            references.require_program(submissions[-1], own)
        if progress:
            progress(len(submissions), len(selected))
    if not options.all_facts:
        submissions = common_facts.marked(submissions)
    all_skipped = tuple(sorted(entry for entries in skipped.values() for entry in entries))
    notices = (
        *handin.notices,
        *(f"The template {entry.path} is not used: it is {entry.reason}." for entry in unused),
        *_roster_notices(options, handin),
        *selection.notices(handin.skipped),
        *references.notices(submissions),
        *common_facts.notices(submissions),
        *unread.notices(submissions, all_skipped, {file.sha256 for file in templates}),
    )
    return Class(
        name=handin.name,
        submissions=tuple(submissions),
        starter=starter,
        skipped=all_skipped,
        notices=tuple(dict.fromkeys(notices)),
        exercise=options.exercise or "",
        suggested_exercises=() if options.exercises else suggest_exercises(submissions),
        mentioned=mentioned_in(options.staff, options.teams, handin.not_handed_in),
    )


def _skip(
    submission: RawSubmission, file: RawFile, refusal: Refusal, opened: Opened | None = None
) -> Skipped:
    sha256 = opened.sha256 if opened and refusal.kind in _CONTENT_UNKNOWN else ""
    path = file.origin or f"{submission.id}/{file.path}"
    return Skipped(path, refusal.reason, submission.id, refusal.kind, sha256)


def _left_out_as_staff(submission: RawSubmission, options: Options, skipped: list[Skipped]) -> bool:
    """Lists the files of staff as skipped, in earlier years too, where they have the same id."""
    if not {submission.id, submission.id.removeprefix(f"{submission.archive}/")}.isdisjoint(options.staff):
        skipped += [_skip(submission, file, STAFF) for file in submission.files]
        return True
    return False


def _roster_notices(options: Options, handin: Handin) -> list[str]:
    ids = {id_ for s in handin.submissions for id_ in (s.id, s.id.removeprefix(f"{s.archive}/"))}
    ids |= {entry.submission for entry in handin.skipped}  # a saved run has left its staff out already
    named = {"staff": options.staff, "teams": tuple(id_ for team in options.teams for id_ in team)}
    return [
        OnReading.UNKNOWN_ID.of(key, id_)
        for key, listed in named.items()
        for id_ in dict.fromkeys(listed)
        if id_ not in ids
    ]


def _selected(
    submission: RawSubmission, options: Options, selection: Selection, skipped: list[Skipped]
) -> list[RawFile] | None:
    """Gives the files that count, or None for a submission that is no part of the class."""
    if submission.is_reference:
        return references.selected_files(submission, selection)
    if _left_out_as_staff(submission, options, skipped):
        return None
    files = []
    for file in submission.files:
        left_out = selection.why_left_out(submission.id, file.path)
        if not left_out:
            files.append(file)
        elif left_out.is_listed:
            entry = _skip(submission, file, Refusal(SkipKind.EXCLUDED, left_out.reason))
            skipped.append(entry._replace(glob=left_out.glob))
    return files


def _usual_dialects(
    selected: Sequence[tuple[RawSubmission, list[Opened]]], templates: list[Opened]
) -> dict[str, Guess]:
    """Gives the dialect for files with few signs, by year. A year without any takes that of all years."""
    votes: dict[str, list[list[Guess]]] = defaultdict(list)
    for year, files in (
        ("", templates),
        *((raw.archive, files) for raw, files in selected if not raw.is_reference),
    ):
        votes[year].append([guess for file in files for guess in file.votes])
    in_all_years = usual_dialect(guesses for own in votes.values() for guesses in own)
    by_year = {year: usual_dialect(own) for year, own in votes.items()}
    return {
        year: Guess(own.if_asp or in_all_years.if_asp, own.prolog_lead or in_all_years.prolog_lead)
        for year, own in by_year.items()
    }
