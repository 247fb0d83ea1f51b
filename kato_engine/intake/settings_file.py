"""Finds kato.toml at the top of a source: in the folder or packed file itself, or in a wrapper folder."""

import os
from pathlib import Path
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.intake import packed_files, sniffing
from kato_engine.intake.gathering import name_of
from kato_engine.intake.layout import SETTINGS_FILE, TEMPLATE_FOLDER, levels_down_to_class
from kato_engine.intake.loading import load
from kato_engine.intake.tree import File, Folder


class SettingsFile(NamedTuple):
    path: Path  # may lead through a packed file
    data: bytes
    packed_beside: frozenset[str] = frozenset()  # the names next to it, where it lies in a packed file


def read_settings_file(path: Path) -> SettingsFile:
    return SettingsFile(path, _data_of(path, load(path)))


def find_settings_file(source: Path) -> SettingsFile | None:
    if os.path.lexists(source / SETTINGS_FILE):
        return read_settings_file(source / SETTINGS_FILE)
    if not _may_hold_settings(source) or not isinstance(root := load(source), Folder):
        return None
    is_packed = False
    for level in levels_down_to_class(name_of(source, root), root):
        is_packed |= level.folder.packed
        if (node := level.folder.children.get(SETTINGS_FILE)) is not None:
            path = source / level.path / SETTINGS_FILE
            return SettingsFile(
                path, _data_of(path, node), frozenset(level.folder.children if is_packed else ())
            )
    return None


def _data_of(path: Path, node: File | Folder) -> bytes:
    if isinstance(node, Folder) or node.refusal:
        what = node.refusal if isinstance(node, File) else "a folder"
        raise KatoError(f"The settings file {path} is {what}. Give a TOML file in plain text.")
    return node.data


def _may_hold_settings(path: Path) -> bool:
    """Tells from names alone whether a source may have settings.

    Most sources have none, and should be read just once.
    """
    try:
        if path.is_dir():
            return _wrapper_may_hold_settings(path)
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            packing = sniffing.packing_of(stream.read(sniffing.HEAD_BYTES))
            stream.seek(0)
            members = packed_files.members_of(stream, packing, path.name) if packing else []
            return any(member.name.rpartition("/")[2] == SETTINGS_FILE for member in members)
    except Exception:  # whatever is wrong with the source, `gather` explains it
        return False


def _wrapper_may_hold_settings(folder: Path) -> bool:
    with os.scandir(folder) as listing:
        entries = [
            e for e in listing if e.name[0] != "." and e.name not in (TEMPLATE_FOLDER, sniffing.MAC_FOLDER)
        ]
    if any(entry.name == SETTINGS_FILE for entry in entries):
        return True
    inner = [e for e in entries if e.is_dir(follow_symlinks=False) or e.name.lower().endswith(".zip")]
    return len(inner) == 1 and not inner[0].is_symlink() and _may_hold_settings(Path(inner[0].path))
