"""The verdicts on one class, or on one exercise of it. Ids here are always the real ones."""

import math
import threading
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from kato_engine.errors import KatoError, OptionError
from kato_engine.model.options import Options
from kato_engine.model.submissions import ClassSummary, Handin
from kato_engine.model.verdicts import CLEARED, CONFIRMED, DISPUTED, OPEN, VERDICTS, Entry
from kato_engine.store import history
from kato_engine.store.classes import enrol, find_classes
from kato_engine.store.review_state import ReviewState
from kato_engine.store.reviewed_class import ReviewedClass, reviewer_of
from kato_engine.store.sqlite_file import Transaction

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
]

Pair = tuple[str, str]
JudgedScores = Mapping[str, float | None]
_POLL_WAIT_SECONDS = 0.05


class VerdictRow(NamedTuple):
    """One reviewer's current verdict on one pair. It is "open" only where there is a note."""

    a: str
    b: str
    verdict: str
    note: str
    reviewer: str
    time: str  # ISO 8601 in UTC
    stale: bool  # a submission has changed or gone since


class PairVerdict(NamedTuple):
    verdict: str  # "disputed" where reviewers disagree
    stale: bool
    rows: tuple[VerdictRow, ...]


class Step(NamedTuple):
    """What one call wrote, and for each entry the one that it replaced."""

    entries: tuple[Entry, ...]
    replaced: tuple[Entry | None, ...]

    @property
    def pairs(self) -> list[Pair]:
        return [(entry.a, entry.b) for entry in self.entries]


class _Revision(NamedTuple):
    """Of the whole store."""

    entries: int = 0
    last: int = 0
    last_uid: str = ""


class Verdicts:
    """Safe to use from several threads. A call that returns has saved; one that cannot raises KatoError."""

    def __init__(self, reviewed: ReviewedClass) -> None:
        self.reviewer = reviewer_of(reviewed.options)
        self.shared = reviewed.options.store is not None
        self.reviewed = reviewed
        self._file = history.store_at(reviewed.options.store)
        self._review_state = ReviewState(reviewed)
        self._lock = threading.RLock()
        self._classes: list[str] = []  # new verdicts go to the first
        self._revision = _Revision()
        self._listed = _Revision()  # when the caller last had the current verdicts
        self._stored: list[Entry] = []
        # A saved run's verdicts are shown at once, and enter the store with the first new one.
        self._brought = reviewed.saved_run.verdicts if reviewed.saved_run else ()

    @classmethod
    def open(cls, options: Options, summary: ClassSummary, handin: Handin | None = None) -> "Verdicts":
        """Creates and changes nothing. Pass `handin` where it is at hand, to save reading it again."""
        reviewed = ReviewedClass(options, summary, handin)
        if handin is None:
            reviewed.read_source()  # now, while the source is still what the summary describes
        verdicts = cls(reviewed)
        verdicts.entries()
        verdicts._listed = verdicts._revision
        return verdicts

    @property
    def path(self) -> Path:
        return self._file.path

    @property
    def class_id(self) -> str:
        return self._classes[0] if self._classes else self.reviewed.sighting.proposed_id

    def record(
        self,
        pairs: Sequence[Pair],
        verdict: str,
        note: str | None = None,
        scores: Mapping[Pair, JudgedScores] | Sequence[JudgedScores] | None = None,
    ) -> Step:
        """One transaction. Without a note, each pair keeps its old one.

        `scores` is keyed by pair, or runs parallel to `pairs`; its _ab fields start from the lesser id.
        """
        if verdict not in VERDICTS:
            raise OptionError(f"{verdict!r} is not a verdict. Use {', '.join(VERDICTS)}.")
        by_pair = scores if isinstance(scores, Mapping) else dict(zip(pairs, scores or (), strict=False))
        fresh = {_ordered(pair): self._entry(pair, verdict, by_pair.get(pair, {})) for pair in pairs}

        def decide(pair: Pair, last: Entry | None) -> Entry:
            return fresh[pair]._replace(note=note if note is not None else last.note if last else "")

        return self._write(fresh, "verdict", decide)

    def annotate(self, a: str, b: str, note: str) -> Step:
        """Changes the note alone: the verdict stays, and so does its being stale."""
        unjudged = self._entry((a, b), OPEN, {})
        return self._write([_ordered((a, b))], "note", lambda _, last: (last or unjudged)._replace(note=note))

    def undo(self, step: Step) -> Step:
        """Appends entries that bring back what the step replaced. Undoing the result redoes the step."""
        before = {
            (entry.a, entry.b): replaced or entry._replace(verdict=OPEN, note="")
            for entry, replaced in zip(step.entries, step.replaced, strict=True)
        }
        return self._write(before, "undo", lambda pair, _: before[pair])

    def entries(self) -> list[Entry]:
        """The whole history, oldest first."""
        with self._lock:
            with self._file.reading() as transaction:
                self._catch_up(transaction)
            return self._known()

    def entries_of_every_exercise(self) -> list[Entry]:
        with self._lock:
            self.entries()
            return self._of_every_exercise()

    def history(self, a: str, b: str) -> list[Entry]:
        return [entry for entry in self.entries() if (entry.a, entry.b) == _ordered((a, b))]

    def current(self) -> list[VerdictRow]:
        with self._lock:
            latest = {(entry.a, entry.b, entry.reviewer): entry for entry in self.entries()}
            self._listed = self._revision
        return [
            VerdictRow(e.a, e.b, e.verdict, e.note, e.reviewer, e.time[:19] + "Z", self.reviewed.is_stale(e))
            for _, e in sorted(latest.items())
            if e.verdict != OPEN or e.note
        ]

    def by_pair(self) -> dict[Pair, PairVerdict]:
        return joined(self.current())

    def other_exercises(self) -> list[str]:
        """Those with verdicts of their own, as last read. The class as a whole is the empty name."""
        return sorted({entry.exercise for entry in self._of_every_exercise()} - {self.reviewed.exercise})

    def changed(self) -> bool:
        """Whether others have written since `open`, `current` or `by_pair`. Never raises."""
        try:
            with self._file.reading(wait=_POLL_WAIT_SECONDS) as transaction:
                return _revision(transaction) != self._listed
        except KatoError:
            return False

    def settings_warning(self) -> str | None:
        """Compares with the settings of each other grader's latest verdict."""
        if self.reviewed.saved_run:  # it brings its own settings
            return None
        latest = {entry.reviewer: entry.settings for entry in self.entries() if entry.action == "verdict"}
        if len(latest) > 1 or not self.shared:
            latest.pop(self.reviewer, None)
        for reviewer, settings in reversed(latest.items()):
            if differences := self.reviewed.differences(settings):
                return (
                    f"Your settings differ from those that {reviewer} judged with in {self.path}: "
                    f"{', '.join(differences)}. Use one settings file to see the same pairs and scores."
                )
        return None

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
        self, pairs: Iterable[Pair], action: str, decide: Callable[[Pair, Entry | None], Entry]
    ) -> Step:
        sighting = self.reviewed.sighting  # may take a while, so not under the store's lock
        with self._lock:
            with self._file.writing() as transaction:
                self._catch_up(transaction)
                class_id = enrol(transaction, sighting, next(iter(self._classes), None))
                mine = {(e.a, e.b): e for e in self._known() if e.reviewer == self.reviewer}
                replaced = {pair: mine.get(pair) for pair in pairs}
                entries = tuple(
                    decide(pair, last)._replace(
                        uid=uuid.uuid4().hex, time=history.time_after(last), action=action
                    )
                    for pair, last in replaced.items()
                )
                stored = {entry.uid for entry in self._stored}
                added = [*(entry for entry in self._brought if entry.uid not in stored), *entries]
                history.append(transaction, class_id, added)
                revision = _revision(transaction)
            if self._listed == self._revision:
                self._listed = revision
            self._classes = self._classes or [class_id]
            self._revision, self._stored = revision, self._stored + added
        return Step(entries, tuple(replaced.values()))

    def _catch_up(self, transaction: Transaction) -> None:
        """Reads only what is new, unless a class was forgotten or the file replaced meanwhile."""
        revision = _revision(transaction)
        if revision == self._revision:
            return
        last = self._revision.last
        only_grew = _revision(transaction, up_to=last) == self._revision
        known = self._classes
        if only_grew and known and history.classes_after(transaction, last) <= set(known):
            earlier = self._stored
        else:
            found = find_classes(transaction, self.reviewed.sighting) if revision.entries else []
            known = list(dict.fromkeys([*known, *found])) if only_grew else found
            earlier, last = [], 0
        new = [entry for id_ in known for entry in history.read_entries(transaction, id_, after=last)]
        self._classes, self._stored, self._revision = known, earlier + new, revision

    def _known(self) -> list[Entry]:
        return [entry for entry in self._of_every_exercise() if entry.exercise == self.reviewed.exercise]

    def _of_every_exercise(self) -> list[Entry]:
        entries = {entry.uid: entry for entry in (*self._brought, *self._stored)}
        saved = self.reviewed.saved_run
        if saved and saved.summary.partial:  # the rest of the class is no business of a case
            ids = saved.summary.index_of
            return history.in_order(e for e in entries.values() if e.a in ids and e.b in ids)
        return history.in_order(entries.values())


def joined(rows: Iterable[VerdictRow]) -> dict[Pair, PairVerdict]:
    """Each pair's verdict over all reviewers. One who leaves a pair open disputes nothing."""
    grouped: dict[Pair, list[VerdictRow]] = {}
    for row in rows:
        grouped.setdefault((row.a, row.b), []).append(row)
    verdicts = {}
    for pair, group in grouped.items():
        judged = [row for row in group if row.verdict != OPEN] or group
        verdict = judged[0].verdict if len({row.verdict for row in judged}) == 1 else DISPUTED
        verdicts[pair] = PairVerdict(verdict, any(row.stale for row in judged), tuple(group))
    return verdicts


def _ordered(pair: Pair) -> Pair:
    return min(pair), max(pair)


def _revision(transaction: Transaction, up_to: int = 2**63 - 1) -> _Revision:
    found = transaction.rows(
        "SELECT (SELECT count(*) FROM history WHERE number <= ?1), number, uid FROM history "
        "WHERE number <= ?1 ORDER BY number DESC LIMIT 1",
        up_to,
    )
    return _Revision(*found[0]) if found else _Revision()
