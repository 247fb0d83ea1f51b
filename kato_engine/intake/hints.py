"""Notices a layout that Kato does not know, and suggests the pattern that would read it.

Read as it is, such a class compares students with themselves, or whole groups with each other.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.attempts import PART, lines_of, programs_in
from kato_engine.intake.layout import (
    CLASS_NAME,
    PART_NAME,
    SUBMISSIONS_FOLDER,
    candidates_in,
    levels_down_to_class,
    work_in,
)
from kato_engine.intake.patterns import VERSION
from kato_engine.intake.platforms import platform_layout
from kato_engine.intake.students import Piece
from kato_engine.intake.tree import Folder, Node, files_in
from kato_engine.intake.uploads import plain_id

_SEASON = r"(?:[ws]s|wise|sose|[ws]t|[hf]s|winter|summer|sommer|spring|fall|autumn)"
_YEAR = r"20(?:0[5-9]|[1-3]\d)(?:[-_ ]?(?:20)?[0-3]\d(?<![0-9]{7})|[-_ ][12])?"
YEAR = lazy_regex(
    rf"(?:(?:{_SEASON}|year|class|hw\d+)[-_ ]?)?{_YEAR}(?:[-_ ]?(?:{_SEASON}|[wsf]|hw\d+))?"
    rf"|{_SEASON}[-_ ]?\d\d(?:[-_]?\d\d)?",
    re.IGNORECASE,
)
_GROUP = lazy_regex(
    r"((mon|tues|wednes|thurs|fri|satur)day|montag|dienstag|mittwoch|donnerstag|freitag"
    r"|morning|afternoon|evening|tut(or(ial|ium)?)?|section|cohort|seminar|(ü|ue)bungsgruppe)([-_ \d].*)?"
    r"|(mon|tue|wed|thu|fri)([-_ ]?\d.*)?|late|on[-_ ]?time",
    re.IGNORECASE,
)
_NOBODY = lazy_regex(
    r"\w|\w\d|(.*[\W_])?((students?|stud|user|participant|anon|id|no|nr)"
    r"|(group|grp|gruppe|team|submission|sub|abgabe|solution|program|hw|ex|sheet|lab|class|copy|cs)\d*)",
    re.IGNORECASE,
)
_HAS_PART = lazy_regex(rf"(?<![a-z]){PART}$", re.IGNORECASE)
_IS_VERSION = lazy_regex(VERSION, re.IGNORECASE)
_PLAINLY_VERSION = lazy_regex(r"[a-z]|\d{4}\D\d\d\D\d\d", re.IGNORECASE)
_FORMS = {  # by the pattern that reads them
    "{student}\\g<joint>*": rf"(?P<student>.+?)(?P<joint>[-_. ]+)(?P<version>{PART})",
    "{student}\\g<joint>\\g<version>*": r"(?P<student>.+?)(?P<joint> - | )(?P<version>[ck]op(?:y|i[ea]))\b.*",
    "{student}\\g<joint>{version})": rf"(?P<student>.+?)(?P<joint> ?\()(?P<version>{VERSION})\)",
    "{student}\\g<joint>{version}": rf"(?P<student>.+?)(?P<joint>[-_. ]+)(?P<version>{VERSION})",
    "{version}\\g<joint>{student}": rf"(?P<version>{VERSION})(?P<joint>[-_ ]+)(?P<student>\D.*)",
    "{student}\\g<joint>{version}\\g<joint>*": (
        rf"(?P<student>.+?)(?P<joint>[-_.])(?P<version>{VERSION})(?P=joint)\D.*"
    ),
}
_MOST_VERSIONS = 12
_MOST_CLASSES = 100
_FEW = 3
_MANY_FILES = 5


class Hint(NamedTuple):
    notice: str
    pattern: str = ""


class _Named(NamedTuple):
    """A child whose name may hold a version."""

    name: str
    node: Node
    version: str = ""
    pattern: str = ""


def hints_on(folder: Folder) -> list[Hint]:
    """What looks wrong with reading each child of the folder as one student."""
    work = work_in(folder)
    return _on_classes(work) or _on_versions_in_names(work) or _on_versions_inside(work)


def _suggest(observation: str, purpose: str, pattern: str) -> list[Hint]:
    quoted = f'"{pattern}"' if "'" in pattern else f"'{pattern}'"
    return [Hint(f"{observation} {purpose}, add --naming {quoted}.", pattern)]


def classes_among(children: Mapping[str, Node]) -> list[str]:
    """The names of the children that look like whole classes rather than one student's work."""
    if len(children) > _MOST_CLASSES:
        return []
    inside = {name: _inside(name, node) for name, node in children.items() if isinstance(node, Folder)}
    uses = Counter(inner.lower() for work in inside.values() for inner in work)
    return [
        name
        for name, work in inside.items()
        if _is_class(plain_id(name, children[name]), work, uses, len(children))
        or _is_download(name, children[name], uses)
    ]


def _inside(name: str, folder: Folder) -> dict[str, Node]:
    """Gives the work in a folder, looking below the wrapper that packing put around it."""
    work = work_in(folder)
    inner = work.get(plain_id(name, folder))
    return work_in(inner) if len(work) == 1 and isinstance(inner, Folder) else work


def _is_download(name: str, node: Node, uses: Counter[str]) -> bool:
    if not isinstance(node, Folder) or not any(uses[inner.lower()] == 1 for inner in node.children):
        return False
    _, name, folder = levels_down_to_class(plain_id(name, node), node)[-1]
    layout = platform_layout(name, candidates_in(folder))
    return bool(layout and len(layout.students) > 1)


def _is_class(name: str, work: dict[str, Node], uses: Counter[str], siblings: int) -> bool:
    """Tells whether a folder's children look like the students of a class.

    Students' names are no parts of a program, and differ from group to group, unlike exercises' names.
    """
    people = {inner: node for inner, node in work.items() if not _is_part(plain_id(inner, node))}
    folders = {inner: node for inner, node in people.items() if isinstance(node, Folder)}
    are_folders = len(folders) * 2 > len(work)
    are_new = sum(uses[inner.lower()] == 1 for inner in people) * 2 > len(work)
    if _is_named_like_a_class(name):
        return are_folders or (are_new and len(people) > 1)
    if not are_new or len(people) < 2:
        return False
    if are_folders:
        files = Counter(path for node in folders.values() for path, _ in files_in(node))
        return len(folders) > 1 and (max(files.values(), default=0) > 1 or siblings <= len(folders))
    pieces = (Piece(inner, inner, node) for inner, node in people.items())
    programs = sum(":-" in text for _, text in programs_in(pieces))
    return programs >= max(siblings, 2 if re.match(r"group|gruppe|g\d", name.lower()) else _MANY_FILES)


def _is_named_like_a_class(name: str) -> bool:
    return any(form.fullmatch(name) for form in (YEAR, _GROUP, SUBMISSIONS_FOLDER))


def _is_part(name: str) -> bool:
    return bool(PART_NAME.fullmatch(name) or _HAS_PART.search(name) or (len(name) < 4 and name.isdigit()))


def _on_classes(work: dict[str, Node]) -> list[Hint]:
    folders = {name: node for name, node in work.items() if isinstance(node, Folder)}
    ids = [plain_id(name, node) for name, node in folders.items()]
    if len(ids) > 1 and len(ids) * 2 > len(work):
        both = f"{ids[0]} and {ids[1]}"
        if all(_IS_VERSION.fullmatch(id_) and _PLAINLY_VERSION.match(id_) for id_ in ids):
            observation = f"The folders, such as {both}, look like versions of the class, not like students."
            return _suggest(observation, "To read each student's highest version", "{version}/{student}")
        if all(_is_assignment(id_, node) for id_, node in zip(ids, folders.values(), strict=True)):
            observation = f"The folders, such as {both}, look like assignments, not like students."
            return _suggest(observation, "Give one of them as the source or, to pool them", "*/{student}")
    classes = [plain_id(name, work[name]) for name in classes_among(work)]
    if len(classes) > 1 and len(classes) * 2 > len(work):
        observation = f"The submissions {classes[0]} and {classes[1]} each look like several students."
        if all(id_.lower().startswith("team") for id_ in classes):
            return _suggest(observation, "To read each member's work on its own", "{team}/{student}")
        return _suggest(observation, "To read them as one class with groups", "{group}/{student}")
    return [
        Hint(f"The submission {id_} looks like a whole class. If it is, give it as the source.")
        for id_ in classes
        if len(work) <= _FEW or _is_named_like_a_class(id_)
    ]


def _is_assignment(name: str, folder: Folder) -> bool:
    is_named_so = (CLASS_NAME.fullmatch(name) or _HAS_PART.match(name)) and re.search(r"(?<!\d)\d\d?$", name)
    return (
        bool(is_named_so) and len(_inside(name, folder)) > 1 and not re.match("students|project", name, re.I)
    )


def _on_versions_in_names(work: dict[str, Node]) -> list[Hint]:
    """Gives hints on versions in names, such as ada.1.lp and ada.2.lp, but not student-1 and student-2."""
    by_student: dict[str, list[_Named]] = defaultdict(list)
    for name, node in work.items():
        id_ = plain_id(name, node)
        forms = ((template, re.fullmatch(form, id_, re.IGNORECASE)) for template, form in _FORMS.items())
        template, found = next(((template, found) for template, found in forms if found), ("", None))
        if found:
            by_student[found["student"]].append(_Named(name, node, found["version"], found.expand(template)))
        else:
            by_student[id_].append(_Named(name, node))
    with_version = [one for own in by_student.values() for one in own if one.version]
    is_the_rule = (
        len(with_version) * 2 > len(work) and len(by_student) > 1 and len(by_student) * 3 >= len(work)
    )
    for student, own in by_student.items():
        if 1 < len(own) <= _MOST_VERSIONS and _are_one_students(student, own, is_the_rule):
            both = f"{own[0].name} and {own[1].name}"
            observation = f"{both} look like the work of one student, who is now compared with themselves."
            return _suggest(
                observation, "To read them as one submission", _pattern_for(own, work, with_version)
            )
    return []


def _are_one_students(student: str, own: Sequence[_Named], is_the_rule: bool) -> bool:
    versions = [one.version for one in own if one.version]
    if _GROUP.fullmatch(student) or _NOBODY.fullmatch(student):
        return False
    if not versions or any(_PLAINLY_VERSION.match(version) for version in versions):
        return True
    is_count = all(len(version.partition(".")[0]) <= 2 for version in versions)
    return (is_count and is_the_rule and bool(versions)) or _resemble([one.node for one in own])


def _pattern_for(own: Sequence[_Named], work: dict[str, Node], with_version: Sequence[_Named]) -> str:
    pattern = next((one.pattern for one in own if one.pattern), "{student}")
    if len(with_version) < len(work) and pattern.startswith("{student}") and pattern != "{student}":
        pattern = f"{{student}}<{pattern.removeprefix('{student}')}>"
    extensions = {name.removeprefix(plain_id(name, node)) for name, node in work.items()}
    return pattern + extensions.pop() if len(extensions) == 1 and not pattern.endswith("*") else pattern


def _on_versions_inside(work: dict[str, Node]) -> list[Hint]:
    """Gives hints on folders of versions, such as ada/v1/ and ada/v2/.

    ada/1/ and ada/2/ get none where those are two exercises.
    """
    inside = {
        name: work_in(node)
        for name, node in work.items()
        if isinstance(node, Folder) and any(map(_IS_VERSION.match, node.children))
    }
    versioned = {
        name: own
        for name, own in inside.items()
        if own and all(_IS_VERSION.fullmatch(plain_id(inner, node)) for inner, node in own.items())
    }
    for name, own in versioned.items() if len(versioned) * 2 > len(work) else ():
        if len(own) > 1 and (any(map(_PLAINLY_VERSION.match, own)) or _resemble(list(own.values()))):
            first, second, *_ = own
            observation = (
                f"{name}/{first} and {name}/{second} look like versions, and are now read as one program."
            )
            return _suggest(observation, "To read only each student's highest version", "{student}/{version}")
    return []


def _resemble(nodes: Sequence[Node]) -> bool:
    """Whether two of them have most of their lines in common."""
    lines = [lines_of([Piece("", "p.lp", node)]) for node in nodes[:_MOST_VERSIONS]]
    return any(len(a & b) * 2 >= len(a | b) > 0 for a, b in combinations(lines, 2))
