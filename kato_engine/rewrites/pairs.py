"""The disguises that set two submissions apart."""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from kato_engine.canonical import rule_key
from kato_engine.model.disguises import Disguise, DisguiseKind
from kato_engine.model.rules import Predicate, Statement
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.constants import constants_in
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import Program, Signature

# These are about the way a predicate is defined, which padding in its rules does not change.
_STRUCTURAL = (DisguiseKind.ALIAS, DisguiseKind.HELPER, DisguiseKind.PACKED_ARGUMENTS)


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
    first, second = (
        sorted(
            [*_unshared(own, other), *_permuted(own, other, names), *_renamed(own, other)],
            key=lambda each: (each.path, each.span, each.kind, each.names),
        )
        for own, other, names in ((a, b, forth), (b, a, back))
    )
    return first, second


def _unshared(own: Side, other: Side) -> Iterator[Disguise]:
    """A helper or an idle literal that both have is something that they share, and hides nothing."""
    typed = (
        {rule_key(each.rule, "pvco") for each in other.submission.own_statements} if own.disguises else set()
    )
    unpadded = {rule_key(each.rule, "pvco") for each in other.unpadded} if own.disguises else set()
    statements = {(each.path, each.span): each for each in own.submission.own_statements}
    shapes: dict[Hashable, set[Hashable]] = {}
    for clause in own.unpadded:
        shapes.setdefault((clause.origin.path, clause.origin.span), set()).add(rule_key(clause.rule, "pvco"))
    for disguise in own.disguises:
        place = disguise.path, disguise.statement
        if disguise.kind in _STRUCTURAL and not unpadded.isdisjoint(shapes.get(place, ())):
            continue
        if rule_key(statements[place].rule, "pvco") not in typed:
            yield disguise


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
