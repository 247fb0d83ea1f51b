"""Runs the pairwise tests on a ranking's rows, on several cores.

The matcher and rapidfuzz release the GIL, so threads are enough, and no worker can outlive its run.
Each pair's scores depend on that pair alone, so they are the same for any number of threads.
"""

from collections import deque
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from kato_engine.analysis import Analysis
from kato_engine.events import Progress, Scored
from kato_engine.matching.arrays import Floats
from kato_engine.ranking import TEXT_FIELDS, Ranking, technique_fields

_FEWEST_ROWS, _MOST_ROWS = 64, 2048  # a chunk is short, so that a cancelled run ends soon
_CHUNKS_PER_STAGE = 12
_CHUNKS_AHEAD = 24  # these keep the threads busy while the next technique's arrays are built

_Chunk = tuple[str, int, Future[dict[str, Floats]]]


def stage_fields(stage: str) -> tuple[str, ...]:
    """The first is never NaN once the stage has run."""
    if stage in TEXT_FIELDS:
        return TEXT_FIELDS[stage] + (("lcs_by_statement",) if stage == "lcs_program" else ())
    return (*technique_fields(stage), f"{stage}_holders")


def is_complete(ranking: Ranking, stage: str) -> bool:
    return not np.isnan(ranking.scores[stage_fields(stage)[0]]).any()


def score_rows(
    analysis: Analysis, ranking: Ranking, stages: Sequence[str], workers: int
) -> Generator[Scored | Progress, None, None]:
    """Fills in what is missing, stage by stage and most evidence first."""
    size = min(max(-(-ranking.tested // _CHUNKS_PER_STAGE), _FEWEST_ROWS), _MOST_ROWS)
    running: deque[_Chunk] = deque()
    pool = ThreadPoolExecutor(workers, "kato")
    try:
        for stage in stages:
            missing = np.isnan(ranking.scores[stage_fields(stage)[0]])
            if stage not in TEXT_FIELDS:
                analysis.matcher(stage)
            for start in range(0, ranking.tested, size):
                rows = slice(start, min(start + size, ranking.tested))
                if missing[rows].any():
                    running.append(
                        (stage, start, pool.submit(analysis.score, stage, ranking.a[rows], ranking.b[rows]))
                    )
                while running and (len(running) > _CHUNKS_AHEAD or running[0][2].done()):
                    yield from _report(ranking, size, *running.popleft())
        while running:
            yield from _report(ranking, size, *running.popleft())
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _report(
    ranking: Ranking, size: int, stage: str, start: int, result: Future[dict[str, Floats]]
) -> Iterator[Scored | Progress]:
    scored = Scored(start, result.result())
    scored.apply_to(ranking)
    yield scored
    yield Progress(stage, min(start + size, ranking.tested), ranking.tested)
