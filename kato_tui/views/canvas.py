"""The widget that puts lines on the terminal. Over SSH every byte counts, so it sends only changed rows."""

from collections.abc import Callable

from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from kato_tui.look.line import Line, filled
from kato_tui.look.styles import Look


class Canvas(Widget):
    DEFAULT_CSS = "Canvas { width: 1fr; height: 1fr; }"

    def __init__(self, draw: Callable[[int, int], list[Line]], look: Callable[[], Look]) -> None:
        super().__init__()
        self._draw, self._look = draw, look
        self._drawn: tuple[Size, Look] | None = None
        self._lines: list[Line] = []
        self._strips: list[Strip] = []

    def redraw(self) -> None:
        if self.size.area:
            for y in self._update():
                self.refresh(Region(0, y, self.size.width, 1))

    def _update(self) -> list[int]:
        width, height = self.size
        look = self._look()
        if self._drawn != (self.size, look):
            self._drawn = (self.size, look)
            self._lines, self._strips = [Line()] * height, [Strip([])] * height
        changed = []
        scrolled = {tuple(line.pieces): strip for line, strip in zip(self._lines, self._strips, strict=True)}
        for y, line in enumerate(filled(self._draw(width, height), height)):
            line = line.fit(width)
            if line.pieces != self._lines[y].pieces:
                self._lines[y], self._strips[y] = line, scrolled.get(tuple(line.pieces)) or look.strip(line)
                changed.append(y)
        return changed

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._drawn != (self.size, self._look()):
            self._update()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return self._strips[y] if y < len(self._strips) else Strip([])
