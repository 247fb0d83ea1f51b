"""Explained pairs, fetched from the engine one at a time and kept for a while."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from kato_tui.worker.messages import Answer, Explain, Question
from kato_tui.worker.process import Engine

KEPT = 48


class Reports:
    """Holding J must not queue a search for every pair passed, so only the latest wish is remembered."""

    def __init__(self, engine: Engine, arrived: Callable[[], None]) -> None:
        self._engine, self._arrived = engine, arrived
        self._answers: OrderedDict[Question, Answer] = OrderedDict()
        self._wanted: list[Question] = []
        self._busy: set[bool] = set()

    def get(self, question: Question) -> Any:
        answer = self._answers.get(question)
        return answer.value if answer else None

    def error(self, question: Question) -> str:
        answer = self._answers.get(question)
        return answer.error if answer else ""

    def want(self, *questions: Question) -> None:
        """The most urgent first."""
        self._wanted = list(questions)
        for question in reversed(questions):
            if question in self._answers:
                self._answers.move_to_end(question)
        self._ask()

    def _ask(self) -> None:
        for question in self._wanted:
            # An explanation may wait for the compiler; the other questions must not wait behind it.
            lane = isinstance(question, Explain)
            if question not in self._answers and lane not in self._busy:
                self._busy.add(lane)
                self._engine.ask(question, self._receiver(question, lane))

    def _receiver(self, question: Question, lane: bool) -> Callable[[Answer], None]:
        def receive(answer: Answer) -> None:
            self._busy.discard(lane)
            self._answers[question] = answer
            while len(self._answers) > KEPT:
                self._answers.popitem(last=False)
            self._ask()
            self._arrived()

        return receive

    def stop(self) -> None:
        self._wanted = []
