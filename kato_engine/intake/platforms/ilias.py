"""ILIAS: `[Team <id>/]<Last>_<First>_<login>_<user id>/<file>`, perhaps with `Feedback_files/` nearby."""

import re
from dataclasses import replace

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.attempts import keep_latest_uploads, restore_names
from kato_engine.intake.patterns import Match, Pattern
from kato_engine.intake.students import FEEDBACK, Layout, Piece, Student
from kato_engine.intake.tree import Folder, Node, is_plain_folder
from kato_engine.intake.uploads import Upload, is_most, students_of
from kato_engine.model.owners import Person

# ILIAS writes an underscore for each byte of a letter that it cannot spell in ASCII.
_PERSON = Pattern(
    "{last}_{first}_{login}_{account}",
    last=r"(?:[^\d_]|__)+?",
    first=r"(?:[^\d_a-z]|__)(?:[^\d_]|__)*?",
    login="[^_].*",
    account=r"\d+",
)
_UNSPELT = Pattern("{unspelt}_{login}_{account}", unspelt=r"\D*___\D*?", login="[^_]+", account=r"\d+")
_TEAM = Pattern("{team}", team=r"\w+ \d+")
_FEEDBACK = lazy_regex(r"(peer[-_ ]?)?feedback([-_ ]?(files|dateien))?", re.IGNORECASE)
_SUBMISSIONS = lazy_regex("abgaben|submissions", re.IGNORECASE)
_PREFIX = lazy_regex(r"^[^\d.]+? - ")
_LATE = lazy_regex(r"[^\d.]*(versp|late|tard|retras|laat)[^\d.]* - ", re.IGNORECASE)
_DUPLICATE = lazy_regex(r" \((\d{1,3})\)(?=(\.[^.]+)?$)")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    feedback = [
        Piece(child, child, node, FEEDBACK) for child, node in children.items() if _FEEDBACK.fullmatch(child)
    ]
    rest = {child: node for child, node in children.items() if not _FEEDBACK.fullmatch(child)}
    result = Layout(_students(rest))
    folders = {child: node for child, node in rest.items() if isinstance(node, Folder)}
    if feedback and not result.students and len(folders) == 1:
        [(child, folder)] = folders.items()
        result.students = _students({k: v for k, v in folder.children.items() if not k.startswith(".")})
        result.move_below(child)
    result.others = feedback
    # A lone folder such as `Logic_Sheet_hw_3` more likely wraps a class than holds one student's work.
    is_lone = len(result.students) == 1 and not feedback and not _SUBMISSIONS.fullmatch(name)
    return result if result.students and not is_lone else None


def _students(children: dict[str, Node]) -> list[Student]:
    folders = {child: node for child, node in children.items() if is_plain_folder(node)}
    people = _people(folders)
    teams = [(match, members) for match in _TEAM.matches(folders) if (members := _members(match))]
    accounts = [match.said["account"] for match in people]
    if not is_most([*people, *(match for match, _ in teams)], children) or len(set(accounts)) < len(accounts):
        return []
    uploads = []
    for match in people:
        folder, person = match.piece.origin, _person(match)
        who = {"student": folder.rpartition("_")[0], "fuller_id": folder, "name": person.name}
        uploads += [Upload.of(match._replace(piece=piece), **who) for piece in _files(match.piece)]
    for match, members in teams:
        name = ", ".join(member.name or member.login for member in members)
        uploads.append(Upload(match.piece, name=name, team=match.said["team"], people=members))
    students = students_of("ILIAS", uploads)
    for student in students:
        student.owner = replace(student.owner, late=any(_LATE.match(piece.path) for piece in student.pieces))
        keep_latest_uploads(student, _name_as_uploaded)
    restore_names(students, _name_as_uploaded)
    return students


def _people(folders: dict[str, Node]) -> list[Match]:
    matches = {match.piece.origin: match for form in (_UNSPELT, _PERSON) for match in form.matches(folders)}
    return list(matches.values())


def _members(team: Match) -> tuple[Person, ...]:
    folder = team.piece.node
    return tuple(map(_person, _people(folder.children))) if isinstance(folder, Folder) else ()


def _person(match: Match) -> Person:
    said = match.said
    name = f"{said['first']} {said['last']}" if "first" in said else ""
    return Person(name if name.strip("_ ") else "", login=said["login"], account=said["account"])


def _name_as_uploaded(path: str) -> str:
    return _DUPLICATE.sub("", _PREFIX.sub("", path))


def _files(folder: Piece) -> list[Piece]:
    """What a student's folder holds, oldest first."""

    def age(name: str) -> tuple[bool, int]:
        duplicate = _DUPLICATE.search(name)
        return bool(_PREFIX.match(name)), int(duplicate[1]) if duplicate else 0

    inside = folder.node.children if isinstance(folder.node, Folder) else {}
    return [Piece(f"{folder.origin}/{name}", name, inside[name]) for name in sorted(inside, key=age)] or [
        folder
    ]
