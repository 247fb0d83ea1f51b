"""A histogram over 0 to 1, with a line where the cut is."""

import math

import numpy as np
from numpy.typing import NDArray

from kato_tui.look.line import Line

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_AXIS = 8
_NARROWEST = 2.5  # columns a bar; any fewer, and their unequal widths would mislead


def bars(counts: NDArray[np.int64], cut: float, mark: float | None, width: int, height: int) -> list[Line]:
    """Draws a histogram with its cut.

    Heights are logarithmic, or the few pairs that matter would vanish beside the many that do not.
    """
    room = max(width - _AXIS - 3, 1)
    bins = next((n for n in (100, 50, 25, 20, 10) if n * _NARROWEST <= room), 10)
    counts = counts.reshape(bins, -1).sum(axis=1)
    columns = max(room, bins)
    tall = max(height - 3, 1)
    scale = (tall - 1) / math.log(max(int(counts.max()), 10))
    stretched = counts[(2 * np.arange(columns) + 1) * bins // (2 * columns)]
    heights = [1 + math.log(count) * scale if count else 0.0 for count in stretched]
    at_cut = min(round(cut * columns), columns)
    ticks = {
        round(math.log(10**power) * scale): 10**power for power in range(len(str(max(counts.max(), 10))))
    }

    lines = []
    for y in range(tall - 1, -1, -1):
        cells = "".join(_EIGHTHS[max(0, min(round((top - y) * 8), 8))] for top in heights)
        label = (
            f"{ticks[y]:,}"
            if y in ticks and ticks[y] < 10**6
            else f"{ticks[y] // 10**6}M"
            if y in ticks
            else ""
        )
        line = Line(f"{label:>{_AXIS - 1}} │", "muted").add(cells[:at_cut], "muted").add("┃", "accent strong")
        lines.append(line.add(cells[at_cut:], "flagged"))

    def place(value: float) -> int:
        column = min(int(value * columns), columns - 1)
        return _AXIS + 1 + column + (column >= at_cut)

    lines.append(
        Line(" " * _AXIS + "└" + "─" * at_cut, "muted")
        .add("┴", "accent")
        .add("─" * (columns - at_cut), "muted")
    )
    labels = Line()
    for fifth in range(6):
        labels = labels.fit(place(fifth / 5) - 1).add(f"{fifth / 5:.1f}", "muted")
    lines.append(labels)
    if mark is not None:
        x, words = place(mark), "this pair"
        lines.append(Line(" " * x + f"▲ {words}" if x < width // 2 else f"{words} ▲".rjust(x + 1), "accent"))
    return lines
