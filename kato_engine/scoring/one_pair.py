"""The scores of one pair, whether or not the run has reached it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kato_engine.matching.arrays import Floats
from kato_engine.model.columns import stage_fields
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.scoring.analysis import Analysis


def pair_ranking(
    analysis: Analysis, ranking: Ranking, stages: Sequence[str], a: int, b: int, quick: bool
) -> Ranking:
    """Makes a ranking whose only row is this pair.

    Tests that have not reached the pair are run now; if `quick`, only one that decides its flag.
    """
    a, b = sorted((a, b))
    row = ranking.row_of(a, b)
    if row is None:
        evidence, caveat = analysis.evidence.of_pair(a, b)
    else:
        evidence, caveat = float(ranking.evidence[row]), Caveat(int(ranking.caveat[row]))
    left, right = np.array([a], np.int32), np.array([b], np.int32)
    scores: dict[str, Floats] = {}
    for stage in stages:
        fields = stage_fields(stage)
        decides_flag = ranking.threshold is not None and stage == ranking.techniques[-1]
        if row is not None and ranking.score(fields[0], row) is not None:
            scores |= {name: ranking.scores[name][row : row + 1] for name in fields}
        elif decides_flag or not quick:
            scores |= analysis.score(stage, left, right)
    return replace(
        ranking,
        a=left,
        b=right,
        evidence=np.array([evidence]),
        caveat=np.array([caveat], np.uint8),
        tested=1,
        scores=scores,
    )
