"""How a review begins: the class's settings, then last time's choices, then the flags that were typed."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from kato_engine.intake.settings import options_for
from kato_engine.model.options import Options
from kato_engine.store.arrangements import Arrangement
from kato_engine.store.review_state import ReviewState
from kato_engine.store.reviewed_class import ReviewedClass
from kato_engine.store.shared_marks import marks_of, with_marks
from kato_engine.store.sqlite_file import StoreError
from kato_tui.review.remembered import Choices, Remembered

_OVERRULES = {"cut": "threshold", "threshold": "cut"}


@dataclass(frozen=True)
class Opening:
    base: Options  # from the settings file and the flags
    choices: Choices  # those of last time that apply now
    remembered: Remembered
    review_state: ReviewState
    marks: Sequence[Arrangement] = ()  # those that the graders have shared
    asks_for_exercise: bool = False

    @property
    def options(self) -> Options:
        return with_marks(replace(self.base, **self.choices), self.marks)


def open_class(source: Path, flags: Mapping[str, Any]) -> Opening:
    base = options_for(source, **flags)
    reviewed = ReviewedClass(replace(base, exercise=None), None)
    review_state = ReviewState(reviewed)
    remembered = Remembered.from_json(review_state.load_state())
    if base.exercises:  # the settings file has come to name its own
        remembered.choices.pop("exercises", None)
    if remembered.choices.get("exercise") not in dict(remembered.choices.get("exercises", base.exercises)):
        remembered.choices.pop("exercise", None)
    typed = {*flags, *(_OVERRULES[name] for name in flags if name in _OVERRULES)}
    choices = {name: value for name, value in remembered.choices.items() if name not in typed}
    marks = []
    with suppress(StoreError):  # the grader is told when the verdicts are opened
        marks = marks_of(reviewed)
    is_chosen = base.exercise is not None or "exercise" in choices or "" in remembered.views
    return Opening(base, choices, remembered, review_state, marks, bool(base.exercises) and not is_chosen)
