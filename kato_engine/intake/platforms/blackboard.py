"""`<assignment>_<username>_attempt_<time>_<file>`, with a receipt for each attempt."""

import re
from collections import defaultdict
from os.path import commonprefix

from kato_engine.intake.decoding import decode
from kato_engine.intake.platforms.attempts import latest
from kato_engine.intake.students import Layout, Piece, Student, text_of
from kato_engine.intake.tree import Node

_NAME = re.compile(r"(?P<owner>.+_.+?)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})(?:\.txt|_(?P<file>.+))")
_NAME_LINE = re.compile(r"[^:\n]{1,20}: *(?P<name>[^\n]+?) \((?P<username>[^()\n]+)\)")
RECEIPT = "Blackboard's receipt"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    by_owner: dict[str, list[re.Match[str]]] = defaultdict(list)
    for child in children:
        if found := _NAME.fullmatch(child):
            by_owner[found["owner"]].append(found)
    # A translated install has another word for "attempt", but it still has receipts.
    if not any("_attempt_" in found[0] or not found["file"] for own in by_owner.values() for found in own):
        return None
    title_length = commonprefix(list(by_owner)).rfind("_") + 1  # noqa: RUF071
    return Layout([_student(owner, title_length, own, children) for owner, own in by_owner.items()])


def _student(owner: str, title_length: int, own: list[re.Match[str]], children: dict[str, Node]) -> Student:
    student = Student(owner[title_length:] or owner, owner)
    attempts: dict[str, list[Piece]] = defaultdict(list)
    for found in own:
        node = children[found[0]]
        if found["file"]:
            attempts[found["time"]].append(Piece(found[0], found["file"], node))
            continue
        student.pieces.append(Piece(found[0], found[0], node, RECEIPT))
        if line := _NAME_LINE.match(decode(text_of(node)[:1000])):
            student.name = line["name"]
            if owner.endswith(f"_{line['username']}"):
                student.id = line["username"]
    student.pieces += latest([attempts[time] for time in sorted(attempts)])
    return student
