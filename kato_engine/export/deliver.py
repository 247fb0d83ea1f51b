"""The one way in to every export, for the command and the reviewer alike."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kato_engine.base.files import write_whole
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.cases import checked_case, partners_of, shown
from kato_engine.export.json_file import save_json
from kato_engine.export.rows import PairRows
from kato_engine.export.saving import save_run
from kato_engine.export.sharing import share_with_group
from kato_engine.export.spreadsheet import save_csv
from kato_engine.model.options import Options
from kato_engine.run import Run
from kato_engine.store.verdicts import Verdicts

DOCUMENT_SUFFIXES = (".html", ".pdf")
SUFFIXES = (".csv", ".json", ".html", ".kato", ".pdf")


def export(
    run: Run,
    verdicts: Verdicts,
    destination: Path | str,
    *,
    rows: Sequence[int] | None = None,
    case: Sequence[str] | None = None,
    student: str | None = None,
) -> str:
    """Writes a file (a Path) or a database (a URL), and returns its name without any password.

    It holds the whole class, or `rows` of the ranking, or the `case` of two or more submissions. With
    `student`, it is that student's version of the case, which by default is that of partners_of.
    Ids are the real ones, also in an anonymous run.
    """
    check_destination(destination, run.options, for_student=student is not None)
    if student is not None and case is None:
        case = (student, *partners_of(run, verdicts, student))
    if case is not None:
        case = checked_case(run, case, student)
    if case is not None and not is_document(destination):
        rows = _rows_of(run, case)
    if isinstance(destination, str):
        from kato_engine.export.database import write_database

        return write_database(destination, _pair_rows(run, verdicts, rows), verdicts)
    match destination.suffix.lower():
        case ".kato":
            save_run(destination, run, verdicts, rows)
        case ".csv":
            save_csv(destination, _pair_rows(run, verdicts, rows), run.options.csv_style)
        case ".json":
            save_json(destination, _pair_rows(run, verdicts, rows))
        case suffix:
            write_whole(destination, _document(run, verdicts, suffix, rows, case, student))
    if run.options.share_with_group:
        share_with_group(destination)
    return str(destination)


def is_document(destination: Path | str) -> bool:
    return isinstance(destination, Path) and destination.suffix.lower() in DOCUMENT_SUFFIXES


def check_destination(destination: Path | str, options: Options, *, for_student: bool = False) -> None:
    """Refuses what cannot be written, so that a typing error shows before a long run and not after it."""
    if for_student and not is_document(destination):
        raise OptionError("The version for a student is a document. End the file name in .html or .pdf.")
    if isinstance(destination, str):
        from kato_engine.export.database import check_database_url

        check_database_url(destination)
        return
    suffix = destination.suffix.lower()
    if suffix not in SUFFIXES:
        raise OptionError(f"Cannot tell the format of {destination}. End it in one of {', '.join(SUFFIXES)}.")
    if not destination.parent.is_dir():
        raise KatoError(f"Cannot write {destination}: its folder does not exist. Create the folder first.")
    given = (*options.archives, *options.templates, *options.references)
    for needed in (options.source, options.store, options.roster, *given):
        if needed is not None and needed.exists() and destination.exists() and destination.samefile(needed):
            raise KatoError(f"Cannot write {destination}: this run reads it. Choose another name.")
    if suffix == ".pdf":
        from kato_engine.export.pdf import check_pdf

        check_pdf()


def check_whole_class(run: Run) -> None:
    if run.summary.partial:
        raise KatoError(
            f"{run.options.source} holds only part of its class, so a page could not say how rare a rule is. "
            "Export the page from the whole class."
        )


def _document(
    run: Run,
    verdicts: Verdicts,
    suffix: str,
    rows: Sequence[int] | None,
    case: Sequence[str] | None,
    student: str | None,
) -> bytes:
    from kato_engine.export.html import case_document, class_document
    from kato_engine.export.pdf import as_pdf

    check_whole_class(run)
    judged = verdicts.by_pair()
    document = (
        class_document(run, judged, rows) if case is None else case_document(run, judged, case, student)
    )
    return as_pdf(document, run.options.paper) if suffix == ".pdf" else document.as_html().encode()


def _pair_rows(run: Run, verdicts: Verdicts, rows: Sequence[int] | None) -> PairRows:
    anonymous = run.options.anonymous
    return PairRows(
        run.summary, run.ranking, verdicts, anonymous=anonymous, rows=rows, detailed=True, notices=run.notices
    )


def _rows_of(run: Run, case: Sequence[str]) -> list[int]:
    indices = [run.index_of(member) for member in case]
    rows = np.flatnonzero(np.isin(run.ranking.a, indices) & np.isin(run.ranking.b, indices))
    if not len(rows):
        names = " and ".join(shown(run, member) for member in case)
        raise KatoError(f"The ranking has no row for {names}. Export the case as .html, which needs none.")
    return [int(row) for row in rows]
