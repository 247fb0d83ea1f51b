"""The stages of one class: gather its files, read them, rank the pairs by evidence, test the pairs."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from kato_engine import intake
from kato_engine.base.gc_pause import collector_paused
from kato_engine.base.once import Once
from kato_engine.errors import KatoError
from kato_engine.evidence.notices import notices_on
from kato_engine.model.columns import stage_fields
from kato_engine.model.events import Event, Finished, Loaded, Notice, Progress, Ranked
from kato_engine.model.options import Options
from kato_engine.model.ranking import Ranking
from kato_engine.model.report import BEST, PairReport
from kato_engine.model.submissions import Class, ClassSummary, Handin, Submission
from kato_engine.scoring import limits, pairwise
from kato_engine.scoring.analysis import Analysis
from kato_engine.scoring.one_pair import pair_ranking
from kato_engine.store.earlier_results import EarlierResults, earlier_results


class Run:
    """One class under one set of options. Nothing is read or computed before it is needed.

    The ranking lists at least the `rows` pairs with most evidence; None lists them all. An `interactive` run
    puts the first rows and a quick `explain` before the time that the whole run takes. With `shown_rows`, the
    pairwise tests run on only so many rows, unless the options need them all.
    """

    def __init__(
        self,
        options: Options,
        rows: int | None = 0,
        handin: Handin | None = None,
        interactive: bool = False,
        shown_rows: int | None = None,
    ) -> None:
        self.options = options
        self.interactive = interactive
        self.notices: list[str] = []
        # Never fewer than the reviewer lists, so that it can use what a scan has saved.
        self._rows = None if rows is None or options.exhaustive else max(rows, limits.LISTED_PAIRS)
        self._shown_rows = shown_rows
        self._given_handin = handin
        self._once = Once()

    @classmethod
    def for_pair(cls, options: Options, a: Path, b: Path) -> "Run":
        """Makes a class of two files or folders, in that order."""
        return cls(options, handin=intake.gather_pair(options, a, b))

    def events(self) -> Generator[Event, None, None]:
        """Runs the stages. Closing the generator cancels the run, and the next one goes on from there."""
        yield Progress("read", 0, 1)
        yield Loaded(self.summary)
        with closing(pairwise.Workers(self.options.workers)) as workers:
            yield Progress("evidence", 0, 1)
            if (
                self.interactive
                and self._earlier.ranking is None
                and not limits.tests_every_pair(self.summary)
            ):
                self.warm_up()  # or the first rows could not be opened for a second or two
                for stage in self.options.stages:
                    self.analysis.prepare(stage)
            yield Ranked(self.ranking)
            yield from self._test_pairs(workers)
        self.notices = list(self._remarks())
        yield from map(Notice, self.notices)
        yield Finished()

    def complete(self) -> Ranking:
        for _ in self.events():
            pass
        return self.ranking

    def flag(self) -> Ranking:
        """Runs only as far as it takes to know which pairs are flagged, and keeps the results."""
        if self.options.threshold is not None:
            return self.complete()
        if self._earlier.ranking is None:
            self._keep()
        return self.ranking

    def explain(self, a_id: str, b_id: str, technique: str | None = None) -> PairReport:
        """Reports on one pair, by default under the last technique. Other threads may ask during the run."""
        from kato_engine.explain import explain

        a, b = self.index_of(a_id), self.index_of(b_id)
        if a == b:
            raise KatoError(f"{a_id} is named twice. A pair needs two submissions.")
        row = pair_ranking(self.analysis, self.ranking, self.options.stages, a, b, quick=self.interactive)
        return explain(self.analysis, self.summary, row, a, b, technique or self.options.techniques[-1])

    def warm_up(self) -> None:
        """Does ahead of time what the first `explain` would wait for."""
        ranking, submissions = self.ranking, self.summary.submissions
        if len(ranking):
            self.explain(submissions[ranking.a[0]].id, submissions[ranking.b[0]].id, BEST)
        for technique in self.options.techniques:
            self.analysis.matcher(technique)

    def submission(self, id_: str) -> Submission:
        return self.class_.submissions[self.index_of(id_)]

    def index_of(self, id_: str) -> int:
        if id_ not in self.summary.index_of:
            raise KatoError(f"{self.options.source} has no submission {id_!r}. `kato check` lists the ids.")
        return self.summary.index_of[id_]

    # What each stage makes, in order. Earlier results can stand in for the summary and the ranking.

    @property
    def handin(self) -> Handin:
        return self._given_handin or self._once("handin", lambda: intake.gather(self.options))

    @property
    def class_(self) -> Class:
        return self._once("class", self._read_class)

    @property
    def summary(self) -> ClassSummary:
        return self._earlier.summary or self._once("summary", lambda: intake.summarize(self.class_))

    @property
    def analysis(self) -> Analysis:
        return self._once("analysis", lambda: Analysis(self.class_, self.options.teams))

    @property
    def ranking(self) -> Ranking:
        """The pairs under this run's cut and tests. The scores fill in as `events` goes on."""
        return self._once("ranking", self._rank)

    @property
    def _by_evidence(self) -> Ranking:
        if self._earlier.ranking is not None:
            return self._earlier.ranking
        return self._once("by evidence", lambda: self.analysis.evidence.rank(self._rows))

    @property
    def _earlier(self) -> EarlierResults:
        if self._given_handin:
            return EarlierResults()
        return self._once("earlier", lambda: earlier_results(self.options, lambda: self.handin, self._rows))

    @collector_paused()
    def _read_class(self) -> Class:
        # OpenBLAS takes its memory at the first large product, and ends the process if none is left by then.
        np.matmul(*np.ones((2, 200, 200), np.float32))
        return intake.read_class(self.options, self.handin)

    def _rank(self) -> Ranking:
        options, pairs = self.options, self._by_evidence
        tested = len(pairs) if options.exhaustive else pairs.tested or min(len(pairs), limits.TESTED_PAIRS)
        fields = [name for stage in options.stages for name in stage_fields(stage)]
        return replace(
            pairs,
            cut=pairs.cut if options.cut is None else options.cut,
            techniques=options.techniques,
            threshold=options.threshold,
            tested=tested,
            scores={name: pairs.column(name)[:tested].copy() for name in fields},
        )

    @property
    def _wanted(self) -> int:
        """How many rows, from the top, this run needs the scores of."""
        ranking, options, count = self.ranking, self.options, self._shown_rows
        if count is None or count >= ranking.tested or options.exhaustive or options.threshold is not None:
            return ranking.tested
        if count and options.anonymous:  # pseudonyms put rows of equal evidence in another order
            return int((ranking.evidence[: ranking.tested] >= ranking.evidence[count - 1]).sum())
        return count

    def _test_pairs(self, workers: pairwise.Workers) -> Iterator[Event]:
        ranking, stages, count = self.ranking, self.options.stages, self._wanted
        missing = [stage for stage in stages if not pairwise.is_complete(ranking, stage, count)]
        yield from (Progress(done, count, count) for done in stages if done not in missing)
        if not missing:
            return
        self._keep()
        self.analysis.matcher(self.options.techniques[-1])  # the one that an opened pair needs
        try:
            for event in workers.score_rows(self.analysis, ranking, missing, count, not self.summary.partial):
                yield event
                if self._earlier.is_due():
                    self._keep()
        finally:
            self._keep()

    def _keep(self) -> None:
        self._earlier.keep(self.summary, replace(self.ranking, cut=self._by_evidence.cut))

    def _remarks(self) -> Iterator[str]:
        if self.options.exercises and not (self.summary.exercise or self._given_handin):
            names = ", ".join(name for name, _ in self.options.exercises)
            yield (
                f"No exercise is chosen, so the exercises ({names}) are pooled into one program for each "
                "student. That can hide a copy of one. Choose one with --exercise, or E in the reviewer."
            )
        if not self._given_handin:
            yield from notices_on(self.ranking, self.options, self.summary.partial)
        yield from limits.limits_met(self.ranking, self._wanted)
