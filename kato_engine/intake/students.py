"""What a layout makes of a download's top folder: who handed in which parts of it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kato_engine.intake.tree import File, Node, joined
from kato_engine.model.owners import UNKNOWN, Owner

FEEDBACK = "feedback, which is not the student's work"
_NAMED_IN_A_NOTICE = 3


class Piece(NamedTuple):
    """One file or folder of a submission."""

    origin: str  # its path from the class's top folder
    path: str  # its path in the submission; empty for the submission's own folder
    node: Node
    refusal: str = ""


@dataclass
class Student:
    """Whoever made one submission, which may be a team."""

    id: str
    fuller_id: str  # used where two students have the same id
    name: str = ""
    pieces: list[Piece] = field(default_factory=list)
    owner: Owner = UNKNOWN
    since: str = ""  # the time of the first hand-in, where that decides which namesake keeps the id


@dataclass
class Layout:
    """The students of a download, its starter code, and what is neither."""

    students: list[Student]
    starter: list[Piece] = field(default_factory=list)
    others: list[Piece] = field(default_factory=list)  # nobody's; each has a refusal
    notices: list[str] = field(default_factory=list)

    def pieces(self) -> list[Piece]:
        return [*self.starter, *self.others, *(p for student in self.students for p in student.pieces)]

    def move_below(self, folder: str) -> None:
        """Makes the origins count from further up, where the class's top folder has that path."""
        for pieces in (self.starter, self.others, *(student.pieces for student in self.students)):
            pieces[:] = [piece._replace(origin=joined(folder, piece.origin)) for piece in pieces]


def text_of(node: Node | None) -> bytes:
    """The bytes of a file; none for anything else."""
    return node.data if isinstance(node, File) else b""


def some_of(names: Sequence[str], most: int = _NAMED_IN_A_NOTICE) -> str:
    """Lists the first few names for a notice, and counts the rest."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")


def give_distinct_ids(students: Sequence[Student]) -> None:
    """Gives namesakes their fuller ids. One who is known to have come first keeps the short id."""
    namesakes: dict[str, list[Student]] = defaultdict(list)
    for student in students:
        namesakes[student.id].append(student)
    taken, renamed = set(), []
    for id_, group in namesakes.items():
        first, *later = sorted(group, key=lambda student: student.since)
        keeps_id = not later or "" < first.since < later[0].since
        if keeps_id:
            taken.add(id_)
        renamed += later if keeps_id else group
    known_as = [{student.id, student.fuller_id, *student.owner.other_ids} for student in students]
    for student in renamed:
        student.id, copy = student.fuller_id, 1
        while student.id in taken:
            copy += 1
            student.id = f"{student.fuller_id} ({copy})"
        taken.add(student.id)
    for student, ids in zip(students, known_as, strict=True):
        student.owner = replace(student.owner, other_ids=tuple(sorted(ids - {student.id})))
