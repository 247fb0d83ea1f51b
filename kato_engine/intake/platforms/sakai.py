"""Sakai: `Last, First(login)/`, with one folder of the student's attachments and one of the staff's."""

import re
from collections import defaultdict
from collections.abc import Sequence

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.decoding import decode
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.students import FEEDBACK, Layout, Piece, text_of
from kato_engine.intake.times import sortable_time
from kato_engine.intake.tree import Node, files_in, is_plain_folder
from kato_engine.intake.uploads import Upload, students_of

_ENTRY = Pattern("{student}/{file}", file=".+")
_PERSON = lazy_regex(r"(?:(?P<last>[^,]+), ?)?(?P<first>.+?) ?\((?P<login>[^()]+)\)")
_TIME = "timestamp.txt"
_RECORDS = (_TIME, "comments.txt", "feedbackText.html", "members.txt")
_TYPED = "submissionText.html"
_GRADES = ("grades.csv", "grades.xls", "grades.xlsx")
_STAFF = lazy_regex(
    r"feedback|comm?ent|r[eé]tro|correc|r[uü]e?ckmeld|respuesta|terugkoppel|återkoppl|bildirim|フィードバック|反馈",
    re.IGNORECASE,
)
RECORD = "Sakai's record of the submission"


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    entries = _ENTRY.matches({child: node for child, node in children.items() if is_plain_folder(node)})
    times = {
        e.said["student"]: decode(text_of(e.piece.node)).strip() for e in entries if e.piece.path == _TIME
    }
    named = {student for entry in entries if _PERSON.fullmatch(student := entry.said["student"])}
    stamped = {student for student, time in times.items() if time.isdigit() and sortable_time(time)}
    has_sign = any(child in children for child in _GRADES) or any(
        entry.piece.path.endswith((_TIME, _TYPED, "ttachment(s)")) for entry in entries
    )
    students = named | stamped
    if not has_sign or len(students) * 2 <= len({entry.said["student"] for entry in entries}):
        return None
    entries = [entry for entry in entries if entry.said["student"] in students]
    result = Layout(
        [], others=[Piece(c, c, children[c], "Sakai's list of grades") for c in _GRADES if c in children]
    )
    staff = _folders_of_staff(entries, result.notices)
    uploads = []
    for entry in entries:
        student = entry.said["student"]
        upload = Upload.of(entry._replace(piece=_placed(entry.piece, staff)))
        if time := sortable_time(times.get(student, "")):
            upload.time = f"{time} UTC"
        if person := _PERSON.fullmatch(student):
            upload.name, upload.login = f"{person['first']} {person['last'] or ''}".strip(), person["login"]
        uploads.append(upload)
    result.students = students_of("Sakai", uploads)
    return result


def _placed(piece: Piece, staff: set[str]) -> Piece:
    if is_plain_folder(piece.node):
        return piece._replace(refusal=FEEDBACK) if piece.path in staff else piece._replace(path="")
    if piece.path.endswith(_TYPED):
        return piece._replace(path=_TYPED)
    return piece._replace(refusal=RECORD) if piece.path in _RECORDS else piece


def _folders_of_staff(entries: Sequence[Match], notices: list[str]) -> set[str]:
    """Gives the names of the folders that hold the staff's attachments.

    Sakai translates them. Of two unknown folders, the students' holds more different files.
    """
    contents: dict[str, set[tuple[str, bytes]]] = defaultdict(set)
    for piece in (entry.piece for entry in entries if is_plain_folder(entry.piece.node)):
        contents[piece.path] |= {(path, file.data) for path, file in files_in(piece.node)}
    staff = {name for name in contents if _STAFF.search(name)}
    if not staff and len(contents) == 2:
        fewer, more = sorted(contents, key=lambda name: len(contents[name]))
        staff = {fewer}
        if contents[fewer]:
            notices.append(
                f"Kato takes the folders {more} for the students' work and {fewer} for feedback. "
                f"If it is the other way round, add --naming '{{student}}/{fewer}'."
            )
    return staff
