"""Runs the app on a real terminal, and ends it when that terminal goes or a signal says so."""

import asyncio
import gc
import os
import select
import signal
import sys
import threading
from collections.abc import Callable

from rich.console import Console

from kato_tui.app import KatoApp
from kato_tui.look.styles import Depth

_SIGNAL_STATUS = 128
_OBJECTS_BETWEEN_COLLECTIONS = 5_000


def color_depth() -> Depth:
    if os.environ.get("NO_COLOR") is not None:
        return Depth.NONE
    return Depth.FULL if Console(force_terminal=True).color_system in ("256", "truecolor") else Depth.SIXTEEN


def is_unicode() -> bool:
    """Says whether the terminal takes UTF-8. If the locale is not set at all, it is presumed to."""
    named = sys.stderr.encoding
    if _names_utf8(named) and sys.flags.utf8_mode:
        # Python writes UTF-8 in the C locale too, and puts C.UTF-8 into LC_CTYPE, so ask what the user set.
        own_type = os.environ.get("LC_CTYPE", "").replace("C.UTF-8", "")
        named = os.environ.get("LC_ALL") or own_type or os.environ.get("LANG") or named
    return _names_utf8(named)


def _names_utf8(name: str) -> bool:
    return "utf8" in name.lower().replace("-", "")


def _watch_for_hang_up(gone: Callable[[], object]) -> None:
    """Waits until the terminal goes. Where no signal is passed on, Textual would spin on it."""
    watcher = select.poll()
    watcher.register(sys.stdin.fileno(), select.POLLHUP)
    if any(happened & (select.POLLHUP | select.POLLERR) for _, happened in watcher.poll()):
        gone()


def _go_deaf() -> None:
    """Discards all output. Writing to a terminal that has gone would keep the app from ending well."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        os.dup2(nowhere, descriptor)


def run_on_terminal(app: KatoApp) -> None:
    def end(number: int) -> None:
        if not os.isatty(2):
            _go_deaf()
        app.exit(return_code=_SIGNAL_STATUS + number)

    async def run() -> None:
        loop = asyncio.get_running_loop()
        for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, end, number)
        hang_up = lambda: loop.is_closed() or loop.call_soon_threadsafe(end, signal.SIGHUP)  # noqa: E731
        threading.Thread(target=_watch_for_hang_up, args=(hang_up,), daemon=True).start()
        await app.run_async(mouse=False)  # so that the terminal's own selection works

    # A collection over many objects would show as a slow key, so here they are small and frequent.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        asyncio.run(run())
    finally:
        app.close()
