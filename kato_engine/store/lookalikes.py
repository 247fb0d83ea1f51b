"""Tells the grader of a class that a source resembles, but that Kato did not join it to."""

import os
import shlex
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from kato_engine.base.wording import counted
from kato_engine.model.options import Options
from kato_engine.model.verdicts import Entry
from kato_engine.store import history
from kato_engine.store.changed_ids import ChangedIds
from kato_engine.store.classes import known_classes
from kato_engine.store.same_class import Comparison, KnownClass, recognise
from kato_engine.store.sqlite_file import StoreError, Transaction


class Lookalike(NamedTuple):
    """A class that is kept apart from the source."""

    comparison: Comparison
    verdicts: int  # on the source's students, and unknown to the source
    address: str  # what `kato merge --from` takes for it


def lookalikes(
    transaction: Transaction, others: Iterable[KnownClass], seen: KnownClass, uids: Collection[str]
) -> list[Lookalike]:
    """Those of `others` that resemble the source and have decisions besides its `uids`, likeliest first."""
    found = []
    for other in others:
        if seen.id and not seen.may_inherit_from(other):
            continue
        comparison = Comparison(other, seen)
        # An id and verdicts of its own say that the grader has decided.
        if not (comparison.is_proven if seen.id and uids else comparison.resembles):
            continue
        entries = [entry for entry in history.read_entries(transaction, other.key) if entry.uid not in uids]
        lacking = {
            (entry.exercise, entry.a, entry.b, entry.reviewer)
            for entry in ChangedIds(other.snapshots, seen.snapshot).followed(entries)
            if seen.snapshot.hashes(entry.a) is not None and seen.snapshot.hashes(entry.b) is not None
        }
        if lacking:
            found.append(Lookalike(comparison, len(lacking), address_of(other, seen.places)))
    return sorted(found, key=lambda each: each.comparison.strength)[::-1]  # of equals, the newest first


def address_of(known: KnownClass, here: Collection[str]) -> str:
    """What to type for a class: where most of it is, or was seen, or else its id or key."""
    elsewhere = [seen for seen in known.sightings if seen.place not in here and not seen.superseded]
    if not elsewhere:
        return known.handle
    return max(
        reversed(elsewhere), key=lambda seen: (os.path.lexists(seen.place), len(seen.snapshot.submissions))
    ).place


def notice_of(found: Sequence[Lookalike], name: str, options: Options) -> str | None:
    """Says which class the source resembles, and how to carry its verdicts over."""
    if not found:
        return None
    comparison, verdicts, address = found[0]
    other = comparison.known
    other_name = other.name_at(address)
    if comparison.is_proven:
        why = "only one of them has an id" if options.id or other.id else "the files fit more than one class"
    elif not comparison.has_its_students:
        why = "the files are under other ids, which may be other students'"
    else:
        why = (
            f"the files are identical for {comparison.identical:,} of the "
            f"{counted(comparison.common, 'student')} that both have"
        )
    more = f" It also looks like {', '.join(each.address for each in found[1:])}." if found[1:] else ""
    return (
        f"{name} looks like the {'class' if other_name != name else 'earlier class'} {other_name}, which has "
        f"{counted(verdicts, 'verdict')} on these students that {name} lacks. "
        f"Kato keeps them apart, since {why}.{more} "
        f"If they are one assignment, carry the verdicts over with: {_merge_command(address, options)}"
    )


def notice_of_reused_id(own: Iterable[KnownClass], seen: KnownClass, options: Options) -> str:
    """Warns where the source's id stands for other students, or for other work that still lies elsewhere."""
    known = next((each for each in own if seen.id and each.key == seen.key), None)
    if known is None or not (known.snapshot.submissions and seen.snapshot.submissions):
        return ""
    comparison, is_elsewhere = Comparison(known, seen), known.is_still_elsewhere(seen.places)
    other = address_of(known, seen.places) if is_elsewhere else f"an earlier class {known.name}"
    what = "this course" if options.assignment and seen.id.endswith(f"/{options.assignment}") else "this one"
    cure = f"give {what} an id of its own before you judge"
    if not comparison.overlaps:
        return (
            f"The id {seen.id} is also that of {other}, which has other students. The two share their "
            f"verdicts. Unless they are groups of one assignment, {cure}."
        )
    if is_elsewhere and not comparison.resembles:
        return (
            f"The id {seen.id} is also that of {other}, where these students handed in other work. The two "
            f"share their verdicts. If they are different assignments, {cure}."
        )
    return ""


def private_decisions(seen: Callable[[], KnownClass], options: Options) -> list[Entry]:
    """Reads what the user's own store has on a class that is now judged in a shared one."""
    private = history.store_at(None)
    with suppress(StoreError):  # it is not the store in use, so it must not stop anything
        if private.path != history.store_at(options.store).path and private.exists():
            class_ = seen()  # may take a while, so not under the store's lock
            with private.reading() as transaction:
                found = recognise(known_classes(transaction), class_).classes
                return [entry for each in found for entry in history.read_entries(transaction, each.key)]
    return []


def notice_of_private(lacking: Collection[Entry], options: Options) -> str | None:
    """Says how to bring decisions from the user's own store into the shared one."""
    if not lacking:
        return None
    return (
        f"Your private store has {counted(len(lacking), 'decision')} on this class that {options.store} "
        f"lacks. To share that work, run: {_merge_command(str(options.source), options)}"
    )


def _merge_command(address: str, options: Options) -> str:
    to = [options.course, "--assignment", options.assignment] if options.assignment else [options.source]
    store = ["--store", options.store] if options.store else []
    return shlex.join(map(str, ["kato", "merge", "--from", address, "--to", *to, *store]))
