"""Turns offsets into line numbers."""


class Lines:
    """The line numbers of a text. It is quickest for offsets that mostly rise."""

    def __init__(self, text: str) -> None:
        self._count = text.count
        self._offset = 0
        self._line = 1

    def at(self, offset: int) -> int:
        if offset >= self._offset:
            self._line += self._count("\n", self._offset, offset)
        else:
            self._line -= self._count("\n", offset, self._offset)
        self._offset = offset
        return self._line
