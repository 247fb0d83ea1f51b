"""Finds and erases what Kato keeps about a source, and nothing beyond it. The source is never touched."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import product
from pathlib import Path
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.model.snapshot import CHECKSUM_DIGITS, Snapshot
from kato_engine.model.verdicts import Entry, time_stamp
from kato_engine.store import arrangements, history, recent, results, review_state
from kato_engine.store.arrangements import Arrangement
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.classes import ClassTable, known_classes, leave_place, named_class, supersede
from kato_engine.store.reviewed_class import ReviewedClass, has_content
from kato_engine.store.same_class import ID_PREFIX, Comparison, KnownClass, Sighting, place_of, recognise
from kato_engine.store.snapshot import snapshot_of_summary
from kato_engine.store.sqlite_file import SqliteFile, Transaction

_A_PROGRAM = "0" * CHECKSUM_DIGITS  # saved results have no checksums, and all their files are programs


class Holding(NamedTuple):
    """What a file holds about one class, and how much of it is about the source."""

    file: SqliteFile
    known: KnownClass
    doomed: tuple[str, ...]  # the uids of decisions and arrangements, or the keys of the reviewer's state
    staying: int
    entries: tuple[Entry, ...] = ()  # the doomed decisions, under today's ids
    arranged: tuple[Arrangement, ...] = ()  # the doomed arrangements
    staying_decisions: int = 0  # `staying` counts arrangements too

    def after(self, holdings: Iterable["Holding"]) -> "Holding":
        """Counts what stays when these go as well, as the other assignments of a course do."""
        same = [h for h in holdings if (h.file.path, h.known.key) == (self.file.path, self.known.key)]
        also = {uid for each in same for uid in each.doomed}.difference(self.doomed)
        decisions = also.intersection(entry.uid for each in same for entry in each.entries)
        return self._replace(
            staying=self.staying - len(also), staying_decisions=self.staying_decisions - len(decisions)
        )


@dataclass(frozen=True)
class Traces:
    """All that `erase` deletes, and the classes near the source that it leaves."""

    place: str
    stores: tuple[Holding, ...] = ()
    review_state: tuple[Holding, ...] = ()
    results: tuple[Path, ...] = ()
    recent: tuple[str, ...] = ()
    spared: tuple[Holding, ...] = ()  # classes that were once in its place, and are not the source
    outdated: tuple[SqliteFile, ...] = ()  # files that take one of those to be there still
    is_gone: bool = False  # nothing is at the path, and the traces are of the class that was last there

    def __bool__(self) -> bool:
        return any(holding.doomed for holding in (*self.stores, *self.review_state)) or bool(
            self.results or self.recent
        )


class _Source(NamedTuple):
    seen: KnownClass
    is_gone: bool  # it stands for the class that was last seen at its path
    lives_on: bool = False  # it is gone, but has been opened in another place since


def find_traces(options: Options) -> Traces:
    """Finds what is kept about a source, about the class last seen at a path that is gone, or about a key."""
    place = place_of(options.source)
    stores = {file.path: file for file in (history.store_at(None), history.store_at(options.store))}
    known: dict[SqliteFile, list[KnownClass]] = {}
    for file in (*stores.values(), review_state.review_state_file()):
        with file.reading() as transaction:
            known[file] = known_classes(transaction)
    everything = [each for classes in known.values() for each in classes]
    saved = list(results.listing())
    source = _source(options, everything, saved)

    held: dict[SqliteFile, list[Holding]] = {}
    spared = []
    for file, classes in known.items():
        own = recognise(classes, source.seen).own if source else []
        with file.reading() as transaction:
            find = _decisions if file.path in stores else _state
            held[file] = [find(transaction, file, each, source) for each in own if source]
            spared += [
                _decisions(transaction, file, each, None)
                for each in classes
                if file.path in stores and each not in own and _was_the_source(each, place, source)
            ]
    holdings = [holding for found in held.values() for holding in found]
    # A class that goes as a whole takes its earlier places with it, unless other classes have them now.
    places = {place, *(p for h in holdings if not h.staying for p in h.known.places if not Path(p).exists())}
    others = [each for each in everything if all(each is not holding.known for holding in holdings)]
    return Traces(
        place,
        stores=tuple(holding for holding in holdings if holding.file.path in stores),
        review_state=tuple(holding for holding in holdings if holding.file.path not in stores),
        results=tuple(each.path for each in saved if source and _is_about(each, source, places, others)),
        recent=tuple(each for each in recent.places() if each in places),
        spared=tuple(holding for holding in spared if holding.staying),
        outdated=tuple(file for file in known if any(place in c.places and c in others for c in known[file])),
        is_gone=source is not None and source.is_gone,
    )


def erase(traces: Traces) -> None:
    """Deletes the traces, and overwrites the rows. The stores go last, so that a second attempt finds all."""
    for path in traces.results:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise KatoError(
                f"Cannot delete {path}: {error.strerror}. Check its folder's permissions."
            ) from error
    recent.drop(traces.recent)
    for holding in traces.review_state:
        _erase_rows(holding, review_state.TABLE, "key", traces.place)
    for holding in traces.stores:
        _erase_rows(holding, history.TABLE, "uid", traces.place)
    # Or forgetting the path a second time would reach the class that was there before.
    for file in traces.outdated:
        with file.writing() as transaction:
            supersede(transaction, traces.place)


def _erase_rows(holding: Holding, table: ClassTable, column: str, place: str) -> None:
    """Deletes only the rows that were listed: a colleague may have added one while the prompt was open."""
    key = holding.known.key
    with holding.file.writing() as transaction:
        for name, value in product(table.names, holding.doomed):
            transaction.change(f"DELETE FROM {name} WHERE class = ? AND {column} = ?", key, value)
        if any(transaction.rows(f"SELECT 1 FROM {n} WHERE class = ? LIMIT 1", key) for n in table.names):
            leave_place(transaction, key, place)
        else:
            table.drop(transaction, key)
    holding.file.compact()


def _source(options: Options, known: Sequence[KnownClass], saved: Sequence[results.Listed]) -> _Source | None:
    if has_content(options.source):
        return _Source(ReviewedClass(options, None).seen, False)
    place = place_of(options.source)
    candidates = [each for each in known if not options.id or each.key == ID_PREFIX + options.id]
    here = [
        KnownClass(each.key, sightings[-1:])
        for each in candidates
        if (sightings := tuple(s for s in each.sightings if s.place == place and not s.superseded))
    ]
    last = max(here, key=lambda each: max(seen.time for seen in each.sightings), default=None)
    # A class that was only scanned there has left no sighting, but saved results.
    replaced = [each for each in known if any(s.place == place and s.superseded for s in each.sightings)]
    for result in filter(None, (_class_of(each) for each in saved if each.place == place)):
        is_later = last is None or result.sightings[0].time > max(seen.time for seen in last.sightings)
        if is_later and not any(_has_files_of(result.snapshot, each) for each in (*here, *replaced)):
            last = result
    if last:
        elsewhere = (each for each in known if each.is_still_elsewhere([place]))
        comparisons = (Comparison(last, each) for each in elsewhere)
        return _Source(last, True, any(each.has_identical_files and each.covers for each in comparisons))
    named = named_class(list({each.key: each for each in known}.values()), options.id or str(options.source))
    return _Source(named, False) if named else None


def _was_the_source(known: KnownClass, place: str, source: _Source | None) -> bool:
    is_former = source is not None and known.key == source.seen.former_key
    return is_former or any(seen.place == place for seen in known.sightings)


def _outside(known: KnownClass, source: _Source) -> set[str]:
    """The students of the class whose verdicts must stay, under today's ids."""
    comparison = Comparison(known, source.seen)
    # A path that has gone was only a copy, or the class has moved on, if the class is still somewhere.
    lives_on = source.lives_on or (source.is_gone and known.is_still_elsewhere(source.seen.places))
    return comparison.students if lives_on else comparison.outside


def _decisions(
    transaction: Transaction, file: SqliteFile, known: KnownClass, source: _Source | None
) -> Holding:
    """Sorts out what a verdict store holds about a class. Without a source, all of it stays."""
    entries = history.in_order(history.read_entries(transaction, known.key))
    arranged = arrangements.read(transaction, known.key)
    total = len(entries) + len(arranged)
    if source is None:
        return Holding(file, known, (), total, staying_decisions=len(entries))
    ids, outside = ChangedIds(known.snapshots, source.seen.snapshot), _outside(known, source)
    doomed = tuple(entry for entry in ids.followed(entries) if outside.isdisjoint((entry.a, entry.b)))
    # A mark has no members, and is about the whole class.
    also = tuple(each for each in arranged if outside.isdisjoint(each.followed(ids).members or outside))
    uids = (*(entry.uid for entry in doomed), *(each.uid for each in also))
    return Holding(file, known, uids, total - len(uids), doomed, also, len(entries) - len(doomed))


def _state(transaction: Transaction, file: SqliteFile, known: KnownClass, source: _Source) -> Holding:
    outside = _outside(known, source)
    keys = [key for (key,) in transaction.rows("SELECT DISTINCT key FROM desk WHERE class = ?", known.key)]
    doomed = tuple(key for key in keys if outside.isdisjoint(review_state.pair_of(key) or outside))
    return Holding(file, known, doomed, len(keys) - len(doomed))


def _is_about(
    saved: results.Listed, source: _Source, places: Collection[str], others: Sequence[KnownClass]
) -> bool:
    """Whether saved results are the source's. Those that are too damaged to tell are of use to nobody."""
    result = _class_of(saved)
    if result is None:
        return True
    comparison = Comparison(source.seen, result)
    is_same = comparison.has_identical_files and comparison.common == len(result.snapshot.submissions)
    if saved.place not in places:
        return is_same and not Path(saved.place).exists()
    return is_same or not any(Comparison(other, result).has_identical_files for other in others)


def _class_of(saved: results.Listed) -> KnownClass | None:
    if saved.summary is None:
        return None
    snapshot = snapshot_of_summary(saved.summary)
    programs = Snapshot(
        {id_: dict.fromkeys(files, _A_PROGRAM) for id_, files in snapshot.submissions.items() if files}
    )
    time = time_stamp(datetime.fromtimestamp(saved.last_used, UTC))
    return KnownClass("", (Sighting(saved.summary.name, saved.place, programs, time),))


def _has_files_of(result: Snapshot, known: KnownClass) -> bool:
    """Whether most submissions of saved results, which list only the files that counted, are the class's."""
    held = known.snapshot.submissions
    same = sum(files.keys() <= held.get(id_, {}).keys() for id_, files in result.submissions.items())
    return 2 * same > len(result.submissions)
