"""Runs the pairwise tests on a ranking's rows, on several cores.

The matcher and rapidfuzz release the GIL, so threads are enough, and no worker can outlive its run.
Each pair's scores depend on that pair alone, so they are the same for any number of threads.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from kato_engine.matching.arrays import Floats, Ints
from kato_engine.model.columns import TEXT_TESTS, similarity_fields, stage_fields
from kato_engine.model.events import Progress, Scored
from kato_engine.model.ranking import Ranking
from kato_engine.model.techniques import letters_of
from kato_engine.scoring.analysis import Analysis

_FEWEST_ROWS, _MOST_ROWS = 64, 2048  # a chunk is short, so that a cancelled run ends soon
_EARLY_ROWS = 512
_CHUNKS_PER_STAGE = 12
_CHUNKS_AHEAD = 24  # these keep the threads busy while the next technique's arrays are built

_Result = Future[dict[str, Floats]]


def is_complete(ranking: Ranking, stage: str) -> bool:
    return not np.isnan(ranking.scores[stage_fields(stage)[0]]).any()


class Workers:
    def __init__(self, count: int) -> None:
        self._count = count
        self._pool = ThreadPoolExecutor(count, "kato")
        self._early: list[tuple[Ints, Ints, _Result]] = []
        self._early_stage = ""

    def close(self) -> None:
        self._stop_early_work()
        self._pool.shutdown(wait=False, cancel_futures=True)

    def start_early(self, analysis: Analysis, stage: str) -> None:
        """Scores pairs in any order on the cores that would idle while evidence is weighed."""
        if self._count > 1:
            self._early_stage = stage
            a, b = np.array(np.triu_indices(len(analysis.class_.submissions), 1), np.int32)
            early = ThreadPoolExecutor(self._count - 1, "kato-early")
            for start in range(0, len(a), _EARLY_ROWS):
                pairs = a[start : start + _EARLY_ROWS], b[start : start + _EARLY_ROWS]
                self._early.append((*pairs, early.submit(analysis.score, stage, *pairs)))
            early.shutdown(wait=False)

    def score_rows(
        self, analysis: Analysis, ranking: Ranking, stages: Sequence[str], rarity: bool = True
    ) -> Iterator[Scored | Progress]:
        """Fills in what is missing, stage by stage and most evidence first.

        Without `rarity`, as in part of a class, the confidence and the holders are left empty.
        """
        size = min(max(-(-ranking.tested // _CHUNKS_PER_STAGE), _FEWEST_ROWS), _MOST_ROWS)
        running: deque[tuple[str, slice, _Result]] = deque()
        for stage in stages:
            if stage not in TEXT_TESTS:
                analysis.matcher(stage)
            if stage in TEXT_TESTS or "p" in letters_of(stage):  # from here on, every core has work
                self._stop_early_work()
            known = self._known_columns(ranking, stage)
            for start in range(0, ranking.tested, size):
                rows = slice(start, min(start + size, ranking.tested))
                if np.isnan(ranking.scores[stage_fields(stage)[0]][rows]).any():
                    columns = {name: values[rows] for name, values in known.items()}
                    result = self._pool.submit(
                        _complete, analysis, stage, ranking.a[rows], ranking.b[rows], columns, rarity
                    )
                    running.append((stage, rows, result))
                while running and (len(running) > _CHUNKS_AHEAD or running[0][2].done()):
                    yield from _report(ranking, *running.popleft())
        while running:
            yield from _report(ranking, *running.popleft())

    def _stop_early_work(self) -> None:
        for _, _, result in self._early:
            result.cancel()

    def _known_columns(self, ranking: Ranking, stage: str) -> dict[str, Floats]:
        """Copies the stage's columns, and adds what `start_early` has found."""
        columns = {name: ranking.scores[name].copy() for name in stage_fields(stage)}
        if self._early and stage == self._early_stage:
            row_of = np.zeros((ranking.b.max() + 1,) * 2, np.intp)
            row_of[ranking.a, ranking.b] = np.arange(len(ranking))
            for a, b, result in self._early:
                if not result.cancelled():
                    for name, values in result.result().items():
                        columns[name][row_of[a, b]] = values
        return columns


def _complete(
    analysis: Analysis, stage: str, a: Ints, b: Ints, columns: dict[str, Floats], rarity: bool
) -> dict[str, Floats]:
    missing = np.isnan(columns[stage_fields(stage)[0]])
    for name, values in analysis.score(stage, a[missing], b[missing]).items():
        if rarity or stage in TEXT_TESTS or name in similarity_fields(stage):
            columns[name][missing] = values
    return columns


def _report(ranking: Ranking, stage: str, rows: slice, result: _Result) -> Iterator[Scored | Progress]:
    scored = Scored(rows.start, result.result())
    scored.apply_to(ranking)
    yield scored
    yield Progress(stage, rows.stop, ranking.tested)
