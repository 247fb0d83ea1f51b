"""Lays out what was loaded from one path: the current class, or the earlier years in an archive."""

import re
from pathlib import Path

from kato_engine.errors import OptionError
from kato_engine.intake.attempts import notices_on_attempts
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.hints import YEAR, classes_among, hints_on
from kato_engine.intake.layout import Level, candidates_in, lay_out, levels_down_to_class, work_in
from kato_engine.intake.loading import REST_OF_PACKED_FILE
from kato_engine.intake.naming import lay_out_by
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.platforms import platform_layout
from kato_engine.intake.students import Layout, Piece, Student
from kato_engine.intake.tree import File, Folder, Node, files_in, joined
from kato_engine.intake.uploads import is_most, plain_id

_MOST_YEARS = 20


def current_class(path: Path, name: str, root: Node, pattern: Pattern | None) -> Layout:
    """Lays out the current class, with notices on any sign that students were not told apart rightly."""
    if isinstance(root, File):
        return _single_file(path, name, root)
    if pattern:
        layout = lay_out_by(pattern, name, root)
        if layout is None:
            example = next(
                (f", such as {inner}" for inner, f in files_in(root) if f.data and inner != "kato.toml"), ""
            )
            raise OptionError(
                f"The naming pattern {pattern.text} fits no path in {path}. "
                f"It must describe the paths in there{example}."
            )
    else:
        levels = levels_down_to_class(name, root)
        known = platform_layout(levels[-1].name, candidates_in(levels[-1].folder))
        layout = lay_out(levels, known or Layout([]))
        if not known:
            layout.notices += [hint.notice for hint in hints_on(levels[-1].folder)]
    layout.notices += notices_on_attempts(layout.students)
    if any(piece.path == REST_OF_PACKED_FILE for piece in layout.others):
        layout.notices.insert(0, "The download breaks off, so submissions may be missing. Download it again.")
    if (
        len(layout.students) == 1
        and not layout.students[0].owner.platform
        and _file_count(layout.students[0]) > 1
    ):
        layout.notices.insert(
            0,
            "The class has one submission, of several files. If each of those files is a student's, "
            "give the folder that holds them.",
        )
    return layout


def classes_of_archive(
    path: Path, name: str, root: Node, pattern: Pattern | None
) -> list[tuple[str, Layout]]:
    """Each class with its folder's name, which is empty for the archive itself."""
    if isinstance(root, File):
        return [("", _single_file(path, name, root))]
    levels = levels_down_to_class(name, root)
    top = levels[-1]
    if known := platform_layout(top.name, candidates_in(top.folder)):
        return [("", lay_out(levels, known))]
    years = _years_in(top.folder)
    if not years:
        named = lay_out_by(pattern, name, root) if pattern and _describes(pattern, top) else None
        return [("", named or lay_out(levels))]
    rest = Folder({child: node for child, node in top.folder.children.items() if child not in years})
    classes = [("", lay_out([*levels[:-1], top._replace(folder=rest)], Layout([])))]
    labels = {child: plain_id(child, top.folder.children[child]) for child in years}
    for child, label in labels.items():
        for inner, layout in classes_of_archive(path, label, top.folder.children[child], pattern):
            layout.move_below(joined(top.path, child))
            classes.append((joined(label if [*labels.values()].count(label) == 1 else child, inner), layout))
    return classes


def _years_in(folder: Folder) -> list[str]:
    """The children that are classes of their own."""
    work = work_in(folder)
    folders = {name: node for name, node in work.items() if isinstance(node, Folder)}
    years = [name for name, node in folders.items() if YEAR.fullmatch(plain_id(name, node))]
    named_so = years if len(years) * 2 > len(folders) and len(years) <= _MOST_YEARS else []
    classes = sorted({*named_so, *classes_among(work)})
    return classes if len(classes) * 2 > len(folders) else [name for name in classes if name in years]


def _describes(pattern: Pattern, level: Level) -> bool:
    """Whether an earlier year is named like the class. That `{group}/{student}` fits proves nothing."""
    work = work_in(level.folder)
    if re.sub(r"\{\w+\}|<[^>]*>|[*/]", "", pattern.text):
        return is_most(pattern.matches(work), work)
    return any(hint.pattern == pattern.text for hint in hints_on(level.folder))


def _single_file(path: Path, name: str, file: File) -> Layout:
    file_name = clean_name(path.name)
    return Layout([Student(name, name, pieces=[Piece(file_name, file_name, file)])])


def _file_count(student: Student) -> int:
    return sum(len(list(files_in(piece.node))) for piece in student.pieces if not piece.refusal)
