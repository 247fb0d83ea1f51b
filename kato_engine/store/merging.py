"""Joins graders' stores, and carries verdicts from class to class. Doing either again adds nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.model.snapshot import Snapshot
from kato_engine.model.verdicts import Entry
from kato_engine.saved_run import is_saved_run
from kato_engine.store import arrangements, history
from kato_engine.store.arrangements import Arrangement
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.classes import enrol, known_classes, named_class
from kato_engine.store.lookalikes import address_of, lookalikes, notice_of
from kato_engine.store.reviewed_class import ReviewedClass, has_content
from kato_engine.store.same_class import Comparison, KnownClass, place_of, recognise
from kato_engine.store.sqlite_file import Transaction


class Merged(NamedTuple):
    source: Path
    added: int
    known: int  # entries that the target had already
    notices: tuple[str, ...] = ()  # on classes that resemble one in the target, and were kept apart
    arranged: int = 0  # arrangements that were added


class Carried(NamedTuple):
    old_name: str
    added: int
    known: int
    left: int  # entries on submissions that the new class lacks
    store: Path
    arranged: int = 0
    from_private: bool = False  # the old class is in the user's own store, and the new one in a shared one


class _StoredClass(NamedTuple):
    known: KnownClass
    entries: list[Entry]
    arranged: Sequence[Arrangement] = ()


def merge_stores(sources: Sequence[Path], target: Path) -> list[Merged]:
    """Adds the verdicts of stores or saved runs to a store, all or nothing. The sources are only read."""
    if target.suffix.lower() == ".kato":
        raise KatoError(f"{target} is the name of a saved run, which cannot be merged into. Name a store.")
    contents = [_classes_in(source) for source in sources]
    with history.store_at(target).writing() as transaction:
        return [
            _merge(transaction, source, classes, target)
            for source, classes in zip(sources, contents, strict=True)
        ]


def carry_over(old: Options, new: Options) -> Carried:
    """Gives the new class the decisions of the old one, which keeps them. The two stay apart.

    The old class may be named by a path that is gone, by its id, or by the key that a notice gave.
    Where a shared store has no such class besides the new one, it is sought in the user's own store.
    """
    seen, store = ReviewedClass(new, None).seen, history.store_at(new.store)
    stored = _old_class(old)
    with store.reading() as transaction:
        own = recognise(known_classes(transaction), seen).own
    is_only_the_new = old.store and all(each.known in own for each in stored)
    private = _old_class(replace(old, store=None)) if is_only_the_new else []
    stored = private or stored
    if not stored:
        path = history.store_at(old.store).path
        raise KatoError(f"There are no verdicts on {old.source} in {path}. Check the path, and --store.")
    earlier = [snapshot for each in stored for snapshot in each.known.snapshots]
    entries = history.in_order(entry for each in stored for entry in each.entries)
    now = seen.snapshot
    ids = ChangedIds(earlier, now, vouched=True)
    wanted = [
        entry
        for entry in ids.followed(entries)
        if now.hashes(entry.a) is not None and now.hashes(entry.b) is not None
    ]
    arranged = _about(now, (each.followed(ids) for held in stored for each in held.arranged))
    # A class has the name of each folder that held it, so only a key is replaced by one.
    known = stored[0].known
    name = known.name if str(old.source) == known.handle and not known.id else str(old.source)
    if not wanted and (entries or not arranged):
        raise KatoError(
            f"None of the verdicts on {name} is about two submissions of {new.source}, so nothing was "
            "carried over. `kato check` lists the ids."
        )
    with store.writing() as transaction:
        key = enrol(transaction, history.TABLE, seen)
        added = history.append(transaction, key, wanted)
        also = arrangements.append(transaction, key, arranged)
    from_private = bool(private) and history.store_at(None).path != store.path
    return Carried(
        name, added, len(wanted) - added, len(entries) - len(wanted), store.path, also, from_private
    )


def _about(now: Snapshot, arranged: Iterable[Arrangement]) -> list[Arrangement]:
    """The marks, and as much of each case as the class has."""
    kept = (
        each._replace(members={id_: f for id_, f in each.members.items() if now.hashes(id_) is not None})
        for each in arranged
    )
    return [each for each in kept if each.is_about_a_mark or len(each.members) > 1]


def _merge(transaction: Transaction, source: Path, classes: list[_StoredClass], target: Path) -> Merged:
    added, also, notices = 0, 0, []
    placed: list[tuple[KnownClass, str]] = []
    for seen, entries, arranged in sorted(
        classes, key=lambda c: (bool(c.known.id), -len(c.known.snapshot.submissions))
    ):
        # Classes of the same students that the source keeps apart stay apart.
        apart = {key for other, key in placed if Comparison(other, seen).overlaps}
        before = known_classes(transaction)
        key = enrol(transaction, history.TABLE, seen, apart_from=apart)
        placed.append((seen, key))
        added += history.append(transaction, key, entries)
        also += arrangements.append(transaction, key, arranged)
        if all(each.key != key for each in before):
            others = (each for each in before if each.key not in apart)
            found = lookalikes(transaction, others, seen, {entry.uid for entry in entries})
            options = Options(source=Path(address_of(seen, ())), store=target, id=seen.id or None)
            notices.append(notice_of(found, seen.name, options))
    total = sum(len(stored.entries) for stored in classes)
    return Merged(source, added, total - added, tuple(filter(None, notices)), also)


def _classes_in(source: Path) -> list[_StoredClass]:
    """Reads the classes of a store or saved run that have verdicts or arrangements."""
    if is_saved_run(source):
        reviewed = ReviewedClass(Options(source=source), None)
        assert reviewed.saved_run
        classes = [_StoredClass(reviewed.seen, list(reviewed.saved_run.verdicts))]
    else:
        store = history.store_at(source)
        if not store.exists():
            raise KatoError(f"There is no verdict store at {source}. Check the path.")
        with store.reading() as transaction:
            classes = [_with_entries(transaction, each) for each in known_classes(transaction)]
    return [each for each in classes if each.entries or each.arranged]


def _old_class(options: Options) -> list[_StoredClass]:
    source, store = options.source, history.store_at(options.store)
    seen = ReviewedClass(options, None).seen if has_content(source) else None
    stored = _classes_in(source) if is_saved_run(source) else []
    with store.reading() as transaction:
        known = known_classes(transaction)
        found = recognise(known, seen).classes if seen else []
        if not found and not stored:  # the folder has gone, or holds other work by now
            found = [each for each in known if place_of(source) in each.places]
            found = found or list(filter(None, [named_class(known, str(source))]))
        stored += [_with_entries(transaction, each) for each in found]
    return [each for each in stored if each.entries or each.arranged]


def _with_entries(transaction: Transaction, known: KnownClass) -> _StoredClass:
    entries = history.read_entries(transaction, known.key)
    return _StoredClass(known, entries, arrangements.read(transaction, known.key))
