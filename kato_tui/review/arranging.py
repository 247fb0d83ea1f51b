"""Keeps an open class in step with what its graders have arranged: the deal and the shared marks."""

from collections.abc import Callable, Sequence

import numpy as np

from kato_engine.base.wording import counted
from kato_engine.store.arrangements import Arrangement, Kind
from kato_engine.store.dealing import Case, cases_of, deal
from kato_engine.store.verdicts import Verdicts
from kato_tui.review.judging import Judging
from kato_tui.review.observer import Observer
from kato_tui.review.ranked_class import RankedClass

_MOST_NAMED = 3  # members of a case


class Arranging:
    """Deals the cases of the ranking that is shown, saves the deal, and reports what colleagues arrange."""

    def __init__(
        self, graders: Sequence[str], judging: Judging, observer: Observer, heard: list[str]
    ) -> None:
        """Starts without a ranking.

        `heard` holds the uids that the grader has been told of, and grows here.
        """
        self._graders, self._judging, self._observer, self._heard = graders, judging, observer, heard
        self._ranked: RankedClass | None = None
        self._flagged = np.zeros(0, np.bool_)
        self._cases: list[Case] = []
        self._dealt_from: Sequence[Arrangement] | None = None
        self._is_saved = self._is_for_other_graders = False

    @property
    def arranged(self) -> Sequence[Arrangement]:
        return self._judging.store.arranged if self._judging.store else ()

    def follow(self, ranked: RankedClass, saves: bool) -> None:
        """Gives the ranking its deal, if the flags or the store have changed, and saves what is new."""
        store = self._judging.store
        if not self._graders or ranked.is_saved_case:
            return
        if ranked is not self._ranked or not np.array_equal(ranked.flagged, self._flagged):
            self._ranked, self._flagged = ranked, ranked.flagged
            self._cases, self._dealt_from = cases_of(ranked.summary, ranked.ranking), None
            self._is_saved = False
        cases, arranged = self._cases, self.arranged
        if arranged != self._dealt_from:
            self._dealt_from = arranged
            dealt = deal(self._graders, cases, arranged, ranked.verdicts, ranked.summary.exercise)
            ranked.set_deal(dealt, store.reviewer if store else "")
            self._is_for_other_graders = dealt.is_for_other_graders(ranked.verdicts)
        if saves and store and ranked.deal.unsaved and not self._is_saved:
            self._is_saved = True
            self._judging.arrange(
                lambda store: store.save_deal(cases),
                failed=lambda text: self._observer.say(
                    f"The deal of the cases is not saved. {text}", "warning"
                ),
            )

    def give(self, members: Sequence[str], grader: str, before: str) -> None:
        """Makes a case the grader's. `before` gets it back if the step is undone."""

        def save(to: str, then: Callable[[], object]) -> None:
            def write(store: Verdicts) -> None:
                store.give(members, to)

            self._judging.arrange(write, then)

        def state(holder: str) -> str:
            assert self._ranked
            return f"{self._case(self._ranked, members)} is {self._ranked.whose(holder)}"

        def undo() -> None:
            if self._ranked and self._ranked.summary.exercise == exercise:
                save(before, lambda: self._observer.say(f"Undone: {state(before)} again."))
            else:
                self._observer.say("That step gave away a case of another exercise, where D gives it back.")

        assert self._ranked
        exercise = self._ranked.summary.exercise
        self._judging.add_step(undo)
        save(grader, lambda: self._observer.say(f"Saved: {state(grader)} now. u undoes.", "cleared"))

    def deal_again(self) -> None:
        cases = self._cases
        self._judging.arrange(
            lambda store: store.save_deal(cases, again=True),
            lambda: self._observer.say("Saved: the cases that nobody has begun were dealt again.", "cleared"),
        )

    def notices(self, ranked: RankedClass) -> list[str]:
        """Says what stands in the way of an even deal that all graders see, the most pressing first."""
        store, graders = self._judging.store, ranked.deal.graders
        if not (store and graders):
            return []
        found = []
        if not ranked.has_share:
            found.append(
                f"You are judging as {ranked.grader}, who is not among the graders ({', '.join(graders)}), "
                "so f goes to everyone's pairs. For a share of your own, start Kato with --reviewer NAME."
            )
        if not store.shared and len(graders) > 1:
            found.append(
                "The store is private, so the other graders do not see your work. Name one with store."
            )
        if self._is_for_other_graders:
            found.append(
                "The cases were dealt among other graders than the settings name. D deals them again."
            )
        return list(filter(None, [*found, ranked.lacking()]))

    def news(self, ranked: RankedClass) -> list[str]:
        """Says what colleagues have arranged since the last call, in this sitting or an earlier one."""
        store = self._judging.store
        new = [
            each
            for each in self.arranged
            if each.kind is not Kind.DEALT
            and (each.is_about_a_mark or (ranked.deal.graders and each.exercise == ranked.summary.exercise))
            and each.uid not in self._heard
        ]
        self._heard += [each.uid for each in new]
        theirs = [each for each in new if store and each.author != store.reviewer]
        return list(dict.fromkeys(self._in_words(ranked, each, theirs) for each in theirs))

    def _in_words(self, ranked: RankedClass, news: Arrangement, all_news: Sequence[Arrangement]) -> str:
        if news.is_about_a_mark:
            count = sum((each.kind, each.author) == (news.kind, news.author) for each in all_news)
            did = "shared" if news.kind is Kind.SHARED else "took back"
            return f"{news.author} {did} {counted(count, 'handed-out mark')} (Z)."
        if news.kind is Kind.DEALT_AGAIN:
            return f"{news.author} dealt the cases again that nobody had begun."
        case = self._case(ranked, tuple(news.members))
        if news.grader.casefold() == news.author.casefold():
            return f"{news.author} took over {case}."
        to = "you" if news.grader == ranked.grader else news.grader or "nobody"
        return f"{news.author} gave {case} to {to}."

    @staticmethod
    def _case(ranked: RankedClass, members: Sequence[str]) -> str:
        labels = sorted(map(ranked.label, members))
        if len(labels) > _MOST_NAMED:
            labels[_MOST_NAMED - 1 :] = [f"{len(labels) - _MOST_NAMED + 1} others"]
        return f"the case of {', '.join(labels[:-1])} and {labels[-1]}"
