"""Finds the folder whose children are the submissions, and says whose each child is."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake import sniffing
from kato_engine.intake.classifying import might_hold_program
from kato_engine.intake.platforms import platform_layout
from kato_engine.intake.students import Layout, Piece, Student, give_distinct_ids, text_of
from kato_engine.intake.tree import File, Folder, Node, files_in, joined, stem_of
from kato_engine.intake.uploads import plain_id
from kato_engine.model.skipped import SkipKind

SETTINGS_FILE = "kato.toml"
TEMPLATE_FOLDER = "_template"
NOT_A_SUBMISSION = "lies beside the submissions, and is not one"
_MOST_FILES_OF_ONE_STUDENT = 12
_GRADERS_FILE = lazy_regex(
    r"(read_?me|licen[cs]e|copying|makefile)(\.(md|txt|rst|pdf|html))?|.*\.(kato|toml)"
    r"|.*\.(db|sqlite3?)-(wal|shm|journal)",
    re.IGNORECASE,
)
_EXPORT = re.compile(
    rb'(\xef\xbb\xbf)?("?rank"?,"?a"?,|a,b,verdict,|\s*[\[{]\s*["{])|\s*<!doctype html.*kato', re.I | re.S
)
CLASS_NAME = lazy_regex(
    r"(hw|homework|assignment|exercise|sheet|lab|project|class|course|blatt|übung|uebung|all|students"
    r"|week|term|semester)[-_ ]?\d*|.*(submissions|abgaben|hand-?ins|export|download).*",
    re.IGNORECASE,
)
SUBMISSIONS_FOLDER = lazy_regex(r"(submissions|abgaben|hand-?ins)(\.zip)?", re.IGNORECASE)
_STAFF_FOLDER = lazy_regex(
    r"(results?|feedback|grades|grading|marks|corrections|korrekturen|logs?|(model[-_ ]?)?solutions?)"
    r"([-_ ].*)?",
    re.IGNORECASE,
)
PART_NAME = lazy_regex(
    r"(src|source|code|lib|docs?|reports?|tests?|instances?|examples?|encodings?|solutions?|out(put)?s?"
    r"|inputs?|data|(v|part|task|ex|exercise|problem|aufgabe)[-_ ]?\d+[a-z]?)",
    re.IGNORECASE,
)


class Level(NamedTuple):
    """The source, or a folder on the way from there to the submissions."""

    path: str  # from the top of the source
    name: str
    folder: Folder


def levels_down_to_class(source_name: str, root: Folder) -> list[Level]:
    """Lists the source, then each wrapper folder. The last level's children are the submissions.

    A lone child is either a wrapper or a class of one student, whose files must not become a class.
    """
    chain = [Level("", source_name, root)]
    while True:
        path, name, folder = chain[-1]
        if platform_layout(name, candidates_in(folder)):
            return chain
        work = _without_staff_folders(work_in(folder))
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
        chain[named].name == source_name or CLASS_NAME.fullmatch(chain[named].name)
    ):
        named += 1
    return chain[:named]


def _without_staff_folders(work: dict[str, Node]) -> dict[str, Node]:
    """Keeps only `submissions`, if all folders beside it have names such as `results` or `feedback`."""
    rest = {name: node for name, node in work.items() if not _STAFF_FOLDER.fullmatch(plain_id(name, node))}
    return rest if len(rest) == 1 and SUBMISSIONS_FOLDER.fullmatch(next(iter(rest))) else work


def _looks_like_a_class(work: dict[str, Node]) -> bool:
    folders = [name for name, node in work.items() if isinstance(node, Folder) or node.packed]
    if _has_parts(work):
        return False
    return (len(folders) > 1 and len(folders) * 2 >= len(work)) or len(work) > _MOST_FILES_OF_ONE_STUDENT


def _has_parts(work: dict[str, Node]) -> bool:
    """Whether the folders have names such as src and instances, which are one student's."""
    folders = [name for name, node in work.items() if isinstance(node, Folder)]
    return sum(bool(PART_NAME.fullmatch(name)) for name in folders) * 2 >= max(len(folders), 1)


def may_be_work(node: Node) -> bool:
    """Whether it is a folder, a packed file or something like a program."""
    return isinstance(node, Folder) or node.packed or might_hold_program(node.data)


def candidates_in(folder: Folder) -> dict[str, Node]:
    """The children that may be somebody's."""
    return {
        name: folder.children[name]
        for name in sorted(folder.children)
        if name != TEMPLATE_FOLDER
        and not why_nobodys(name, folder.children[name])
        and not _is_unpacked_in(folder, folder.children[name])
    }


def _is_unpacked_in(folder: Folder, node: Node) -> bool:
    """Whether this is the download itself, left in the folder where it was unpacked."""
    if not isinstance(node, Folder) or not node.packed:
        return False
    same = sum(
        name in folder.children and _contents(inner) == _contents(folder.children[name])
        for name, inner in node.children.items()
    )
    return same > 1 and same * 2 > len(node.children) and same * 2 >= len(folder.children)


def _contents(node: Node) -> set[bytes]:
    return {file.data for _, file in files_in(node)}


def why_nobodys(name: str, node: Node) -> str:
    """The reason why this cannot be a submission; empty if it can."""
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
    return NOT_A_SUBMISSION if is_export and b'"cell_type"' not in node.data else ""


def lay_out(levels: list[Level], layout: Layout | None = None) -> Layout:
    """Puts every file of the source into a piece, whose origin counts from the top of the source.

    `layout` is what the grader's pattern makes of the last level. Without one, a platform's is looked for.
    """
    top = levels[-1]
    candidates = candidates_in(top.folder)
    layout = layout or platform_layout(top.name, candidates) or Layout([])
    claimed = {piece.origin for piece in layout.pieces()}
    entered = {origin[:end] for origin in claimed for end, sign in enumerate(origin) if sign == "/"}
    _add_plain_students(layout, list(_unclaimed(candidates, "", claimed, entered)))
    give_distinct_ids(layout.students)
    layout.move_below(top.path)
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
                layout.others.append(Piece(origin, name, node, why_nobodys(name, node) or NOT_A_SUBMISSION))
    return layout


def _unclaimed(
    children: dict[str, Node], folder: str, claimed: set[str], entered: set[str]
) -> Iterator[tuple[str, str, Node]]:
    """The origin, name and node of each file or folder of which a layout claims nothing."""
    for name, node in children.items():
        origin = joined(folder, name)
        if origin in claimed:
            continue
        if origin in entered and isinstance(node, Folder):
            yield from _unclaimed(node.children, origin, claimed, entered)
        else:
            yield origin, name, node


def _add_plain_students(layout: Layout, children: list[tuple[str, str, Node]]) -> None:
    """Makes each child a submission under its own name.

    A file without a program is an empty submission only where students hand in single files.
    """
    loose = {origin: node for origin, _, node in children if isinstance(node, File) and not node.packed}
    programs = {origin for origin, node in loose.items() if may_be_work(node)}
    files_are_students = len(programs) >= len(layout.students) + len(children) - len(loose)
    owners = {
        plain_id(name, node) for origin, name, node in children if origin in programs or origin not in loose
    }
    for origin, name, node in children:
        id_ = plain_id(name, node)
        refusal = why_nobodys(name, node)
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


def work_in(folder: Folder) -> dict[str, Node]:
    """The children that may be somebody's and hold a program. Documents count where nothing else does."""
    children = candidates_in(folder)
    return {name: node for name, node in children.items() if may_be_work(node)} or {
        name: node for name, node in children.items() if sniffing.document_kind(text_of(node))
    }
