"""Finds the folder whose children are the submissions, and says whose each child is."""

import re
from typing import NamedTuple

from kato_engine.intake import sniffing
from kato_engine.intake.classifying import might_hold_program
from kato_engine.intake.platforms import platform_layout
from kato_engine.intake.students import Layout, Piece, Student, give_distinct_ids
from kato_engine.intake.tree import File, Folder, Node, is_plain_folder, joined, stem_of
from kato_engine.model.skipped import SkipKind

SETTINGS_FILE = "kato.toml"
TEMPLATE_FOLDER = "_template"
NOT_A_SUBMISSION = "lies beside the submissions, and is not one"
_MOST_FILES_OF_ONE_STUDENT = 12
_GRADERS_FILE = re.compile(
    r"(read_?me|licen[cs]e|copying|makefile)(\.(md|txt|rst|pdf|html))?|.*\.(kato|toml)"
    r"|.*\.(db|sqlite3?)-(wal|shm|journal)",
    re.IGNORECASE,
)
_EXPORT = re.compile(
    rb'(\xef\xbb\xbf)?("?rank"?,"?a"?,|a,b,verdict,|\s*[\[{]\s*["{])|\s*<!doctype html.*kato', re.I | re.S
)
_CLASS_NAME = re.compile(
    r"(hw|homework|assignment|exercise|sheet|lab|project|class|course|blatt|übung|uebung|all|students"
    r"|week|term|semester)[-_ ]?\d*|.*(submissions|abgaben|hand-?ins|export|download).*",
    re.IGNORECASE,
)
_PART_NAME = re.compile(
    r"(src|source|code|lib|docs?|reports?|tests?|instances?|examples?|encodings?|solutions?|out(put)?s?"
    r"|inputs?|data|(v|part|task|ex|exercise|problem|aufgabe)[-_ ]?\d+[a-z]?)",
    re.IGNORECASE,
)


class Level(NamedTuple):
    path: str  # from the top of the source
    name: str
    folder: Folder


def levels_down_to_class(source_name: str, root: Folder) -> list[Level]:
    """The source, then each wrapper folder. The last level's children are the submissions.

    A lone child is either a wrapper or a class of one student, whose files must not become a class.
    """
    chain = [Level("", source_name, root)]
    while True:
        path, name, folder = chain[-1]
        candidates = _candidates(folder)
        if platform_layout(name, candidates):
            return chain
        work = {child: node for child, node in candidates.items() if _may_be_work(node)}
        if len(work) != 1:
            break
        [(child, node)] = work.items()
        if not isinstance(node, Folder):
            break
        chain.append(Level(joined(path, child), stem_of(child) if node.packed else child, node))
    if len(chain) == 1 or _looks_like_a_class(work):
        return chain
    is_zipped_folder = len(chain) == 2 and root.packed and not chain[1].folder.packed
    if is_zipped_folder and len(work) > 1 and not _has_parts(work):
        return chain  # how `zip -r` packs a folder
    named = 1
    while named < len(chain) and (
        chain[named].name == source_name or _CLASS_NAME.fullmatch(chain[named].name)
    ):
        named += 1
    return chain[:named]


def is_class_of_its_own(piece: Piece) -> bool:
    """A stray program beside a wrapper folder makes the wrapper look like one student's."""
    if not isinstance(piece.node, Folder):
        return False
    _, name, folder = levels_down_to_class(piece.origin.rpartition("/")[2], piece.node)[-1]
    children = _candidates(folder)
    work = {child: node for child, node in children.items() if _may_be_work(node)}
    return bool(platform_layout(name, children)) or _looks_like_a_class(work)


def _looks_like_a_class(work: dict[str, Node]) -> bool:
    folders = [name for name, node in work.items() if isinstance(node, Folder) or node.packed]
    if _has_parts(work):
        return False
    return (len(folders) > 1 and len(folders) * 2 >= len(work)) or len(work) > _MOST_FILES_OF_ONE_STUDENT


def _has_parts(work: dict[str, Node]) -> bool:
    """Folders such as src and instances, which are one student's."""
    folders = [name for name, node in work.items() if isinstance(node, Folder)]
    return sum(bool(_PART_NAME.fullmatch(name)) for name in folders) * 2 >= max(len(folders), 1)


def _may_be_work(node: Node) -> bool:
    return isinstance(node, Folder) or node.packed or might_hold_program(node.data)


def _candidates(folder: Folder) -> dict[str, Node]:
    return {
        name: folder.children[name]
        for name in sorted(folder.children)
        if name != TEMPLATE_FOLDER and not _why_nobodys(name, folder.children[name])
    }


def _why_nobodys(name: str, node: Node) -> str:
    if isinstance(node, File) and not node.handed_in:
        return node.refusal
    if name.startswith(".") or name == sniffing.MAC_FOLDER:
        return "hidden, so not a submission"
    if isinstance(node, Folder):
        return ""
    if name == SETTINGS_FILE:
        return "a settings file"
    if node.kind is SkipKind.DATABASE or _GRADERS_FILE.fullmatch(name):
        return NOT_A_SUBMISSION
    is_export = name.lower().endswith((".csv", ".json", ".html")) and _EXPORT.match(node.data[:2000])
    return NOT_A_SUBMISSION if is_export else ""


def lay_out(levels: list[Level]) -> Layout:
    """Every file of the source ends up in exactly one piece. Origins count from the top of the source."""
    top = levels[-1]
    candidates = _candidates(top.folder)
    layout = platform_layout(top.name, candidates) or Layout([])
    pieces = [*layout.starter, *layout.others, *(p for student in layout.students for p in student.pieces)]
    _add_plain_students(layout, _unclaimed(candidates, {piece.origin for piece in pieces}))
    give_distinct_ids(layout.students)
    if top.path:
        for group in (layout.starter, layout.others, *(student.pieces for student in layout.students)):
            group[:] = [piece._replace(origin=joined(top.path, piece.origin)) for piece in group]
    inner_paths = {level.path for level in levels}
    for level in levels:
        for name, node in level.folder.children.items():
            origin = joined(level.path, name)
            if name == TEMPLATE_FOLDER:
                layout.starter.append(Piece(origin, name, node))
            elif (
                origin not in inner_paths
                and name != SETTINGS_FILE
                and not (level is top and name in candidates)
            ):
                layout.others.append(Piece(origin, name, node, _why_nobodys(name, node) or NOT_A_SUBMISSION))
    return layout


def _unclaimed(children: dict[str, Node], claimed: set[str]) -> list[tuple[str, str, Node]]:
    """The origin, name and node of each child that no platform claims, whole or in part."""
    entered = {origin.partition("/")[0] for origin in claimed}
    left = []
    for name, node in children.items():
        if name not in entered:
            left.append((name, name, node))
        elif name not in claimed and isinstance(node, Folder):
            inside = [(f"{name}/{inner}", inner, child) for inner, child in node.children.items()]
            left += [entry for entry in inside if entry[0] not in claimed]
    return left


def _add_plain_students(layout: Layout, children: list[tuple[str, str, Node]]) -> None:
    """A file without a program is an empty submission only where students hand in single files."""
    loose = {origin: node for origin, _, node in children if isinstance(node, File) and not node.packed}
    programs = {origin for origin, node in loose.items() if _may_be_work(node)}
    files_are_students = len(programs) >= len(layout.students) + len(children) - len(loose)
    owners = {
        _plain_id(name, node) for origin, name, node in children if origin in programs or origin not in loose
    }
    for origin, name, node in children:
        id_ = _plain_id(name, node)
        refusal = _why_nobodys(name, node)
        if not refusal and origin in loose and origin not in programs:
            is_blank = not loose[origin].refusal and not loose[origin].data.strip()
            if id_ in owners or not (files_are_students or is_blank or _is_too_large(node)):
                refusal = NOT_A_SUBMISSION
        if refusal:
            layout.others.append(Piece(origin, name, node, refusal))
        else:
            path = name if isinstance(node, File) else ""
            layout.students.append(Student(id_, name, pieces=[Piece(origin, path, node)]))


def _is_too_large(node: Node) -> bool:
    return isinstance(node, File) and node.kind is SkipKind.TOO_LARGE


def _plain_id(name: str, node: Node) -> str:
    return name if is_plain_folder(node) else stem_of(name)
