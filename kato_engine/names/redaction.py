"""Takes students' names out of text that others wrote: comments, notes, file names and settings."""

import re
from collections.abc import Iterable, Sequence

from kato_engine.names.finder import NameFinder

WITHHELD = "\ufdd0"  # a noncharacter; a page shows each run of them as [name]


class Redactor:
    """Withholds the names of the `hidden` people. The text keeps its length, so spans hold.

    A person is the texts that they go by, such as an id, a full name and an e-mail address.
    """

    def __init__(self, hidden: Sequence[Iterable[str]], shown: Iterable[str]) -> None:
        self._finder = NameFinder({str(number): texts for number, texts in enumerate(hidden)}, kept=shown)

    def prose(self, text: str) -> str:
        """Withholds whole names, and a first or last name alone."""
        return self._without(text, parts=True)

    def code(self, text: str) -> str:
        """Withholds only whole names, since the variable Max is not the student Max Roth."""
        return self._without(text, parts=False)

    def _without(self, text: str, parts: bool) -> str:
        pieces, done = [], 0
        for start, end, _ in self._finder.find(text, parts):
            pieces += [text[done:start], re.sub(r"[^\n]", WITHHELD, text[start:end])]
            done = end
        return "".join([*pieces, text[done:]])
