"""Shortens names so that they can still be told apart."""

from collections.abc import Sequence
from itertools import pairwise
from os.path import commonprefix

from kato_tui.look.line import Line

_SEPARATORS = " _-./,"


class ShortNames:
    """Cuts a name at its end, unless that would lose the part in which it differs from another."""

    def __init__(self, names: Sequence[str]) -> None:
        self._shared = dict.fromkeys(names, 0)  # how far each name starts like some other
        for one, other in pairwise(sorted(self._shared)):
            length = len(commonprefix((one, other)))  # noqa: RUF071  (these are not paths)
            self._shared[one], self._shared[other] = max(self._shared[one], length), length

    def fit(self, name: str, width: int, roles: str = "") -> Line:
        """Gives the name in at most `width` columns."""
        line, shared = Line(name, roles), self._shared.get(name, 0)
        if line.width > width and Line(name[: shared + 1]).width >= width:
            word = max(name.rfind(separator, 0, shared) for separator in _SEPARATORS) + 1
            head = width // 3
            room = width - head - 1
            # The rest of the name if it fits; else from the word that differs, or just before the difference.
            start = min(max(word, shared - room // 2), len(name) - room)
            line = Line(name[:head], roles).add("…", "muted").add(name[start:], roles)
        return line.fit(min(line.width, width))
