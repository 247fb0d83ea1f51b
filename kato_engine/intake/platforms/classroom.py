"""GitHub Classroom: `<slug>-submissions/<slug>-<login>[-<n>]/`, with the starter code in `<slug>/`."""

import re
from os.path import commonprefix

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.patterns import Pattern
from kato_engine.intake.students import Layout, Piece, Student
from kato_engine.intake.tree import Folder, Node, files_in, joined
from kato_engine.intake.uploads import Upload, students_of

_SUFFIX = "-submissions"
_ANOTHER_REPOSITORY = lazy_regex(r"(.+)-([1-9]\d?)")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    folders = {child: node for child, node in children.items() if isinstance(node, Folder)}
    for child, node in folders.items():
        slug = child.removesuffix(_SUFFIX)
        if (
            slug != child
            and set(folders) == {child, slug}
            and (students := _students(slug, child, node.children, folders[slug]))
        ):
            return Layout(students, [Piece(slug, slug, folders[slug])])
    slug = name.removesuffix(_SUFFIX) if name.endswith(_SUFFIX) else _shared_slug(folders)
    if not slug or not (students := _students(slug, "", children, folders.get(slug))):
        return None
    if not name.endswith(_SUFFIX):  # the slug is a guess, which a late hand-in may change; ids must stay
        for student in students:
            student.id, student.name = student.fuller_id, student.id
    return Layout(students, [Piece(slug, slug, folders[slug])] if slug in folders else [])


def _shared_slug(folders: dict[str, Folder]) -> str:
    """The start that clones in a folder of any name share. Numbered ones, such as group-1, keep theirs."""
    clones = [f"{name}-" for name, folder in folders.items() if ".git" in folder.children]
    if len(clones) < 2 or len(clones) * 2 <= len(folders):
        return ""
    slug = commonprefix(clones).rpartition("-")[0]  # noqa: RUF071
    if all(name[len(slug) :].strip("-").isdigit() or name == f"{slug}-" for name in clones):
        return slug.rpartition("-")[0]
    return slug


def _students(slug: str, origin: str, children: dict[str, Node], starter: Node | None) -> list[Student]:
    folders = {child: node for child, node in children.items() if isinstance(node, Folder)}
    matches = Pattern("{slug}-{student}", slug=re.escape(slug)).matches(folders)
    logins, uploads = {match.said["student"] for match in matches}, []
    for match in matches:
        login, version = match.said["student"], ""
        another = _ANOTHER_REPOSITORY.fullmatch(login)
        if another and another[1] in logins:
            login, version = another.groups()
        piece = Piece(joined(origin, match.piece.origin), "", match.piece.node)
        uploads.append(
            Upload(piece, student=login, login=login, version=version, fuller_id=f"{slug}-{login}")
        )
    handed_out = {b"", *(file.data for _, file in files_in(starter or Folder()))}

    def holds_work(piece: Piece) -> bool:
        files = files_in(piece.node)
        return any(file.data not in handed_out and not path.lower().endswith(".md") for path, file in files)

    return students_of("GitHub Classroom", uploads, holds_work)
