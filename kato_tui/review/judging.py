"""Verdicts, notes and undo. Nothing shows as saved until the store has said so."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from kato_engine.base.wording import counted
from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.model.submissions import ClassSummary
from kato_engine.store.verdicts import OPEN, Entry, PairVerdict, Step, Verdicts
from kato_tui.review.observer import Observer
from kato_tui.review.ranked_class import Pair, RankedClass
from kato_tui.review.store_thread import StoreThread

ByPair = Mapping[Pair, PairVerdict]
_NOTHING_TO_UNDO = "Nothing to undo in this sitting. o takes an earlier verdict back."


class OpenedStore(NamedTuple):
    """A store as it was opened, or why it could not be."""

    store: Verdicts | None
    verdicts: ByPair
    warning: str
    lookalike: str = ""  # the notice on a class that this one resembles

    @classmethod
    def open(cls, options: Options, summary: ClassSummary) -> "OpenedStore":
        store = Verdicts.open(options, summary)
        _ = store.reviewed.sighting  # hashes the files now, as they are shown, not at the first verdict
        return cls.read(store)

    @classmethod
    def read(cls, store: Verdicts) -> "OpenedStore":
        return cls(store, store.by_pair(), store.settings_warning() or "", store.lookalike_notice() or "")


class _Saved:
    """A step that can be undone. The store thread fills it in, so "u" may follow "c" before that is saved."""

    def __init__(self, store: Verdicts, exercise: str, describe: Callable[[], str]) -> None:
        self.store, self.exercise, self.describe = store, exercise, describe
        self.step: Step | None = None
        self.error = ""
        self.is_undone = False


class _Other:
    """A step that is not a verdict."""

    def __init__(self, undo: Callable[[], None]) -> None:
        self.undo, self.is_undone = undo, False


class Judging:
    """Takes the grader's decisions to the store, and brings colleagues' decisions to the screen."""

    def __init__(
        self, store_thread: StoreThread, observer: Observer, changed: Callable[[ByPair], None]
    ) -> None:
        self._store_thread, self._observer, self._changed = store_thread, observer, changed
        self._steps: list[_Saved | _Other] = []
        self._ranked: RankedClass | None = None
        self._known: ByPair = {}
        self.store: Verdicts | None = None
        self.warning = self.lookalike = ""
        self._unconfirmed: list[_Saved] = []

    def use(self, opened: OpenedStore, ranked: RankedClass) -> None:
        self.store, self.warning, self._ranked, self._known = (
            opened.store,
            opened.warning,
            ranked,
            opened.verdicts,
        )
        self.lookalike = opened.lookalike
        ranked.set_verdicts(opened.verdicts)
        for saved in self._steps:
            if opened.store and isinstance(saved, _Saved) and saved.exercise == ranked.summary.exercise:
                saved.store = opened.store

    def judge(
        self, pairs: Sequence[Pair], verdict: str, *, final: bool = False, leave_opposed: bool = False
    ) -> None:
        """Records a verdict or a ruling. With `leave_opposed`, pairs that were judged otherwise stay so."""
        ranked = self._ranked
        assert ranked
        judged = list(pairs)

        def write(store: Verdicts) -> Step:
            scores = [_scores(ranked, pair) for pair in pairs]
            step = store.record(
                pairs, verdict, scores=scores, final=final, leave_opposed=leave_opposed, skip_repeats=True
            )
            judged[:] = [*step.pairs, *step.unchanged]
            return step

        def describe() -> str:
            what = self._title(judged[0]) if len(judged) == 1 else counted(len(judged), "pair")
            if final:
                return f"the ruling on {what} lifted" if verdict == OPEN else f"{what} {verdict} as a ruling"
            return f"{what} {'left open' if verdict == OPEN else verdict}"

        def remark(step: Step) -> str:
            if left := len(pairs) - len(judged):
                return f" Left as judged otherwise: {left}. The same key again changes that."
            rulings = (self._known[pair].ruling for pair in judged if pair in self._known and not final)
            if ruling := next((each for each in rulings if each and each.verdict != verdict), None):
                return f" The ruling of {ruling.reviewer} stands; F changes it."
            if step.left_a_note_behind:
                return " Your old note is in the history (L)."
            others = {ranked.deal.grader_of(pair) for pair in judged} - {"", ranked.grader}
            is_telling = others and ranked.has_share and not final and verdict != OPEN
            return f" The case is {ranked.whose(min(others))}." if is_telling else ""

        self._save(write, describe, remark)

    def opposed(self, pairs: Sequence[Pair], verdict: str) -> list[Pair]:
        """Those of the pairs that have the opposite verdict, or are disputed."""
        return [p for p in pairs if p in self._known and self._known[p].verdict not in (OPEN, verdict)]

    def own_note(self, pair: Pair) -> str:
        rows = self._known[pair].rows if pair in self._known else ()
        return next((row.note for row in rows if self.store and row.reviewer == self.store.reviewer), "")

    def note(self, pair: Pair, text: str) -> None:
        """Saves a note. The draft goes only once the note is in the store."""

        def write(store: Verdicts) -> Step:
            step = store.annotate(*pair, text)
            store.save_draft(*pair, "")
            return step

        self._save(write, lambda: f"the note on {self._title(pair)}")

    def keep_draft(self, pair: Pair, text: Callable[[], str]) -> None:
        """Saves a half-typed note. It is read when its turn comes, so a slow disk skips past states."""
        if store := self.store:
            self._store_thread.do(
                lambda: store.draft(*pair) == (now := text()) or store.save_draft(*pair, now)
            )

    def draft(self, pair: Pair, then: Callable[[str], object]) -> None:
        if store := self.store:
            self._store_thread.do(lambda: store.draft(*pair), then)

    def history(self, pair: Pair, then: Callable[[list[Entry]], object]) -> None:
        if store := self.store:
            self._store_thread.do(
                lambda: store.history(*pair), then, lambda text: self._observer.alert("History", text)
            )
        else:
            self._observer.alert("History", self.warning)

    def unsaved(self) -> list[str]:
        """Lists what failed too late for the screen to say so, for after the app has ended."""
        return [
            f"Not saved: {saved.describe()}. {saved.error}" for saved in self._unconfirmed if not saved.step
        ]

    def add_step(self, undo: Callable[[], None]) -> None:
        """Lets "u" undo a step that is not a verdict."""
        self._steps.append(_Other(undo))

    def undo(self) -> None:
        """Undoes the latest step that changed something."""
        steps = list(self._steps)
        if not steps:
            self._observer.say(_NOTHING_TO_UNDO)
            return
        latest = self._steps.pop()
        if isinstance(latest, _Other) and not latest.is_undone:
            latest.is_undone = True
            latest.undo()
            return
        chosen: _Saved | _Other | None = None

        def work() -> ByPair | None:
            # Only here, after the keys before this one, is it known which of them changed nothing.
            nonlocal chosen
            chosen = next(filter(_can_be_undone, reversed(steps)), None)
            if isinstance(chosen, _Saved) and chosen.step:
                chosen.store.undo(chosen.step)
                chosen.is_undone = True
                return chosen.store.by_pair()
            if chosen:
                chosen.is_undone = True
            return None

        def done(verdicts: ByPair | None) -> None:
            self._steps = [each for each in self._steps if not each.is_undone]
            if chosen is None:
                self._observer.say(_NOTHING_TO_UNDO)
            elif isinstance(chosen, _Other):
                chosen.undo()
            elif verdicts is not None:
                self._show(chosen.store, verdicts)
                self._observer.say(f"Undone: {chosen.describe()}.")

        def failed(text: str) -> None:
            if chosen and chosen not in self._steps:
                self._steps.append(chosen)
            self._observer.alert("Not undone", text)

        self._store_thread.do(work, done, failed)

    def poll(self) -> None:
        """Shows what other graders, or `kato verdict` in another window, have written."""
        store = self.store
        if store is None or self._store_thread.pending:
            return
        self._store_thread.do(lambda: OpenedStore.read(store) if store.changed() else None, self._arrived)

    def arrange(
        self,
        write: Callable[[Verdicts], None],
        then: Callable[[], object] = lambda: None,
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """Saves something other than a verdict, and calls `then` once the screen has it."""
        store, failed = self.store, failed or partial(self._observer.alert, "Not saved")
        if store is None:
            failed(f"{self.warning}\nR opens the store again.")
            return

        def work() -> OpenedStore:
            write(store)
            return OpenedStore.read(store)

        def done(news: OpenedStore) -> None:
            self._arrived(news)
            then()

        self._store_thread.do(work, done, failed)

    def _arrived(self, news: OpenedStore | None) -> None:
        if news is None or news.store is None or news.store is not self.store or not self._ranked:
            return
        old = {row for verdict in self._known.values() for row in verdict.rows}
        new = [row for verdict in news.verdicts.values() for row in verdict.rows if row not in old]
        self.warning, self.lookalike = news.warning, news.lookalike
        if len(new) == 1:
            title, ruled = self._title((new[0].a, new[0].b)), " as a ruling" * new[0].final
            self._observer.say(f"From {new[0].reviewer}: {title} {new[0].verdict}{ruled}.")
        elif new:
            self._observer.say(f"{len(new)} verdicts from {', '.join(sorted({r.reviewer for r in new}))}.")
        self._show(news.store, news.verdicts)

    def _save(
        self,
        write: Callable[[Verdicts], Step],
        describe: Callable[[], str],
        remark: Callable[[Step], str] = lambda _: "",
    ) -> None:
        store = self.store
        if store is None or self._ranked is None:
            self._observer.alert("Not saved", f"{self.warning}\nR opens the store again.")
            return
        saved = _Saved(store, self._ranked.summary.exercise, describe)
        self._steps.append(saved)
        self._unconfirmed.append(saved)

        def work() -> ByPair:
            try:
                saved.step = write(store)
            except KatoError as error:
                saved.error = str(error)
                raise
            return store.by_pair()

        def done(verdicts: ByPair) -> None:
            self._unconfirmed.remove(saved)
            self._show(store, verdicts)
            assert saved.step
            if not saved.step.entries and saved in self._steps:
                self._steps.remove(saved)
            remarked = remark(saved.step)
            if saved.step.unchanged and not saved.step.entries:
                text = f"Saved already: {describe()}.{remarked}"
            else:
                text = f"Saved: {describe()}.{remarked or ' u undoes.'}"
            self._observer.say(text, "warning" if remarked else "cleared")

        def failed(text: str) -> None:
            self._unconfirmed.remove(saved)
            if saved.step:
                self._observer.alert("Saved, but the store could not be read again", text)
                return
            if saved in self._steps:
                self._steps.remove(saved)
            self._observer.say("")
            self._observer.alert("Not saved", f"Not saved: {describe()}.\n{text}")

        self._observer.say("Saving…", "muted")
        self._store_thread.do(work, done, failed)

    def _title(self, pair: Pair) -> str:
        """Names the pair as it is shown now: anonymous mode may have come on since the step."""
        assert self._ranked
        return self._ranked.title(pair)

    def _show(self, store: Verdicts, verdicts: ByPair) -> None:
        if store is self.store:
            self._known = verdicts
            self._changed(verdicts)


def _can_be_undone(step: _Saved | _Other) -> bool:
    """A step that failed counts, since "u" was meant for it and not for the one before."""
    return not step.is_undone and (isinstance(step, _Other) or step.step is None or bool(step.step.entries))


def _scores(ranked: RankedClass, pair: Pair) -> dict[str, float | None]:
    row = ranked.row_of(pair)
    if row is None:
        return {}
    ranking = ranked.ranking
    return {"evidence": float(ranking.evidence[row])} | {
        name: ranking.score(name, row) for name in ranking.scores
    }
