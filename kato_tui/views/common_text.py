"""Two submissions side by side, with their longest common text marked and kept level."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission
from kato_engine.names.pseudonyms import Mask
from kato_tui.views.alignment import aligned
from kato_tui.views.panes import Panes
from kato_tui.views.source import Row, Spans

LEAST_ANCHOR = 8  # characters; unrelated lines have a few in common by chance


class _TypedLine(NamedTuple):
    """A line as typed, and the part of the common text that it holds, counted in characters of that text."""

    row: int
    start: int
    end: int


class CommonTextPanes(Panes):
    def __init__(
        self, pair: tuple[Submission, Submission], mask: Mask, common: Sequence[Mapping[str, Sequence[Span]]]
    ) -> None:
        super().__init__(pair, mask)
        self._common = [
            [Spans((span, "current underline") for span in spans.get(file.path, ())) for file in source.files]
            for source, spans in zip(self.sources, common, strict=True)
        ]

    def _marks(self, side: int, row: Row) -> list[tuple[Span, str]]:
        return list(self._common[side][row.file].within(row))

    def _common_characters(self, side: int, row: Row) -> int:
        text = self.sources[side].files[row.file].text
        parts = (
            text[max(span.start, row.start) : min(span.end, row.end)] for span, _ in self._marks(side, row)
        )
        return sum(len("".join(part.replace("%", "").split())) for part in parts)

    def _lines_with_common_text(self, side: int) -> list[_TypedLine]:
        lines: list[_TypedLine] = []
        first = reached = 0
        for at, row in enumerate(self.sources[side].rows):
            first = first if row.continued else at
            if count := self._common_characters(side, row):
                start = lines.pop().start if lines and lines[-1].row == first else reached
                reached += count
                lines.append(_TypedLine(first, start, reached))
        return lines

    def _arrange(self) -> None:
        """Sets two lines level where each holds most of the other's common text, and tears no line."""
        left, right = self._lines_with_common_text(0), self._lines_with_common_text(1)
        anchors = []
        for mine in left if right else ():
            middle = bisect_right(right, (mine.start + mine.end) // 2, key=lambda line: line.start)
            theirs = right[middle - 1]
            both = min(mine.end, theirs.end) - max(mine.start, theirs.start)
            if both >= LEAST_ANCHOR and 2 * both > max(mine.end - mine.start, theirs.end - theirs.start):
                anchors.append((mine.row, theirs.row))
        rows_a, rows_b = (source.rows for source in self.sources)
        first, most = anchors[0] if anchors else (0, 0), len(rows_a) + len(rows_b)
        sheet_a, sheet_b, self._place = aligned(rows_a, rows_b, first, anchors, most)
        self._sheets, self._stale, self.top = (sheet_a, sheet_b), False, self._place - 1
