"""Keeps a student's latest attempt, so that nobody is compared with an earlier self."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.classifying import has_rule_sign, may_be_program_file
from kato_engine.intake.decoding import decode
from kato_engine.intake.students import Piece, Student, some_of
from kato_engine.intake.tree import files_in, stem_of

EARLIER = "an earlier attempt; the latest one is read"
NO_WORK = "a later attempt that holds no work; the one before it is read"
PART = r"(?:ex|exercise|task|part|problem|aufgabe|q)[-_ ]?\d+[a-z]?"
_PART_IN_PATH = lazy_regex(rf"(?<![a-z]){PART}(?![a-z\d])", re.IGNORECASE)
_FINAL = lazy_regex(r"final|last|latest|new|fixed|corrected|revised|updated|resubmi", re.IGNORECASE)


def programs_in(pieces: Iterable[Piece]) -> Iterator[tuple[str, str]]:
    """The path and text of each file that may be a program."""
    for piece in pieces:
        for path, file in files_in(piece.node, piece.path):
            if not piece.refusal and may_be_program_file(path, file.data):
                yield path, decode(file.data)


def holds_program(piece: Piece) -> bool:
    return any(programs_in([piece]))


def holds_rules(pieces: Iterable[Piece]) -> bool:
    """Whether there is more than facts."""
    return any(has_rule_sign(text) for _, text in programs_in(pieces))


def version_order(version: str) -> tuple[bool, bool, list[int], str]:
    """Sorts versions: words such as `draft`, then numbers by their value, then `final`."""
    numbers = [int(digits[:100]) for digits in re.findall(r"\d+", version)]
    return bool(_FINAL.match(version)), bool(numbers), numbers, version


def latest(
    attempts: Sequence[Sequence[Piece]], holds_work: Callable[[Piece], bool] = holds_program
) -> list[Piece]:
    """The pieces of all attempts, which are given oldest first. Those that do not count carry a refusal.

    The last attempt with work counts, or else the last with any file, such as a document. If it only adds
    facts under a new name, such as a forgotten instance, the program before it counts too. So does an
    exercise that was handed in on its own, as ex1.lp before ex2.lp.
    """
    if len(attempts) == 1:
        return list(attempts[0])
    with_work = [index for index, attempt in enumerate(attempts) if any(map(holds_work, attempt))]
    with_files = (index for index, attempt in enumerate(attempts) if _holds_a_file(attempt))
    chosen = max(with_work or with_files, default=len(attempts) - 1)
    kept = {chosen}
    if not holds_rules(attempts[chosen]):
        with_rules = [index for index in with_work if holds_rules(attempts[index])]
        kept |= {index for index in with_rules[-1:] if _is_added(attempts[chosen], attempts[index])}
    pieces: list[Piece] = []
    later_parts: set[str] = set()
    for index, attempt in reversed(list(enumerate(attempts))):
        for piece in reversed(attempt):
            own = _parts_in([piece])
            is_other_part = own and later_parts and own.isdisjoint(later_parts)
            counts = index in kept or piece.refusal or is_other_part
            pieces.append(piece if counts else piece._replace(refusal=EARLIER if index < chosen else NO_WORK))
        later_parts |= _parts_in(attempt)
    return pieces[::-1]


def _parts_in(pieces: Iterable[Piece]) -> set[str]:
    """The numbers of the exercises after which programs are named: 2a for `ex_2a.lp`."""
    names = (path.rpartition("/")[2] for path, _ in programs_in(pieces))
    return {
        re.sub(r"^\D+0*", "", parts[-1]).lower() for name in names if (parts := _PART_IN_PATH.findall(name))
    }


def lines_of(pieces: Iterable[Piece]) -> set[str]:
    """The distinct lines of their programs."""
    return {line.strip() for _, text in programs_in(pieces) for line in text.split("\n")} - {""}


def notices_on_attempts(students: Sequence[Student]) -> list[str]:
    """Names the earlier attempts that share neither a file's name nor much text with what is read."""
    unlike = []
    for student in students:
        for piece in student.pieces:
            earlier = [piece._replace(refusal="")]
            if piece.refusal == EARLIER and holds_rules(earlier) and _is_added(student.pieces, earlier):
                lines = lines_of(earlier)
                if len(lines & lines_of(student.pieces)) * 4 < len(lines):
                    unlike.append(piece.origin)
    if not unlike:
        return []
    return [
        f"Skipped as an earlier attempt, although it is unlike the latest one: {some_of(unlike)}. If it is "
        "another exercise or another student's work, give a --naming pattern without {version}."
    ]


def _holds_a_file(attempt: Sequence[Piece]) -> bool:
    return any(file.data for piece in attempt if not piece.refusal for _, file in files_in(piece.node))


def _is_added(later: Sequence[Piece], earlier: Sequence[Piece]) -> bool:
    replaced = {stem_of(path) for path, text in programs_in(earlier) if has_rule_sign(text)}
    return replaced.isdisjoint(stem_of(path) for path, _ in programs_in(later))


def keep_latest_uploads(student: Student, name_as_uploaded: Callable[[str], str]) -> None:
    """Takes a file for a later version of the one whose name it repeats. Pieces come oldest first."""
    paths = {piece.path for piece in student.pieces}
    uploads: dict[str, list[Piece]] = defaultdict(list)
    for piece in student.pieces:
        name = name_as_uploaded(piece.path)
        uploads[name if name in paths else piece.path].append(piece)
    student.pieces = [piece for pieces in uploads.values() for piece in latest([[one] for one in pieces])]


def restore_names(students: Sequence[Student], name_as_uploaded: Callable[[str], str]) -> None:
    """Takes a platform's addition out of the files' names, so that globs and exercises find them.

    `part-1.lp` may be a second `part.lp` or just the first part, so it is renamed only where the class
    has a `part.lp`, and no other file of the student would get that name.
    """
    in_class = {piece.path for student in students for piece in student.pieces}
    for student in students:
        names = [name_as_uploaded(piece.path) if not piece.refusal else "" for piece in student.pieces]
        student.pieces = [
            piece._replace(path=name) if name and name in in_class and names.count(name) == 1 else piece
            for piece, name in zip(student.pieces, names, strict=True)
        ]
