"""Canvas: `<lastfirst>[_LATE]_<user id>_<attachment id>_<file>`, all in one folder.

The download holds only the current attempt, so all files of a student count. Team mates who are listed
one by one share their attachments.
"""

from collections import defaultdict
from collections.abc import Sequence

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.attempts import restore_names
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.students import Layout
from kato_engine.intake.tree import Node, files_in, is_plain_folder
from kato_engine.intake.uploads import Upload, is_most, students_of

_FILE = {"attachment": r"\d+", "file": ".+", "late": "LATE|late"}
_ANONYMOUS = Pattern(
    "<{late}_>{student}_{account}<_{attachment}>_{file}", student="anon", account="[A-Za-z0-9]+", **_FILE
)
_NAMED = Pattern(
    "{student}<_{late}><-{old_late}>_{account}<_{attachment}>_{file}",
    student=r"[^\WA-Z]+?(?:--[^\WA-Z]+?)?",  # older versions write `last--first-late`
    account=r"\d+(?=_\d+_|_text\.html$|_link\.html$)",  # a team's name may hold numbers too
    old_late="late",
    **_FILE,
)
_QUIZ = Pattern(  # the files that were uploaded to a quiz's questions
    "{student}<_>{account}_question_{question}_{attachment}_{file}",
    student=r"[^\W\dA-Z]+?",
    account=r"\d+",
    question=r"\d+",
    attachment=r"\d+",
    file=".+",
)
_ANSWERS = ("text.html", "link.html")
_TITLE = lazy_regex(r"(hw|homework|assignment|exercise|ex|sheet|lab|project|asp)_?\d*")
_UPLOADED_BEFORE = lazy_regex(r"-\d{1,2}(?=(\.[^.]+|\.tar\.\w+)?$)")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    by_file = {
        match.piece.origin: match
        for pattern in (_NAMED, _QUIZ, _ANONYMOUS)
        for match in pattern.matches(children)
        if "attachment" in match.said or match.piece.path in _ANSWERS
    }
    matches = list(by_file.values())
    # Canvas delivers files, but a grader may have unpacked some of them.
    has_files = any(not is_plain_folder(match.piece.node) for match in matches)
    if not has_files or not is_most(matches, children) or not _is_canvas(name, matches):
        return None
    teams, uploads = _teams(matches), []
    for match in matches:
        who, fuller_id = match.said["student"], _fuller_id(match)
        short_id = fuller_id if who == "anon" else who
        late = match.said.get("late") or match.said.get("old_late", "")
        team = teams.get(fuller_id, "")
        uploads.append(Upload.of(match, student=short_id, fuller_id=fuller_id, team=team, late=late))
    students = students_of("Canvas", uploads)
    restore_names(students, lambda path: _UPLOADED_BEFORE.sub("", path, count=1))
    return Layout(students)


def _fuller_id(match: Match) -> str:
    return f"{match.said['student']}_{match.said['account']}"


def _teams(matches: Sequence[Match]) -> dict[str, str]:
    """A name for the team of each student who shares an attachment, by fuller id."""
    sharing: dict[str, list[Match]] = defaultdict(list)
    for match in matches:
        sharing[match.said.get("attachment", "")].append(match)
    teams: dict[str, str] = {}
    for attachment, same in sorted(sharing.items()):
        if attachment and len(same) > 1 and _is_one_file(same):
            teams = dict.fromkeys(map(_fuller_id, same), f"upload {attachment}") | teams
    return teams


def _is_one_file(matches: Sequence[Match]) -> bool:
    contents = {tuple((path, f.data) for path, f in files_in(m.piece.node, m.piece.path)) for m in matches}
    return len(contents) == 1


def _is_canvas(name: str, matches: Sequence[Match]) -> bool:
    """Tells a download from files such as `hw_1_2_ada.lp`, which must not become one student's."""
    people = {(match.said["student"], match.said["account"]) for match in matches}
    uploads = [(m.said["account"], m.said["attachment"]) for m in matches if "attachment" in m.said]
    is_one_title = len(people) == 1 and _TITLE.fullmatch(matches[0].said["student"])
    if name.startswith("submissions") and len(set(uploads)) == len(uploads) and not is_one_title:
        return True
    users = {user for _, user in people}
    names = {who if who != "anon" else user for who, user in people}
    return len(users) == len(people) and len(names) > 1
