"""Boxes over the screen beneath: a text to read, and a menu."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kato_tui.look.line import Line, filled, spread
from kato_tui.screens.base import KatoScreen
from kato_tui.views.footer import hints
from kato_tui.views.text_field import TextField
from kato_tui.views.viewport import Viewport


class Dialog(KatoScreen):
    WIDEST = 100

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading

    def inside(self, width: int, height: int) -> tuple[list[Line], Line]:
        """The content, which may be smaller than the room for it, and the keys to name beneath it."""
        raise NotImplementedError

    def draw(self, width: int, height: int) -> list[Line]:
        beneath = self.kato.beneath(self).draw(width, height)
        lines = [line.fit(width) for line in filled(beneath, height)]
        lines[1:] = [Line(str(line), "muted") for line in lines[1:]]
        room = max(min(width - 4, self.WIDEST), 4)
        content, keys = self.inside(room, max(height - 3, 1))
        inner = min(room, max(len(self.heading) + 2, keys.width + 2, *(line.width for line in content)))
        edge = Line("│", "accent")
        box = [
            _rule("┌", Line(self.heading, "strong"), "┐", inner),
            *(edge + Line(" ") + line.fit(inner) + Line(" ") + edge for line in content),
            _rule("└", keys, "┘", inner),
        ]
        left, top = max((width - inner - 4) // 2, 0), max((height - len(box) + 1) // 2, 0)
        for y, line in zip(range(top, height), box, strict=False):
            before, after = lines[y].cut(0, left - 1), lines[y].cut(left + line.width + 1, width)
            lines[y] = before.fit(left) + line + (Line(" ") + after if after.width else after)
        return lines


def _rule(left: str, label: Line, right: str, inner: int) -> Line:
    return (
        (Line(f"{left}─", "accent").add(" ") + label + Line(" "))
        .fit(inner + 3, "─", "accent")
        .add(right, "accent")
    )


class Text(Dialog):
    """A dialog that shows text. A line's leading spaces, and two more, indent what is wrapped from it."""

    PLACE = "text"

    def __init__(self, heading: str, lines: Sequence[Line] | str) -> None:
        super().__init__(heading)
        self._is_prose = isinstance(lines, str)
        self._lines = [Line(part) for part in lines.split("\n")] if isinstance(lines, str) else lines
        self._wrapped: tuple[int, list[Line]] = (0, [])
        self._top = 0

    def inside(self, width: int, height: int) -> tuple[list[Line], Line]:
        if self._wrapped[0] != width:
            self._wrapped = (
                width,
                [part for line in self._lines for part in line.wrap(width, self._indent(line))],
            )
        lines = self._wrapped[1]
        self._top = max(0, min(self._top, len(lines) - height))
        keys = hints(("q", "close"))
        if len(lines) <= height:
            return lines, keys
        keys = hints(("j k Space", "scroll"), ("q", "close"))
        keys.add(f"  {self._top + 1}-{self._top + height} of {len(lines)}", "muted")
        return [line.fit(width) for line in lines[self._top : self._top + height]], keys

    def _indent(self, line: Line) -> int:
        return 0 if self._is_prose else len(str(line)) - len(str(line).lstrip()) + 2

    def do_move(self, lines: int) -> None:
        self._top = max(self._top + lines, 0)


@dataclass
class Item:
    """One line of a menu. Without `then` it is a heading, unless it can be ticked."""

    label: str
    then: Callable[[], object] | None = None
    key: str = ""
    detail: str = ""
    ticked: bool | None = None
    chosen: bool = False  # the present setting, where the cursor starts

    @property
    def is_heading(self) -> bool:
        return self.then is None and self.ticked is None


class Menu(Dialog):
    PLACE = "menu"

    def __init__(self, heading: str, items: Sequence[Item], text: str = "") -> None:
        super().__init__(heading)
        self.items, self.text = list(items), text
        self.position = next((at for at, item in enumerate(items) if item.chosen), 0)
        self._viewport = Viewport()
        self.do_move(0)

    @property
    def item(self) -> Item | None:
        return self.items[self.position] if self.items else None

    def inside(self, width: int, height: int) -> tuple[list[Line], Line]:
        above = self.above(width)[: max(height - 3, 0)]
        lines = self.item_lines(width, height - len(above))
        keys = [("Space", "tick")] * any(item.ticked is not None for item in self.items)
        line = hints(*keys, ("Enter", "choose"), ("Esc", "close"))
        if len(lines) < len(self.items):
            line.add(f"  {self.position + 1} of {len(self.items)}", "muted")
        return above + lines, line

    def above(self, width: int) -> list[Line]:
        paragraphs = [*self.text.split("\n"), ""] if self.text else []
        return [line for paragraph in paragraphs for line in Line(paragraph).wrap(min(width, 76))]

    def item_lines(self, width: int, height: int) -> list[Line]:
        shown = self._viewport.around(self.position, len(self.items), height)
        if self.position == 1 and height > 1:
            shown = self._viewport.around(0, len(self.items), height)
        keyed = max((len(item.key) for item in self.items), default=0)
        labels = [_label(item, keyed) for item in self.items]
        column = max(
            (label.width for label, item in zip(labels, self.items, strict=True) if item.detail), default=0
        )
        widest = max(
            [column + 3 + Line(item.detail).width for item in self.items if item.detail]
            + [line.width + 1 for line in (*labels, *self.above(width))]
            + [40]
        )
        lines = []
        for at in shown:
            item, line = self.items[at], labels[at]
            if item.detail:
                line = line.fit(min(column, width * 2 // 3)).add("  " + item.detail, "muted")
            if not item.is_heading:
                line = (Line("›" if at == self.position else " ") + line).fit(min(widest, width))
            lines.append(line.on("cursor") if at == self.position else line)
        return lines

    def press(self, key: str, character: str | None) -> None:
        at = next((at for at, item in enumerate(self.items) if item.key and item.key == character), None)
        if at is None:
            super().press(key, character)
            return
        self.position = at
        if self.items[at].ticked is None:
            self.do_choose()
        else:
            self.do_tick()

    def do_move(self, lines: int) -> None:
        places = [at for at, item in enumerate(self.items) if not item.is_heading]
        if places:
            now = next((index for index, at in enumerate(places) if at >= self.position), 0)
            self.position = places[max(0, min(now + lines, len(places) - 1))]

    def do_tick(self) -> None:
        if self.item and self.item.ticked is not None:
            self.item.ticked = not self.item.ticked

    def do_choose(self) -> None:
        if self.item and self.item.then:
            self.kato.back()
            self.item.then()


def _label(item: Item, keyed: int) -> Line:
    if item.is_heading:
        return Line(item.label, "strong")
    line = Line(f"{item.key:<{keyed}} " if keyed else " ", "accent strong")
    if item.ticked is not None:
        line.add("[x] " if item.ticked else "[ ] ")
    return line.add(item.label).add(" ✓" if item.chosen else "", "cleared")


class Palette(Menu):
    """A menu that narrows as one types."""

    def __init__(self, heading: str, items: Sequence[Item]) -> None:
        self._all, self._field = list(items), TextField()
        super().__init__(heading, items)

    def inside(self, width: int, height: int) -> tuple[list[Line], Line]:
        width, height = min(width, 70), min(height, 16)
        typed = spread(Line(": ", "accent strong") + self._field.draw(width - 2)[0], Line(), width)
        lines = self.item_lines(width, height - 1) or [Line("No command has these words.", "muted")]
        return filled([typed, *lines], height), hints(("↑ ↓", "move"), ("Enter", "run"), ("Esc", "close"))

    def press(self, key: str, character: str | None) -> None:
        if key in ("up", "down", "pageup", "pagedown", "enter", "escape", "ctrl+c", "ctrl+q", "ctrl+z"):
            KatoScreen.press(self, key, None)
            return
        self._field.press(key, character)
        words = self._field.text.lower().replace("τ", "t").split()
        self.items = [i for i in self._all if all(w in i.label.lower().replace("τ", "t") for w in words)]
        self.position = 0
