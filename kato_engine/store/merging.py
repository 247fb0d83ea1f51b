"""Joins graders' stores. Entries keep their identity, so merging again adds nothing."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from kato_engine.errors import KatoError
from kato_engine.model.verdicts import Entry
from kato_engine.saved_run import is_saved_run
from kato_engine.saved_run.kato_file import read_saved_run
from kato_engine.store import history
from kato_engine.store.classes import Sighting, enrol, find_class, place_of, sightings


class Merged(NamedTuple):
    source: Path
    added: int
    known: int  # entries that the target had already


class _StoredClass(NamedTuple):
    sightings: list[Sighting]
    entries: list[Entry]


def merge_stores(sources: Sequence[Path], target: Path) -> list[Merged]:
    """All or nothing. The sources, which may be saved runs too, are only read."""
    if target.suffix.lower() == ".kato":
        raise KatoError(f"{target} is the name of a saved run, which cannot be merged into. Name a store.")
    contents = [_classes_in(source) for source in sources]
    outcome = []
    with history.store_at(target).writing() as transaction:
        for source, classes in zip(sources, contents, strict=True):
            added = 0
            for seen, entries in classes:
                found = (find_class(transaction, sighting) for sighting in reversed(seen))
                class_id = next(filter(None, found), seen[0].class_id)
                if count := history.append(transaction, class_id, entries):
                    for sighting in seen:
                        enrol(transaction, sighting, class_id)
                added += count
            outcome.append(Merged(source, added, sum(len(stored.entries) for stored in classes) - added))
    return outcome


def _classes_in(source: Path) -> list[_StoredClass]:
    if is_saved_run(source):
        saved = read_saved_run(source)
        sighting = Sighting(saved.summary.name, place_of(source), saved.snapshot, saved.class_id)
        return [_StoredClass([sighting], list(saved.verdicts))]
    store = history.store_at(source)
    if not store.exists():
        raise KatoError(f"There is no verdict store at {source}. Check the path.")
    with store.reading() as transaction:
        latest: dict[str, dict[str, Sighting]] = {}
        for sighting in sightings(transaction):
            latest.setdefault(sighting.class_id, {})[sighting.place] = sighting
        return [
            _StoredClass(list(by_place.values()), history.read_entries(transaction, class_id))
            for class_id, by_place in latest.items()
        ]
