"""Rules that feed nothing are left out. In doubt a rule stays."""

from collections import Counter
from collections.abc import Sequence

from kato_engine.model.disguises import DisguiseKind
from kato_engine.model.rules import QUERY, Aggregate
from kato_engine.rewrites.notes import Notes
from kato_engine.rewrites.occurrences import rule_shapes
from kato_engine.rewrites.program import Program, Signature, definitions_of, depends_on, signature_of
from kato_engine.rewrites.vocabulary import ClassVocabulary, names_in_directives
from kato_engine.rewrites.walk import literals_in, single_head


def drop_dead_rules(
    programs: Sequence[Program], vocabulary: ClassVocabulary, notes: Sequence[Notes]
) -> list[Program]:
    """Leaves out the rules that feed no constraint, guess, directive, starter rule or shared predicate."""
    needed = vocabulary.fixed | vocabulary.shared
    class_output = needed & vocabulary.shown
    dead, declared = [], []
    for at, program in enumerate(programs):
        directives = vocabulary.directives(at)
        kinds = {each.name for each in directives}
        named = names_in_directives(directives, *kinds - {"#const", "#defined", "#program"})
        roots = {
            index
            for index, clause in enumerate(program)
            if any(signature in needed or signature[0] in named for signature in clause.defines)
        }
        dead.append(_unreached(program, roots))
        declared.append(
            bool(names_in_directives(directives, "#show"))
            or any(each.rule.keyword == QUERY or class_output.intersection(each.defines) for each in program)
        )
    # Otherwise an unused rule may be the output, unless most of the others need no such rule.
    with_rules = sum(map(bool, programs))
    none_needed = 2 * (with_rules - sum(map(bool, dead))) >= with_rules - 1 > 0
    for index, program in enumerate(programs):
        if not declared[index] and (not none_needed or 2 * len(dead[index]) > len(program)):
            dead[index] = set()
    if not any(dead):
        return list(programs)
    # An unused rule that another submission has too is part of what the two share.
    shapes = rule_shapes([[clause.rule for clause in program] for program in programs])
    holders = Counter(shape for own in shapes for shape in set(own))
    kept = []
    for program, own, unused, own_notes in zip(programs, shapes, dead, notes, strict=True):
        if unused:
            roots = {index for index, shape in enumerate(own) if index not in unused or holders[shape] > 1}
            unused = _unreached(program, roots)
        own_notes.rules(DisguiseKind.DEAD_RULE, [program[index] for index in unused])
        kept.append([clause for index, clause in enumerate(program) if index not in unused])
    return kept


def _unreached(program: Program, roots: set[int]) -> set[int]:
    """The rules that neither a root nor anything that can change the number of answer sets depends on."""
    definitions = definitions_of(program)
    unreached = set(range(len(program)))
    heads = [single_head(clause.rule) for clause in program]
    starts = [index for index, head in enumerate(heads) if index in roots or not head or head.strong]
    _reach(program, starts, definitions, unreached)
    # A circle through negation or an aggregate can guess or forbid, as in `bad :- clash, not bad`.
    remaining = [program[index] for index in unreached]
    circular = [
        index
        for index in unreached
        if any(
            signature in definitions and depends_on(remaining, signature, program[index].defines)
            for part in program[index].rule.body
            if part.nots or isinstance(part, Aggregate)
            for signature in filter(None, map(signature_of, literals_in([part])))
        )
    ]
    _reach(program, circular, definitions, unreached)
    return unreached


def _reach(
    program: Program, waiting: list[int], definitions: dict[Signature, list[int]], unreached: set[int]
) -> None:
    """Takes the `waiting` rules out of `unreached`, with all that they depend on."""
    while waiting:
        index = waiting.pop()
        if index in unreached:
            unreached.remove(index)
            for signature in program[index].uses + program[index].defines:
                waiting += definitions.pop(signature, ())
