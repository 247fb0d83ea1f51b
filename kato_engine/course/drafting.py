"""Drafts a commented kato.toml for a folder of downloads, or for one class."""

import json
import os
import re
import secrets
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

from kato_engine.base.wording import INVISIBLE, code_point, counted
from kato_engine.course.downloads import Contents, Download, contents_of, look_at
from kato_engine.errors import KatoError
from kato_engine.intake.decoding import clean_name

_PATH_KEYS = {
    "template": ("starter/{}", "What was handed out. Never the model solution: that would hide a leak."),
    "reference": ("model/{}.lp", "The model solution, or another known source."),
    "archive": ("last-year/{}.zip", "An earlier year's submissions."),
}


def draft(folder: Path, beside: Path) -> str:
    """Gives the text of the file, with a fresh id. Its paths start at the folder `beside`."""
    contents = contents_of(folder)
    lines = list(_head(folder, contents, beside))
    for download in contents.downloads:
        name = download.name
        lines += ["", f"[assignments.{name if name.isascii() else _quoted(name)}]"]
        lines += [f"source = {_paths([download.path], beside)}", *_class(download, name, beside)]
    if not contents.downloads:
        whole = look_at(folder, next(iter(contents.rosters), None))
        if not whole.submissions:
            raise KatoError(f"{folder} holds no downloads and no submissions. Give the folder that has them.")
        if os.path.realpath(folder) != os.path.realpath(beside):
            lines += ["", *_comment("This file lies outside the class, so give it to Kato with --config.")]
        lines += ["", *_class(whole, "hw1", beside, "../")]
    if contents.unplaced:
        lines += ["", "# Kato could not tell what these are for:"]
        lines += (f"#   {_paths([path], beside)}" for path in contents.unplaced)
    return "\n".join(lines) + "\n"


def _head(folder: Path, contents: Contents, beside: Path) -> Iterator[str]:
    name = clean_name(folder.resolve().name)
    kind = "course" if contents.downloads else "class"
    slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-") or kind
    yield f"# The settings of a {kind}, drafted by `kato init`. Check them. Paths start at this file."
    yield ""
    yield "# Verdicts are kept under this id. Never change it, and give next year a new one."
    yield f'id = "{slug}-{secrets.token_hex(4)}"'
    yield ""
    if contents.downloads:
        yield "# What stands up here holds for every assignment."
    yield f"title = {_quoted(name)}"
    yield '# contact = "Whom the reader of a document can ask"'
    yield from (
        f"{'# ' * bool(at)}roster = {_paths([path], beside)}" for at, path in enumerate(contents.rosters)
    )
    if not contents.rosters:
        yield '# roster = "students.csv"'
    yield ""
    yield "# For several graders: one file for all verdicts, and the names to deal the cases to."
    yield '# store = "verdicts.db"'
    yield '# graders = ["tutor1", "tutor2"]'


def _class(download: Download, name: str, beside: Path, outside: str = "") -> Iterator[str]:
    yield from _comment(" ".join((f"{counted(download.submissions, 'submission')}.", *download.notices)))
    for key, (example, meaning) in _PATH_KEYS.items():
        if paths := download.paths.get(key):
            yield f"{key} = {_paths(paths, beside)}  # {meaning}"
        else:
            yield f"# {key} = {_quoted(outside + example.format(name))}  # {meaning}"
    yield '# teams = [["s005", "s016"]]  # Who may work together, by the ids that `kato check` lists.'


def _paths(paths: Sequence[Path], beside: Path) -> str:
    relative = (os.path.relpath(path.parent.resolve() / path.name, beside.resolve()) for path in paths)
    quoted = [_quoted(f"./{text}" if text[0] == "~" else text) for text in relative]
    return quoted[0] if len(quoted) == 1 else f"[{', '.join(quoted)}]"


def _quoted(text: str) -> str:
    """Writes a TOML string, whose escapes are those of JSON."""
    plain = text.encode(errors="replace").decode()
    return INVISIBLE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(plain, ensure_ascii=False))


def _comment(text: str) -> list[str]:
    return textwrap.wrap(INVISIBLE.sub(code_point, text), 100, initial_indent="# ", subsequent_indent="# ")
