"""Runs the pairwise tests on a ranking's rows, on several cores.

The matcher and rapidfuzz release the GIL, so threads are enough, and no worker can outlive its run.
Each pair's scores depend on that pair alone, so they are the same for any number of threads.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from kato_engine.matching.arrays import LANES, Floats, Ints
from kato_engine.model.columns import LCS_PROGRAM, TEXT_TESTS, similarity_fields, stage_fields
from kato_engine.model.events import Progress, Scored
from kato_engine.model.ranking import Ranking
from kato_engine.scoring.analysis import Analysis

_FEWEST_ROWS, _MOST_ROWS = 64, 4096  # a chunk is short, so that a cancelled run ends soon
_CHUNKS_PER_STAGE = 12
_CHUNKS_AHEAD = 24  # these keep the threads busy while the next technique's arrays are built

_Result = Future[dict[str, Floats]]


def is_complete(ranking: Ranking, stage: str, count: int) -> bool:
    """Says whether the first `count` rows have the stage's scores."""
    return not np.isnan(ranking.scores[stage_fields(stage)[0]][:count]).any()


class Workers:
    def __init__(self, count: int) -> None:
        self._pool = ThreadPoolExecutor(count, "kato")

    def close(self) -> None:
        self._pool.shutdown(wait=False, cancel_futures=True)

    def score_rows(
        self, analysis: Analysis, ranking: Ranking, stages: Sequence[str], count: int, rarity: bool = True
    ) -> Iterator[Scored | Progress]:
        """Fills in what the first `count` rows lack, stage by stage and most evidence first.

        Without `rarity`, as in part of a class, the confidence and the holders are left empty.
        """
        running: deque[tuple[str, slice, _Result]] = deque()
        for stage in stages:
            if stage not in TEXT_TESTS:
                analysis.matcher(stage)
            fields = stage_fields(stage)
            for rows in _chunks(stage, count):
                if np.isnan(ranking.scores[fields[0]][rows]).any():
                    columns = {name: ranking.scores[name][rows].copy() for name in fields}
                    result = self._pool.submit(
                        _complete, analysis, stage, ranking.a[rows], ranking.b[rows], columns, rarity
                    )
                    running.append((stage, rows, result))
                while running and (len(running) > _CHUNKS_AHEAD or running[0][2].done()):
                    yield from _report(ranking, count, *running.popleft())
        while running:
            yield from _report(ranking, count, *running.popleft())


def _chunks(stage: str, count: int) -> Iterator[slice]:
    size = min(max(-(-count // _CHUNKS_PER_STAGE), _FEWEST_ROWS), _MOST_ROWS)
    if stage == LCS_PROGRAM.name:
        size *= LANES  # it takes that many pairs at once, where they have a submission in common
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def _complete(
    analysis: Analysis, stage: str, a: Ints, b: Ints, columns: dict[str, Floats], rarity: bool
) -> dict[str, Floats]:
    missing = np.isnan(columns[stage_fields(stage)[0]])
    for name, values in analysis.score(stage, a[missing], b[missing]).items():
        if rarity or stage in TEXT_TESTS or name in similarity_fields(stage):
            columns[name][missing] = values
    return columns


def _report(
    ranking: Ranking, count: int, stage: str, rows: slice, result: _Result
) -> Iterator[Scored | Progress]:
    scored = Scored(rows.start, result.result())
    scored.apply_to(ranking)
    yield scored
    yield Progress(stage, rows.stop, count)
