"""`kato export`: results as a document, a spreadsheet, JSON, a saved run or database tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_tui.commands.flags import (
    PATH,
    class_flags,
    csv_flags,
    export_flags,
    options_from,
    scoring_flags,
    store_flags,
)
from kato_tui.commands.verdict import known_id
from kato_tui.safe_text import visible


@click.command()
@click.argument("source", type=PATH)
@click.option(
    "--output",
    "-o",
    type=PATH,
    metavar="FILE",
    help="A .html, .pdf, .csv, .json or .kato file; with --confirmed, a folder.",
)
@click.option("--database", metavar="URL", help="A MySQL, PostgreSQL or SQLite URL. Needs the extra sql.")
@click.option("--pair", nargs=2, metavar="A B", help="Only this pair.")
@click.option("--cluster", metavar="ID", help="Only the cluster that this submission is in.")
@click.option("--flagged", is_flag=True, help="Only the flagged pairs.")
@click.option("--student", metavar="ID", help="The document for this student: no notes and no other names.")
@click.option("--about", metavar="ID", help="The graders' document on this student across a course.")
@export_flags
@csv_flags
@class_flags
@scoring_flags
@store_flags
def export(
    source: Path,
    output: Path | None,
    database: str | None,
    pair: tuple[str, str] | None,
    cluster: str | None,
    flagged: bool,
    student: str | None,
    about: str | None,
    **flags: Any,
) -> None:
    """Write a class, or one case of it, to a file or a database.

    \b
    kato export hw3 --output class.html
    kato export hw3 --output case.pdf --pair s18 s23
    kato export hw3 --output letter.pdf --student s18
    kato export hw3 --output cases --confirmed
    kato export course --output term.pdf --pair 0012345 0076543
    """
    destination = output if output is not None else database
    if destination is None or (output is not None and database is not None):
        raise click.UsageError("Give either --output FILE or --database URL.")
    if (pair is not None) + (cluster is not None) + flagged > 1 or (flagged and student is not None):
        raise click.UsageError("Give only one of --pair, --cluster and --flagged; --student needs a case.")
    is_chosen = flagged or any(choice is not None for choice in (pair, cluster, student))
    if about is not None and (is_chosen or flags["confirmed"]):
        raise click.UsageError("--about takes no --pair, --cluster, --flagged, --student or --confirmed.")
    if flags["confirmed"] and (is_chosen or output is None):
        raise click.UsageError(
            "--confirmed needs --output FOLDER, and takes no --pair, --cluster, --flagged or --student."
        )

    from kato_engine.export import deliver
    from kato_engine.export.cases import cluster_of
    from kato_engine.intake.course_settings import WholeCourseError
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run
    from kato_engine.store.verdicts import Verdicts
    from kato_tui.commands.output import finish, warn

    if about is not None:
        _export_term(source, destination, [about], None, flags)
        return
    try:
        options = options_from(source, flags, needs_store=True)
    except WholeCourseError as error:
        if cluster is not None or (pair is None and student is None):
            raise KatoError(
                f"{error} For the whole term, give --about ID, --student ID or --pair A B."
            ) from None
        _export_term(source, destination, pair or (), student, flags)
        return
    # In kato.toml, `confirmed` gives way to a file or a case that the command names.
    names_folder = output is not None and output.suffix.lower() not in deliver.SUFFIXES
    if output is not None and (flags["confirmed"] or (options.confirmed and names_folder and not is_chosen)):
        _export_confirmed(options, output)
        return
    deliver.check_destination(destination, options, for_student=student is not None)
    if flags["statement"] and not deliver.is_document(destination):
        raise click.UsageError("Only a document has a place for --statement. Export as .html or .pdf.")
    run = Run(options)
    mask = Mask(run.summary, options.anonymous)

    def real_id(typed: str) -> str:
        return known_id(typed, run.summary.index_of, mask, source)

    # A mistyped id or a damaged store should show before the run, not after it.
    case = tuple(map(real_id, pair)) if pair else None
    cluster, student = (None if typed is None else real_id(typed) for typed in (cluster, student))
    verdicts = Verdicts.open(options, run.summary, run.handin)
    ranking = finish(run)
    if cluster is not None:
        case = cluster_of(run, cluster)
    written = deliver.export(
        run,
        verdicts,
        destination,
        rows=ranking.flagged().nonzero()[0].tolist() if flagged else None,
        case=case,
        student=student,
    )
    whole_class = case is None and student is None and not flagged
    if len(ranking) < ranking.pair_count and whole_class:
        warn(
            f"Only the {len(ranking):,} pairs with most evidence are exported, of {ranking.pair_count:,}. "
            "`kato scan --all` gives every pair."
        )
    is_saved_run = output is not None and output.suffix.lower() == ".kato"
    holds_every_exercise = is_saved_run and not run.options.anonymous
    others = verdicts.other_exercises()
    if others and whole_class and not run.summary.exercise and not holds_every_exercise:
        ways = " and ".join(f"with --exercise {name}" for name in others)
        warn(f"This class has other verdicts, which are exported {ways}.")
    click.echo(f"Wrote {visible(written)}", err=True)


def _export_term(
    source: Path, destination: Path | str, names: Sequence[str], student: str | None, flags: dict[str, Any]
) -> None:
    """Writes the document on a student or a pair across a course; with `student`, in that one's version."""
    from kato_engine.export.term import author_named, check_format, export_term
    from kato_tui.commands.overview import read_term

    check_format(destination)
    term = read_term(source, flags)
    authors = [author_named(term.overview, name) for name in names or [student or ""]]
    if student is not None:
        reader = author_named(term.overview, student)
        if reader not in authors:
            raise click.UsageError(visible(f"{student} is not in this pair. Name one of the two."))
        authors.sort(key=lambda author: author is not reader)
    export_term(term, Path(destination), authors, for_student=student is not None)
    click.echo(f"Wrote {visible(str(destination))}", err=True)


def _export_confirmed(options: Options, folder: Path) -> None:
    from kato_engine.export.confirmed import check_folder, export_confirmed
    from kato_engine.run import Run
    from kato_engine.store.verdicts import Verdicts
    from kato_tui.commands.output import finish, warn

    check_folder(folder, options)
    run = Run(options)
    verdicts = Verdicts.open(options, run.summary, run.handin)
    finish(run)
    written = export_confirmed(run, verdicts, folder)
    for warning in written.warnings:
        warn(warning)
    if others := verdicts.other_exercises():
        ways = (f"with --exercise {name}" if name else "without --exercise" for name in others)
        warn(f"This class has other verdicts, which are exported {' and '.join(ways)}.")
    warn(f"Wrote {written.summary}")
