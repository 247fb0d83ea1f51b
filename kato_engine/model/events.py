"""What a run reports, in this order: Loaded, Ranked, any number of Scored, Finished."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary


@dataclass(frozen=True)
class Progress:
    """How far a stage has come.

    It may be reported at any time. The stage is "read", "evidence", a technique or a text test.
    """

    stage: str
    done: int
    total: int


@dataclass(frozen=True)
class Notice:
    """A sentence that the grader should see. It may be reported at any time."""

    text: str


@dataclass(frozen=True)
class Loaded:
    summary: ClassSummary


@dataclass(frozen=True)
class Ranked:
    """Every pair has its evidence. Scores from saved results are already filled in."""

    ranking: Ranking


@dataclass(frozen=True)
class Scored:
    """New values for rows `start` onwards. A copy of the ranking in another process applies them."""

    start: int
    columns: dict[str, NDArray[np.float64]]

    def apply_to(self, ranking: Ranking) -> None:
        for name, values in self.columns.items():
            ranking.scores[name][self.start : self.start + len(values)] = values


@dataclass(frozen=True)
class Finished:
    pass


Event = Progress | Notice | Loaded | Ranked | Scored | Finished
