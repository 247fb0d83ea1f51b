"""The disguises that set two submissions apart."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Set
from typing import NamedTuple

from kato_engine.canonical import rule_key
from kato_engine.model.disguises import Disguise, DisguiseKind
from kato_engine.model.rules import Predicate, Statement
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.constants import constants_in
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import Program, Signature, wiring_of

# These are about the way a predicate is defined, which padding in its rules does not change.
_STRUCTURAL = (DisguiseKind.ALIAS, DisguiseKind.HELPER, DisguiseKind.PACKED_ARGUMENTS)

Marks = dict[Hashable, tuple[Hashable, Hashable]]


class Side(NamedTuple):
    submission: Submission
    disguises: list[Disguise]
    unpadded: Program
    rewritten: Program
    notes: Notes


def disguises_between(
    a: Side, b: Side, renaming: Mapping[Predicate, Predicate]
) -> tuple[list[Disguise], list[Disguise]]:
    """For each side: what was undone there and not in the other, in the order of its text."""
    forth: dict[Signature, Signature] = dict(renaming.items())
    back = {theirs: mine for mine, theirs in forth.items()}
    common = _names_of(a) & _names_of(b)
    marks = _marked(a, common), _marked(b, common)
    first, second = (
        sorted(
            [*_unshared(own, *marked), *_permuted(own, other, names), *_renamed(own, other)],
            key=lambda each: (each.path, each.span, each.kind, each.names),
        )
        for own, other, names, marked in ((a, b, forth, marks), (b, a, back, marks[::-1]))
    )
    return first, second


def _unshared(own: Side, own_marks: Marks, other_marks: Marks) -> Iterator[Disguise]:
    """A helper or an idle literal that both have is something that they share, and hides nothing.

    Each statement of the other accounts for one of the same shape, first for one with the same names.
    """
    mine, theirs = dict(own_marks), list(other_marks.values())
    for precision in (2, 1):
        spare = Counter(each[:precision] for each in theirs)
        for place, mark in list(mine.items()):
            if spare[mark[:precision]]:
                spare[mark[:precision]] -= 1
                theirs.remove(next(each for each in theirs if each[:precision] == mark[:precision]))
                del mine[place]
    return (each for each in own.disguises if (each.kind, each.path, each.statement) in mine)


def _names_of(side: Side) -> set[Signature]:
    return {each for clause in side.unpadded for each in clause.defines + clause.uses}


def _marked(side: Side, names: Set[Signature]) -> Marks:
    """For each kind of disguise in each statement: its shape, and which of the names it has."""
    typed = {(each.path, each.span): each.rule for each in side.submission.own_statements}
    unpadded = {(each.origin.path, each.origin.span): each.rule for each in side.unpadded}
    marks: Marks = {}
    for kind, path, span in dict.fromkeys((each.kind, each.path, each.statement) for each in side.disguises):
        rule = (kind in _STRUCTURAL and unpadded.get((path, span))) or typed[path, span]
        own = frozenset(each for wiring in wiring_of(rule) for each in wiring if each in names)
        marks[kind, path, span] = (kind, rule_key(rule, "pvco")), own
    return marks


def _permuted(own: Side, other: Side, renaming: Mapping[Signature, Signature]) -> Iterator[Disguise]:
    """The predicates whose arguments were reordered, and whose counterparts have them in another order."""
    theirs = {each for clause in other.rewritten for each in clause.defines}
    for signature, order in own.notes.orders.items():
        counterpart = renaming.get(signature, signature)
        if counterpart in theirs and order not in (sorted(order), other.notes.orders.get(counterpart)):
            statement = next(clause.origin for clause in own.rewritten if signature in clause.defines)
            typed = (
                own.notes.typed_as.get(signature, signature),
                other.notes.typed_as.get(counterpart, counterpart),
            )
            yield _at(
                own, statement, DisguiseKind.PERMUTED_ARGUMENTS, *(str(Predicate(*each)) for each in typed)
            )


def _renamed(own: Side, other: Side) -> Iterator[Disguise]:
    """The constants that were given a name which the other submission has, or was given too."""
    if not own.notes.constants:
        return
    theirs = constants_in(clause.rule for clause in other.rewritten)
    typed = {new: old for old, new in other.notes.constants.items()}
    for old, new in own.notes.constants.items():
        places = (each for each in own.submission.own_statements if old in constants_in([each.rule]))
        if new in theirs and (statement := next(places, None)):
            yield _at(own, statement, DisguiseKind.RENAMED_CONSTANT, old, typed.get(new, new))


def _at(side: Side, statement: Statement, kind: DisguiseKind, *names: str) -> Disguise:
    text = next(file.text for file in side.submission.files if file.path == statement.path)
    span = statement.span
    return Disguise(kind, statement.path, statement.line, span, text[span.start : span.end], names, span)
