"""Two submissions side by side, with their longest common text marked and kept level."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate

from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission
from kato_engine.names.pseudonyms import Mask
from kato_tui.views.alignment import aligned
from kato_tui.views.panes import Panes
from kato_tui.views.source import Row, Spans

LEAST_ANCHOR = 8  # characters; unrelated lines have a few in common by chance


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

    def _arrange(self) -> None:
        """The common text is the same on both sides, so rows that hold its n-th character go together."""
        left, right = (source.rows for source in self.sources)
        in_left = [self._common_characters(0, row) for row in left]
        until_right = list(accumulate(self._common_characters(1, row) for row in right))
        middles = (until - count // 2 for until, count in zip(accumulate(in_left), in_left, strict=True))
        anchors = [
            (at, beside)
            for at, middle in enumerate(middles)
            if in_left[at] >= LEAST_ANCHOR and (beside := bisect_right(until_right, middle)) < len(right)
        ]
        first = anchors[0] if anchors else (0, 0)
        sheet_a, sheet_b, self._place = aligned(left, right, first, anchors, len(left) + len(right))
        self._sheets, self._stale, self.top = (sheet_a, sheet_b), False, self._place - 1
