"""The pairs of a class and their scores, held as columns: a large class has millions of pairs."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import similarity_fields
from kato_engine.version import EVIDENCE_VERSION

HISTOGRAM_BINS = 100


class Caveat(IntEnum):
    """Why evidence does not flag a pair, whatever its score. The numbers are stored in saved runs."""

    NONE = 0
    TEAM = 1
    TOO_SHORT = 2
    TOO_ORDINARY = 3
    SMALL_CLASS = 4
    SHARED_DATA = 5
    SAME_STUDENT = 6
    NOT_CHECKED = 7
    SIDE_FILES = 8
    SAME_REFERENCE = 9

    @property
    def label(self) -> str:
        return _CAVEAT_LABELS[self]


NEVER_FLAGGED = (Caveat.TEAM, Caveat.SAME_STUDENT, Caveat.SAME_REFERENCE)  # not even by a threshold
_CAVEAT_LABELS = {
    Caveat.NONE: "",
    Caveat.TEAM: "team mates",
    Caveat.TOO_SHORT: "too short to tell",
    Caveat.TOO_ORDINARY: "too ordinary to tell",
    Caveat.SMALL_CLASS: "class too small to tell",
    Caveat.SHARED_DATA: "only data in common",
    Caveat.SAME_STUDENT: "same student",
    Caveat.NOT_CHECKED: "not checked",
    Caveat.SIDE_FILES: "only side files in common",
    Caveat.SAME_REFERENCE: "same reference",
}


@dataclass
class Ranking:
    """One row a pair, most evidence first; a row keeps its number for the whole run.

    `a` and `b` index the class's submissions, with a < b. The pairwise tests run on the first `tested`
    rows, so each array in `scores` has that length, with NaN where a test has not run.
    model/columns.py names them.
    """

    a: NDArray[np.int32]
    b: NDArray[np.int32]
    evidence: NDArray[np.float64]
    caveat: NDArray[np.uint8]
    histogram: NDArray[np.int64]  # of the evidence of every pair, also those without a row
    cut: float  # the evidence from which a pair without a caveat is flagged
    techniques: tuple[str, ...] = ()
    threshold: float | None = None
    tested: int = 0
    scores: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    evidence_version: int = EVIDENCE_VERSION  # lower in a run that an earlier Kato saved

    def __len__(self) -> int:
        return len(self.a)

    @property
    def pair_count(self) -> int:
        return int(self.histogram.sum())

    def column(self, name: str) -> NDArray[np.float64]:
        """Gives a score for every row, with NaN past the tested ones."""
        values = np.full(len(self), np.nan)
        if name in self.scores:
            values[: self.tested] = self.scores[name]
        return values

    def score(self, name: str, row: int) -> float | None:
        if name not in self.scores or row >= self.tested or np.isnan(self.scores[name][row]):
            return None
        return float(self.scores[name][row])

    def similarity(self, technique: str) -> NDArray[np.float64]:
        return np.maximum(*map(self.column, similarity_fields(technique)))

    def flagged(self) -> NDArray[np.bool_]:
        if self.threshold is None:
            return np.asarray((self.evidence >= self.cut) & (self.caveat == Caveat.NONE))
        # A sum of fractions that equals the threshold may come out a rounding error below it.
        reached = self.similarity(self.techniques[-1]) >= self.threshold - 1e-12
        return np.asarray(reached & ~np.isin(self.caveat, NEVER_FLAGGED))

    def row_of(self, a: int, b: int) -> int | None:
        rows = np.flatnonzero(self.a == min(a, b))
        rows = rows[self.b[rows] == max(a, b)]
        return int(rows[0]) if len(rows) else None
