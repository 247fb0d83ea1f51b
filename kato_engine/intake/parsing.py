"""From a Handin to a Class: select, decode, parse and judge the files, and mark starter code."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from kato_engine.intake import classifying
from kato_engine.intake.decoding import decode
from kato_engine.intake.selection import IN_ANOTHER_EXERCISE, Selection, suggest_exercises
from kato_engine.model.options import Options
from kato_engine.model.rules import Comment, Span
from kato_engine.model.submissions import (
    Class,
    Handin,
    RawFile,
    RawSubmission,
    Skipped,
    SourceFile,
    Submission,
)

STAFF = "handed in by staff"
HANDED_OUT = "(handed out)"
SHARED_CORE = "asp-core-2"
_SAMPLE_CHARACTERS = 10_000


class _Text(NamedTuple):
    raw: RawFile
    text: str
    dialect: str | None  # None where the text has no marker


def read_class(options: Options, handin: Handin, progress: Callable[[int, int], None] | None = None) -> Class:
    """`progress` is told how many submissions are read, and of how many."""
    selection = Selection(options)
    skipped = list(handin.skipped)
    chosen = [
        (raw, _texts_of(raw, selection, options, skipped))
        for raw in handin.submissions
        if not _left_out_as_staff(raw, options, skipped)
    ]
    handed_out = [RawFile(HANDED_OUT, text.encode(errors="replace")) for text in options.handed_out]
    starter_texts = [_detected(file, _decoded(file), options) for file in (*handin.starter, *handed_out)]
    usual = _usual_dialects(chosen, starter_texts)
    starter = tuple(_starter_file(text, usual[""]) for text in starter_texts)
    mark = _starter_marker(starter)
    submissions = []
    for raw, texts in chosen:
        files = _programs_of(raw, [_parsed(text, usual[raw.archive]) for text in texts], skipped)
        submissions.append(Submission(raw.id, raw.name, tuple(map(mark, files)), raw.archive))
        if progress:
            progress(len(submissions), len(chosen))
    notices = (*handin.notices, *_roster_notices(options, handin), *selection.notices(handin.skipped))
    return Class(
        name=handin.name,
        submissions=tuple(submissions),
        starter=starter,
        skipped=tuple(sorted(skipped)),
        notices=tuple(dict.fromkeys(notices)),
        exercise=options.exercise or "",
        suggested_exercises=() if options.exercises else suggest_exercises(submissions),
    )


def _skip(submission: RawSubmission, file: RawFile, reason: str) -> Skipped:
    return Skipped(file.origin or f"{submission.id}/{file.path}", reason, submission.id)


def _left_out_as_staff(submission: RawSubmission, options: Options, skipped: list[Skipped]) -> bool:
    """Staff are left out of earlier years too, where they have the same id."""
    if not {submission.id, submission.id.removeprefix(f"{submission.archive}/")}.isdisjoint(options.staff):
        skipped += [_skip(submission, file, STAFF) for file in submission.files]
        return True
    return False


def _roster_notices(options: Options, handin: Handin) -> list[str]:
    ids = {id_ for s in handin.submissions for id_ in (s.id, s.id.removeprefix(f"{s.archive}/"))}
    ids |= {entry.submission for entry in handin.skipped}  # a saved run has left its staff out already
    named = {"staff": options.staff, "teams": tuple(id_ for team in options.teams for id_ in team)}
    return [
        f"The setting {key} names {id_}, but no submission has that id. `kato check` lists the ids."
        for key, listed in named.items()
        for id_ in dict.fromkeys(listed)
        if id_ not in ids
    ]


def _texts_of(
    submission: RawSubmission, selection: Selection, options: Options, skipped: list[Skipped]
) -> list[_Text]:
    texts = []
    for file in submission.files:
        reason = selection.why_left_out(submission.id, file.path)
        if not reason:
            text = _decoded(file)
            if _is_worth_parsing(file.path, text):
                texts.append(_detected(file, text, options))
                continue
            reason = classifying.why_no_program(file.path, text)
        if reason != IN_ANOTHER_EXERCISE:
            skipped.append(_skip(submission, file, reason))
    return texts


def _is_worth_parsing(path: str, text: str) -> bool:
    """A long text without a single rule is judged by its start, middle and end, which spares a log."""
    if len(text) < 10 * _SAMPLE_CHARACTERS or classifying.has_rule_sign(text):
        return bool(text.strip())
    starts = (0, len(text) // 2, len(text) - _SAMPLE_CHARACTERS)
    samples = (_Text(RawFile(path, b""), text[start : start + _SAMPLE_CHARACTERS], None) for start in starts)
    return any(not classifying.judge(_parsed(sample, None)).refusal for sample in samples)


def _decoded(file: RawFile) -> str:
    text = decode(file.data)
    if file.path.lower().endswith((".html", ".htm")) and ("</" in text or "<br" in text):
        from kato_engine.intake.web_pages import text_of_page

        return decode(text_of_page(text).encode(errors="replace"))
    return text


def _detected(file: RawFile, text: str, options: Options) -> _Text:
    from kato_engine.syntax import detect_dialect

    return _Text(file, text, options.dialect or detect_dialect(text))


def _usual_dialects(
    chosen: Sequence[tuple[RawSubmission, list[_Text]]], starter: list[_Text]
) -> dict[str, str | None]:
    """The dialect for files without markers, by year. A submission has one vote for each of its dialects."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for year, texts in (("", starter), *((raw.archive, texts) for raw, texts in chosen)):
        marked = {t.dialect for t in texts if t.dialect and classifying.is_likely_program(t.raw.path, t.text)}
        votes[year].update(
            {"dlv" if name == "k" else name for name in marked}
        )  # K's background files are DLV
    in_all_years = sum(votes.values(), Counter[str]())
    return {
        year: max(sorted(counts), key=counts.__getitem__) if (counts := own or in_all_years) else None
        for year, own in votes.items()
    }


def _parsed(text: _Text, usual: str | None) -> SourceFile:
    from kato_engine.syntax import parse

    data = text.raw.data
    parsed = parse(text.text, text.raw.path, text.dialect or usual)
    if parsed.problems and usual and not text.dialect:
        # The majority is a guess, and must not break a file, such as one with %* blocks in a DLV class.
        parsed = min(parsed, parse(text.text, text.raw.path), key=lambda reading: len(reading.problems))
    return SourceFile(
        text.raw.path,
        text.text,
        hashlib.sha256(data).hexdigest(),
        len(data),
        parsed.dialect or SHARED_CORE,
        tuple(parsed.statements),
        tuple(parsed.directives),
        tuple(parsed.comments),
        tuple(parsed.problems),
    )


def _programs_of(raw: RawSubmission, files: list[SourceFile], skipped: list[Skipped]) -> list[SourceFile]:
    judged = [(file, classifying.judge(file)) for file in files]
    has_program = any(file.statements and not judgement.refusal for file, judgement in judged)
    handed_in = {file.path: file for file in raw.files}
    programs = []
    for file, judgement in judged:
        if not judgement.refusal or (judgement.last_resort and not has_program):
            programs.append(file)
        else:
            skipped.append(_skip(raw, handed_in[file.path], judgement.refusal))
    return programs


def _starter_file(text: _Text, usual: str | None) -> SourceFile:
    """The assignment's text counts as one comment, and the rules that it quotes as starter code."""
    file = _parsed(text, usual)
    if not classifying.judge(file).refusal:
        return file
    quoted = tuple(s for s in file.statements if not classifying.is_bare_word(s, file.text))
    return replace(
        file, statements=quoted, comments=(Comment(file.text, Span(0, len(file.text)), 1),), problems=()
    )


def _starter_marker(starter: Sequence[SourceFile]) -> Callable[[SourceFile], SourceFile]:
    if not starter:
        return lambda file: file
    from kato_engine.intake.starter import Starter

    return Starter(starter).mark
