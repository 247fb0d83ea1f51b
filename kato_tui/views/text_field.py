"""A line of text being typed.

Textual's Input takes keys only once it is mounted and focused. Over SSH, keys arrive in bursts, and the
"c" of a note typed straight after "m" would confirm the pair. This field has its keys from the start.
"""

import re

from kato_tui.look.line import Line


class TextField:
    def __init__(self, text: str = "") -> None:
        self.set(text)

    def set(self, text: str) -> None:
        self.text, self.cursor = text, len(text)

    def insert(self, text: str) -> None:
        self._replace(self.cursor, self.cursor, text)

    def _replace(self, start: int, end: int, text: str = "") -> None:
        self.text, self.cursor = self.text[:start] + text + self.text[end:], start + len(text)

    def press(self, key: str, character: str | None) -> None:
        """Edits the text as this key would on a shell's command line."""
        at = self.cursor
        if key in ("left", "right"):
            self.cursor = max(0, min(at + (1 if key == "right" else -1), len(self.text)))
        elif key in ("home", "ctrl+a"):
            self.cursor = 0
        elif key in ("end", "ctrl+e"):
            self.cursor = len(self.text)
        elif key == "backspace":
            self._replace(max(at - 1, 0), at)
        elif key in ("delete", "ctrl+d"):
            self._replace(at, at + 1)
        elif key == "ctrl+u":
            self._replace(0, at)
        elif key == "ctrl+k":
            self._replace(at, len(self.text))
        elif key == "ctrl+w":
            self._replace(len(re.sub(r"[^\s/]*[\s/]*$", "", self.text[:at], count=1)), at)
        elif character and character.isprintable():
            self.insert(character)

    def draw(self, width: int, height: int = 1) -> list[Line]:
        """The lines around the cursor, at most `height`."""
        before = Line(self.text[: self.cursor])
        line = before + Line(self.text[self.cursor : self.cursor + 1] or " ", "reverse")
        line.add(self.text[self.cursor + 1 :])
        width = max(width, 1)
        if height == 1:
            left = max(before.width + 1 - width, 0)
            return [line.cut(left, left + width)]
        first = max(before.width // width + 1 - height, 0)
        starts = range(first * width, min(line.width, (first + height) * width), width)
        return [line.cut(start, start + width) for start in starts]
