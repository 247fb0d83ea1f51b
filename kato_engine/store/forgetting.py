"""Finds and erases all that Kato keeps about a class, in every exercise. The source is never touched."""

from dataclasses import dataclass
from pathlib import Path

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_engine.store import history, recent, results
from kato_engine.store.classes import Sighting, find_classes, place_of, sightings
from kato_engine.store.review_state import review_state_file
from kato_engine.store.reviewed_class import ReviewedClass
from kato_engine.store.sqlite_file import SqliteFile


@dataclass(frozen=True)
class Holding:
    """What one file holds about the class."""

    file: SqliteFile
    table: str
    classes: tuple[str, ...]
    rows: int
    reviewers: tuple[str, ...]


@dataclass(frozen=True)
class Traces:
    stores: tuple[Holding, ...]
    review_state: Holding | None
    results: tuple[Path, ...]
    recent: tuple[str, ...]

    def __bool__(self) -> bool:
        return bool(self.stores or self.review_state or self.results or self.recent)


def find_traces(options: Options) -> Traces:
    """A source that is gone, or emptied, stands for every class that was seen at its path."""
    place = place_of(options.source)
    seen = _sighting(options)
    files = {file.path: file for file in (history.store_at(None), history.store_at(options.store))}
    known = [seen] if seen else []
    stores = [_holding(file, "history", place, seen, known) for file in files.values()]
    review_state = _holding(review_state_file(), "desk", place, seen, known)
    places = {place, *(sighting.place for sighting in known)}
    hashes = {(id_, sha256) for s in known for id_, held in s.snapshot.submissions.items() for sha256 in held}
    return Traces(
        stores=tuple(holding for holding in stores if holding),
        review_state=review_state,
        results=tuple(results.files_about(places, hashes)),
        recent=tuple(source for source in recent.places() if source in places),
    )


def erase(traces: Traces) -> None:
    """Deleted rows are overwritten. The stores go last: they tell a second attempt where else to look."""
    for path in traces.results:
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise KatoError(
                f"Cannot delete {path}: {error.strerror}. Check its folder's permissions."
            ) from error
    recent.drop(traces.recent)
    for holding in filter(None, (traces.review_state, *traces.stores)):
        with holding.file.writing() as transaction:
            for class_id in holding.classes:
                for table in (holding.table, "sightings"):
                    transaction.change(f"DELETE FROM {table} WHERE class = ?", class_id)
        holding.file.compact()


def _sighting(options: Options) -> Sighting | None:
    source = options.source
    if not source.exists() or (source.is_dir() and not any(source.iterdir())):
        return None
    return ReviewedClass(options, None).sighting


def _holding(
    file: SqliteFile, table: str, place: str, seen: Sighting | None, known: list[Sighting]
) -> Holding | None:
    """Adds the file's sightings of the class to `known`."""
    with file.reading() as transaction:
        everything = sightings(transaction)
        wanted = (
            set(find_classes(transaction, seen))
            if seen
            else {s.class_id for s in everything if s.place == place}
        )
        found = [sighting for sighting in everything if sighting.class_id in wanted]
        classes = tuple(sorted({sighting.class_id for sighting in found}))
        query = f"SELECT reviewer FROM {table} WHERE class = ?"
        reviewers = [reviewer for id_ in classes for (reviewer,) in transaction.rows(query, id_)]
    known += found
    return Holding(file, table, classes, len(reviewers), tuple(sorted(set(reviewers)))) if classes else None
