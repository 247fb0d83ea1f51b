"""The one rule for which known class a source is. The stores, merging, forgetting and SQL all use it.

1. A class with an id is the class of that id.
2. Otherwise a source joins a class if nine in ten of the students that both have hold identical files,
3. or if it is in the same place and most of them have plainly the same work.

Outside the class's own places, files never say who the students are: they may be copies in another course.
"""

import hashlib
import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from kato_engine.model.snapshot import Snapshot
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.same_work import Shares, as_read_today, compare_rules, few_enough_changed, same_files

ID_PREFIX = "id:"  # in front of an id from the settings; every other key of a class is hexadecimal
_RESEMBLING = 1 / 3
_SHORT_KEY = 8


@dataclass(frozen=True)
class Sighting:
    """A class as it was seen in one place."""

    name: str
    place: str  # empty once it has been forgotten
    snapshot: Snapshot
    time: str = ""
    superseded: bool = False  # another class has been in that place since


@dataclass(frozen=True)
class KnownClass:
    """A class in a store, or a source, which has one sighting and may have no key yet."""

    key: str
    sightings: tuple[Sighting, ...]  # oldest first
    former_key: str = ""  # of an assignment: from the id that its download has as a class of its own

    @property
    def id(self) -> str:
        """The id from its settings, if it has one."""
        return self.key.removeprefix(ID_PREFIX) if self.key.startswith(ID_PREFIX) else ""

    @property
    def handle(self) -> str:
        """What a command takes for this class where no path leads to it."""
        return self.id or self.key[:_SHORT_KEY]

    @property
    def name(self) -> str:
        return max(reversed(self.sightings), key=lambda seen: len(seen.snapshot.submissions)).name

    def name_at(self, place: str) -> str:
        """What the class is called in one of its places. Each folder that holds it has a name of its own."""
        return next((seen.name for seen in reversed(self.sightings) if seen.place == place), self.name)

    @property
    def places(self) -> list[str]:
        """Where it may still be."""
        return list(dict.fromkeys(seen.place for seen in self.sightings if not seen.superseded))

    @property
    def snapshots(self) -> list[Snapshot]:
        return [seen.snapshot for seen in self.sightings]

    @cached_property
    def snapshot(self) -> Snapshot:
        """Everyone who was ever in it, with their latest files."""
        return Snapshot.combined(self.snapshots)

    def may_inherit_from(self, other: "KnownClass") -> bool:
        """Whether the other may be this class from before it had its id."""
        return other.key != self.key and (not other.id or other.key == self.former_key)

    def is_still_elsewhere(self, places: Collection[str]) -> bool:
        """Whether it was seen in another place that still exists."""
        return any(os.path.lexists(place) for place in self.places if place not in places)


def place_of(source: Path) -> str:
    return os.path.realpath(source)


class Comparison:
    """How a source relates to a known class.

    The source is compared with everyone who was ever in the class. A few students who were judged in a
    folder of their own must not open the class to next week's work, in which only they are unchanged.
    """

    def __init__(self, known: KnownClass, seen: KnownClass) -> None:
        self.known, self._now = known, seen.snapshot
        self._places = {sighting.place for sighting in seen.sightings} - {""}
        # A saved run or another store that has the class's key was made from it, wherever it lies now.
        self.here = known.key == seen.key or any(s.place in self._places for s in known.sightings)
        ids = ChangedIds(known.snapshots, self._now)
        self._earlier = [
            as_read_today(ids.translated(then.snapshot), self._now, then.place in self._places)
            if self._now.identities and not then.snapshot.identities
            else ids.translated(then.snapshot)
            for then in known.sightings
        ]
        self.students = {id_ for then in self._earlier for id_ in then.submissions}
        self._known_by_files_alone = ids.known_by_files_alone.difference(
            *(then.submissions for then in known.snapshots)
        )
        self.exact = any(then.digest == self._now.digest for then in known.snapshots)
        self.common = self.identical = 0
        for id_ in self.students & self._now.submissions.keys():
            old = [then.submissions[id_] for then in self._earlier if id_ in then.submissions]
            new = [now.submissions[id_] for now in seen.snapshots if id_ in now.submissions]
            if any(old) and any(new):
                self.common += 1
                self.identical += any(same_files(then, now) for then in old for now in new)

    @property
    def has_identical_files(self) -> bool:
        changed = self.common - self.identical
        return self.has_its_students and self.identical > 0 and few_enough_changed(changed, self.common)

    @property
    def has_its_students(self) -> bool:
        """Whether the two overlap in students who are known to be the same people."""
        if self.here or not self._known_by_files_alone:
            return self.overlaps
        named = (self.students & self._now.submissions.keys()) - self._known_by_files_alone
        return 2 * len(named) >= min(len(self.students), len(self._now.submissions))

    @property
    def is_proven(self) -> bool:
        if self.has_identical_files or (self.exact and not self.common):
            return True
        if not (self.here and self.overlaps):
            return False
        return self._shares.is_plainly_the_same or self.identical == self.common - 1 > 0

    @property
    def resembles(self) -> bool:
        return self.is_proven or (self.overlaps and self._shares.resembling >= _RESEMBLING)

    @property
    def covers(self) -> bool:
        """Whether the source has nearly everyone of the class."""
        return few_enough_changed(len(self.students - self._now.submissions.keys()), len(self.students))

    @property
    def outside(self) -> set[str]:
        """The students of the class whom a deletion in the source's name must spare.

        The few who have left the source are not among them, unless they were seen in another place.
        """
        pairs = zip(self.known.sightings, self._earlier, strict=True)
        others = (then for seen, then in pairs if seen.place not in self._places or not self.covers)
        return {id_ for then in others for id_ in then.submissions} - self._now.submissions.keys()

    @property
    def strangers(self) -> set[str]:
        """The students of the class whom the source does not have, and never had in its place."""
        pairs = zip(self.known.sightings, self._earlier, strict=True)
        once_here = (then.submissions for seen, then in pairs if seen.place in self._places)
        return self.students.difference(self._now.submissions, *once_here)

    @property
    def strength(self) -> tuple[bool, int, bool, bool, bool]:
        """Orders the classes that a source is proven to be."""
        at_home = self.here and self.has_identical_files and 2 * self.common > len(self._now.submissions)
        return at_home, 2 * self.identical - self.common, self.here, self.exact, not self.known.id

    def is_another_group(self, other: "Comparison") -> bool:
        """Whether the two classes are about different students, and so can be parts of one."""
        return not _overlap(self.students, other.students)

    @cached_property
    def overlaps(self) -> bool:
        """Whether half the students of the smaller of the two are in both."""
        return _overlap(self.students, self._now.submissions.keys())

    @cached_property
    def _shares(self) -> Shares:
        by_place = sorted(
            zip(self.known.sightings, self._earlier, strict=True), key=lambda s: s[0].place in self._places
        )
        return compare_rules(Snapshot.combined(then for _, then in by_place), self._now)


def _overlap(first: Collection[str], second: Collection[str]) -> bool:
    both = sum(id_ in second for id_ in first)
    return both > 0 and 2 * both >= min(len(first), len(second))


class Recognised(NamedTuple):
    """The known classes whose verdicts are a source's."""

    own: list[KnownClass]  # the class, then groups that were judged apart; a write makes them one
    copied: list[KnownClass]  # for a class's first id: it starts with their verdicts, and they stay

    @property
    def classes(self) -> list[KnownClass]:
        return self.own + self.copied


def recognise(known: Sequence[KnownClass], seen: KnownClass) -> Recognised:
    """Which of the known classes the source is."""
    if not seen.id:
        return Recognised([found.known for found in proven(known, seen)], [])
    found = Recognised([each for each in known if each.key == seen.key], [])
    is_new, places = not found.own, {sighting.place for sighting in seen.sightings}
    for earlier in proven([each for each in known if seen.may_inherit_from(each)], seen):
        if is_new or earlier.here:
            # An id given to a copy must not take the verdicts away from the original.
            is_whole = earlier.covers or places.issuperset(earlier.known.places)
            moves = is_whole and not (earlier.known.id or earlier.known.is_still_elsewhere(places))
            (found.own if moves else found.copied).append(earlier.known)
    return found


class OtherFolders:
    """Tells which verdicts of its classes are another folder's and not the source's.

    A verdict that no other folder is left to list stays with the source, as one on a submission that is gone.
    """

    def __init__(self, found: Recognised, seen: KnownClass) -> None:
        self._not_copied = {id_ for each in found.copied for id_ in Comparison(each, seen).strangers}
        self._strangers: set[str] = set()
        self._folders: list[Snapshot] = []
        for known in found.own:
            there = [s for s in known.sightings if not s.superseded and s.place not in seen.places]
            folders = [s.snapshot for s in there if os.path.lexists(s.place)]
            if folders and not (comparison := Comparison(known, seen)).covers:
                self._strangers |= comparison.strangers
                self._folders += folders

    def have(self, a: str, b: str) -> bool:
        """Whether the pair, under the ids that it was judged with, is left to another folder."""
        if a in self._not_copied or b in self._not_copied:
            return True
        return (a in self._strangers or b in self._strangers) and any(
            folder.hashes(a) is not None and folder.hashes(b) is not None for folder in self._folders
        )


def proven(known: Iterable[KnownClass], seen: KnownClass) -> list[Comparison]:
    """The class that the files show the source to be, then its other groups. None if two fit equally."""
    compared = (Comparison(each, seen) for each in known)
    ranked = sorted((c for c in compared if c.is_proven), key=lambda c: c.strength, reverse=True)
    chosen: list[Comparison] = []
    for candidate in ranked:
        rivals = [
            other for other in ranked if other is not candidate and not other.is_another_group(candidate)
        ]
        if any(rival.strength >= candidate.strength for rival in rivals):
            continue
        if chosen and candidate.known.id and chosen[0].known.id and not chosen[0].here:
            return []  # different ids never share
        if not chosen or not candidate.known.id:
            chosen.append(candidate)
    return chosen


def key_for(seen: KnownClass, found: Recognised, taken: Collection[str]) -> str:
    """The key under which the source's verdicts are stored."""
    if seen.id:
        return seen.key
    if found.own:
        return found.own[0].key
    key = seen.key or seen.sightings[0].snapshot.digest
    while key in taken:
        key = hashlib.sha256(key.encode(errors="surrogatepass")).hexdigest()[:32]
    return key
