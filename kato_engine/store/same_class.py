"""Decides whether two snapshots show one class at two times, or two assignments.

Ids prove nothing, since the same students hand in every week, and neither does what several of them hold,
since assignments share starter code and instances. What counts is whether each student's own rules are
still there.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from kato_engine.model.snapshot import Snapshot
from kato_engine.store.snapshot import is_rule, unpack_marks

_MOST_COMPARED = 200
_TINY_CLASS = 3  # so few that an edit can touch every submission
_LIGHT_EDIT = 3 / 4  # of the statements are as they were
_WEIGHT_WITHOUT_OWN_WORK = 1 / 2  # it may be a copy, or the bare starter code handed in twice
Item = TypeVar("Item", bound=Hashable)


class Likeness(NamedTuple):
    """Shares of the submissions that could be compared. Greater is more alike."""

    unchanged: float
    resembling: float


def likeness(then: Snapshot, now: Snapshot, same_place: bool) -> Likeness | None:
    """None for two assignments. Less proof is needed of a class that is still where it was."""
    if then.digest == now.digest:
        return Likeness(2, 2)
    ids = sorted(then.submissions.keys() & now.submissions.keys())
    if not ids or 2 * len(ids) < min(len(then.submissions), len(now.submissions)):
        return None
    ids = ids[:: 1 + len(ids) // _MOST_COMPARED]
    old_files, new_files = ([snapshot.submissions[id_] for id_ in ids] for snapshot in (then, now))
    shared_files = _held_by_over(1, old_files) & _held_by_over(1, new_files)
    old, new = (_marks(side, shared_files) for side in (old_files, new_files))
    if not any(old):  # a class of copies
        old, new = (_marks(side, set()) for side in (old_files, new_files))
    # Facts speak only where there are no rules, since instances outlive an assignment.
    if any(is_rule(mark) for marks in old for mark in marks):
        old, new = ([set(filter(is_rule, marks)) for marks in side] for side in (old, new))
    widespread = _held_by_over(len(ids) / 5, old)
    ordinary = widespread & _held_by_over(len(ids) / 5, new)
    if all(marks <= ordinary for marks in old):
        ordinary = set()

    votes = []  # (weight, unchanged, resembling)
    for files_then, files_now, marks_then, marks_now in zip(old_files, new_files, old, new, strict=True):
        own_then, own_now = marks_then - ordinary, marks_now - ordinary
        if files_then and files_then.keys() == files_now.keys():
            votes.append((1 if own_then else _WEIGHT_WITHOUT_OWN_WORK, True, True))
        elif own_then:
            resembling = _overlap(own_then, own_now) >= 1 / 2
            if same_place and (len(ids) <= _TINY_CLASS or marks_then <= widespread):
                resembling = resembling or _lightly_edited(marks_then, marks_now)
            votes.append((1, own_then == own_now, resembling))
    total = sum(vote[0] for vote in votes) or 1
    found = Likeness(
        unchanged=sum(weight for weight, unchanged, _ in votes if unchanged) / total,
        resembling=sum(weight for weight, _, resembling in votes if resembling) / total,
    )
    if same_place:
        return found if found.resembling >= 1 / 3 else None
    return found if found.resembling >= 1 / 2 and found.unchanged >= 1 / 4 else None


def is_same_work(then: Snapshot, now: Snapshot) -> bool:
    """The strict test, for joining a class to one that is known already: most files must be as they were."""
    ids = then.submissions.keys() & now.submissions.keys()
    untouched = sum(then.submissions[id_].keys() == now.submissions[id_].keys() for id_ in ids)
    return 2 * untouched > len(ids) and likeness(then, now, same_place=False) is not None


def _marks(submissions: list[Mapping[str, str]], left_out: set[str]) -> list[set[int]]:
    return [
        unpack_marks(marks for sha256, marks in files.items() if sha256 not in left_out)
        for files in submissions
    ]


def _held_by_over(holders: float, holdings: Iterable[Iterable[Item]]) -> set[Item]:
    counts = Counter(item for holding in holdings for item in holding)
    return {item for item, count in counts.items() if count > max(1, holders)}


def _overlap(a: set[int], b: set[int]) -> float:
    return 2 * len(a & b) / (len(a) + len(b))


def _lightly_edited(then: set[int], now: set[int]) -> bool:
    one_changed = len(then - now) == 1 and len(now - then) <= 1 and len(then) > 1
    return then <= now or one_changed or _overlap(then, now) >= _LIGHT_EDIT
