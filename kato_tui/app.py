"""The Textual app: a stack of screens, the keyboard, and the ways of ending."""

import asyncio
import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from textual import events
from textual.app import App

from kato_engine.base.crash_log import log_fault
from kato_engine.errors import KatoError
from kato_engine.intake.course_settings import Course
from kato_engine.intake.settings import course_at
from kato_engine.store.recent import recent
from kato_tui import preferences
from kato_tui.bundled import bundled
from kato_tui.look.line import Line
from kato_tui.look.styles import Depth, Look
from kato_tui.look.themes import DEFAULT_THEME, load_themes
from kato_tui.review.course import CourseReview, flags_for_others, open_source
from kato_tui.review.judging import Judging
from kato_tui.review.opening import Opening
from kato_tui.review.session import Session
from kato_tui.review.store_thread import StoreThread
from kato_tui.screens.base import KatoScreen
from kato_tui.screens.course import CourseScreen
from kato_tui.screens.dialogs import Item, Menu, Text
from kato_tui.screens.picker import PickerScreen
from kato_tui.screens.prompt import Prompt
from kato_tui.screens.settings import exercise_menu
from kato_tui.screens.table import TableScreen, screen_of
from kato_tui.worker.messages import Died
from kato_tui.worker.process import Engine, News

POLL_SECONDS = 1.0


class KatoApp(App[str], inherit_bindings=False):
    """The reviewer. It ends with a sentence if the class could not be opened."""

    TITLE = "kato"
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(
        self,
        engine: Engine,
        opening: Opening | Course | None,
        flags: Mapping[str, Any],
        *,
        theme: str | None = None,
        depth: Depth = Depth.FULL,
        ascii_only: bool = False,
    ) -> None:
        """Sets the app up on a class or a course.

        Without an opening, the picker comes first, and `flags` apply to the class that is picked.
        """
        super().__init__(ansi_color=depth is not Depth.FULL)
        self.animation_level = "none"
        self.engine, self._opening, self._class_flags = engine, opening, flags
        self.color_themes, self._theme_problems = load_themes()
        wishes = (theme, preferences.remembered_theme(), DEFAULT_THEME)
        name = next(name for name in wishes if name and name in self.color_themes)
        self.look = Look(self.color_themes[name], depth, ascii_only)
        self.session: Session | None = None
        self.course: CourseReview | None = None
        self.judgings: list[Judging] = []  # of every class that was open, for what they could not save
        self.is_demo = False
        self.message: Line | None = None
        self.exporting = 0
        self.fault = ""  # what to tell the grader after a crash
        self.is_behind = False  # the screen does not show the latest state yet
        self.store_thread = StoreThread(self._schedule)
        self._stack: list[KatoScreen] = []
        self._beneath_class = 0  # how many of the screens are the course's
        self._shortcut: KatoScreen | None = None  # opened straight from the course, to which it leads back
        self._due: set[Callable[[], None]] = set()
        self._held: list[KatoScreen] = []

    def on_mount(self) -> None:
        self._running_loop = asyncio.get_running_loop()
        self.engine.listen(self._schedule, self._hear)
        if self._opening:
            self._begin(self._opening)
        else:
            self.open(PickerScreen(Path.cwd(), recent()))
        if self._theme_problems:
            self.alert("A theme is broken", "\n".join(self._theme_problems))
        self.set_interval(POLL_SECONDS, self._poll)

    def _handle_exception(self, error: Exception) -> None:
        self.fault = self.fault or log_fault("the reviewer", error)
        super()._handle_exception(error)

    def _print_error_renderables(self) -> None:
        """Keeps Textual's own traceback off the terminal, since its variables hold students' data."""
        if not self.fault:
            super()._print_error_renderables()

    def _schedule(self, work: Callable[..., object], *arguments: object) -> None:
        """Passes work from any thread to the app's queue, where it is in order with the keys."""
        self._running_loop.call_soon_threadsafe(self.call_later, work, *arguments)

    def _hear(self, news: News) -> None:
        if self.session:
            self.session.hear(news)
        if self.course and isinstance(news, Died):
            self.course.engine_was_lost = True
            if not self.session:
                self.alert("The engine has stopped", f"{news.text}\nYour verdicts are safe. R runs it again.")

    def _poll(self) -> None:
        if self.session:
            self.session.judging.poll()
        if self.course:
            self.course.poll()

    def review(self, source: Path) -> None:
        def begin(opening: Opening | Course) -> None:
            if self.session is None and self.course is None:
                if isinstance(opening, Opening):
                    self.engine.start(opening.options)
                self.say("")
                self._begin(opening)

        self.say("Opening…")
        self.store_thread.do(lambda: open_source(source, self._class_flags), begin, self.give_up)

    def _begin(self, opening: Opening | Course) -> None:
        self._empty_stack()
        if isinstance(opening, Opening):
            self._enter_class(opening, self._look_beyond_class)
        else:
            self._follow_course(opening, self._class_flags)
            self.open_course()

    def _enter_class(self, opening: Opening, on_first_ranking: Callable[[], None]) -> None:
        self._beneath_class = len(self._stack)
        self.session = Session(opening, self.engine, self.store_thread, self)
        self.session.on_first_ranking = on_first_ranking
        self.judgings = [*(each for each in self.judgings if each.unsaved()), self.session.judging]
        self.open(TableScreen(self.session))

    def _leave_class(self) -> None:
        """Closes the class's screens, and has its row in the course brought up to date."""
        assert self.session
        session, self.session, self._shortcut = self.session, None, None
        session.close()
        while len(self._stack) > self._beneath_class:
            self._pop()
        self._beneath_class = 0
        if self.course:
            self.course.set_anonymous(session.anonymous)
            self.course.read(self.course.course.assignments.keys() & {session.base.assignment})

    def _look_beyond_class(self) -> None:
        """Reads the course of an assignment that was opened on its own, for what an open pair says of it."""
        assert self.session
        if folder := self.session.base.course:
            flags = flags_for_others(self._class_flags)
            self.store_thread.do(
                lambda: course_at(folder, self._class_flags.get("config")),
                lambda course: self._follow_course(course, flags) if course else None,
            )
        elif self.is_demo and self.message is None:
            self.say("This is the sample class. O opens the sample course.")

    def _follow_course(self, course: Course, flags: Mapping[str, Any]) -> None:
        self.course = CourseReview(course, flags, self.engine, self.store_thread, self)
        self.course.read(course.assignments)

    def open_course(self) -> None:
        is_sample = self.session and self.session.base.source == bundled("sample_corpus")
        if self.course is None and is_sample and (sample := course_at(bundled("sample_course"))):
            self._follow_course(sample, flags_for_others(self._class_flags))
        if self.course is None:
            self.say("This class was not opened as part of a course. `kato init` drafts one.")
            return
        if self.session:
            self._leave_class()
        if self._stack:
            self.back_to_top()
        else:
            self.course.remember()
            self.open(CourseScreen(self.course))

    def open_assignment(self, name: str, exercise: str | None = None, ids: tuple[str, ...] = ()) -> None:
        assert self.course
        asked_from = self._stack[-1]

        def begin(opening: Opening) -> None:
            self.say("")
            if self._stack[-1] is asked_from:
                self.engine.start(opening.options)
                self._enter_class(opening, partial(self._go_to, ids))

        self.say("Opening…")
        self.store_thread.do(self.course.opener(name, exercise), begin, self.give_up)

    def _go_to(self, ids: tuple[str, ...]) -> None:
        """Opens a submission or a pair above the table, unless the grader has gone elsewhere meanwhile."""
        assert self.session
        if ids and len(self._stack) == self._beneath_class + 1:
            self._shortcut = screen_of(self.session, ids)
            if self._shortcut:
                self.open(self._shortcut)
            else:
                self.say("That pair is not among those that this class lists now.", "warning")

    def close(self) -> None:
        """Saves the grader's place and waits for the stores, however the app has ended."""
        if self.session:
            self.session.remember()
        self.store_thread.close()

    async def on_event(self, event: events.Event) -> None:
        """Deals with each key before the next, so that it meets the screen it was meant for."""
        if not isinstance(event, events.Key | events.Paste):
            await super().on_event(event)
        elif self._stack and not self._exit:
            self.message = None
            if isinstance(event, events.Key):
                self._stack[-1].press(event.key, event.character)
            else:
                self._stack[-1].paste(event.text)
            self._release()
            self.redraw()

    def open(self, screen: KatoScreen) -> None:
        screen.styles.background = self.look.background
        self._stack.append(screen)
        self.push_screen(screen)

    def back(self) -> None:
        is_class_top = len(self._stack) == self._beneath_class + 1 or self._stack[-1] is self._shortcut
        if self._beneath_class and is_class_top:
            self._leave_class()
            self.redraw()
        elif len(self._stack) > 1:
            self._pop()
            self.redraw()
        elif self.exporting:
            items = [Item("Wait for it", lambda: None, "n"), Item("Quit without it", self.exit, "y")]
            self.open(Menu("An export is not finished", items))
        else:
            self.exit()

    def back_to_top(self) -> None:
        """Goes back to the class's table, or where no class is open to the first screen."""
        while len(self._stack) > self._beneath_class + 1:
            self._pop()

    def _empty_stack(self) -> None:
        while self._stack:
            self._pop()

    def _pop(self) -> None:
        self._stack.pop()
        self.pop_screen()

    def is_at_top(self, screen: KatoScreen) -> bool:
        return screen in self._stack[:1]

    def beneath(self, screen: KatoScreen) -> KatoScreen:
        return self._stack[max(self._stack.index(screen) - 1, 0) if screen in self._stack else -1]

    def redraw(self) -> None:
        """Draws after the keys that are already waiting, so that a held key cannot outrun the drawing."""
        if not self.is_behind:
            self.is_behind = True
            self.call_later(self._paint)

    def _paint(self) -> None:
        self.is_behind = False
        if self._stack:
            self._stack[-1].canvas.redraw()

    def later(self, seconds: float, work: Callable[[], None]) -> None:
        def run() -> None:
            self._due.discard(work)
            work()

        if work not in self._due:
            self._due.add(work)
            self._running_loop.call_later(seconds, self.call_later, run)

    def say(self, text: str, role: str = "") -> None:
        self.message = Line(text, role or "accent") if text else None
        self.redraw()

    def alert(self, title: str, text: str) -> None:
        self._interrupt(Text(title, self._masked(text)))

    def offer_rerun(self, text: str) -> None:
        assert self.session
        items = [Item("Run again", self.session.rerun, "R"), Item("Not now", lambda: None, "n")]
        self._interrupt(
            Menu("The engine has stopped", items, f"{self._masked(text)}\nYour verdicts are safe.")
        )

    def ask_for_exercise(self) -> None:
        if self.session and (menu := exercise_menu(self.session)):
            self._interrupt(menu)

    def _masked(self, text: str) -> str:
        return self.session.ranked.mask.free_text(text) if self.session and self.session.ranked else text

    def _interrupt(self, dialog: KatoScreen) -> None:
        self._held.append(dialog)
        self._release()

    def _release(self) -> None:
        """Opens the dialogs that nobody asked for, unless text is being typed, whose keys they would take."""
        while self._held and not isinstance(self._stack[-1], Prompt):
            self.open(self._held.pop(0))

    def give_up(self, text: str) -> None:
        if self._beneath_class:
            self._leave_class()
        elif self._opening and (self.session or not self.course):
            self.exit(text)
            return
        elif self.session:
            folder, self.session = self.session.base.source.parent, None
            self._empty_stack()
            self.open(PickerScreen(folder if os.path.isdir(folder) else Path.cwd(), recent()))  # noqa: PTH112
        self.say("")
        self.alert("This cannot be reviewed", text)

    def choose_theme(self, name: str) -> None:
        self.look = Look(self.color_themes[name], self.look.depth, self.look.ascii_only)
        try:
            preferences.remember_theme(name)
        except KatoError as error:
            self.say(f"The theme is not remembered. {error}", "warning")
