"""Explained pairs, fetched from the engine and kept for a while."""

from collections import OrderedDict
from collections.abc import Callable
from typing import Any

from kato_tui.worker.messages import Answer, Question
from kato_tui.worker.process import Engine

KEPT = 48


class Reports:
    """Asks the engine about pairs, and keeps the latest answers.

    Holding J must not queue a search for every pair passed, so only the latest wish is remembered.
    """

    def __init__(self, engine: Engine, arrived: Callable[[], None]) -> None:
        self._engine, self._arrived = engine, arrived
        self._answers: OrderedDict[Question, Answer] = OrderedDict()
        self._wanted: list[Question] = []
        self._asked: set[Question] = set()

    def get(self, question: Question) -> Any:
        answer = self._answers.get(question)
        return answer.value if answer else None

    def error(self, question: Question) -> str:
        answer = self._answers.get(question)
        return answer.error if answer else ""

    def want(self, *questions: Question) -> None:
        """Replaces the questions that wait to be asked. The most urgent comes first."""
        self._wanted = list(questions)
        for question in reversed(questions):
            if question in self._answers:
                self._answers.move_to_end(question)
        self._ask()

    def _ask(self) -> None:
        for urgency, question in enumerate(self._wanted):
            # An explanation may take long; the other questions must not wait behind it.
            ahead = sum(type(asked) is type(question) for asked in self._asked)
            is_new = question not in self._answers and question not in self._asked
            if is_new and ahead < (1 if urgency else 2):
                self._asked.add(question)
                self._engine.ask(question, self._receiver(question))

    def _receiver(self, question: Question) -> Callable[[Answer], None]:
        def receive(answer: Answer) -> None:
            self._asked.discard(question)
            self._answers[question] = answer
            while len(self._answers) > KEPT:
                self._answers.popitem(last=False)
            self._ask()
            self._arrived()

        return receive

    def stop(self) -> None:
        self._wanted = []
