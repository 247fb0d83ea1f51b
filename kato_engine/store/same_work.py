"""Compares the students' work in two snapshots that have the same ids.

Ids prove nothing, since the same students hand in every week, and neither does what many of them hold,
since assignments share starter code and instances. What counts is each student's own files and rules.
"""

from collections import Counter
from collections.abc import Hashable, Iterable
from typing import NamedTuple, TypeVar

from kato_engine.model.snapshot import Files, Snapshot, checksums_in, is_rule

_MOST_COMPARED = 200
_TINY_CLASS = 3  # so few that one edit can touch all of somebody's own rules
_WEIGHT_WITHOUT_OWN_WORK = 1 / 2  # it may be a copy, or the bare starter code handed in twice
Item = TypeVar("Item", bound=Hashable)


class Shares(NamedTuple):
    """How the work of the students that two snapshots both have has changed, as shares of those students."""

    lightly_edited: float  # or not edited at all
    extended: float  # or cut, by a whole program: that is how one week differs from the next in a repository
    resembling: float

    @property
    def is_plainly_the_same(self) -> bool:
        return self.lightly_edited > 1 / 2 and self.extended <= 1 / 3


def same_files(then: Files, now: Files) -> bool:
    """Whether the programs are identical. A report or a tutor's feedback may come and go."""
    differing = then.keys() ^ now.keys()
    return bool(then.keys() & now.keys()) and not any(then.get(f) or now.get(f) for f in differing)


def as_read_today(then: Snapshot, now: Snapshot, same_place: bool) -> Snapshot:
    """Amends a snapshot of version 1 for the files that Kato has since learnt to read, or to skip.

    What a tool made is skipped unread, so it cannot be told from a file that was deleted. In the same place
    neither makes another class.
    """
    amended = {}
    for id_, files in then.submissions.items():
        today = now.submissions.get(id_, {})
        is_same_upload = now.once_skipped.intersection(files)
        skipped = now.once_skipped.intersection(today) if is_same_upload else ()
        files = {**files, **{sha256: today[sha256] for sha256 in skipped}}
        only_lost = any(today.values()) and all(sha256 in files for sha256 in today if today[sha256])
        amended[id_] = today if same_place and only_lost else files
    return Snapshot(amended)


def few_enough_changed(changed: int, students: int) -> bool:
    """Tells whether the changed students are few enough to be exceptions.

    That is one in ten; in a small class one of three to six, and two from seven on.
    """
    return changed <= max(students / 10, min(2, (students + 1) // 4))


def compare_rules(then: Snapshot, now: Snapshot) -> Shares:
    """How many students still have the rules that they had."""
    ids = sorted(then.submissions.keys() & now.submissions.keys())
    ids = ids[:: 1 + len(ids) // _MOST_COMPARED]
    old_files, new_files = ([snapshot.submissions[id_] for id_ in ids] for snapshot in (then, now))
    shared_files = _held_by_over(1, old_files) & _held_by_over(1, new_files)
    old, new = (_statements(side, shared_files) for side in (old_files, new_files))
    if not any(old):  # a class of copies
        old, new = (_statements(side, set()) for side in (old_files, new_files))
    # Facts speak only where there are no rules, since instances outlive an assignment.
    if any(is_rule(checksum) for statements in old for checksum in statements):
        old, new = ([set(filter(is_rule, statements)) for statements in side] for side in (old, new))
    widespread = _held_by_over(len(ids) / 5, old)
    ordinary = widespread & _held_by_over(len(ids) / 5, new)
    if all(statements <= ordinary for statements in old):
        ordinary = set()

    total = light = extensions = resembling = 0.0
    for files_then, files_now, all_then, all_now in zip(old_files, new_files, old, new, strict=True):
        own_then, own_now = all_then - ordinary, all_now - ordinary
        if same_files(files_then, files_now):
            weight = 1 if own_then else _WEIGHT_WITHOUT_OWN_WORK
            total, light, resembling = total + weight, light + weight, resembling + weight
        elif own_then:
            edited = _is_light_edit(own_then, own_now) or (
                (len(ids) <= _TINY_CLASS or all_then <= widespread) and _is_light_edit(all_then, all_now)
            )
            extended = _programs(files_now) != _programs(files_then) and all_now != all_then
            total += 1
            light += edited and not extended
            extensions += extended
            resembling += edited or 2 * len(own_then & own_now) >= min(len(own_then), len(own_now) or 1)
    return Shares(*(votes / (total or 1) for votes in (light, extensions, resembling)))


def _programs(files: Files) -> int:
    return sum(map(bool, files.values()))


def _statements(submissions: list[Files], left_out: set[str]) -> list[set[int]]:
    return [
        checksums_in(packed for sha256, packed in files.items() if sha256 not in left_out)
        for files in submissions
    ]


def _held_by_over(holders: float, holdings: Iterable[Iterable[Item]]) -> set[Item]:
    counts = Counter(item for holding in holdings for item in holding)
    return {item for item, count in counts.items() if count > max(1, holders)}


def _is_light_edit(then: set[int], now: set[int]) -> bool:
    """Whether one statement at most, or a third of them, went, and no more came."""
    return bool(then & now) and max(len(then - now), len(now - then)) <= max(1, len(then) / 3)
