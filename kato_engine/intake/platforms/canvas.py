"""`<lastfirst>[_LATE]_<user id>_<attachment id>_<file>`, all in one folder."""

import re

from kato_engine.intake.platforms.attempts import keep_latest_uploads
from kato_engine.intake.students import Layout, Piece, Student
from kato_engine.intake.tree import Node, is_plain_folder

_FILE = r"_(?:(?P<attachment>\d+)_(?P<file>.+)|(?P<answer>text\.html|link\.html))"
_ANONYMOUS = re.compile(r"(?:LATE_)?(?P<who>anon)_(?P<user>[A-Za-z0-9]+)" + _FILE)
_NAMED = re.compile(r"(?P<who>[^\WA-Z]+?)(?:_LATE|_late)?_(?P<user>\d+)" + _FILE)
_TITLE = re.compile(r"(hw|homework|assignment|exercise|ex|sheet|lab|project|asp)_?\d*")
_UPLOADED_AGAIN = re.compile(r"-\d{1,2}(?=(\.[^.]+|\.tar\.\w+)?$)")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    matches = [
        found
        for child, node in children.items()
        if not is_plain_folder(node) and (found := _ANONYMOUS.fullmatch(child) or _NAMED.fullmatch(child))
    ]
    if len(matches) * 2 <= len(children) or not _is_canvas(name, matches):
        return None
    students: dict[str, Student] = {}
    for found in sorted(matches, key=lambda found: int(found["attachment"] or 0)):
        fuller_id = f"{found['who']}_{found['user']}"
        short_id = fuller_id if found["who"] == "anon" else found["who"]
        student = students.setdefault(fuller_id, Student(short_id, fuller_id))
        student.pieces.append(Piece(found[0], found["file"] or found["answer"], children[found[0]]))
    keep_latest_uploads(list(students.values()), lambda path: _UPLOADED_AGAIN.sub("", path, count=1))
    return Layout(list(students.values()))


def _is_canvas(name: str, matches: list[re.Match[str]]) -> bool:
    """Files such as `hw_1_2_ada.lp` fit the pattern too, and must not become one student's."""
    people = {(found["who"], found["user"]) for found in matches}
    uploads = [(found["user"], found["attachment"]) for found in matches if found["attachment"]]
    is_one_title = len(people) == 1 and _TITLE.fullmatch(matches[0]["who"])
    if name.startswith("submissions") and len(set(uploads)) == len(uploads) and not is_one_title:
        return True
    users = {user for _, user in people}
    names = {who if who != "anon" else user for who, user in people}
    return len(users) == len(people) and len(names) > 1
