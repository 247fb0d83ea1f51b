"""How a review begins: the class's settings, then last time's choices, then the flags that were typed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from kato_engine.intake.settings import options_for
from kato_engine.model.options import Options
from kato_engine.store.review_state import ReviewState
from kato_tui.review.remembered import Choices, Remembered

_OVERRULES = {"cut": "threshold", "threshold": "cut"}


@dataclass(frozen=True)
class Opening:
    base: Options  # from the settings file and the flags
    choices: Choices  # those of last time that apply now
    remembered: Remembered
    review_state: ReviewState

    @property
    def options(self) -> Options:
        return replace(self.base, **self.choices)


def open_class(source: Path, flags: Mapping[str, Any]) -> Opening:
    base = options_for(source, **flags)
    review_state = ReviewState.open(replace(base, exercise=None))
    remembered = Remembered.from_json(review_state.load_state())
    if base.exercises:  # the settings file has come to name its own
        remembered.choices.pop("exercises", None)
    if remembered.choices.get("exercise") not in dict(remembered.choices.get("exercises", base.exercises)):
        remembered.choices.pop("exercise", None)
    typed = {*flags, *(_OVERRULES[name] for name in flags if name in _OVERRULES)}
    choices = {name: value for name, value in remembered.choices.items() if name not in typed}
    return Opening(base, choices, remembered, review_state)
