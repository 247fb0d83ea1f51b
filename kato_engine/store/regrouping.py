"""Sorts the classes of a version 1 file anew, since that version joined them on far weaker likeness.

Version 1 did not record in which folder a verdict was given. So where two assignments were joined, each
keeps every row and lists what it listed before; from then on they are apart.
"""

from kato_engine.store.classes import ClassTable, known_classes
from kato_engine.store.same_class import KnownClass, Recognised, key_for, proven
from kato_engine.store.sqlite_file import Transaction


def regroup_classes(table: ClassTable, transaction: Transaction) -> None:
    """Parts the assignments that were one class, and joins the groups that were opened together."""
    known = known_classes(transaction)
    keys = {each.key for each in known}
    for each in known:
        for part in _parts(each)[1:]:
            key = key_for(part, Recognised([], []), keys)
            keys.add(key)
            table.copy(transaction, each.key, key)
            for seen in part.sightings:
                transaction.change(
                    "UPDATE sightings SET class = ? WHERE class = ? AND place = ? AND digest = ?",
                    *(key, each.key, seen.place, seen.snapshot.digest),
                )
    larger: list[KnownClass] = []
    for each in sorted(known_classes(transaction), key=lambda each: -len(each.snapshot.submissions)):
        wholes = [found.known for found in proven(larger, each) if found.has_identical_files]
        if wholes:
            table.move(transaction, each.key, wholes[0].key)
        else:
            larger.append(each)
    transaction.change(
        "UPDATE sightings SET superseded = EXISTS (SELECT 1 FROM sightings later "
        "WHERE later.place = sightings.place AND later.class != sightings.class "
        "AND later.rowid > sightings.rowid)"
    )


def _parts(joined: KnownClass) -> list[KnownClass]:
    """The classes that today's rule would have made of these sightings."""
    parts: list[KnownClass] = []
    for seen in joined.sightings:
        found = proven(parts, KnownClass("", (seen,)))
        if found:
            number = int(found[0].known.key)
            parts[number] = KnownClass(str(number), (*parts[number].sightings, seen))
        else:
            parts.append(KnownClass(str(len(parts)), (seen,)))
    return [KnownClass("", part.sightings) for part in parts]
