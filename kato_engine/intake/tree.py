"""A download as a tree in memory, in which a packed file is one more folder."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.model.skipped import SkipKind

_PACKED_SUFFIX = lazy_regex(r"(?<=.)\.tar\.(gz|bz2|xz|zst)$", re.IGNORECASE)


@dataclass(slots=True)
class File:
    """The bytes of a text or a document, or the reason why the file was not read."""

    data: bytes = b""
    refusal: str = ""
    # False where nobody handed this in: litter, a link, a path that leads out.
    handed_in: bool = True
    packed: bool = False  # a packed file that could not be opened
    kind: SkipKind = SkipKind.OTHER  # of the refusal
    sha256: str = ""  # of a refused file, where it is known


@dataclass(slots=True)
class Folder:
    """A folder, or a packed file that was opened."""

    children: dict[str, "Node"] = field(default_factory=dict)
    packed: bool = False

    def add(self, name: str, node: "Node") -> None:
        """Adds a child, under another name if its own is taken: a packed file may hold one name twice."""
        self.children[free_name(name, self.children)] = node

    def folder_at(self, parts: Sequence[str]) -> "Folder":
        """The folder at this path, which is made if it is missing."""
        folder = self
        for part in parts:
            while isinstance(child := folder.children.setdefault(part, Folder()), File):
                part += " (folder)"
            folder = child
        return folder

    def take(self, parts: Sequence[str]) -> "Node | None":
        """Removes and returns what lies at this path, and the folders that held nothing else."""
        if len(parts) == 1:
            return self.children.pop(parts[0], None)
        child = self.children.get(parts[0])
        if not isinstance(child, Folder):
            return None
        taken = child.take(parts[1:])
        if taken is not None and not child.children:
            del self.children[parts[0]]
        return taken


Node = File | Folder


def files_in(node: Node, path: str = "") -> Iterator[tuple[str, File]]:
    """Every file at or below the node, whose own path is given, in a fixed order."""
    if isinstance(node, File):
        yield path, node
        return
    for name in sorted(node.children):
        yield from files_in(node.children[name], joined(path, name))


def free_name(name: str, taken: Collection[str]) -> str:
    """The name, with a number before its extension if it is taken."""
    free, number = name, len(taken)
    while free in taken:
        number += 1
        free = f"{stem_of(name)} [{number}]{name[len(stem_of(name)) :]}"
    return free


def joined(folder: str, name: str) -> str:
    return f"{folder}/{name}" if folder and name else folder or name


def stem_of(name: str) -> str:
    """The name without its extension, of which `.tar.gz` is one."""
    bare = _PACKED_SUFFIX.sub("", name)
    return bare if bare != name else name.rpartition(".")[0] or name


def is_plain_folder(node: Node) -> bool:
    return isinstance(node, Folder) and not node.packed
