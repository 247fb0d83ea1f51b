"""Guesses what the files in a course's folder are, for the draft of its settings."""

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean

from kato_engine.errors import KatoError
from kato_engine.intake import gather, read_class
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.hints import YEAR
from kato_engine.intake.layout import PART_NAME, SETTINGS_FILE, TEMPLATE_FOLDER
from kato_engine.intake.roster import read_roster
from kato_engine.model.options import Options

_PACKED = re.compile(r"\.(zip|7z|tgz|tar(\.(gz|bz2|xz))?)$", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(?<![a-z])(hw|homework|assignment|sheet|blatt|(?:ü|ue)bung(?:sblatt)?|exercise|ex|lab|project|pset|ps|week)"
    r"[-_ ]?(\d\d?)(?!\d)",
    re.IGNORECASE,
)
_HOLDS_DOWNLOADS = re.compile(r"downloads?|submissions|assignments|abgaben|hand-?ins", re.IGNORECASE)
_ROLES = {  # by the key that such a path is given to
    "template": r"starters?|templates?|skeletons?|handouts?|vorlagen?",
    "reference": r"models?|solutions?|references?|muster\w*|l(ö|oe)sung(en)?",
    "archive": r"archives?|old|earlier|previous|last[-_ ]?year|vorjahr",
}
_ROSTER_SUFFIXES = (".csv", ".tsv", ".xlsx")
_ROSTER_NAME = re.compile("roster|student|participant|teilnehm", re.IGNORECASE)


@dataclass
class Download:
    path: Path
    submissions: int = 0
    is_from_platform: bool = False
    notices: tuple[str, ...] = ()
    name: str = ""
    paths: dict[str, list[Path]] = field(default_factory=dict)  # starter code and the like, by key


@dataclass
class Contents:
    """What a folder seems to hold. Without downloads it is one class, or nothing that Kato can read."""

    downloads: list[Download]
    rosters: list[Path]  # the likeliest first
    unplaced: list[Path]


def contents_of(folder: Path) -> Contents:
    entries = _children(folder)
    roles = {path: role for path in entries if (role := _role_of(path))}
    candidates = [path for entry in entries if entry not in roles for path in _opened(entry)]
    roles |= {path: role for path in candidates if (role := _role_of(path))}
    read = [look_at(path) for path in candidates if path not in roles and _may_be_class(path)]
    downloads = [] if folder / TEMPLATE_FOLDER in entries else _assignments_among(read)
    rosters = _rosters(sorted({*entries, *candidates}))
    # Start from all that is there, so that nothing is left out merely because no guess looked at it.
    placed = {folder / SETTINGS_FILE, *rosters, *(download.path for download in downloads)}
    unplaced = [path for path in dict.fromkeys((*candidates, *roles)) if path not in placed]
    if not downloads:
        return Contents([], rosters, _not_read(folder, unplaced))
    left = (_place(path, roles[path], downloads) if path in roles else [path] for path in unplaced)
    return Contents(downloads, rosters, [path for paths in left for path in paths])


def _not_read(folder: Path, paths: list[Path]) -> list[Path]:
    """Picks those of the paths that Kato skips where it reads the folder as one class."""
    options = Options(source=folder)
    try:
        skipped = {entry.path for entry in read_class(options, gather(options)).skipped}
    except KatoError:  # look_at reports it
        return []
    return [path for path in paths if clean_name(path.relative_to(folder).as_posix()) in skipped]


def look_at(path: Path, roster: Path | None = None) -> Download:
    """Groups the files of a download by student, without parsing them."""
    try:
        handin = gather(Options(source=path, roster=roster))
    except KatoError as error:
        return Download(path, notices=(str(error),))
    students = [s for s in handin.submissions if not PART_NAME.fullmatch(s.id)]
    return Download(path, len(students), any(s.owner.platform for s in students), handin.notices)


def _children(folder: Path) -> list[Path]:
    try:
        children = [path for path in folder.iterdir() if path.name[0] != "." and path.name != "__MACOSX"]
    except OSError as error:
        raise KatoError(
            f"Cannot read {folder}: {error.strerror}. Give the folder of the downloads."
        ) from error
    return sorted(children, key=lambda path: _in_natural_order(path.name))


def _in_natural_order(name: str) -> str:
    """Gives a key that sorts hw2 before hw10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(12), name.casefold())


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - Path.is_dir raises where access is denied


def _may_be_class(path: Path) -> bool:
    return _is_folder(path) or bool(_PACKED.search(path.name))


def _opened(entry: Path) -> list[Path]:
    """Gives the downloads in a folder that collects them, or else the entry itself."""
    if _is_folder(entry) and _HOLDS_DOWNLOADS.fullmatch(entry.name):
        inside = _children(entry)
        if _assignments_among([look_at(path) for path in inside if _may_be_class(path)]):
            return inside
    return [entry]


def _role_of(path: Path) -> str:
    if _is_folder(path) and YEAR.fullmatch(path.name):
        return "archive"
    roles = (
        key for key, words in _ROLES.items() if re.search(rf"(?<![a-z])({words})(?![a-z])", path.name, re.I)
    )
    return next(roles, "")


def _assignments_among(read: list[Download]) -> list[Download]:
    """Tells assignments from students: a course has few, each with many submissions."""
    numbers = [_number_of(each.path) for each in read]
    are_large = bool(read) and mean(each.submissions for each in read) > len(read)
    named: dict[str, Download] = {}
    for each, number in zip(read, numbers, strict=True):
        # Students' own folders are often called "ada_hw1", but then all have the same number.
        is_numbered = number and numbers.count(number) <= 2
        if is_numbered or (each.submissions > 1 and (each.is_from_platform or are_large)):
            each.name = number if is_numbered else re.sub(r"[^\w-]+", "-", _PACKED.sub("", each.path.name))
            named.setdefault(each.name, each)
    return sorted(named.values(), key=lambda each: _in_natural_order(each.name))


def _number_of(path: Path) -> str:
    """Gives a name such as hw1, where the file's name has one."""
    found = _NUMBERED.search(path.name)
    return f"{found[1].lower().replace('homework', 'hw')}{found[2]}" if found else ""


def _place(path: Path, role: str, downloads: list[Download], depth: int = 2) -> Iterator[Path]:
    """Gives the path, or what is in it, to the assignment that it is named after. Yields what is left."""
    for download in downloads:
        is_named = re.search(rf"(?<![a-z0-9]){re.escape(download.name)}(?![a-z0-9])", path.name, re.I)
        if is_named or _number_of(path) == download.name:
            download.paths.setdefault(role, []).append(path)
            return
    children = _children(path) if depth and _is_folder(path) else []
    left = [rest for child in children for rest in _place(child, role, downloads, depth - 1)]
    yield from [path] if left == children else left


def _rosters(paths: Iterable[Path]) -> list[Path]:
    sizes = {}
    for path in paths:
        if path.suffix.lower() in _ROSTER_SUFFIXES:
            try:
                sizes[path] = len(read_roster(path).rows)
            except KatoError:
                continue
    return sorted(sizes, key=lambda path: (not _ROSTER_NAME.search(path.name), -sizes[path]))
