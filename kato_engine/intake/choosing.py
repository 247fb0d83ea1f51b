"""Chooses the files that make up one student's program, so that nothing counts twice or displaces it."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from kato_engine.intake import classifying, limits, sniffing, tool_made
from kato_engine.intake.containers import opening
from kato_engine.intake.containers.opening import Standing
from kato_engine.intake.file_reader import Opened, Read
from kato_engine.model.skipped import Refusal, SkipKind
from kato_engine.model.submissions import SourceFile

REPEATS = Refusal(SkipKind.REPEATED, "a file whose rules are all in the student's other files")
OTHER_RULES = Refusal(
    SkipKind.OPAQUE,
    "a report with rules of its own, which is read only where the student has no other program",
)
# Text can lose a rule on its way out of a PDF, or quote an older version of one.
_QUOTED_SHARE = 0.8
_BACKUP_SHARE = 0.5


class Choice(NamedTuple):
    files: tuple[SourceFile, ...]
    refusals: dict[str, Refusal]  # by path


def choose(files: Sequence[Opened], read: Callable[[Opened], Read]) -> Choice:
    """Takes programs first, then what adds rules to them, and a report only where they have no rule."""
    texts = {file.path: read(file) for file in files if not file.is_document}
    included = _included(texts)
    taken: dict[str, Read] = {}
    refusals: dict[str, Refusal] = {}

    def consider(path: str, file: Read, refusal: Refusal | None = None) -> None:
        if file.parts and path in included:
            taken[path] = file
        elif refusal := file.refusal or refusal or _why_repeated(path, file, taken):
            refusals[path] = refusal
        else:
            taken[path] = file

    for path in sorted(texts, key=lambda path: (texts[path].standing, bool(tool_made.original_name(path)))):
        if texts[path].standing is not Standing.REPORT or path in included:
            consider(path, texts[path])
    has_program = any(file.has_rules for file in taken.values())
    has_facts = any(part.statements for file in taken.values() for part in file.parts)
    documents = 0
    for file in sorted(
        (f for f in files if f.path not in taken and f.path not in refusals), key=_turn_of_report
    ):
        documents += file.is_document
        if file.is_document and (has_program or documents > limits.DOCUMENTS):
            refusals[file.path] = opening.unopened(file.data) if has_program else limits.MANY_DOCUMENTS
        elif tool_made.is_backup(file.path):
            is_needed = not any(
                other.has_rules for path, other in taken.items() if not _beside(path, file.path)
            )
            consider(file.path, read(file), None if is_needed else tool_made.BACKUP)
        else:
            is_needed = not has_program and (read(file).has_rules or not has_facts)
            consider(file.path, read(file), None if is_needed else _why_not_needed(read(file), taken))
    return Choice(
        tuple(part for file in files if file.path in taken for part in taken[file.path].parts), refusals
    )


def _why_not_needed(report: Read, taken: dict[str, Read]) -> Refusal:
    is_own = report.has_rules and _share_held_by(taken.values(), report) < _BACKUP_SHARE
    return OTHER_RULES if is_own else classifying.REPORT


def _turn_of_report(file: Opened) -> tuple[bool, bool, bool]:
    """Orders the last resorts so that of a report handed in twice, the form with the best text wins."""
    return tool_made.is_backup(file.path), file.is_document, sniffing.document_kind(file.data) == "pdf"


def _beside(path: str, backup: str) -> bool:
    """Tells whether a file that was taken is a backup from the same folder, and so of the same program."""
    return tool_made.is_backup(path) and path.rpartition("/")[0] == backup.rpartition("/")[0]


def _included(texts: dict[str, Read]) -> set[str]:
    """Finds the files that a program includes, also by way of another."""
    included: set[str] = set()
    waiting = [file for file in texts.values() if not file.refusal and file.standing <= Standing.CODE]
    while waiting:
        for candidates in waiting.pop().includes:
            found = next((candidate for candidate in candidates if candidate in texts), None)
            if found and found not in included:
                included.add(found)
                waiting.append(texts[found])
    return included


def _why_repeated(path: str, file: Read, taken: dict[str, Read]) -> Refusal | None:
    if name := tool_made.original_name(path):
        originals = [other for at, other in taken.items() if at.rpartition("/")[2] == name]
        if _share_held_by(originals, file) >= _BACKUP_SHARE:
            return tool_made.BACKUP
    if file.standing is Standing.PROGRAM:
        return None
    share = _share_held_by(taken.values(), file)
    if file.standing is Standing.CODE:
        return REPEATS if share == 1 else None
    return classifying.REPORT if share >= _QUOTED_SHARE else None


def _share_held_by(others: Collection[Read], file: Read) -> float:
    """Gives the share of a file's own rules that the others have too."""
    if not others or not (left := file.rule_keys):
        return 0
    for other in others:
        left -= other.rule_keys
    return (len(file.rule_keys) - len(left)) / len(file.rule_keys)
