"""A grader at the keyboard of a headless app: presses keys, reads the screen, waits for named conditions."""

import asyncio
import os
import queue
import threading
import time
from contextlib import asynccontextmanager

from textual import events

from kato_tui.app import KatoApp
from kato_tui.review.course import open_source
from kato_tui.review.opening import Opening
from kato_tui.worker import process
from kato_tui.worker.messages import receive
from kato_tui.worker.server import Server

PATIENCE_SECONDS = 90  # for a busy machine


class ChildOnThreads(process._Child):
    """The real server behind real pipes, but in this process, which saves each test a second or two."""

    def __init__(self):
        self.outbox, self.gone = queue.SimpleQueue(), threading.Event()
        self._requests, to_server = self._pipe()
        self._replies, self._to_app = self._pipe()
        threading.Thread(target=self._write, args=(to_server,), daemon=True).start()
        threading.Thread(target=self._serve, daemon=True).start()

    @staticmethod
    def _pipe():
        reading, writing = os.pipe()
        return os.fdopen(reading, "rb"), os.fdopen(writing, "wb")

    def _serve(self):
        with self._requests:
            Server(self._to_app).serve(self._requests)
        self.gone.set()

    def read(self, deliver):
        while (message := receive(self._replies)) is not None:
            deliver(message)

    def kill(self):
        pass


class Grader:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    @property
    def session(self):
        return self.app.session

    @property
    def pair(self):
        return self.session.pairs.pair

    @property
    def lines(self):
        canvas = getattr(self.app.screen, "canvas", None)
        if canvas is None or not canvas.size.area or self.app.is_behind:
            return []
        return [strip.text for strip in canvas.render_lines(canvas.size.region)]

    @property
    def text(self):
        return "\n".join(self.lines)

    def line_with(self, text):
        return next(line for line in self.lines if text in line)

    def styled(self, attribute):
        """The text on screen whose style has that attribute, such as "underline"."""
        canvas = self.app.screen.canvas
        strips = canvas.render_lines(canvas.size.region)
        return "".join(s.text for strip in strips for s in strip if s.style and getattr(s.style, attribute))

    async def press(self, *keys):
        """All at once, as a slow connection delivers them."""
        handled = asyncio.Event()
        for key in keys:
            self.app.post_message(events.Key(key, " " if key == "space" else key if len(key) == 1 else None))
        if self.app.call_later(handled.set):
            await self.until(lambda: self.app._exit or (handled.is_set() and self.lines), "the keys' answer")

    async def type(self, text):
        await self.press(*text)

    async def until(self, condition, name):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"Waited in vain for {name}:\n{self.text}"
            assert not self.app._exception, self.app._exception
            await asyncio.sleep(0.005)

    async def sees(self, text):
        await self.until(lambda: text in self.text, repr(text))

    async def run_ends(self):
        def has_ended():
            assert not (self.session and self.session.attempt.stopped), self.text
            return (
                self.session and self.session.attempt.finished and self.session.attempt.shown and self.lines
            )

        await self.until(has_ended, "the end of the run")

    async def saves(self, *keys):
        await self.press(*keys)
        await self.until(lambda: not self.app.store_thread.pending and self.lines, "the store")

    async def opens_pair(self):
        await self.press("enter")
        await self.sees("% matched")


@asynccontextmanager
async def reviewing(source, size=(100, 30), wait=True, looks=None, **flags):
    engine = process.Engine()
    opening = open_source(source, flags) if source else None
    if isinstance(opening, Opening):
        engine.start(opening.options)
    app = KatoApp(engine, opening, flags, **looks or {})
    try:
        async with app.run_test(size=size) as pilot:
            grader = Grader(app, pilot)
            await (
                grader.run_ends()
                if source and wait
                else grader.until(lambda: grader.lines or app._exit, "a screen")
            )
            yield grader
    finally:
        app.close()
        engine.close()
