"""Rules that feed nothing are left out. In doubt a rule stays."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence, Set

from kato_engine.model.rules import QUERY, Directive
from kato_engine.model.submissions import Class
from kato_engine.rewrites.occurrences import rule_shapes
from kato_engine.rewrites.program import Program, Signature, definitions_of, signature_of
from kato_engine.rewrites.walk import literals_in, single_head

_NAME = re.compile(r"(?<![#\w'])[A-Za-z_][\w']*")


def drop_dead_rules(class_: Class, programs: Sequence[Program], needed: Set[Signature]) -> list[Program]:
    """`needed` are the predicates that starter code uses or that the class shares."""
    directives = [
        [directive for file in (*submission.files, *class_.starter) for directive in file.directives]
        for submission in class_.submissions
    ]
    shown = [_names(each for each in own if each.name == "#show") for own in directives]
    shown_by = Counter(name for names in shown for name in names)
    class_output = {signature for signature in needed if 2 * shown_by[signature[0]] >= len(programs)}
    dead, declared = [], []
    for program, declarations, own_shown in zip(programs, directives, shown, strict=True):
        named = _names(each for each in declarations if each.name != "#const")
        roots = {
            index
            for index, clause in enumerate(program)
            if any(signature in needed or signature[0] in named for signature in clause.defines)
        }
        dead.append(_unreached(program, roots))
        declared.append(
            bool(own_shown)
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
    for program, own, unused in zip(programs, shapes, dead, strict=True):
        if unused:
            roots = {index for index, shape in enumerate(own) if index not in unused or holders[shape] > 1}
            unused = _unreached(program, roots)
        kept.append([clause for index, clause in enumerate(program) if index not in unused])
    return kept


def _names(directives: Iterable[Directive]) -> set[str]:
    return {name for directive in directives for name in _NAME.findall(directive.text)}


def _unreached(program: Program, roots: set[int]) -> set[int]:
    """The rules that neither a root nor anything that can change the number of answer sets depends on."""
    definitions = definitions_of(program)
    unreached = set(range(len(program)))

    def reach(indices: list[int]) -> None:
        while indices:
            index = indices.pop()
            if index in unreached:
                unreached.remove(index)
                for signature in program[index].uses + program[index].defines:
                    indices += definitions.pop(signature, ())

    heads = [single_head(clause.rule) for clause in program]
    reach([index for index, head in enumerate(heads) if index in roots or not head or head.strong])
    # Negation among the remaining rules can guess or forbid, as in `bad :- clash, not bad`.
    reach(
        [
            index
            for index in unreached
            if any(
                signature_of(literal) in definitions
                for part in program[index].rule.body
                for literal in literals_in([part])
                if part.nots or literal.nots
            )
        ]
    )
    return unreached
