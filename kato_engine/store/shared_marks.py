"""The rules and comments that a grader has marked as handed out and shared through the store."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kato_engine.base.wording import counted
from kato_engine.model.options import Options
from kato_engine.model.submissions import Handin
from kato_engine.saved_run import is_saved_run
from kato_engine.store import arrangements, history
from kato_engine.store.arrangements import Arrangement, Kind
from kato_engine.store.classes import known_classes
from kato_engine.store.reviewed_class import ReviewedClass
from kato_engine.store.same_class import recognise


def shared_marks(options: Options, handin: Handin | None = None) -> list[Arrangement]:
    """Reads a class's shared marks. A saved run has none: it keeps those that it was ranked with."""
    return marks_of(ReviewedClass(options, None, handin))


def marks_of(reviewed: ReviewedClass) -> list[Arrangement]:
    """Reads the shared marks of a class under review. Its source is read only if some class has marks."""
    options = reviewed.options
    if is_saved_run(options.source):
        return []
    store = history.store_at(options.store)
    if not store.exists():
        return []
    with store.reading() as transaction:
        if not transaction.rows("SELECT 1 FROM arrangements WHERE kind = ? LIMIT 1", Kind.SHARED.value):
            return []
    seen = reviewed.seen  # may take a while, so not under the store's lock
    with store.reading() as transaction:
        found = recognise(known_classes(transaction), seen).classes
        return standing_marks(arrangements.read(transaction, *(each.key for each in found)))


def standing_marks(arranged: Iterable[Arrangement]) -> list[Arrangement]:
    """Picks the marks that were shared and not taken back since."""
    latest = {each.text: each for each in arranged if each.is_about_a_mark}
    return [each for each in latest.values() if each.kind is Kind.SHARED]


def with_marks(options: Options, marks: Iterable[Arrangement]) -> Options:
    texts = dict.fromkeys((*options.handed_out, *(mark.text for mark in marks)))
    return replace(options, handed_out=tuple(texts))


def notice_of_marks(marks: Sequence[Arrangement]) -> str:
    authors = ", ".join(sorted({mark.author for mark in marks}))
    return (
        f"{counted(len(marks), 'mark')} shared by {authors} {'counts' if len(marks) == 1 else 'count'} as "
        "handed out. Z in the reviewer lists such marks, and takes them back."
    )
