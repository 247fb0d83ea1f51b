"""The table of pairs. Only the rows in view are ever formatted, so 500,000 cost as much as 20."""

from collections.abc import Callable
from typing import NamedTuple

from kato_engine.base.wording import rounded_down
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.ranking import Caveat
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line, joined
from kato_tui.look.words import share
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import VERDICTS, RankedClass
from kato_tui.views.viewport import Viewport

VERDICT_MARKS = {"confirmed": "✓", "cleared": "–", "disputed": "!", "open": " "}
VERDICT_ROLES = {"confirmed": "confirmed", "cleared": "cleared", "disputed": "warning", "open": "muted"}
_ROOMY = 116  # columns beside the two names, from which there are bars and wider gaps
_LEAST_VERDICT = 10
_STALE_VERDICT = len("confirmed, stale")
_LEAST_CAVEAT = 12
_LEAST_NAME = 8
_BESIDE_THE_NAMES = (
    55  # for the rank, the evidence, one level, the confidence with its count, and the verdict
)
_BAR = 8


class Column(NamedTuple):
    key: str  # its name as a sort order
    heading: str
    width: int
    cell: Callable[[int], Line]
    numeric: bool = True


def bar(value: float, width: int) -> str:
    halves = round(value * width * 2)
    return ("━" * (halves // 2) + "╸" * (halves % 2)).ljust(width)


def verdict_words(ranked: RankedClass, row: int, width: int) -> Line:
    """Gives the verdict and its note, or for a flagged pair without either, whose it is."""
    verdict = ranked.verdicts.get(ranked.pair(row))
    line = Line()
    if verdict is None and ranked.flagged[row] and (grader := ranked.grader_of(row)):
        return Line(ranked.whose(grader), "accent" if grader == ranked.grader else "muted")
    if verdict and verdict.verdict != "open":
        role = VERDICT_ROLES[verdict.verdict]
        if verdict.stale and width < _STALE_VERDICT:
            return Line("stale ", "warning").add(VERDICT_MARKS[verdict.verdict], role)
        line.add(verdict.verdict, role).add(", stale" * verdict.stale, "warning")
    notes = (
        "; ".join(ranked.mask.free_text(each.note) for each in verdict.rows if each.note) if verdict else ""
    )
    if notes and width - line.width < 8:
        return line.add("*", "muted")
    return joined((line, Line(notes, "muted")))


def name_room(width: int) -> int:
    """Gives the most columns that a name may take in a table of this width."""
    return min((width - 3) // 5, max((width - _BESIDE_THE_NAMES) // 2, _LEAST_NAME))


class PairTable:
    def __init__(self) -> None:
        self.shift = 0  # score columns scrolled off to the left
        self.more_right = False
        self._viewport = Viewport()
        self._layout: object = None
        self._lines: dict[int, Line] = {}  # of the rows last shown, which a moving cursor needs again
        self._shown_for: tuple[str, str] | None = None
        self._widest: tuple[list[str], int] = ([], 0)

    def draw(self, pairs: PairList, tests: tuple[str, ...], width: int, height: int) -> list[Line]:
        """Draws the headings and the rows around the cursor."""
        labels = pairs.ranked.labels
        if self._widest[0] is not labels:
            self._widest = labels, max((Line(label).width for label in labels), default=0)
        name_width = max(2, min(self._widest[1], name_room(width)))
        gap = "  " if width - 2 * name_width >= _ROOMY else " "
        columns = self._columns(pairs, tests, width - 3, name_width, gap)
        headings = (self._heading(column, pairs) for column in columns)
        more = "‹›" if self.shift and self.more_right else " ‹" if self.shift else " ›" * self.more_right
        lines = [(Line("   ") + joined(headings, gap)).cut(0, width - len(more)).add(more, "accent strong")]
        layout = (pairs, pairs.changes, width, [(column.key, column.width) for column in columns])
        known = self._lines if layout == self._layout else {}
        self._layout, self._lines = layout, {}
        for position in self._viewport.around(pairs.position, len(pairs), height - 1):
            row = int(pairs.order[position])
            line = self._lines[row] = known.get(row) or self._row(pairs.ranked, row, columns, gap)
            is_cursor = position == pairs.position
            lines.append((Line("›") + line).fit(width).on("cursor") if is_cursor else Line(" ") + line)
        return lines

    @staticmethod
    def _row(ranked: RankedClass, row: int, columns: list[Column], gap: str) -> Line:
        verdict = VERDICTS[ranked.verdict_codes[row]]
        marks = (
            Line("●", "flagged") if ranked.flagged[row] else Line("○" if ranked.caveat(row) else " ", "muted")
        )
        marks.add(VERDICT_MARKS[verdict], VERDICT_ROLES[verdict])
        cells = (c.cell(row).right(c.width) if c.numeric else c.cell(row).fit(c.width) for c in columns)
        return marks + joined(cells, gap)

    @staticmethod
    def _heading(column: Column, pairs: PairList) -> Line:
        ascending = (column.key in ("a", "b", "holders", "verdict")) != pairs.reverse
        arrow = ("▲" if ascending else "▼") if column.key == pairs.sort else ""
        heading = Line(column.heading, "accent strong reverse" if column.key == pairs.level else "strong")
        if column.numeric:
            return (Line(arrow, "accent") + heading).right(column.width)
        return heading.add(arrow, "accent").fit(column.width)

    def _columns(
        self, pairs: PairList, tests: tuple[str, ...], width: int, name_width: int, gap: str
    ) -> list[Column]:
        ranked, roomy = pairs.ranked, len(gap) > 1

        def name(side: int) -> Callable[[int], Line]:
            return lambda row: ranked.short_label(ranked.in_order(ranked.pair(row))[side], name_width)

        fixed = [
            Column("", "#", min(len(str(len(ranked.ranking))), 6), lambda row: Line(str(row + 1), "muted")),
            Column("a", "A", name_width, name(0), False),
            Column("b", "B", name_width, name(1), False),
            evidence_column(ranked, roomy),
        ]
        room = width - sum(column.width + len(gap) for column in fixed)
        scores = self._in_view(_score_columns(pairs, tests, roomy), pairs, room - _LEAST_VERDICT, len(gap))
        room -= sum(column.width + len(gap) for column in scores)
        least_verdict = _STALE_VERDICT if ranked.stale.any() else _LEAST_VERDICT
        caveats, caveat_width = [], min(room - least_verdict - len(gap), max(len(c.label) for c in Caveat))
        if caveat_width >= _LEAST_CAVEAT:
            why = Column(
                "", "Not flagged", caveat_width, lambda r: Line(ranked.caveat(r).label, "muted"), False
            )
            caveats, room = [why], room - caveat_width - len(gap)
        verdict = Column("verdict", "Verdict", room, lambda row: verdict_words(ranked, row, room), False)
        return [*fixed, *scores, *caveats, verdict]

    def _in_view(self, columns: list[Column], pairs: PairList, room: int, gap: int) -> list[Column]:
        """Picks the columns that fit, and scrolls a newly chosen sort or level into view."""

        def fitting(shift: int) -> list[Column]:
            shown = columns[shift:]
            while sum(column.width + gap for column in shown) > room and shown:
                shown.pop()
            # The confidence misleads without the plain count, so it never shows alone.
            return shown[:-1] if shown and shown[-1].key == "confidence" else shown

        keys = [column.key for column in columns]
        if self._shown_for != (pairs.sort, pairs.level):
            is_new_sort = self._shown_for is None or self._shown_for[0] != pairs.sort
            wanted = keys.index(pairs.sort if is_new_sort and pairs.sort in keys else pairs.level)
            reaches = [at + len(fitting(at)) for at in range(wanted + 1)]
            in_view = [at for at, reach in enumerate(reaches) if reach > wanted] or [wanted]
            self.shift = next((at for at in in_view if reaches[at] > keys.index("holders")), in_view[0])
            self._shown_for = pairs.sort, pairs.level
        last = next((at for at in range(len(columns)) if at + len(fitting(at)) == len(columns)), 0)
        self.shift = max(0, min(self.shift, last))
        self.more_right = self.shift < last
        return fitting(self.shift)


def evidence_column(ranked: RankedClass, roomy: bool) -> Column:
    def cell(row: int) -> Line:
        value = rounded_down(float(ranked.ranking.evidence[row]))
        role = "flagged" if ranked.flagged[row] else "muted"
        return Line(bar(value, _BAR) + " " if roomy else "", role).add(f"{share(value):>4}")

    return Column("evidence", "Evidence", _BAR + 5 if roomy else 9, cell)


def _score_columns(pairs: PairList, tests: tuple[str, ...], roomy: bool) -> list[Column]:
    ranked, level = pairs.ranked, pairs.level

    def shares(measure: str, heading: str) -> Column:
        role = "" if measure == level or measure in tests else "muted"
        width = max(4, len(heading) + 1)
        return Column(
            measure, heading, width, lambda row: Line(share(ranked.value(measure, level, row)), role)
        )

    def confidence(row: int) -> Line:
        value = ranked.value("confidence", level, row)
        return Line("" if value is None else f"{value:.4f}")

    def rarest(row: int) -> Line:
        holders = ranked.value("holders", level, row)
        if not holders:
            return Line("" if holders is None else "none", "muted")
        return Line(f"in {holders:.0f} of {ranked.class_size}")

    rarest_heading = "Rarest shared rule" if roomy else "Rarest rule"
    rarest_width = max(len(rarest_heading) + 1, len(f"in {ranked.class_size} of {ranked.class_size}"))
    return [
        *(shares(technique, label_of(technique)) for technique in ranked.ranking.techniques),
        Column("confidence", "Conf.", 6, confidence),
        Column("holders", rarest_heading, rarest_width, rarest, False),
        *(shares(test, TEXT_TESTS[test].heading) for test in tests),
    ]
