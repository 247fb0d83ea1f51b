"""A predicate that only stands for another is made one with it."""

from collections import Counter
from collections.abc import Set

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import Literal, Rule, Term
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.program import Program, Signature, changed, definitions_of, one_rule, signature_of
from kato_engine.rewrites.vocabulary import Vocabulary
from kato_engine.rewrites.walk import (
    literals_in,
    map_rule,
    parts_of,
    single_head,
    substitute,
    with_atom,
)

_LONGEST_CHAIN = 30

Spelling = tuple[Term, Term]  # an atom over distinct variables, and what to write for it


def unfold_aliases(
    program: Program, vocabulary: Vocabulary, holders: Counter[Signature], notes: Notes
) -> Program:
    """Where a(X,Y) :- b(Y,X) is the only rule for a, makes the two one predicate.

    It keeps the name and the order of arguments that the output has, or else more of the class.
    """
    definitions = definitions_of(program)
    used = {signature for clause in program for signature in clause.uses}
    given = vocabulary.fixed | vocabulary.open
    aliases: dict[Signature, Spelling] = {}
    for signature, indices in definitions.items():
        spelling = signature not in given and alias_in(program[indices[0]].rule)
        if not spelling or not one_rule(program[index] for index in indices):
            continue
        if signature in used or _signature(spelling[1]) in definitions:
            aliases[signature] = spelling
    if not aliases:
        return program
    aliases = _resolved({key: aliases[key] for key in aliases.keys() - _awkward(program, aliases.keys())})
    pooled = _awkward(program, {_signature(target) for _, target in aliases.values()}, strong=False)

    def claim(signature: Signature) -> tuple[bool, int]:
        return signature in vocabulary.outputs, holders[signature]

    renamed: dict[Signature, Spelling] = {}
    for signature in sorted(aliases, key=lambda each: (claim(each), each), reverse=True):
        head, target = aliases[signature]
        real = _signature(target)
        free = real in definitions and real not in given | vocabulary.outputs | pooled and real not in renamed
        if free and claim(signature) > claim(real):
            renamed[real] = target, head
        elif signature in vocabulary.outputs:
            del aliases[signature]
    for signature, (_, target) in aliases.items():
        rules = [program[index] for index in definitions[signature]]
        notes.rules(DisguiseKind.ALIAS, rules, signature, _signature(target))

    def replace(literal: Literal) -> Literal:
        for spellings in (aliases, renamed):
            if (signature := signature_of(literal)) in spellings:
                literal = with_atom(literal, _applied(*spellings[signature], literal.atom))
        return literal

    touched = aliases.keys() | renamed.keys()
    return [
        clause
        if touched.isdisjoint(clause.uses + clause.defines)
        else changed(clause, map_rule(clause.rule, replace))
        for clause in program
        if aliases.keys().isdisjoint(clause.defines)
    ]


def _signature(atom: Term) -> Signature:
    return atom.name, len(atom.arguments)


def alias_in(rule: Rule) -> Spelling | None:
    """The head and the body of a rule such as a(X,Y) :- b(Y,X)."""
    head = single_head(rule)
    if not head or head.strong or len(rule.body) != 1:
        return None
    target = rule.body[0]
    if not isinstance(target, Literal) or target.nots or target.strong or not target.atom.is_symbol:
        return None
    own, others = head.atom.arguments, target.atom.arguments
    if any(not term.is_variable for term in own):
        return None
    return (
        (head.atom, target.atom) if len({*own}) == len(own) == len(others) and {*own} == {*others} else None
    )


def _awkward(program: Program, signatures: Set[Signature], strong: bool = True) -> set[Signature]:
    """Those that occur with a pool for arguments, or with `strong` as -p, for which no rule for p stands."""
    return {
        signature
        for clause in program
        if not signatures.isdisjoint(clause.uses + clause.defines)
        for literal in literals_in(parts_of(clause.rule))
        if (signature := signature_of(literal)) and signature in signatures
        if (strong and literal.strong) or literal.atom.has_pool
    }


def _applied(head: Term, target: Term, atom: Term) -> Term:
    return substitute(
        target, {own.name: term for own, term in zip(head.arguments, atom.arguments, strict=True)}
    )


def _resolved(aliases: dict[Signature, Spelling]) -> dict[Signature, Spelling]:
    """Follows aliases of aliases to the end, and leaves out those that run in a circle."""
    resolved = {}
    for signature, (head, target) in aliases.items():
        for _ in range(_LONGEST_CHAIN):
            if (further := aliases.get(_signature(target))) is None:
                resolved[signature] = head, target
                break
            target = _applied(*further, target)
    return resolved
