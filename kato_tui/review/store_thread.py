"""Does the stores' work on one thread, in order. A store may be locked for seconds; the keys must not be."""

import contextlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from kato_engine.base.crash_log import log_fault
from kato_engine.errors import KatoError

Result = TypeVar("Result")


class StoreThread:
    def __init__(self, schedule: Callable[..., object]) -> None:
        self._schedule = schedule
        self._thread = ThreadPoolExecutor(1, "kato-store")
        self._closed = False
        self.pending = 0

    def do(
        self,
        work: Callable[[], Result],
        then: Callable[[Result], object] = lambda result: None,
        failed: Callable[[str], object] = lambda text: None,
    ) -> None:
        """Queues the work. `then` or `failed` is called on the app's thread."""

        def finish(future: Future[Result]) -> None:
            self.pending -= 1
            if self._closed:
                return
            error = future.exception()
            if error is None:
                then(future.result())
            else:
                failed(
                    str(error) if isinstance(error, KatoError | OSError) else log_fault("the store", error)
                )

        def hand_over(future: Future[Result]) -> None:
            with contextlib.suppress(RuntimeError):  # the app's loop has closed
                self._schedule(finish, future)

        if not self._closed:
            self.pending += 1
            self._thread.submit(work).add_done_callback(hand_over)

    def close(self) -> None:
        """Waits until all that was asked for is written."""
        self._closed = True
        self._thread.shutdown()
