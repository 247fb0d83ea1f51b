"""The part of a long list that shows."""


class Viewport:
    def __init__(self) -> None:
        self.top = 0

    def around(self, position: int, count: int, height: int) -> range:
        """Scrolls no more than it must to show `position`."""
        self.top = max(min(self.top, position, count - height), position - height + 1, 0)
        return range(self.top, min(self.top + height, count))
