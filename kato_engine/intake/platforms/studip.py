"""Stud.IP: files under their own names, and who uploaded each in `archive_filelist.csv`."""

from collections import defaultdict
from collections.abc import Iterator

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.base.wording import counted
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.students import Layout, Piece, text_of
from kato_engine.intake.tables import rows_of_text
from kato_engine.intake.tree import Folder, Node, joined
from kato_engine.intake.uploads import Upload, students_of

_LIST = "archive_filelist.csv"
_COLUMNS = 7  # name, size, first name, last name, downloads, date and path, under translated headers
_RUNNING_NUMBER = lazy_regex(r"^\[\d+\]_")


def layout(name: str, children: dict[str, Node]) -> Layout | None:
    if _LIST not in children:
        return None
    files = {piece.origin: piece for piece in _files(children, "") if piece.origin != _LIST}
    by_name: dict[str, list[str]] = defaultdict(list)
    for origin, piece in files.items():
        by_name[piece.path].append(origin)
    uploads = []
    for row in rows_of_text(text_of(children[_LIST])):
        file_name, _, first, last, _, time, path = (*row, *[""] * _COLUMNS)[:_COLUMNS]
        path, same_name = clean_name(path).replace("\\", "/").strip("/"), by_name[clean_name(file_name)]
        origin = same_name[0] if path not in files and len(same_name) == 1 else path
        if (who := f"{first} {last}".strip().replace("/", " ")) and origin in files:
            uploads.append(Upload(files.pop(origin), student=who, name=who, time=time))
    if not uploads:
        return None
    result = Layout(students_of("Stud.IP", uploads))
    result.others.append(Piece(_LIST, _LIST, children[_LIST], "Stud.IP's list of files"))
    if unlisted := [origin for origin, piece in files.items() if text_of(piece.node) or piece.node.packed]:
        result.notices.append(
            f"{_LIST} does not say who uploaded {counted(len(unlisted), 'file')}, such as {unlisted[0]}. "
            "A program among them is a submission under its own name."
        )
    return result


def _files(children: dict[str, Node], folder: str) -> Iterator[Piece]:
    """Each uploaded file, of which a packed file is one."""
    for name, node in children.items():
        if isinstance(node, Folder) and not node.packed:
            yield from _files(node.children, joined(folder, name))
        else:
            yield Piece(joined(folder, name), _RUNNING_NUMBER.sub("", name), node)
