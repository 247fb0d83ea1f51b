"""A column beside a long pair that shows where its matches lie, and which part is in view."""

from collections.abc import Mapping

from kato_tui.look.line import Line

HIT, TELLING, ORDINARY = 3, 2, 1
_MARKS = {HIT: ("◆", "warning"), TELLING: ("▐", "flagged"), ORDINARY: ("·", "muted"), 0: (" ", "")}


def overview_bar(marked: Mapping[int, int], length: int, top: int, height: int) -> list[Line]:
    """Draws one cell for each line in view. `marked` gives HIT, TELLING or ORDINARY for rows of the sheet."""
    if length <= height:
        return [Line()] * height
    cells = [0] * height
    for row, mark in marked.items():
        cell = row * height // length
        cells[cell] = max(cells[cell], mark)
    in_view = range(top * height // length, (top + height - 1) * height // length + 1)
    return [
        Line("┃", "accent")
        if at in in_view and not mark
        else Line(*_MARKS[mark]).on("cursor" * (at in in_view))
        for at, mark in enumerate(cells)
    ]
