"""`[Team <id>/]<Last>_<First>_<login>_<user id>/<file>`."""

import re

from kato_engine.intake.platforms.attempts import keep_latest_uploads
from kato_engine.intake.students import Layout, Piece, Student
from kato_engine.intake.tree import Folder, Node

_PERSON = re.compile(r"(?P<id>(?P<last>[^\d_]+)_(?P<first>[^\d_a-z][^\d_]*)_.+)_(?P<number>\d+)")
_TEAM = re.compile(r"\w+ \d+")
_LATE = re.compile(r"^[^\d.]+? - ")
_DUPLICATE = re.compile(r" \((\d{1,3})\)(?=(\.[^.]+)?$)")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    students, numbers = [], []
    for child, node in children.items():
        if not isinstance(node, Folder) or node.packed:
            continue
        if person := _PERSON.fullmatch(child):
            students.append(Student(person["id"], child, _name_of(person), _uploads(child, node)))
            numbers.append(person["number"])
        elif _TEAM.fullmatch(child) and (
            members := list(filter(None, map(_PERSON.fullmatch, node.children)))
        ):
            students.append(
                Student(child, child, ", ".join(map(_name_of, members)), [Piece(child, "", node)])
            )
    if len(students) * 2 <= len(children) or len(set(numbers)) < len(numbers):
        return None
    keep_latest_uploads(students, lambda path: _DUPLICATE.sub("", _LATE.sub("", path)))
    return Layout(students)


def _name_of(person: re.Match[str]) -> str:
    return f"{person['first']} {person['last']}"


def _uploads(origin: str, folder: Folder) -> list[Piece]:
    def age(name: str) -> tuple[bool, int]:
        duplicate = _DUPLICATE.search(name)
        return bool(_LATE.match(name)), int(duplicate[1]) if duplicate else 0

    pieces = [
        Piece(f"{origin}/{name}", name, folder.children[name]) for name in sorted(folder.children, key=age)
    ]
    return pieces or [Piece(origin, "", folder)]
