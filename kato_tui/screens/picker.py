"""Chooses a class or a course when none was named: a recent one, or a folder or packed file."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from kato_tui.bundled import bundled
from kato_tui.look.line import Line
from kato_tui.review.course import looks_like_course
from kato_tui.screens.frame import Frame
from kato_tui.screens.prompt import Prompt, typed_path
from kato_tui.views.viewport import Viewport

MOST_RECENT = 6
_OPENABLE = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz", ".kato")


class Entry(NamedTuple):
    label: str
    path: Path | None = None  # None for a heading
    detail: str = ""
    leads_up: bool = False


def _short(path: Path) -> str:
    home = Path.home()
    return str("~" / path.relative_to(home) if path.is_relative_to(home) else path)


def _kind_of(path: Path) -> str:
    return "a course" if looks_like_course(path) else ""


def _inside(folder: Path) -> list[Entry]:
    try:
        with os.scandir(folder) as found:
            entries = [
                Entry(child.name + "/" * child.is_dir(), Path(child.path), _kind_of(Path(child.path)))
                for child in found
                if not child.name.startswith(".")
                and (child.is_dir() or child.name.lower().endswith(_OPENABLE))
            ]
    except OSError as error:
        return [Entry(f"This folder cannot be read: {error.strerror}.")]
    return sorted(entries, key=lambda entry: entry.label.casefold())


class PickerScreen(Frame):
    PLACE = "picker"

    def __init__(self, folder: Path, recent: Sequence[Path]) -> None:
        super().__init__()
        self._viewport = Viewport()
        self._recent = [
            Entry(path.name, path, " in ".join(filter(None, (_kind_of(path), _short(path.parent)))))
            for path in recent[:MOST_RECENT]
        ]
        self.position = 0
        self._show(folder)
        if self._recent:
            self.position = 1

    def _show(self, folder: Path, at: Path | None = None) -> None:
        self.folder = folder
        samples = (
            Entry("The sample class", bundled("sample_corpus"), "synthetic, to try Kato on"),
            Entry("The sample course", bundled("sample_course"), "three assignments and a roster"),
        )
        above = [Entry("Recent"), *self._recent] if self._recent else [Entry("New here?"), *samples]
        here = [
            Entry("./", folder, f"this folder is {_kind_of(folder) or 'the class'}"),
            Entry("../", folder.parent, "up", leads_up=True),
        ]
        self.entries: Sequence[Entry] = [*above, Entry(""), Entry(_short(folder)), *here, *_inside(folder)]
        places = [n for n, entry in enumerate(self.entries) if at and entry.path == at]
        self.position = places[-1] if places else len(above) + 2

    def header(self, width: int) -> list[Line]:
        return [Line(" kato ", "accent strong").add("Pick a class", "strong").fit(width).on("bar")]

    def body(self, width: int, height: int) -> list[Line]:
        if self.position == 1:
            self._viewport.top = 0
        lines = []
        for at in self._viewport.around(self.position, len(self.entries), height):
            entry = self.entries[at]
            if entry.path is None:
                lines.append(Line(f" {entry.label}", "accent strong"))
                continue
            line = (
                Line(" › " if at == self.position else "   ")
                .add(f"{entry.label:<24}")
                .add(f"  {entry.detail}", "muted")
            )
            lines.append(line.fit(width).on("cursor") if at == self.position else line)
        return lines

    def hint(self, width: int) -> Line:
        return Line("A class is a folder or archive with one file or folder for each student.", "muted")

    def do_move(self, lines: int) -> None:
        places = [at for at, entry in enumerate(self.entries) if entry.path]
        self.position = places[max(0, min(places.index(self.position) + lines, len(places) - 1))]

    def do_choose(self) -> None:
        entry = self.entries[self.position]
        if entry.leads_up:
            self.do_leave_folder()
        elif entry.path:
            self.kato.review(entry.path)

    def do_enter_folder(self) -> None:
        path = self.entries[self.position].path
        if path and os.path.isdir(path):  # noqa: PTH112  (Path.is_dir raises where access is denied)
            self._show(path)

    def do_leave_folder(self) -> None:
        self._show(self.folder.parent, self.folder)

    def do_type_path(self) -> None:
        def review(text: str) -> None:
            if text.strip():
                self.kato.review(self.folder / typed_path(text))

        self.kato.open(Prompt("Class", f"{self.folder}/".replace("//", "/"), review, is_path=True))
