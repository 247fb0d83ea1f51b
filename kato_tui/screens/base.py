"""What every screen does: draw itself as lines, and answer the keys that are listed for its place."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar, Protocol, cast

from textual.app import ComposeResult
from textual.screen import Screen

from kato_tui.keys import Key, bound
from kato_tui.look.line import Line
from kato_tui.look.styles import Look
from kato_tui.look.themes import Theme
from kato_tui.review.course import CourseReview
from kato_tui.review.observer import Observer
from kato_tui.views.canvas import Canvas


class Host(Observer, Protocol):
    """What a screen needs from the app that shows it."""

    look: Look
    message: Line | None
    course: CourseReview | None
    exporting: int  # exports that have not finished

    @property
    def color_themes(self) -> Mapping[str, Theme]: ...

    def choose_theme(self, name: str) -> None: ...

    def open(self, screen: "KatoScreen") -> None: ...

    def back(self) -> None: ...

    def is_at_top(self, screen: "KatoScreen") -> bool: ...

    def beneath(self, screen: "KatoScreen") -> "KatoScreen": ...

    def review(self, source: Path) -> None:
        """Opens a class or a course in place of the picker."""

    def open_assignment(self, name: str, exercise: str | None = None, ids: tuple[str, ...] = ()) -> None:
        """Opens a class above the course's screens; with `ids`, at that submission or pair."""

    def open_course(self) -> None:
        """Leaves the class for its course."""

    def action_suspend_process(self) -> None: ...

    def exit(self) -> None: ...


class KatoScreen(Screen[None], inherit_bindings=False):
    PLACE: ClassVar[str]
    DEFAULT_CSS = "KatoScreen { overflow: hidden; }"
    AUTO_FOCUS = ""

    def __init__(self) -> None:
        super().__init__()
        self.canvas = Canvas(self.draw, lambda: self.kato.look)

    @property
    def kato(self) -> Host:
        return cast(Host, self.app)

    def compose(self) -> ComposeResult:
        yield self.canvas

    def draw(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def press(self, key: str, character: str | None) -> None:
        printable = character if character and character.isprintable() and character != " " else None
        if found := bound(self.PLACE, key if "+" in key else printable or key):
            self.perform(found)

    def paste(self, text: str) -> None:
        """Takes pasted text, which never counts as keys. By default it is ignored."""

    def perform(self, key: Key) -> None:
        getattr(self, f"do_{key.action}")(*key.argument)

    def page_height(self) -> int:
        return max(self.app.size.height - 6, 1)

    def do_move(self, lines: int) -> None:
        raise NotImplementedError

    def do_page(self, pages: float) -> None:
        self.do_move(round(pages * self.page_height()))

    def do_back(self) -> None:
        self.kato.back()

    def do_escape(self) -> None:
        if not self.kato.is_at_top(self):
            self.do_back()

    def do_suspend(self) -> None:
        self.kato.action_suspend_process()

    def do_quit(self) -> None:
        self.kato.exit()
