"""Names the known sources, chooses their files, and refuses one that yields no program."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from kato_engine.errors import KatoError
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.notices import OnReading
from kato_engine.intake.selection import Selection
from kato_engine.intake.tree import Node, is_plain_folder, stem_of
from kato_engine.model.submissions import REFERENCE_PREFIX, RawFile, RawSubmission, Skipped, Submission


def reference_ids(references: Mapping[Path, Node]) -> list[str]:
    """Gives each absolute path its id. Namesakes keep their extensions, or else enough of their folders."""

    def candidates(path: Path, node: Node) -> Iterator[str]:
        bare = path.name if is_plain_folder(node) else stem_of(path.name)
        for length in range(len(path.parts)):
            folders = path.parts[len(path.parts) - 1 - length : -1]
            yield from (clean_name("/".join((*folders, name))) for name in (bare, path.name))

    names = {path: list(candidates(path, node)) for path, node in references.items()}
    ids = []
    for path, own in names.items():
        rivals = [other for at, other in names.items() if at != path]
        free = (name for at, name in enumerate(own) if not any(name in each[at : at + 1] for each in rivals))
        ids.append(REFERENCE_PREFIX + next(free, own[-1]).lstrip("/"))
    return ids


def selected_files(reference: RawSubmission, selection: Selection) -> list[RawFile] | None:
    """Gives the files of a reference that count, or None if it answers another exercise.

    Globs are written for students' files, so a reference that they would leave empty counts whole.
    """
    reasons = [selection.why_left_out(reference.id, file.path) for file in reference.files]
    files = [file for file, left_out in zip(reference.files, reasons, strict=True) if not left_out]
    if not files and any(left_out and not left_out.is_listed for left_out in reasons):
        return None
    return files or list(reference.files)


def require_program(reference: Submission, skipped: Sequence[Skipped]) -> None:
    """Refuses a reference without rules, since a scan against it would seem to clear everyone."""
    if not any(file.statements for file in reference.files):
        why = "it has no rules"
        if skipped:
            why = f"{skipped[0].path.removeprefix(f'{reference.id}/')} is not read ({skipped[0].reason})"
        raise KatoError(
            f"The {reference.id.replace('/', ' ', 1)} yields no program: {why}. "
            "Give the solution as a program, a notebook, or a folder with one."
        )


def notices(submissions: Sequence[Submission]) -> Iterator[str]:
    """Warns where starter code covers a reference and so hides its copies, or part of one is unread."""
    for each in submissions:
        if each.is_reference and not each.own_statements:
            yield OnReading.COVERED_REFERENCE.of(each.id)
        elif each.is_reference and each.not_checked:
            yield OnReading.UNREAD_REFERENCE.of(each.id, each.not_checked)
