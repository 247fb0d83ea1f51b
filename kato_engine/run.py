"""Options in, a stream of events out."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from kato_engine import intake
from kato_engine.errors import KatoError
from kato_engine.evidence.weighing import NEAR_COMPLETE
from kato_engine.matching import machine_code
from kato_engine.model.events import Event, Finished, Loaded, Notice, Progress, Ranked, Scored
from kato_engine.model.options import READING_SETTINGS, Options
from kato_engine.model.ranking import Ranking, stage_fields
from kato_engine.model.submissions import Class, ClassSummary, Handin, Submission
from kato_engine.saved_run import is_saved_run
from kato_engine.saved_run.kato_file import SavedRun, read_saved_run
from kato_engine.scoring import pairwise
from kato_engine.scoring.analysis import Analysis, Once
from kato_engine.store import results
from kato_engine.store.cache_key import results_key

if TYPE_CHECKING:
    from kato_engine.model.report import PairReport

TESTED_PAIRS = 50_000
_SECONDS_BETWEEN_SAVES = 5.0


class Run:
    """One class under one set of options. Nothing is read or computed before it is needed.

    `rows` is how many of the pairs with most evidence the ranking lists; None lists them all. An
    `interactive` run puts the first rows and a quick `explain` before the time that the whole run takes.
    """

    def __init__(
        self,
        options: Options,
        rows: int | None = 500_000,
        handin: Handin | None = None,
        interactive: bool = False,
    ) -> None:
        self.options = options
        self.interactive = interactive
        self.notices: list[str] = []
        self._rows = None if rows is None or options.exhaustive else max(rows, TESTED_PAIRS)
        self._given_handin = handin
        self._once = Once()

    @classmethod
    def for_pair(cls, options: Options, a: Path, b: Path) -> "Run":
        """A class of two files or folders, in that order."""
        return cls(replace(options, no_cache=True), handin=intake.gather_pair(options, a, b))

    def events(self) -> Generator[Event, None, None]:
        """Closing the generator cancels the run. The next one goes on from where this one was."""
        yield Progress("read", 0, 1)
        yield Loaded(self.summary)
        yield Progress("evidence", 0, 1)
        with closing(pairwise.Workers(self.options.workers)) as workers:
            small = self._tests_every_pair()
            if small and not self._restored and not self.interactive and "lcs_program" in self.options.tests:
                workers.start_early(self.analysis, "lcs_program")
            ranking = self.ranking
            if not small and not self._restored and self.interactive and machine_code.is_compiled():
                self.warm_up()  # or the first rows could not be opened for a second or two
            yield Ranked(ranking)
            yield from self._pairwise_tests(ranking, workers)
        self.notices = list(self._limits_met(ranking))
        yield from map(Notice, self.notices)
        yield Finished()

    def complete(self) -> Ranking:
        for _ in self.events():
            pass
        return self.ranking

    def explain(self, a_id: str, b_id: str, technique: str | None = None) -> "PairReport":
        """Under any technique, by default the run's last. Other threads may call it while the run goes on."""
        from kato_engine.explain import explain

        a, b = self.index_of(a_id), self.index_of(b_id)
        if a == b:
            raise KatoError(f"{a_id} is named twice. A pair needs two submissions.")
        return explain(self, a, b, technique or self.options.techniques[-1])

    def warm_up(self) -> None:
        """Does ahead of time what the first `explain` would wait for."""
        ranking, submissions = self.ranking, self.summary.submissions
        if len(ranking):
            self.explain(submissions[ranking.a[0]].id, submissions[ranking.b[0]].id)
        for technique in self.options.techniques:
            self.analysis.matcher(technique)

    @property
    def handin(self) -> Handin:
        return self._given_handin or self._once("handin", lambda: intake.gather(self.options))

    @property
    def class_(self) -> Class:
        return self._once("class", lambda: intake.read_class(self.options, self.handin))

    @property
    def analysis(self) -> Analysis:
        return self._once("analysis", lambda: Analysis(self.class_, self.options.teams))

    @property
    def summary(self) -> ClassSummary:
        return self._restored[0] if self._restored else self._once("summary", self._summarize)

    @property
    def class_size(self) -> int:
        """A saved case holds only some of them."""
        return self.saved.class_size if self.saved else len(self.summary.submissions)

    @property
    def ranking(self) -> Ranking:
        """Its scores fill in as `events` goes on."""
        return self._once("ranking", self._rank)

    @property
    def saved(self) -> SavedRun | None:
        """The .kato file that is the source, unless the options read its files in another way."""
        return self._once("saved", self._read_saved)

    def submission(self, id_: str) -> Submission:
        return self.class_.submissions[self.index_of(id_)]

    def index_of(self, id_: str) -> int:
        if id_ not in self.summary.index_of:
            raise KatoError(f"{self.options.source} has no submission {id_!r}. `kato check` lists the ids.")
        return self.summary.index_of[id_]

    @property
    def stages(self) -> tuple[str, ...]:
        return (*self.options.techniques, *self.options.tests)

    def _summarize(self) -> ClassSummary:
        return intake.summarize(self.class_)

    def _read_saved(self) -> SavedRun | None:
        if self._given_handin or not is_saved_run(self.options.source):
            return None
        saved = read_saved_run(self.options.source)
        same = all(getattr(self.options, name) == saved.settings[name] for name in READING_SETTINGS)
        return saved if same and not self.options.templates and not self.options.archives else None

    @property
    def _restored(self) -> tuple[ClassSummary, Ranking] | None:
        if self.saved:
            return self.saved.summary, self.saved.ranking
        return None if self.options.no_cache else self._once("cached", lambda: results.load(self._key))

    @property
    def _key(self) -> str:
        return self._once("key", lambda: results_key(self.options, self.handin, self._rows))

    @property
    def _known(self) -> Ranking:
        """The ranking before this run's tests, with the default cut."""
        if self._restored:
            return self._restored[1]
        return self._once("by evidence", lambda: self.analysis.evidence.rank(self._rows))

    def _rank(self) -> Ranking:
        options, known = self.options, self._known
        usual = known.tested if self._restored else min(len(known), TESTED_PAIRS)
        tested = len(known) if options.exhaustive else usual
        fields = [name for stage in self.stages for name in stage_fields(stage)]
        return replace(
            known,
            cut=known.cut if options.cut is None else options.cut,
            techniques=options.techniques,
            threshold=options.threshold,
            tested=tested,
            scores={name: known.column(name)[:tested].copy() for name in fields},
        )

    def _tests_every_pair(self) -> bool:
        size = self.class_size
        archived = any(submission.archive for submission in self.summary.submissions)
        return not archived and size * (size - 1) // 2 <= TESTED_PAIRS

    def _pairwise_tests(self, ranking: Ranking, workers: pairwise.Workers) -> Iterator[Event]:
        stages = [stage for stage in self.stages if not pairwise.is_complete(ranking, stage)]
        for stage in self.stages:
            if stage not in stages:
                yield Progress(stage, ranking.tested, ranking.tested)
        if not stages:
            return
        self._save(ranking)
        if not machine_code.is_compiled():
            yield Progress("compile", 0, 1)
            machine_code.compiled_work()
            yield Progress("compile", 1, 1)
        self.analysis.matcher(self.options.techniques[-1])  # the one that an opened pair needs
        last_save = time.monotonic()
        try:
            for event in workers.score_rows(self.analysis, ranking, stages):
                yield self._without_rarity(event, ranking) if self.saved and self.saved.partial else event
                if time.monotonic() - last_save > _SECONDS_BETWEEN_SAVES:
                    self._save(ranking)
                    last_save = time.monotonic()
        finally:
            self._save(ranking)

    @staticmethod
    def _without_rarity(event: Event, ranking: Ranking) -> Event:
        """A saved case lacks the rest of the class, so a new technique gets no confidence."""
        if isinstance(event, Scored):
            for name, values in event.columns.items():
                if name.endswith(("_confidence", "_holders")):
                    values[:] = np.nan
            event.apply_to(ranking)
        return event

    def _save(self, ranking: Ranking) -> None:
        """Keeps the columns of other techniques too, so that going back to them costs nothing."""
        if not self.options.no_cache and not self.saved:
            kept = replace(ranking, cut=self._known.cut, scores=self._known.scores | ranking.scores)
            results.save(self._key, self.options.source, self.summary, kept)

    def _limits_met(self, ranking: Ranking) -> Iterator[str]:
        by_default_cut = self.options.threshold is None and self.options.cut is None
        if by_default_cut and ranking.cut == NEAR_COMPLETE and not self._given_handin:
            yield "Under ten submissions rarity cannot be judged, so only near-complete copies are flagged."
        if ranking.tested < ranking.pair_count and not (self.saved and ranking.tested == len(ranking)):
            yield (
                f"The pairwise tests ran on the {ranking.tested:,} pairs with most evidence, out of "
                f"{ranking.pair_count:,}. Use --exhaustive to run them on every pair."
            )
        if by_statement := int(np.nansum(ranking.scores.get("lcs_by_statement", 0))):
            from kato_engine.scoring.lcs import MOST_CHARACTERS

            yield (
                f"LCS program compared whole statements in {by_statement:,} of the pairs, "
                f"where a program has more than {MOST_CHARACTERS:,} characters."
            )
