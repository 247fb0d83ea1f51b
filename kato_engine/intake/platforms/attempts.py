"""Keeps a student's latest attempt, so that nobody is compared with an earlier self."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from kato_engine.intake.classifying import may_be_program_file
from kato_engine.intake.students import Piece, Student
from kato_engine.intake.tree import files_in

EARLIER = "an earlier attempt; the latest one is read"
NO_WORK = "a later attempt that holds no work; the one before it is read"


def _may_hold_a_program(piece: Piece) -> bool:
    return any(may_be_program_file(path, file.data) for path, file in files_in(piece.node, piece.path))


def latest(
    attempts: Sequence[Sequence[Piece]], holds_work: Callable[[Piece], bool] = _may_hold_a_program
) -> list[Piece]:
    """The pieces of all attempts, given oldest first. Those of all but one carry a refusal."""
    if len(attempts) == 1:
        return list(attempts[0])
    with_work = [index for index, attempt in enumerate(attempts) if any(map(holds_work, attempt))]
    chosen = with_work[-1] if with_work else len(attempts) - 1
    return [
        piece if index == chosen else piece._replace(refusal=EARLIER if index < chosen else NO_WORK)
        for index, attempt in enumerate(attempts)
        for piece in attempt
    ]


def keep_latest_uploads(students: Sequence[Student], name_as_uploaded: Callable[[str], str]) -> None:
    """For platforms that mark a file's second upload in its name. Pieces come oldest first.

    `part-1.lp` may be a second `part.lp` or just the first part, so a mark counts only where the
    unmarked name occurs too.
    """
    in_class = {piece.path for student in students for piece in student.pieces}
    for student in students:
        uploads: dict[str, list[Piece]] = defaultdict(list)
        for piece in student.pieces:
            uploads[name_as_uploaded(piece.path)].append(piece)
        student.pieces = []
        for name, pieces in uploads.items():
            if name in (in_class if len(pieces) == 1 else [piece.path for piece in pieces]):
                pieces = [piece._replace(path=name) for piece in pieces]
            for path in dict.fromkeys(piece.path for piece in pieces):
                student.pieces += latest([[piece] for piece in pieces if piece.path == path])
