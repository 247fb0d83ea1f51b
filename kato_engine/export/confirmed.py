"""Writes the documents for every confirmed case into one folder."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kato_engine.base.files import cannot_write
from kato_engine.base.wording import counted
from kato_engine.errors import KatoError, OptionError
from kato_engine.export.cases import linked_groups
from kato_engine.export.deliver import SUFFIXES, check_whole_class, export
from kato_engine.export.pdf import check_pdf, why_no_pdf
from kato_engine.export.sharing import share_with_group
from kato_engine.model.options import Options
from kato_engine.model.verdicts import CONFIRMED, DISPUTED
from kato_engine.names.pseudonyms import Mask
from kato_engine.run import Run
from kato_engine.store.verdicts import Verdicts

_DOCUMENT_NAME = re.compile(r"(case|for)-.+\.(pdf|html)")
_LONGEST_ID_BYTES = 80

Pair = tuple[str, str]


class Written(NamedTuple):
    summary: str
    warnings: list[str]


class _Wanted(NamedTuple):
    name: str
    case: Sequence[str]
    student: str | None = None


def export_confirmed(run: Run, verdicts: Verdicts, folder: Path) -> Written:
    """Writes a document for each group that confirmed pairs link, and one for each student in it."""
    check_folder(folder, run.options)
    check_whole_class(run)
    judged = verdicts.by_pair()
    mask = Mask(run.summary, run.options.anonymous, references=verdicts.references)
    confirmed = [pair for pair, found in judged.items() if found.verdict == CONFIRMED]
    present = [pair for pair in confirmed if all(member in run.summary.index_of for member in pair)]
    disputed = [pair for pair, found in judged.items() if found.verdict == DISPUTED]
    warnings = [
        f"{what}: {'; '.join(sorted(' and '.join(sorted(map(mask.id, pair))) for pair in pairs))}."
        for what, pairs in (
            ("Left out, since the graders disagree", disputed),
            ("Left out, since a submission is no longer in the class", set(confirmed) - set(present)),
            ("A submission has changed since the verdict", [pair for pair in present if judged[pair].stale]),
        )
        if pairs
    ]
    if not present:
        raise KatoError(" ".join(["No pair of this class is confirmed, so nothing was written.", *warnings]))
    suffix = run.options.document_format or ("html" if why_no_pdf() else "pdf")
    if suffix == "html" and not run.options.document_format:
        warnings.append(f"The documents are in HTML. {why_no_pdf()}")
    _create(folder, run.options)
    wanted, names = list(_documents(run, present, mask)), set[str]()
    for document in wanted:
        name = _unused(document.name, suffix, names)
        names.add(name.casefold())
        export(run, verdicts, folder / name, case=document.case, student=document.student)
    found = sorted(path.name for path in folder.iterdir() if _DOCUMENT_NAME.fullmatch(path.name))
    if older := [name for name in found if name.casefold() not in names]:
        warnings.append(
            f"Still in the folder from an earlier export, and perhaps outdated: {', '.join(older)}."
        )
    cases = sum(document.student is None for document in wanted)
    students = counted(len(wanted) - cases, "student")
    return Written(f"the documents for {counted(cases, 'case')} and {students} to {folder}", warnings)


def check_folder(folder: Path, options: Options) -> None:
    """Refuses a folder that cannot take the documents, before a long run and not after it."""
    try:
        if not folder.is_dir() and (folder.exists() or folder.suffix.lower() in SUFFIXES):
            raise OptionError(f"The confirmed cases need a folder, and {folder} names a file. Name a folder.")
        if not folder.parent.is_dir():
            raise KatoError(f"Cannot create {folder}: {folder.parent} does not exist. Create it first.")
    except OSError as error:
        raise cannot_write(folder, error) from error
    for read in (options.source, *options.archives, *options.references):
        if folder.resolve().is_relative_to(read.resolve()):
            raise KatoError(
                f"Documents in {folder} would be read as a student's work. Choose a folder outside {read}."
            )
    if options.document_format == "pdf":
        check_pdf()


def _create(folder: Path, options: Options) -> None:
    if folder.is_dir():
        return
    try:
        folder.mkdir(mode=0o700)
    except OSError as error:
        raise cannot_write(folder, error) from error
    if options.share_with_group:
        share_with_group(folder)


def _documents(run: Run, pairs: Sequence[Pair], mask: Mask) -> Iterator[_Wanted]:
    """Lists the documents. A student's holds only the pairs that are confirmed against them."""

    def named(member: str) -> str:
        plain = re.sub(r"[^\w.-]+", "_", mask.id(member))
        return plain.encode()[:_LONGEST_ID_BYTES].decode(errors="ignore")

    # A reference links nobody: two who took it may know nothing of each other.
    references = {run.summary.submissions[index].id for index in run.summary.references}
    groups = linked_groups(pair for pair in pairs if references.isdisjoint(pair))
    for members in (*groups, *(sorted(pair) for pair in sorted(pairs) if not references.isdisjoint(pair))):
        first, *others = sorted(map(named, members))
        yield _Wanted(
            f"case-{first}-{others[0] if len(others) == 1 else f'and-{len(others)}-others'}", members
        )
    for member in sorted({each for pair in pairs for each in pair}):
        if not run.summary.submissions[run.index_of(member)].archive:
            own = sorted({each for pair in pairs if member in pair for each in pair})
            yield _Wanted(f"for-{named(member)}", own, member)


def _unused(stem: str, suffix: str, taken: set[str]) -> str:
    """Numbers a name that is taken, as when two ids differ only in case or punctuation."""
    name, number = f"{stem}.{suffix}", 1
    while name.casefold() in taken:
        number += 1
        name = f"{stem}-{number}.{suffix}"
    return name
