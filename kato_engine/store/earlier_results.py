"""Where a run finds scores that were worked out before, and keeps its own: a saved run or the cache."""

import time
from collections.abc import Callable
from dataclasses import replace

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary, Handin
from kato_engine.saved_run import is_saved_run, saved_run_at
from kato_engine.store import results
from kato_engine.store.cache_key import results_key

_SECONDS_BETWEEN_SAVES = 5.0


class EarlierResults:
    """What is known of a class before its run. This one keeps nothing new."""

    def __init__(self, summary: ClassSummary | None = None, ranking: Ranking | None = None) -> None:
        self.summary, self.ranking = summary, ranking

    def keep(self, summary: ClassSummary, ranking: Ranking) -> None:
        """Stores the scores so far."""

    def is_due(self) -> bool:
        """Says whether enough time has passed to store them again."""
        return False


class _Cache(EarlierResults):
    def __init__(self, options: Options, key: str) -> None:
        super().__init__(*(results.load(key) or ()))
        self._source, self._key = options.source, key
        self._last_save = time.monotonic()

    def keep(self, summary: ClassSummary, ranking: Ranking) -> None:
        """Stores the scores with those of other techniques, so that going back to them costs nothing."""
        others = self.ranking.scores if self.ranking else {}
        results.save(self._key, self._source, summary, replace(ranking, scores=others | ranking.scores))
        self._last_save = time.monotonic()

    def is_due(self) -> bool:
        return time.monotonic() - self._last_save > _SECONDS_BETWEEN_SAVES


def earlier_results(options: Options, handin: Callable[[], Handin], rows: int | None) -> EarlierResults:
    """Finds the results of the .kato file that is the source if they still hold, or else the cached ones."""
    if is_saved_run(options.source):
        saved = saved_run_at(options.source)
        if options.rescore and saved.summary.partial:
            raise KatoError(
                f"{options.source} holds only part of its class, so what is rare cannot be worked out anew. "
                "Leave out --rescore, or scan the whole class."
            )
        if not options.rescore and not saved.read_otherwise_by(options):
            return EarlierResults(saved.summary, saved.ranking)
    return EarlierResults() if options.no_cache else _Cache(options, results_key(options, handin(), rows))
