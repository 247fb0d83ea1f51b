"""Places that are picked out in the two sources: the hits of a search, or the lines of a reason."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from kato_engine.model.rules import Span
from kato_tui.views.source import Row, Source

MOST_HITS = 2_000


class Find(NamedTuple):
    side: int
    path: str
    span: Span


class Finds:
    """The places that are highlighted in an open pair.

    `steps` are those that n and N visit, by default all. With `exact`, their text is marked too.
    """

    def __init__(
        self, finds: Iterable[Find] = (), steps: Sequence[Find] | None = None, exact: bool = False
    ) -> None:
        finds = list(finds)
        self.steps, self.exact, self.position = finds if steps is None else steps, exact, 0
        self._spans: dict[tuple[int, str], list[Span]] = defaultdict(list)
        for side, path, span in finds:
            self._spans[side, path].append(span)

    @property
    def current(self) -> Find | None:
        return self.steps[self.position] if self.steps else None

    def step(self, step: int) -> None:
        self.position = (self.position + step) % max(len(self.steps), 1)

    def within(self, side: int, path: str, row: Row) -> list[Span]:
        return [
            span
            for span in self._spans.get((side, path), ())
            if span.start < row.end and row.start < span.end
        ]


def search(sources: Sequence[Source], text: str) -> Finds:
    """Finds a text in what the panes show. As in less, case counts only if the text has a capital."""
    pattern = re.compile(re.escape(text), re.IGNORECASE if text == text.lower() else 0)
    hits = (
        Find(side, file.path, Span(*found.span()))
        for side, source in enumerate(sources)
        for file in source.files
        for found in islice(pattern.finditer(file.text), MOST_HITS)
    )
    return Finds(hits if text else (), exact=True)
