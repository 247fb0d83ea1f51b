"""Reads what was handed out: starter code, and the assignment's text."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from kato_engine.errors import KatoError
from kato_engine.intake import classifying
from kato_engine.intake.containers import prose
from kato_engine.intake.containers.opening import Part, Standing
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.file_reader import FileReader, Opened
from kato_engine.model.rules import Comment, Span
from kato_engine.model.skipped import Refusal, SkipKind, Skipped
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax import NO_SIGNS, Guess

_CURE = "Give the starter code or the assignment's text, as plain text if need be."


def read_templates(
    given: Sequence[Path], files: Sequence[Opened], reader: FileReader, usual: Guess
) -> tuple[tuple[SourceFile, ...], list[Skipped]]:
    """Gives the starter files, and those of no use. A given path that yields nothing is an error."""
    starter: list[SourceFile] = []
    refusals: dict[str, Refusal] = {}
    for file in files:
        parts, refusal = _starter_files(file, reader, usual)
        starter += parts
        if not parts:
            refusals[file.path] = refusal or classifying.EMPTY
    for path in given:
        name = clean_name(Path(os.path.abspath(path)).name)  # noqa: PTH100 - as gathering names it
        own = [file.path for file in files if f"{file.path}/".startswith(f"{name}/")]
        if all(each in refusals for each in own):
            what = f"it is {refusals[name].reason}" if name in refusals else "no file in it has rules or text"
            raise KatoError(f"The template {path} yields nothing: {what}. {_CURE}")
    unused = [
        Skipped(path, refusal.reason, "", refusal.kind)
        for path, refusal in refusals.items()
        if refusal not in (classifying.OTHER_LANGUAGE, classifying.EMPTY)  # starter folders are full of these
    ]
    return tuple(starter), unused


def _starter_files(file: Opened, reader: FileReader, usual: Guess) -> tuple[list[SourceFile], Refusal | None]:
    read, contents = reader.read_unmarked(file, usual), file.contents
    parts, refusal = read.parts, read.refusal
    if refusal and refusal.kind in (SkipKind.OTHER_CODE, SkipKind.MANY_FACTS):
        # Facts that were handed out are set aside in the submissions too, so they have done their job.
        nothing = reader.source_file(file, Part("", ""), NO_SIGNS, usual)
        return ([nothing] if refusal.kind is SkipKind.MANY_FACTS else []), refusal
    if contents.standing is Standing.PROGRAM and parts:
        judged = classifying.judge(parts[0]).refusal
        return [_as_text(parts[0]), *parts[1:]] if judged else list(parts), refusal
    if not contents.prose.strip():
        return list(parts), refusal
    text = reader.source_file(file, Part(":text" if parts else "", contents.prose), NO_SIGNS, usual)
    quoted = prose.program_in(contents.prose)
    rules = [reader.source_file(file, Part(":quoted", quoted), NO_SIGNS, usual)] if quoted else []
    return [*parts, *rules, _as_text(text)], refusal


def _as_text(file: SourceFile) -> SourceFile:
    """Makes the assignment's text one comment, and the rules that it quotes starter code."""
    quoted = tuple(s for s in file.statements if not classifying.is_bare_word(s, file.text))
    comment = Comment(file.text, Span(0, len(file.text)), 1)
    return replace(file, statements=quoted, comments=(comment,), problems=())
