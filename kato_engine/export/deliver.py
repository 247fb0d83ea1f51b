"""The one way in to every export, for the command and the reviewer alike."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from kato_engine.base.files import write_whole
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.json_file import save_json
from kato_engine.export.rows import PairRows
from kato_engine.export.saving import save_run
from kato_engine.export.spreadsheet import save_csv
from kato_engine.model.options import Options
from kato_engine.names.pseudonyms import Mask
from kato_engine.run import Run
from kato_engine.store.verdicts import CLEARED, CONFIRMED, DISPUTED, Verdicts

SUFFIXES = (".csv", ".json", ".html", ".kato")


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
        case = _checked_case(run, case, student)
    if isinstance(destination, Path) and destination.suffix.lower() == ".html":
        write_whole(destination, _page(run, verdicts, rows, case, student).encode())
        return str(destination)
    if case is not None:
        rows = _rows_of(run, case)
    if isinstance(destination, Path) and destination.suffix.lower() == ".kato":
        save_run(destination, run, verdicts, rows)
        return str(destination)
    pairs = PairRows(
        run.summary,
        run.ranking,
        verdicts,
        anonymous=run.options.anonymous,
        rows=rows,
        detailed=True,
        notices=run.notices,
    )
    if isinstance(destination, str):
        from kato_engine.export.database import write_database

        return write_database(destination, pairs, verdicts)
    (save_csv if destination.suffix.lower() == ".csv" else save_json)(destination, pairs)
    return str(destination)


def check_destination(destination: Path | str, options: Options, *, for_student: bool = False) -> None:
    """Cheap, so that a slip of the pen shows before a long run and not after it."""
    suffix = destination.suffix.lower() if isinstance(destination, Path) else None
    if for_student and suffix != ".html":
        raise OptionError("The version for a student is a page. Give a file name that ends in .html.")
    if isinstance(destination, str):
        from kato_engine.export.database import check_database_url

        check_database_url(destination)
        return
    if suffix not in SUFFIXES:
        raise OptionError(f"Cannot tell the format of {destination}. End it in one of {', '.join(SUFFIXES)}.")
    if not destination.parent.is_dir():
        raise KatoError(f"Cannot write {destination}: its folder does not exist. Create the folder first.")
    for needed in (options.source, options.store, *options.archives, *options.templates):
        if needed is not None and needed.exists() and destination.exists() and destination.samefile(needed):
            raise KatoError(f"Cannot write {destination}: this run reads it. Choose another name.")


def cluster_of(run: Run, member: str) -> tuple[str, ...]:
    """The ids of the cluster that this submission belongs to."""
    from kato_engine.evidence.clusters import clusters

    index = run.index_of(member)
    for cluster in clusters(run.ranking):
        if index in cluster:
            return tuple(run.summary.submissions[other].id for other in cluster)
    raise KatoError(f"{_shown(run, member)} is in no cluster of flagged pairs. Name a pair with --pair A B.")


def partners_of(run: Run, verdicts: Verdicts, student: str) -> list[str]:
    """Those with whom the student forms a pair that is confirmed, disputed, or flagged and not cleared."""
    ranking, index = run.ranking, run.index_of(student)
    rows = ranking.flagged() & ((ranking.a == index) | (ranking.b == index))
    partners = {run.summary.submissions[other].id for other in (ranking.a[rows] + ranking.b[rows] - index)}
    for pair, found in verdicts.by_pair().items():
        if student in pair and found.verdict == CLEARED:
            partners -= set(pair)
        elif student in pair and found.verdict in (CONFIRMED, DISPUTED):
            partners |= set(pair) & run.summary.index_of.keys()
    if not partners - {student}:
        raise KatoError(
            f"{_shown(run, student)} is in no pair that is confirmed, or flagged and not cleared. "
            "Name a pair with --pair A B."
        )
    return sorted(partners - {student})


def _page(
    run: Run, verdicts: Verdicts, rows: Sequence[int] | None, case: Sequence[str] | None, student: str | None
) -> str:
    from kato_engine.export.html import case_page, class_page

    if run.summary.partial:
        raise KatoError(
            f"{run.options.source} holds only part of its class, so a page could not say how rare a rule is. "
            "Export the page from the whole class."
        )
    if case is None:
        return class_page(run, verdicts.by_pair(), rows)
    return case_page(run, verdicts.by_pair(), case, student)


def _checked_case(run: Run, case: Sequence[str], student: str | None) -> list[str]:
    members = sorted(set(case), key=run.index_of)
    if len(members) < 2:
        raise OptionError("A case needs two different submissions. Name another.")
    if student is not None and student not in members:
        raise OptionError(f"{_shown(run, student)} is not in this case. Name one of its submissions.")
    return members


def _rows_of(run: Run, case: Sequence[str]) -> list[int]:
    indices = [run.index_of(member) for member in case]
    rows = np.flatnonzero(np.isin(run.ranking.a, indices) & np.isin(run.ranking.b, indices))
    if not len(rows):
        names = " and ".join(_shown(run, member) for member in case)
        raise KatoError(f"The ranking has no row for {names}. Export the case as .html, which needs none.")
    return [int(row) for row in rows]


def _shown(run: Run, member: str) -> str:
    return Mask(run.summary, run.options.anonymous).id(member)
