"""What a history of decisions amounts to: each grader's current verdict, rulings and disputes."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from kato_engine.model.verdicts import DISPUTED, OPEN, Entry, JudgedFiles

Pair = tuple[str, str]


class VerdictRow(NamedTuple):
    """One grader's current verdict on one pair. It is "open" only where there is a note."""

    a: str
    b: str
    verdict: str
    note: str
    reviewer: str
    time: str  # ISO 8601 in UTC
    stale: bool  # a submission has changed or gone since
    final: bool = False  # it is the ruling on the pair


class PairVerdict(NamedTuple):
    """A pair's verdict over all graders."""

    verdict: str  # the ruling, if there is one; else "disputed" where graders disagree
    stale: bool
    rows: tuple[VerdictRow, ...]

    @property
    def ruling(self) -> VerdictRow | None:
        return next((row for row in self.rows if row.final), None)


def rulings(history: Iterable[Entry]) -> list[Entry]:
    """The rulings on one pair that were not undone, oldest first. A note on a ruling repeats it."""
    kept: list[Entry] = []
    for entry in history:
        if entry.final and entry.action == "undo":
            own = [index for index, each in enumerate(kept) if each.reviewer == entry.reviewer]
            if own:
                del kept[own[-1]]
        elif entry.final and (entry.action == "verdict" or not kept or kept[-1].reviewer == entry.reviewer):
            kept.append(entry)
    return kept


def ruling_of(history: Iterable[Entry]) -> Entry | None:
    """The ruling that stands on one pair. A ruling of "open" lifts the one before."""
    kept = rulings(history)
    return kept[-1] if kept and kept[-1].verdict != OPEN else None


def histories(entries: Iterable[Entry]) -> dict[Pair, list[Entry]]:
    """The entries of each pair, in their order."""
    grouped: dict[Pair, list[Entry]] = {}
    for entry in entries:
        grouped.setdefault((entry.a, entry.b), []).append(entry)
    return grouped


def current_rows(entries: Iterable[Entry], is_stale: Callable[[Entry], bool]) -> list[VerdictRow]:
    """One row for each pair and grader, from the entries of one exercise. A ruling is its author's row."""
    rows = []
    for _, history in sorted(histories(entries).items()):
        latest = {entry.reviewer: entry for entry in history if not entry.final}
        if ruling := ruling_of(history):
            latest[ruling.reviewer] = ruling
        rows += [
            VerdictRow(e.a, e.b, e.verdict, e.note, e.reviewer, e.time[:19] + "Z", is_stale(e), e.final)
            for _, e in sorted(latest.items())
            if e.verdict != OPEN or e.note
        ]
    return rows


def joined(rows: Iterable[VerdictRow]) -> dict[Pair, PairVerdict]:
    """Each pair's verdict over all graders. One who leaves a pair open disputes nothing."""
    grouped: dict[Pair, list[VerdictRow]] = {}
    for row in rows:
        grouped.setdefault((row.a, row.b), []).append(row)
    verdicts = {}
    for pair, group in grouped.items():
        judged = [row for row in group if row.final] or [row for row in group if row.verdict != OPEN] or group
        verdict = judged[0].verdict if len({row.verdict for row in judged}) == 1 else DISPUTED
        verdicts[pair] = PairVerdict(verdict, any(row.stale for row in judged), tuple(group))
    return verdicts


def note_for(verdict: str, own: Sequence[Entry]) -> str:
    """The note that a grader's new verdict keeps from their history: none that argued for the opposite."""
    for entry in reversed(own):
        if entry.note != own[-1].note or verdict in (OPEN, entry.verdict):
            break
        if entry.verdict != OPEN:
            return ""
    return own[-1].note if own else ""


def repeats(entry: Entry, last: Entry | None) -> bool:
    """Whether a decision would leave all as it is. One that makes a stale verdict fresh does not."""
    if last is None:
        return entry.verdict == OPEN and not entry.note
    is_fresh = not (has_changed(last.files_a, entry.files_a) or has_changed(last.files_b, entry.files_b))
    return is_fresh and (entry.reviewer, entry.verdict, entry.note) == (
        last.reviewer,
        last.verdict,
        last.note,
    )


def has_changed(then: JudgedFiles, now: JudgedFiles | None) -> bool:
    """Whether a file that counted is gone, or one that counts is new. Names and settings play no part."""
    return now is None or not (
        now.hashes.issuperset(then.counted.values()) and then.hashes.issuperset(now.counted.values())
    )
