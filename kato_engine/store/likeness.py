"""Decides whether two snapshots show one class at two times, or two assignments.

Ids prove nothing, since the same students hand in every week, and neither does what most of the class
holds, since assignments share starter code and instances. What counts is whether each student's own rules
are still there.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeVar

from kato_engine.store.snapshot import Snapshot, is_rule, unpack_marks

_MOST_COMPARED = 200
_TINY_CLASS = 3  # so few that an edit can touch every submission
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
    handed_out = _held_by_most(old_files) & _held_by_most(new_files)
    old, new = (
        [unpack_marks(marks for sha256, marks in files.items() if sha256 not in handed_out) for files in side]
        for side in (old_files, new_files)
    )
    ordinary = _held_by_most(old) & _held_by_most(new)
    identical = [set(a) == set(b) for a, b in zip(old_files, new_files, strict=True)]

    found = _compare([marks - ordinary for marks in old], [marks - ordinary for marks in new], identical)
    if found is None:  # nobody had anything of their own, as in a class of two copies
        found = _compare(old, new, identical) or _compare_files(identical, bool(handed_out), same_place)
    elif same_place and len(ids) <= _TINY_CLASS:
        found = max(found, _compare(old, new, identical) or found, key=lambda shares: shares.resembling)

    if same_place:
        return found if found.resembling >= 1 / 3 else None
    return found if found.resembling >= 1 / 2 and found.unchanged >= 1 / 4 else None


def _held_by_most(holdings: Iterable[Iterable[Item]]) -> set[Item]:
    holdings = list(holdings)
    counts = Counter(item for holding in holdings for item in holding)
    return {item for item, count in counts.items() if count > max(1, len(holdings) / 2)}


def _compare(old: list[set[int]], new: list[set[int]], identical: list[bool]) -> Likeness | None:
    # Facts speak only where there are no rules, since instances outlive an assignment.
    if any(is_rule(mark) for marks in old for mark in marks):
        old, new = ([set(filter(is_rule, marks)) for marks in side] for side in (old, new))
    overlaps = [
        1.0 if same else 2 * len(a & b) / (len(a) + len(b))
        for a, b, same in zip(old, new, identical, strict=True)
        if a
    ]
    if not overlaps:
        return None
    return Likeness(
        sum(overlap == 1 for overlap in overlaps) / len(overlaps),
        sum(overlap >= 1 / 2 for overlap in overlaps) / len(overlaps),
    )


def _compare_files(identical: list[bool], files_kept: bool, same_place: bool) -> Likeness:
    share = sum(identical) / len(identical)
    return Likeness(share, 1 if files_kept and same_place else share)
