"""What a session needs from the app that shows it."""

from collections.abc import Callable
from typing import Protocol


class Observer(Protocol):
    def redraw(self) -> None: ...

    def back_to_top(self) -> None: ...

    def later(self, seconds: float, work: Callable[[], None]) -> None:
        """Calls `work` once, however often it is asked for in the meantime."""

    def say(self, text: str, role: str = "") -> None:
        """Shows a line that stays until the next key."""

    def alert(self, title: str, text: str) -> None:
        """Shows something that must not be missed."""

    def ask_for_exercise(self) -> None: ...

    def offer_rerun(self, text: str) -> None: ...

    def give_up(self, text: str) -> None:
        """Says why the class cannot be opened at all."""
