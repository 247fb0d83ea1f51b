"""A document that lists as much as fits on a given number of printed pages."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from kato_engine.export.html.measuring import printed_pages


class Document(NamedTuple):
    """A document whose lists can be shortened.

    `html` gives the text with at most so many entries in each of its lists. The longest has `items`.
    """

    html: Callable[[int], str]
    items: int = 0
    most_pages: int | None = None

    def fitting_items(self) -> int:
        """Finds the most entries with which the document stays within its pages."""
        if (most_pages := self.most_pages) is None:
            return self.items
        lengths = range(1, self.items + 1)
        return bisect_left(lengths, True, key=lambda items: printed_pages(self.html(items)) > most_pages)

    def as_html(self) -> str:
        return self.html(self.fitting_items())
