"""Moodle: `<Full Name>_<participant id>_assignsubmission_file`, as a folder or in front of each file's name.

Older versions repeat a team's files for each member, with `<team>-` in front of the name.
"""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import FEEDBACK, Layout, Student
from kato_engine.intake.tree import Node, files_in, is_plain_folder
from kato_engine.intake.uploads import Upload, students_of

_UPLOAD = Pattern(
    "{name}<_{account}>_assignsubmission_{kind}<_{file}>", account=r"\d*", kind="[a-z]+", file=".*"
)
_PACKED = Pattern("{name}<_{account}>_assignsubmission_{kind}.zip", account=r"\d*", kind="file")
_RETURNED = Pattern("*_assignfeedback_*")
PARTICIPANT = lazy_regex(
    r"parti[ck]ipant|partecipante|teilnehmer|deelnemer|delta[gk]|uczestnik|участник|参加者", re.I
)
_TEAM_NAME = lazy_regex(r"\d|\b(team|gro?u[p]+[aeo]?|groep|[eé]quip[eo]|standardgruppe)\b", re.IGNORECASE)
_FEW = 4


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    uploads = []
    for match in (*_UPLOAD.matches(children), *_PACKED.matches(children)):
        who = match.said["name"].replace("_", " ").strip() or match.said["name"]
        upload = Upload.of(match, student=who, name=who)
        path = "" if is_plain_folder(match.piece.node) else match.said.get("file") or match.said["kind"]
        upload.piece = match.piece._replace(path=path)
        uploads.append(upload)
    if not uploads:
        return None
    students = students_of("Moodle", uploads)
    _find_teams(students)
    is_blind = len(students) > 2 and len({student.name for student in students}) == 1
    for student in students:
        if is_blind or PARTICIPANT.match(student.name):
            _set_name(student, "")
    feedback = [match.piece._replace(refusal=FEEDBACK) for match in _RETURNED.matches(children)]
    return Layout(students, others=feedback)


def _find_teams(students: Sequence[Student]) -> None:
    """Finds the teams whose names Moodle put in front of their members' names.

    A name's start is a team's if everybody whose name starts so has the same files.

    Anna-Lena and Anna-Maria are no team, even if one copied. So the start must look like a team's name,
    unless the class as a whole is named in this way.
    """
    sharing: dict[str, list[Student]] = defaultdict(list)
    for student in students:
        for start in _starts(student.id):
            sharing[start].append(student)
    with_start = [student for student in students if any(_starts(student.id))]
    is_most = len(with_start) == len(students) or len(with_start) > max(len(students) / 2, _FEW)
    is_the_rule = is_most and len({next(_starts(student.id)) for student in with_start}) > 1
    teams = {
        start
        for start, members in sharing.items()
        if (is_the_rule or _TEAM_NAME.search(start)) and len({_content(member) for member in members}) == 1
    }
    if all(len(sharing[team]) == 1 for team in teams):
        return
    for student in with_start:
        if team := next((start for start in _starts(student.id) if start in teams), ""):
            student.owner = replace(student.owner, team=team)
            _set_name(student, student.id[len(team) + 1 :].strip())


def _starts(name: str) -> Iterator[str]:
    """What may be the team's name, shortest first. A person's name has no digits, nor starts with a space."""
    return (name[: found.start()] for found in re.finditer(r"(?<=.)-(?=[^\s\d]\D*$)", name))


def _content(student: Student) -> Hashable:
    files = (entry for piece in student.pieces for entry in files_in(piece.node, piece.path))
    return frozenset((path, file.data) for path, file in files)


def _set_name(student: Student, name: str) -> None:
    student.name = name or student.name
    student.owner = replace(student.owner, people=tuple(p._replace(name=name) for p in student.owner.people))
