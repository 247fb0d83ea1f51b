"""The verdicts on one class, or on one exercise of it. Ids here are the real ones, and those of today."""

import math
import threading
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from kato_engine.errors import KatoError, OptionError
from kato_engine.model.options import Options
from kato_engine.model.submissions import ClassSummary, Handin
from kato_engine.model.verdicts import (
    CLEARED,
    CONFIRMED,
    DISPUTED,
    OPEN,
    VERDICTS,
    Entry,
    JudgedFiles,
    references_in,
)
from kato_engine.store import dealing, history, standing
from kato_engine.store.arrangements import Arrangement, Kind
from kato_engine.store.class_history import ClassHistory
from kato_engine.store.dealing import Case, Deal, Turn
from kato_engine.store.lookalikes import notice_of, notice_of_private, private_decisions
from kato_engine.store.review_state import ReviewState
from kato_engine.store.reviewed_class import STARTER_CODE, ReviewedClass, grader_of
from kato_engine.store.sqlite_file import StoreError
from kato_engine.store.standing import Pair, PairVerdict, VerdictRow, joined

__all__ = [
    "CLEARED",
    "CONFIRMED",
    "DISPUTED",
    "OPEN",
    "Entry",
    "PairVerdict",
    "Step",
    "VerdictRow",
    "Verdicts",
    "joined",
]

JudgedScores = Mapping[str, float | None]


class Step(NamedTuple):
    """What one call wrote, and for each entry the one that it replaced."""

    entries: tuple[Entry, ...]
    replaced: tuple[Entry | None, ...]
    unchanged: tuple[Pair, ...] = ()  # passed over, since the decision would only have repeated the last

    @property
    def pairs(self) -> list[Pair]:
        return [(entry.a, entry.b) for entry in self.entries]

    @property
    def left_a_note_behind(self) -> bool:
        """Whether a note on an earlier verdict is now only in the history."""
        pairs = zip(self.entries, self.replaced, strict=True)
        return any(old and old.note and not new.note and new.verdict != OPEN for new, old in pairs)


class Verdicts:
    """Reads and records verdicts, from any thread. A call that returns has saved; one that cannot raises."""

    def __init__(self, reviewed: ReviewedClass) -> None:
        self.reviewer = grader_of(reviewed.options)
        self.shared = reviewed.options.store is not None
        self.reviewed = reviewed
        self._history = ClassHistory(reviewed)
        self._review_state = ReviewState(reviewed)
        self._lock = threading.RLock()
        self._listed = self._history.revision  # when the caller last had the current verdicts

    @classmethod
    def open(cls, options: Options, summary: ClassSummary, handin: Handin | None = None) -> "Verdicts":
        """Reads the class's verdicts. Pass `handin` where it is at hand, to save reading it again.

        Nothing is created or changed, except that a class's first id is noted at once.
        """
        reviewed = ReviewedClass(options, summary, handin)
        if handin is None:
            reviewed.read_source()  # now, while the source is still what the summary describes
        verdicts = cls(reviewed)
        verdicts._history.refresh()
        if verdicts._history.awaits_its_id:
            with suppress(StoreError):  # a read-only store shows the same verdicts
                verdicts._history.append()
        verdicts._listed = verdicts._history.revision
        return verdicts

    @property
    def path(self) -> Path:
        return self._history.file.path

    @property
    def class_id(self) -> str:
        """The key under which the store has, or would put, this class."""
        return self._history.key

    def record(
        self,
        pairs: Sequence[Pair],
        verdict: str,
        note: str | None = None,
        scores: Mapping[Pair, JudgedScores] | Sequence[JudgedScores] | None = None,
        *,
        final: bool = False,
        leave_opposed: bool = False,
        skip_repeats: bool = False,
    ) -> Step:
        """Records one verdict, or with `final` one ruling, on all the pairs in one transaction.

        Without a note, each pair keeps its own, unless that was written for the opposite verdict.
        `scores` is keyed by pair, or runs parallel to `pairs`; its _ab fields start from the lesser id.
        `leave_opposed` passes over the pairs that have the opposite verdict or are disputed.
        `skip_repeats` passes over those on which the grader has said just this of the same files.
        """
        if verdict not in VERDICTS:
            raise OptionError(f"{verdict!r} is not a verdict. Use {', '.join(VERDICTS)}.")
        by_pair = scores if isinstance(scores, Mapping) else dict(zip(pairs, scores or (), strict=False))
        fresh = {_ordered(pair): self._entry(pair, verdict, by_pair.get(pair, {})) for pair in pairs}

        def decide(pair: Pair, earlier: list[Entry]) -> Entry | None:
            if leave_opposed:
                found = joined(standing.current_rows(earlier, lambda _: False)).get(pair)
                if found and found.verdict not in (OPEN, verdict):
                    return None
            own = [e for e in earlier if e.reviewer == self.reviewer and (final or not e.final)]
            kept = standing.note_for(verdict, own) if note is None else note
            return fresh[pair]._replace(note=kept, final=final)

        return self._write(fresh, "verdict", decide, skip_repeats)

    def annotate(self, a: str, b: str, note: str) -> Step:
        """Changes the note on the grader's verdict or ruling. The verdict stays, and stale if it was."""
        unjudged = self._entry((a, b), OPEN, {})

        def decide(_: Pair, earlier: list[Entry]) -> Entry:
            ruling = standing.ruling_of(earlier)
            own = ruling if ruling and ruling.reviewer == self.reviewer else self._last(earlier, final=False)
            return (own or unjudged)._replace(note=note)

        return self._write([_ordered((a, b))], "note", decide, skip_repeats=True)

    def undo(self, step: Step) -> Step:
        """Appends entries that bring back what the step replaced."""
        before = [
            (replaced or entry._replace(verdict=OPEN, note=""))._replace(reviewer=self.reviewer)
            for entry, replaced in zip(step.entries, step.replaced, strict=True)
        ]
        with self._lock:  # the class may have been read again since, with other ids
            by_pair = {(entry.a, entry.b): entry for entry in self._history.followed(before)}
        return self._write(by_pair, "undo", lambda pair, _: by_pair[pair])

    def entries(self) -> list[Entry]:
        """The whole history of the exercise, oldest first."""
        with self._lock:
            self._history.refresh()
            return self._known()

    def entries_of_every_exercise(self) -> list[Entry]:
        with self._lock:
            self._history.refresh()
            return list(self._history.entries)

    def history(self, a: str, b: str) -> list[Entry]:
        return [entry for entry in self.entries() if (entry.a, entry.b) == _ordered((a, b))]

    def current(self) -> list[VerdictRow]:
        """One row for each judged pair and grader."""
        with self._lock:
            entries = self.entries()
            self._listed = self._history.revision
        return standing.current_rows(entries, self.reviewed.is_stale)

    def by_pair(self) -> dict[Pair, PairVerdict]:
        return joined(self.current())

    def other_exercises(self) -> list[str]:
        """The exercises with verdicts of their own, as last read. The class as a whole is the empty name."""
        return sorted({entry.exercise for entry in self._history.entries} - {self.reviewed.exercise})

    @property
    def references(self) -> frozenset[str]:
        """The ids of the references that were judged in any exercise, as last read."""
        return references_in(self._history.entries)

    def changed(self) -> bool:
        """Whether others have written since `open`, `current` or `by_pair`. Never raises."""
        return self._history.has_changed_since(self._listed)

    def lookalike_notice(self) -> str | None:
        """Says, as last read, where this class may have too few verdicts or too many, and what to do.

        It may lack those of a class that it resembles, or those in the user's own store beside a shared one.
        Or its settings were copied from another class, with the id.
        """
        if notice := self._history.reused_id:
            return notice
        if found := self._history.lookalikes:
            return notice_of(found, self.reviewed.sighting.name, self.reviewed.options)
        uids, files = {entry.uid for entry in self._history.entries}, self.reviewed.files
        lacking = [
            entry
            for entry in self._history.followed(self._private)
            if entry.uid not in uids and files(entry.a) is not None and files(entry.b) is not None
        ]
        return notice_of_private(lacking, self.reviewed.options)

    @cached_property
    def _private(self) -> list[Entry]:
        return private_decisions(lambda: self.reviewed.seen, self.reviewed.options)

    def settings_warning(self) -> str | None:
        """Says how the settings differ from those of another grader's latest verdict."""
        if self.reviewed.saved_run:  # it brings its own settings
            return None
        latest = {entry.reviewer: entry for entry in self.entries() if entry.action == "verdict"}
        if len(latest) > 1 or not self.shared:
            latest.pop(self.reviewer, None)
        marked = max((each.time for each in self._history.arranged if each.is_about_a_mark), default="")
        for grader, entry in reversed(latest.items()):
            # Marks that were shared since then have changed that grader's starter code too.
            settings = {n: v for n, v in entry.settings.items() if n != STARTER_CODE or entry.time > marked}
            if differences := self.reviewed.differences(settings):
                return (
                    f"Your settings differ from those that {grader} judged with in {self.path}: "
                    f"{', '.join(differences)}. Use one settings file to see the same pairs and scores."
                )
        return None

    @property
    def arranged(self) -> Sequence[Arrangement]:
        """The arrangements of every exercise as last read, oldest first. It never waits for the store."""
        return self._history.arranged

    def deal(self, cases: Sequence[Case]) -> Deal:
        """Says whose each case is, and deals the new ones without saving that."""
        with self._lock:
            self._history.refresh()
            return self._dealt(cases)

    def save_deal(self, cases: Sequence[Case], again: bool = False) -> None:
        """Deals the new cases for good. With `again`, also those that nobody has begun."""

        def turns() -> list[Arrangement]:
            return list(map(self._arrangement_of, self._dealt(cases, again).unsaved))

        with self._lock:
            self._history.refresh()
            if turns():  # they are worked out once more under the lock, since a colleague may be faster
                self._arrange(turns)

    def give(self, members: Sequence[str], grader: str) -> None:
        """Makes every pair among these submissions the grader's."""
        self._arrange(lambda: [self._arrangement_of(Turn(Kind.GIVEN, tuple(members), grader))])

    def share_marks(self, texts: Sequence[str], shared: bool = True) -> None:
        """Makes rules or comments count as handed out for everyone, or no longer."""
        kind = Kind.SHARED if shared else Kind.TAKEN_BACK
        self._arrange(lambda: [Arrangement("", "", self.reviewer, kind, "", "", text, {}) for text in texts])

    def save_draft(self, a: str, b: str, text: str) -> bool:
        return self._review_state.save_draft(a, b, text)

    def draft(self, a: str, b: str) -> str:
        return self._review_state.draft(a, b)

    def save_state(self, state: dict[str, Any]) -> bool:
        return self._review_state.save_state(state)

    def load_state(self) -> dict[str, Any]:
        return self._review_state.load_state()

    def _entry(self, pair: Pair, verdict: str, scores: JudgedScores) -> Entry:
        a, b = _ordered(pair)
        if a == b:
            raise KatoError(f"A pair needs two submissions, and both are {a}. Name another one.")
        files_a, files_b = self.reviewed.files(a), self.reviewed.files(b)
        if files_a is None or files_b is None:  # a verdict on a submission that has gone can still be changed
            earlier = [entry for entry in self._known() if (entry.a, entry.b) == (a, b)]
            if not earlier:
                missing = a if files_a is None else b
                raise KatoError(f"{self.reviewed.options.source} has no submission {missing}. Check the id.")
            files_a, files_b = files_a or earlier[-1].files_a, files_b or earlier[-1].files_b
        numbers = {
            name: float(value) if value is not None and math.isfinite(value) else None
            for name, value in scores.items()
        }
        exercise, settings = self.reviewed.exercise, self.reviewed.settings
        return Entry(
            "", exercise, a, b, self.reviewer, verdict, "", "", "", numbers, files_a, files_b, settings
        )

    def _write(
        self,
        pairs: Iterable[Pair],
        action: str,
        decide: Callable[[Pair, list[Entry]], Entry | None],
        skip_repeats: bool = False,
    ) -> Step:
        """Saves a decision on each pair, in one transaction.

        `decide` is given each pair's history as it is inside the transaction.
        """
        replaced: list[Entry | None] = []
        unchanged: list[Pair] = []

        def new_entries() -> list[Entry]:
            histories, entries = standing.histories(self._known()), []
            for pair in pairs:
                earlier = histories.get(pair, [])
                if (entry := decide(pair, earlier)) is None:
                    continue
                last = self._last(earlier, entry.final)
                if skip_repeats and standing.repeats(entry, last):
                    unchanged.append(pair)
                else:
                    time = history.time_after(earlier[-1] if earlier else None)
                    entries.append(entry._replace(uid=uuid.uuid4().hex, time=time, action=action))
                    replaced.append(last)
            return entries

        with self._lock:
            entries, before = self._history.append(new_entries)
            if self._listed == before:
                self._listed = self._history.revision
        return Step(tuple(entries), tuple(replaced), tuple(unchanged))

    def _dealt(self, cases: Sequence[Case], again: bool = False) -> Deal:
        verdicts = joined(standing.current_rows(self._known(), lambda _: False))
        graders = self.reviewed.options.graders
        dealt = dealing.deal(graders, cases, self._history.arranged, verdicts, self.reviewed.exercise)
        if again:
            dealt.deal_again(verdicts)
        return dealt

    def _arrangement_of(self, turn: Turn) -> Arrangement:
        members = {id_: self.reviewed.files(id_) or JudgedFiles({}, []) for id_ in turn.members}
        return Arrangement("", "", self.reviewer, turn.kind, self.reviewed.exercise, turn.grader, "", members)

    def _arrange(self, new: Callable[[], list[Arrangement]]) -> None:
        def stamped() -> list[Arrangement]:
            result = list(self._history.arranged[-1:])
            earlier = len(result)
            for each in new():
                time = history.time_after(result[-1] if result else None)
                result.append(each._replace(uid=uuid.uuid4().hex, time=time))
            return result[earlier:]

        with self._lock:
            self._history.append(new_arrangements=stamped)

    def _last(self, earlier: list[Entry], final: bool) -> Entry | None:
        """The ruling that stands, or the grader's latest decision that is no ruling."""
        if final:
            return standing.ruling_of(earlier)
        return next((e for e in reversed(earlier) if e.reviewer == self.reviewer and not e.final), None)

    def _known(self) -> list[Entry]:
        return [entry for entry in self._history.entries if entry.exercise == self.reviewed.exercise]


def _ordered(pair: Pair) -> Pair:
    return min(pair), max(pair)
