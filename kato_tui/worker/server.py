"""Inside the engine process: threads for the run, its pairs, each other question about it, and a course."""

import contextlib
import errno
import gc
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import IO

from kato_engine.base.crash_log import log_fault
from kato_engine.errors import KatoError
from kato_engine.model.events import Finished, Loaded, Scored
from kato_engine.run import Run
from kato_tui.worker.answers import answer
from kato_tui.worker.course_answers import CourseAnswers
from kato_tui.worker.messages import (
    Answer,
    CourseQuestion,
    Explain,
    Export,
    Failed,
    Question,
    Start,
    Told,
    receive,
    send,
)

SECONDS_TO_SAVE = 2.0


def _explain_fault(error: Exception) -> str:
    if isinstance(error, KatoError):
        return str(error)
    if isinstance(error, OSError) and error.errno != errno.ENOMEM:
        return f"Cannot use {error.filename or 'a file'}: {error.strerror}."
    return log_fault("the engine", error)


class _Job:
    def __init__(self, start: Start) -> None:
        self.start = start
        self.run: Run | None = None
        self.made = threading.Event()
        self.cancelled = False
        self.has_scores = False
        self.finished = False
        self.ended = threading.Event()
        self.pairs = ThreadPoolExecutor(1, "kato-pairs")  # one thread, so that its matcher's arrays are kept
        self.wait_for_pairs()  # starts it here, or it would inherit the run's lower priority

    def wait_for_pairs(self) -> None:
        """Lets the pairs that are being opened go first."""
        self.pairs.submit(lambda: None).result()


class Server:
    def __init__(self, replies: IO[bytes], before_run: Callable[[], None] | None = None) -> None:
        self._replies, self._before_run = replies, before_run
        self._sending = threading.Lock()
        self._course = CourseAnswers()

    def serve(self, requests: IO[bytes]) -> None:
        job: _Job | None = None
        course = ThreadPoolExecutor(1, "kato-course", self._before_run)
        while (message := receive(requests)) is not None:
            if isinstance(message, Start):
                before, job = job, _Job(message)
                threading.Thread(target=self._work, args=(job, before), daemon=True).start()
            elif isinstance(message.question, CourseQuestion):
                course.submit(self._reply, message.ticket, partial(self._course.answer, message.question))
            elif job and isinstance(message.question, Explain):
                job.pairs.submit(self._reply, message.ticket, partial(_answer, job, message.question))
            else:
                work = partial(_answer, job, message.question)
                threading.Thread(target=self._reply, args=(message.ticket, work), daemon=True).start()
        course.shutdown(wait=False, cancel_futures=True)
        self._cancel(job)

    @staticmethod
    def _cancel(job: _Job | None) -> None:
        """Stops a run, and waits for it to save its scores if it has any."""
        if job:
            job.cancelled = True
            if job.has_scores:
                job.ended.wait(SECONDS_TO_SAVE)

    def _send(self, message: object) -> None:
        with self._sending, contextlib.suppress(BrokenPipeError):
            send(self._replies, message)

    def _work(self, job: _Job, before: _Job | None) -> None:
        try:
            self._cancel(before)
            had_run = before is not None
            if self._before_run:
                self._before_run()
            job.run = Run(job.start.options, interactive=True)
            job.made.set()
            with contextlib.closing(job.run.events()) as events:
                for event in events:
                    if job.cancelled:
                        break
                    job.has_scores |= isinstance(event, Scored)
                    job.finished = isinstance(event, Finished)
                    size = job.run.summary.size if isinstance(event, Loaded) else 0
                    self._send(Told(job.start.run, event, size))
                    if job.has_scores:
                        job.wait_for_pairs()
            job.ended.set()
            if not job.cancelled:
                job.run.warm_up()  # saved results need no matcher, but the first pair that is opened does
            if had_run:
                gc.collect()  # the last run's class, which this process would otherwise seldom look for
        except Exception as error:
            self._send(Failed(job.start.run, _explain_fault(error), isinstance(error, KatoError | OSError)))
        finally:
            job.made.set()
            job.ended.set()

    def _reply(self, ticket: int, work: Callable[[], object]) -> None:
        try:
            self._send(Answer(ticket, work()))
        except Exception as error:
            self._send(Answer(ticket, error=_explain_fault(error)))


def _answer(job: _Job | None, question: Question) -> object:
    if job is None or not job.made.wait() or job.run is None:
        raise KatoError("The class could not be read.")
    if isinstance(question, Export) and job.ended.wait() and not job.finished:
        raise KatoError("The run ended before all its scores were there. Export again.")
    return answer(job.run, question)
