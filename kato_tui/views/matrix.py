"""A cluster as a matrix: how much of each row's submission is in each column's."""

import numpy as np

from kato_tui.look.line import Line
from kato_tui.look.words import share
from kato_tui.review.ranked_class import VERDICTS, RankedClass
from kato_tui.views.pair_table import VERDICT_MARKS, VERDICT_ROLES

_SHADES = " ░▒▓█"
_NUMBER_CELLS, _SHADE_CELL = (8, 7, 6), 3


def matrix(
    ranked: RankedClass, members: tuple[int, ...], rows: np.ndarray, level: str, width: int, height: int
) -> list[Line]:
    """Draws how much of each member's submission is in each other's.

    `rows` are the ranking's rows among the members. Shades take the place of numbers that do not fit.
    """
    ranking = ranked.ranking
    row_of = {(int(ranking.a[row]), int(ranking.b[row])): int(row) for row in rows}
    names = min(max(Line(ranked.labels[member]).width for member in members), max(width // 4, 4)) + 3
    cell = next((size for size in _NUMBER_CELLS if names + len(members) * size <= width), _SHADE_CELL)
    fits = len(members) < height and names + len(members) * cell <= width
    shown = members if fits else members[: max(min(height - 2, (width - names) // cell), 0)]

    def entry(one: int, other: int) -> Line:
        row = row_of.get((min(one, other), max(one, other)))
        if row is None:
            return Line("· " if one == other else "", "muted").right(cell)
        value = ranking.score(f"{level}_{'ab' if one < other else 'ba'}", row)
        text = share(value) if cell in _NUMBER_CELLS else _SHADES[round((value or 0) * 4)]
        verdict = VERDICTS[ranked.verdict_codes[row]]
        line = Line(text, "flagged" if ranked.flagged[row] else "muted")
        if verdict == "open":
            return line.add("●" if ranked.flagged[row] else " ", "flagged").right(cell)
        return line.add(VERDICT_MARKS[verdict], VERDICT_ROLES[verdict]).right(cell)

    lines = [Line(" " * names + "".join(f"{n:>{cell - 1}} " for n in range(1, len(shown) + 1)), "muted")]
    for number, one in enumerate(shown, 1):
        line = Line(f"{number:>2} ", "muted").add(ranked.labels[one]).fit(names)
        lines.append(sum((entry(one, other) for other in shown), line))
    if not fits:
        lines.append(Line(f"and {len(members) - len(shown)} more; Enter lists every pair", "muted"))
    return lines
