"""One open class: follows the engine's run, and starts another when the grader chooses differently."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from kato_engine.model.events import Event, Finished, Loaded, Notice, Progress, Ranked, Scored
from kato_engine.model.options import Options
from kato_engine.model.ranking import Ranking
from kato_engine.model.report import BEST
from kato_engine.model.submissions import ClassSummary
from kato_engine.model.techniques import LEVELS
from kato_engine.saved_run import is_saved_run
from kato_engine.store import recent
from kato_engine.store.arrangements import Arrangement
from kato_engine.store.shared_marks import notice_of_marks, standing_marks, with_marks
from kato_tui.review import query
from kato_tui.review.arranging import Arranging
from kato_tui.review.judging import ByPair, Judging, OpenedStore
from kato_tui.review.observer import Observer
from kato_tui.review.opening import Opening
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import Pair, RankedClass
from kato_tui.review.remembered import Choices, View, in_words
from kato_tui.review.reports import Reports
from kato_tui.review.store_thread import StoreThread
from kato_tui.worker.messages import Died, Explain, Failed
from kato_tui.worker.process import Engine, News

REPAINT_SECONDS = 0.25
REMEMBER_SECONDS = 0.5


@dataclass
class Attempt:
    """A run as far as it has come. The last one's table stays up until this one has a ranking."""

    options: Options
    level: str = ""  # to show, once there is a ranking
    sort: str = ""
    summary: ClassSummary | None = None
    class_size: int = 0
    ranking: Ranking | None = None
    opened: OpenedStore | None = None
    progress: dict[str, Progress] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)
    shown: bool = False
    finished: bool = False
    stopped: bool = False


class Session:
    def __init__(
        self, opening: Opening, engine: Engine, store_thread: StoreThread, observer: Observer
    ) -> None:
        """Follows an engine that has already been started on the opening's options."""
        self.engine, self._store_thread, self._observer, self._opening = (
            engine,
            store_thread,
            observer,
            opening,
        )
        self.base, self.choices = opening.base, dict(opening.choices)
        self._working: Choices | None = None  # the last choices that gave a ranking
        # Set aside for this sitting by a flag, but not forgotten.
        self._overruled = {
            n: value for n, value in opening.remembered.choices.items() if n not in self.choices
        }
        self.attempt = Attempt(opening.options)
        self.noting: Pair | None = None  # the place to come back to, wherever the main cursor is
        self.anonymous = opening.base.anonymous
        self.level = ""
        self.ranked: RankedClass | None = None
        self.pairs: PairList | None = None
        self.revision = 0  # grows whenever a list of pairs may have to be arranged again
        self.reports = Reports(engine, observer.redraw)
        self.judging = Judging(store_thread, observer, self._verdicts_changed)
        self.arranging = Arranging(opening.base.graders, self.judging, observer, opening.remembered.heard)
        self.marks = opening.marks  # the shared ones that the run has
        self.is_saved_run = is_saved_run(opening.base.source)
        self.awaits_exercise = opening.asks_for_exercise  # until then nothing is remembered or dealt
        self.on_first_ranking: Callable[[], None] = lambda: None
        self._remembered_json = opening.remembered.to_json()

    @property
    def options(self) -> Options:
        return self.attempt.options

    @property
    def own_marks(self) -> tuple[str, ...]:
        """What counts as handed out without being shared."""
        return tuple(self.choices.get("handed_out", self.base.handed_out))

    @property
    def shared_marks(self) -> Sequence[Arrangement]:
        """The marks as the store has them now. The ranking takes them up with the next run."""
        is_known = self.judging.store and not self.is_saved_run
        return standing_marks(self.arranging.arranged) if is_known else self.marks

    @property
    def marks_have_changed(self) -> bool:
        return {mark.text for mark in self.shared_marks} != {mark.text for mark in self.marks}

    def notices_on_graders(self) -> list[str]:
        on_the_deal = self.arranging.notices(self.ranked) if self.ranked else []
        return on_the_deal + ([notice_of_marks(self.marks)] if self.marks else [])

    def pool_exercises(self) -> None:
        """Takes it that the grader, who was asked for an exercise, goes on without one."""
        if self.awaits_exercise:
            self.awaits_exercise = False
            self._refresh()

    def choose(self, *, level: str = "", sort: str = "", **changes: Any) -> None:
        """Runs again with other values for these fields of the options."""
        self.choices |= changes
        for name, value in changes.items():
            if value == getattr(self.base, name):
                del self.choices[name]
            self._overruled.pop(name, None)
        self.rerun(level, sort)

    def rerun(self, level: str = "", sort: str = "") -> None:
        self.remember()
        self.marks, self.awaits_exercise = self.shared_marks, False
        before, options = self.attempt, with_marks(replace(self.base, **self.choices), self.marks)
        if options.exercise != before.options.exercise:
            self._observer.back_to_top()
            self.ranked = self.pairs = None  # or a verdict could land in the other exercise
        if not before.shown:
            level, sort = level or before.level, sort or before.sort
        self.attempt = Attempt(options, level, sort)
        self.reports.stop()
        self.engine.start(options)
        self._observer.redraw()

    def show_level(self, level: str) -> None:
        techniques = self.options.techniques
        if level in techniques:
            self.attempt.level = level
            if self.ranked and level in self.ranked.ranking.techniques:
                self._set_level(level)
                self._refresh()
            return
        last = techniques[-1:] if self.options.threshold is not None else ()  # it decides the flags
        others = sorted({*techniques, level} - set(last), key=lambda name: (name not in LEVELS, name))
        self.choose(level=level, techniques=(*others, *last))

    def opening_of(self, pair: Pair) -> Explain:
        """Gives the question that opens a pair: at its best level, unless one technique was asked for."""
        assert self.ranked
        has_own_technique = self.level not in LEVELS or self.options.threshold is not None
        return Explain(*self.ranked.in_order(pair), self.level if has_own_technique else BEST)

    def set_anonymous(self, anonymous: bool) -> None:
        self.anonymous = anonymous
        if self.ranked:
            self.ranked.set_anonymous(anonymous)
        self._refresh()

    def hear(self, news: News) -> None:
        if isinstance(news, Died):
            self._stop(news.text)
        elif isinstance(news, Failed):
            self._fail(news)
        else:
            self.attempt.class_size = news.class_size or self.attempt.class_size
            self._follow(news.event)

    def after_saving(self, work: Callable[[], object]) -> None:
        """Does the work once the verdicts given so far are in the store."""
        self._store_thread.do(lambda: None, lambda _: work())

    def close(self) -> None:
        """Saves the grader's place. What the stores still answer is no longer shown."""
        self.remember()
        self.attempt = Attempt(self.options)

    def remember_soon(self) -> None:
        self._observer.later(REMEMBER_SECONDS, self.remember)

    def remember(self) -> None:
        if self._working is None or self.awaits_exercise:
            return
        remembered = self._opening.remembered
        remembered.choices = self._overruled | self._working
        if (pairs := self.pairs) is not None:
            view = View(
                self.level, pairs.sort, pairs.reverse, pairs.query, *(self.noting or pairs.pair or ("", ""))
            )
            remembered.views[pairs.ranked.summary.exercise] = view
        if (state := remembered.to_json()) != self._remembered_json:
            self._remembered_json = state
            self._store_thread.do(lambda: self._opening.review_state.save_state(state))

    def _follow(self, event: Event) -> None:
        attempt = self.attempt
        match event:
            case Progress():
                attempt.progress[event.stage] = event
                self._observer.later(REPAINT_SECONDS, self._observer.redraw)
            case Notice(text):
                attempt.notices.append(text)
                self._observer.later(REPAINT_SECONDS, self._observer.redraw)
            case Loaded(summary):
                attempt.summary = summary
                self._store_thread.do(
                    lambda: OpenedStore.open(attempt.options, summary),
                    lambda opened: self._opened(attempt, opened),
                    lambda text: self._opened(attempt, OpenedStore(None, {}, text)),
                )
                self._store_thread.do(self._opening.review_state.prepare)
            case Ranked(ranking):
                attempt.ranking = ranking
                self._show(attempt)
            case Scored():
                assert attempt.ranking is not None
                event.apply_to(attempt.ranking)
                self._observer.later(REPAINT_SECONDS, self._refresh)
            case Finished():
                attempt.finished = True
                self._refresh()

    def _opened(self, attempt: Attempt, opened: OpenedStore) -> None:
        attempt.opened = opened
        if attempt is self.attempt:
            self._show(attempt)

    def _show(self, attempt: Attempt) -> None:
        if attempt.summary is None or attempt.ranking is None or attempt.opened is None:
            return
        is_first, warned, told = self._working is None, self.judging.warning, self.judging.lookalike
        attempt.shown, self._working = True, dict(self.choices)
        ranked = self.ranked = RankedClass(
            attempt.summary, attempt.ranking, self.anonymous, attempt.class_size
        )
        self.reports = Reports(self.engine, self._observer.redraw)
        self.judging.use(attempt.opened, ranked)
        self._deal(ranked)
        news = self.arranging.news(ranked)
        view = self._opening.remembered.views.get(ranked.summary.exercise, View())
        wishes = (attempt.level, self.level or view.level, *ranked.ranking.techniques[-1:])
        self._set_level(next(level for level in wishes if level in ranked.ranking.techniques))
        if self.pairs is None:
            self.pairs = self._restored(ranked, view)
        if attempt.sort:
            self.pairs.sort, self.pairs.reverse = attempt.sort, False
        self._refresh()
        self.remember_soon()
        if is_first:
            self._welcome()
            self.on_first_ranking()
        if self.awaits_exercise:
            self._observer.ask_for_exercise()
        if news:
            self._observer.alert("From the other graders", "\n".join(news))
        if attempt.opened.warning not in ("", warned):
            title = "Your settings differ" if attempt.opened.store else "Verdicts cannot be read or saved"
            self._observer.alert(title, attempt.opened.warning)
        elif attempt.opened.lookalike not in ("", told) and all(v.stale for v in ranked.verdicts.values()):
            self._observer.alert("Another class has verdicts on these students", attempt.opened.lookalike)

    def _restored(self, ranked: RankedClass, view: View) -> PairList:
        pairs = PairList(ranked, self.level)
        pairs.sort, pairs.reverse = view.sort, view.reverse
        pairs.query = query.without_names(view.filter) if self.anonymous else view.filter
        pairs.arrange()
        if not pairs.go_to((view.a, view.b)):
            pairs.go_to_start()
        return pairs

    def _welcome(self) -> None:
        assert self.ranked and self.pairs is not None
        self._store_thread.do(lambda: recent.remember(self.base.course or self.base.source))
        if notices := self.arranging.notices(self.ranked):
            self._observer.say(notices[0], "warning")
        elif self.choices:
            self._observer.say(f"As you left it: {in_words(self.choices)}. t changes that.")
        elif self.ranked.summary.suggested_exercises and not self.options.exercises:
            self._observer.say(
                "Most submissions share file names. E splits the class into exercises.", "warning"
            )
        elif self.marks:
            self._observer.say(notice_of_marks(self.marks))
        elif self.ranked.has_share:
            self._observer.say("f goes through your share of the cases. D shows how far the others are.")
        if pair := self.pairs.pair:
            waiting = "A half-typed note on this pair was kept. m goes on with it."
            self.judging.draft(pair, lambda text: self._observer.say(waiting, "warning") if text else None)

    def _set_level(self, level: str) -> None:
        if self.pairs is not None and self.pairs.sort == self.level:
            self.pairs.sort = level
        self.level = level

    def _verdicts_changed(self, verdicts: ByPair) -> None:
        if self.ranked:
            self.ranked.set_verdicts(verdicts)
        self._refresh()
        if self.ranked and (news := self.arranging.news(self.ranked)):
            self._observer.say(" ".join(news) + " R ranks again." * self.marks_have_changed, "warning")
            self.remember_soon()

    def _deal(self, ranked: RankedClass) -> None:
        attempt = self.attempt
        flags_are_final = attempt.shown and (attempt.finished or ranked.ranking.threshold is None)
        self.arranging.follow(ranked, saves=flags_are_final and not self.awaits_exercise)

    def _refresh(self) -> None:
        self.revision += 1
        if self.ranked and self.pairs is not None:
            self.ranked.flagged = self.ranked.ranking.flagged()
            self._deal(self.ranked)
            self.pairs.follow(self.ranked, self.level)
        self._observer.redraw()

    def _fail(self, failure: Failed) -> None:
        """Handles a run that failed.

        A choice that cannot be used is dropped, such as starter code that has gone since last time.
        """
        fallback = self._working or {}
        if not failure.bad_input or self.attempt.shown:
            self._stop(failure.text)
        elif self.choices != fallback:
            self.choices = dict(fallback)
            self.attempt.level = self.attempt.sort = ""
            self.rerun()
            self._observer.alert("That choice was dropped", failure.text)
        elif self._working is None:
            self._observer.give_up(failure.text)
        else:
            self._stop(failure.text)

    def _stop(self, text: str) -> None:
        self.attempt.stopped = True
        self._observer.offer_rerun(text)
