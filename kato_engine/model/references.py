"""Who holds how much of a reference: the list that screens, tables and documents show."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import technique_fields
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary


class Holding(NamedTuple):
    """A student's flagged pair with a reference. Both are indices of submissions."""

    student: int
    reference: int
    row: int  # of the ranking
    evidence: float
    share: float | None  # how much of the reference the student has; None until the pair is tested


def with_reference(summary: ClassSummary, ranking: Ranking) -> NDArray[np.bool_]:
    """Says for each row whether it is the pair of a student with a reference."""
    is_reference = np.array([each.is_reference for each in summary.submissions], np.bool_)
    return np.asarray(is_reference[ranking.a] | is_reference[ranking.b])


def holdings(
    summary: ClassSummary, ranking: Ranking, flagged: NDArray[np.bool_] | None = None
) -> list[Holding]:
    """Lists the flagged pairs of a student with a reference, most evidence first."""
    if not summary.references:
        return []
    flagged = ranking.flagged() if flagged is None else flagged
    found = []
    for row in np.flatnonzero(flagged & with_reference(summary, ranking)).tolist():
        a, b = int(ranking.a[row]), int(ranking.b[row])
        first = summary.submissions[a].is_reference
        fields = technique_fields(ranking.techniques[-1]) if ranking.techniques else None
        share = ranking.score(fields.ab if first else fields.ba, row) if fields else None
        found.append(Holding(b if first else a, a if first else b, row, float(ranking.evidence[row]), share))
    return found
