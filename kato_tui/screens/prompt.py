"""Asks for a line of text at the foot of the screen, which stays in view above it."""

import glob
import os
from collections.abc import Callable
from pathlib import Path

from kato_tui.look.line import Line, filled
from kato_tui.screens.base import KatoScreen
from kato_tui.views.footer import hints
from kato_tui.views.text_field import TextField

MOST_LINES = 5


class Prompt(KatoScreen):
    PLACE = "text"

    def __init__(
        self,
        label: str,
        text: str,
        then: Callable[[str], object],
        *,
        advice: str | Callable[[], Line] = "",
        changed: Callable[[str], object] = lambda text: None,
        cancelled: Callable[[], object] = lambda: None,
        is_path: bool = False,
    ) -> None:
        super().__init__()
        self.field = TextField(text)
        self._label, self._advice, self._is_path = label, advice, is_path
        self._then, self._changed, self._cancelled = then, changed, cancelled

    def draw(self, width: int, height: int) -> list[Line]:
        label = Line(f" {self._label}: ", "accent strong")
        label = label.fit(min(label.width, width // 2))
        typed = self.field.draw(width - label.width - 1, MOST_LINES)
        advice = Line(self._advice, "muted") if isinstance(self._advice, str) else self._advice()
        keys = hints(
            ("Enter", "accept"), *[("Tab", "complete")] * self._is_path, ("^u", "erase"), ("Esc", "cancel")
        )
        own = [
            Line("─" * width, "accent"),
            *(Line(" ") + line for line in advice.wrap(width - 2) if line.width),
            *((Line(" " * label.width) if at else label) + line for at, line in enumerate(typed)),
            (Line(" ") + keys).fit(width).on("bar"),
        ]
        # The screen beneath gives up its two lines of footer, and shrinks for the rest.
        room = max(height - len(own), 0)
        return filled(self.kato.beneath(self).draw(width, room + 2), room) + own

    def press(self, key: str, character: str | None) -> None:
        before = self.field.text
        if key == "enter":
            self.kato.back()
            self._then(before)
        elif key == "escape":
            self.kato.back()
            self._cancelled()
        elif key in ("ctrl+c", "ctrl+q", "ctrl+z"):
            super().press(key, None)
        elif key == "tab" and self._is_path:
            self.field.set(completed(before))
        else:
            self.field.press(key, character)
        if self.field.text != before:
            self._changed(self.field.text)

    def paste(self, text: str) -> None:
        self.field.insert(" ".join(text.splitlines()))
        self._changed(self.field.text)


def typed_path(text: str) -> Path:
    return Path(os.path.expanduser(text.strip()))  # noqa: PTH111  (Path.expanduser raises for ~nobody)


def completed(text: str) -> str:
    start = os.path.expanduser(text)  # noqa: PTH111
    found = glob.glob(glob.escape(start) + "*")  # noqa: PTH207  (it keeps the path as it was typed)
    if len(found) == 1 and Path(found[0]).is_dir():
        return found[0] + "/"
    return os.path.commonprefix(found) or text  # noqa: RUF071  (by character, as a shell completes)
