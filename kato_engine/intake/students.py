"""What a layout makes of a download's top folder: who handed in which parts of it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kato_engine.intake.tree import File, Node, is_plain_folder


class Piece(NamedTuple):
    """One file or folder of a submission."""

    origin: str  # its path from the class's top folder
    path: str  # its path in the submission; empty for the submission's own folder
    node: Node
    refusal: str = ""


@dataclass
class Student:
    id: str
    fuller_id: str  # used where two students have the same id
    name: str = ""
    pieces: list[Piece] = field(default_factory=list)


@dataclass
class Layout:
    students: list[Student]
    starter: list[Piece] = field(default_factory=list)
    others: list[Piece] = field(default_factory=list)  # nobody's; each has a refusal


def piece_of(origin: str, name: str, node: Node) -> Piece:
    """A folder is the submission itself; a file or an archive lies in it under its name."""
    return Piece(origin, "" if is_plain_folder(node) else name, node)


def text_of(node: Node | None) -> bytes:
    return node.data if isinstance(node, File) else b""


def give_distinct_ids(students: Sequence[Student]) -> None:
    counts = Counter(student.id for student in students)
    taken = {student.id for student in students if counts[student.id] == 1}
    for student in students:
        if counts[student.id] > 1:
            student.id, copy = student.fuller_id, 1
            while student.id in taken:
                copy += 1
                student.id = f"{student.fuller_id} ({copy})"
            taken.add(student.id)
