"""Chooses the files that make up one student's program, so that nothing counts twice or displaces it."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple

from kato_engine.intake import classifying, tool_made
from kato_engine.intake.containers import opening
from kato_engine.intake.containers.opening import Standing
from kato_engine.intake.file_reader import Opened, Read
from kato_engine.intake.includes import included_paths
from kato_engine.model.skipped import Refusal, SkipKind
from kato_engine.model.submissions import SourceFile

REPEATS = Refusal(SkipKind.REPEATED, "a file whose rules are all in the student's other files")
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

    def turn(path: str) -> tuple[Standing, bool]:
        return texts[path].standing, tool_made.original_name(path) is not None

    for path in sorted(texts, key=turn):
        if texts[path].standing is not Standing.REPORT or path in included:
            consider(path, texts[path])
    has_program, has_facts = (
        _has_rules(taken.values()),
        any(p.statements for f in taken.values() for p in f.parts),
    )
    # Of a report that is handed in twice, the form that keeps its text best is read.
    rest = [file for file in files if file.path not in taken and file.path not in refusals]
    for file in sorted(
        rest, key=lambda f: (tool_made.is_backup(f.path), f.is_document, f.data[:4] == b"%PDF")
    ):
        is_backup = tool_made.is_backup(file.path)
        if file.is_document and has_program:
            refusals[file.path] = opening.unopened(file.data)
        elif (
            has_program
            or (has_facts and not _has_rules([read(file)]))
            or (is_backup and _has_rules(taken.values()))
        ):
            consider(file.path, read(file), tool_made.BACKUP if is_backup else classifying.REPORT)
        else:
            consider(file.path, read(file))
    return Choice(
        tuple(part for file in files if file.path in taken for part in taken[file.path].parts), refusals
    )


def _included(texts: dict[str, Read]) -> set[str]:
    """Finds the files that a program includes, also by way of another."""
    included: set[str] = set()
    waiting = [path for path, file in texts.items() if not file.refusal and file.standing <= Standing.CODE]
    while waiting:
        path = waiting.pop()
        for part in texts[path].parts:
            for candidates in included_paths(path, part.text):
                found = next((candidate for candidate in candidates if candidate in texts), None)
                if found and found not in included:
                    included.add(found)
                    waiting.append(found)
    return included


def _has_rules(files: Iterable[Read]) -> bool:
    """Tells whether there is more than facts and starter code."""
    statements = (statement for file in files for part in file.parts for statement in part.statements)
    return any(not statement.starter and not classifying.is_fact(statement.rule) for statement in statements)


def _why_repeated(path: str, file: Read, taken: dict[str, Read]) -> Refusal | None:
    if name := tool_made.original_name(path):
        originals = [other for at, other in taken.items() if at.rpartition("/")[2] == name]
        if _share_held_by(originals, file) >= _BACKUP_SHARE:
            return tool_made.BACKUP
    if file.standing is Standing.PROGRAM:
        return None
    share = _share_held_by(list(taken.values()), file)
    if file.standing is Standing.CODE:
        return REPEATS if share == 1 else None
    return classifying.REPORT if share >= _QUOTED_SHARE else None


def _share_held_by(others: Sequence[Read], file: Read) -> float:
    """Gives the share of a file's own rules that the others have too."""
    if not others or not (own := _rule_keys([file])):
        return 0
    return len(own & _rule_keys(others)) / len(own)


def _rule_keys(files: Sequence[Read]) -> set[Hashable]:
    from kato_engine.canonical import rule_key

    return {
        rule_key(s.rule, "")
        for file in files
        for part in file.parts
        for s in part.statements
        if not s.starter
    }
