"""One class's part of a verdict store, kept in memory and up to date with what other graders write."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.model.verdicts import Entry
from kato_engine.store import arrangements, history
from kato_engine.store.arrangements import Arrangement
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.classes import enrol, known_classes
from kato_engine.store.lookalikes import Lookalike, lookalikes, notice_of_reused_id
from kato_engine.store.reviewed_class import ReviewedClass
from kato_engine.store.same_class import OtherFolders, Recognised, key_for, recognise
from kato_engine.store.sqlite_file import Transaction

_POLL_WAIT_SECONDS = 0.05


class Revision(NamedTuple):
    """The state of a whole store."""

    entries: int = 0
    last: int = 0
    last_uid: str = ""
    sightings: tuple[tuple[str, ...], ...] = ()
    arrangements: tuple[object, ...] = ()  # their number, and the latest


@dataclass(frozen=True)
class _Read:
    """What a store held for the class at one revision."""

    revision: Revision = field(default_factory=Revision)
    found: Recognised = field(default_factory=lambda: Recognised([], []))
    stored: Sequence[Entry] = ()
    taken_keys: Collection[str] = ()  # of every class in the store
    lookalikes: Sequence[Lookalike] = ()
    ids: ChangedIds | None = None
    arranged: Sequence[Arrangement] = ()  # under today's ids
    reused_id: str = ""  # the notice that its id also stands for what looks like another class
    others: OtherFolders | None = None
    is_enrolled: bool = False


class ClassHistory:
    """The decisions on a source's class, in every exercise. The caller keeps threads apart."""

    def __init__(self, reviewed: ReviewedClass) -> None:
        self.file = history.store_at(reviewed.options.store)
        self._reviewed = reviewed
        self._read = _Read()
        self._stamp: tuple[int, ...] | None = None  # of the file, when it was last found as in `_read`
        # A saved run's verdicts are shown at once, and enter the store with the first new one.
        self._brought = reviewed.saved_run.verdicts if reviewed.saved_run else ()

    @property
    def revision(self) -> Revision:
        return self._read.revision

    @property
    def lookalikes(self) -> Sequence[Lookalike]:
        return self._read.lookalikes

    @property
    def reused_id(self) -> str:
        return self._read.reused_id

    @property
    def key(self) -> str:
        return key_for(self._reviewed.seen, self._read.found, self._read.taken_keys)

    @property
    def awaits_its_id(self) -> bool:
        """Whether the source has an id, and verdicts that the store does not yet keep under it."""
        if not (classes := self._read.found.classes):  # which spares a class without verdicts its snapshot
            return False
        seen = self._reviewed.seen
        return bool(seen.id) and any(each.key != seen.key for each in classes)

    @property
    def entries(self) -> list[Entry]:
        """The history as last read: oldest first, under today's ids."""
        others = self._read.others
        stored = (entry for entry in self._read.stored if not (others and others.have(entry.a, entry.b)))
        entries = self.followed(history.in_order((*self._brought, *stored)))
        saved = self._reviewed.saved_run
        if saved and saved.summary.partial:  # the rest of the class is no business of a case
            return [entry for entry in entries if {entry.a, entry.b} <= saved.summary.index_of.keys()]
        return entries

    @property
    def arranged(self) -> Sequence[Arrangement]:
        """The arrangements as last read: oldest first, under today's ids."""
        return self._read.arranged

    def followed(self, entries: list[Entry]) -> list[Entry]:
        """The entries under today's ids."""
        return self._read.ids.followed(entries) if self._read.ids else entries

    def refresh(self) -> None:
        """Reads what has been written since the last time."""
        stamp = self.file.stamp()
        if stamp is None or stamp != self._stamp:
            with self.file.reading() as transaction:
                self._read = self._caught_up(transaction)
            self._stamp = stamp

    def has_changed_since(self, revision: Revision) -> bool:
        """Looks at the store without waiting for a lock. One that cannot be read counts as unchanged."""
        known, stamp = self.revision, self.file.stamp()
        if stamp is not None and stamp == self._stamp:
            return known != revision
        try:
            with self.file.reading(wait=_POLL_WAIT_SECONDS) as transaction:
                now = _revision(transaction)
        except KatoError:
            return False
        if now == known:
            self._stamp = stamp
        return now != revision

    def append(
        self,
        new_entries: Callable[[], list[Entry]] = list,
        new_arrangements: Callable[[], list[Arrangement]] = list,
    ) -> tuple[list[Entry], Revision]:
        """Saves what the two make of the latest history. Gives the new entries, and the revision before."""
        seen = self._reviewed.seen  # may take a while, so not under the store's lock
        with self.file.writing() as transaction:
            before = self._read = self._caught_up(transaction)
            entries, arranged = new_entries(), new_arrangements()
            key = self.key if before.is_enrolled else enrol(transaction, history.TABLE, seen)
            stored = {entry.uid for entry in before.stored}
            history.append(transaction, key, [*(e for e in self._brought if e.uid not in stored), *entries])
            arrangements.append(transaction, key, arranged)
            after = self._caught_up(transaction)
        # Only now that the commit has worked may anything show as saved.
        self._read = replace(after, is_enrolled=[each.key for each in after.found.classes] == [key])
        return entries, before.revision

    def _caught_up(self, transaction: Transaction) -> _Read:
        """Reads only the new entries, unless more than this class's history has changed."""
        read, revision = self._read, _revision(transaction)
        if revision == read.revision:
            return read
        last, keys = read.revision.last, [each.key for each in read.found.classes]
        only_grew = _revision(transaction, up_to=last) == read.revision
        if only_grew and keys and history.classes_after(transaction, last) <= set(keys):
            new = [entry for key in keys for entry in history.read_entries(transaction, key, after=last)]
            return replace(read, revision=revision, stored=[*read.stored, *new])
        known, seen = known_classes(transaction), self._reviewed.seen
        found = recognise(known, seen)
        keys = [each.key for each in found.classes]
        stored = [entry for key in keys for entry in history.read_entries(transaction, key)]
        uids = {entry.uid for entry in (*stored, *self._brought)}
        ids = ChangedIds([snapshot for each in found.classes for snapshot in each.snapshots], seen.snapshot)
        return _Read(
            revision,
            found,
            stored,
            {each.key for each in known},
            lookalikes(transaction, (each for each in known if each.key not in keys), seen, uids),
            ids,
            [each.followed(ids) for each in arrangements.read(transaction, *keys)],
            notice_of_reused_id(found.own, seen, self._reviewed.options),
            OtherFolders(found, seen),
        )


def _revision(transaction: Transaction, up_to: int = 2**63 - 1) -> Revision:
    found = transaction.rows(
        "SELECT (SELECT count(*) FROM history WHERE number <= ?1), number, uid FROM history "
        "WHERE number <= ?1 ORDER BY number DESC LIMIT 1",
        up_to,
    )
    sightings = transaction.rows("SELECT class, place, digest FROM sightings ORDER BY class, place, digest")
    (arranged,) = transaction.rows("SELECT count(*), max(time) FROM arrangements")
    return Revision(*(found[0] if found else ()))._replace(
        sightings=tuple(sightings), arrangements=arranged if arranged[0] else ()
    )
