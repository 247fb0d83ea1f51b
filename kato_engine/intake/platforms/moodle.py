"""`<Full Name>_<participant id>_assignsubmission_file`, as a folder or in front of each file's name."""

import re

from kato_engine.intake.students import Layout, Student, piece_of
from kato_engine.intake.tree import Node

_NAME = re.compile(r"(?P<who>.+?)(?:_(?P<number>\d*))?_assignsubmission_(?P<kind>[a-z]+)(?:_(?P<file>.*))?")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    students: dict[tuple[str, str], Student] = {}
    for child, node in children.items():
        if found := _NAME.fullmatch(child.removesuffix(".zip") if child.endswith("_file.zip") else child):
            who, number = found["who"].replace("_", " ").strip() or found["who"], found["number"] or ""
            student = students.setdefault((who, number), Student(who, f"{who} {number}".strip(), who))
            student.pieces.append(piece_of(child, found["file"] or found["kind"], node))
    return Layout(list(students.values())) if students else None
