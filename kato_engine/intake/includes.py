"""Follows `#include` and Prolog's `consult`: what a solver would run is read, however it looks."""

import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.decoding import decode
from kato_engine.intake.tree import File, Folder, Node, files_in
from kato_engine.model.skipped import SkipKind

_SIGN = r"#include|:- ?(?:consult\(|include\(|ensure_loaded\(|use_module\(|\[)"
_SIGN_IN_TEXT, _SIGN_IN_BYTES = re.compile(_SIGN), re.compile(_SIGN.encode())
_INCLUDE = lazy_regex(
    rf"""%\*.*?(?:\*%|\Z)|%[^\n]*+|(?:{_SIGN})\s*+("[^"\n]*+"|'[^'\n]*+'|[\w/]++)|"[^"\n]*+["]""", re.DOTALL
)


def included_paths(path: str, text: str) -> Iterator[list[str]]:
    """Yields the paths that each `#include` of a file may mean, the nearest first.

    A solver looks beside the file and in its working folder, which may be any of those above.
    """
    if not _SIGN_IN_TEXT.search(text):
        return
    folders = path.split("/")[:-1]
    for name in dict.fromkeys(filter(None, _INCLUDE.findall(text))):
        bare = re.sub(r"\\+", "/", name.strip("\"'"))
        names = (bare,) if name.startswith('"') else (bare, f"{bare}.pl")
        paths = (
            posixpath.join(*folders[:depth], each) for depth in range(len(folders), -1, -1) for each in names
        )
        yield [found for found in map(posixpath.normpath, paths) if not found.startswith(("/", "../"))]


def restore_included(top: Folder, fetch: Callable[[tuple[str, ...]], Node | None]) -> None:
    """Puts the files that were skipped as a tool's back into the tree, where a program includes them."""
    has_sign = cache(_SIGN_IN_BYTES.search)  # many students hold the same large instance
    waiting = [(path, file) for path, file in files_in(top) if has_sign(file.data)]
    while waiting:
        path, file = waiting.pop()
        for candidates in included_paths(path, decode(file.data)):
            for candidate in candidates:
                parts = tuple(candidate.split("/"))
                node = _nearest(top, parts)
                if isinstance(node, File) and node.kind is not SkipKind.TOOL_MADE:
                    break
                if isinstance(node, File) and isinstance(found := fetch(parts), File):
                    _put(top, parts, found)
                    waiting += [(candidate, found)] if found.data else []
                    break


def _nearest(node: Node | None, parts: tuple[str, ...]) -> Node | None:
    """Gives the node at a path, or else the one that stands for the skipped folder in which the path lies."""
    skipped_folder = None
    for part in parts:
        if not isinstance(node, Folder):
            break
        skipped_folder = node.children.get("", skipped_folder)
        node = node.children.get(part)
    return node or skipped_folder


def _put(folder: Folder, parts: tuple[str, ...], file: File) -> None:
    for part in parts[:-1]:
        child = folder.children.get(part) or Folder()
        if isinstance(child, File):
            child = Folder({"": child})  # the rest of the folder is still listed as skipped
        folder.children[part] = child
        folder = child
    folder.children[parts[-1]] = file
