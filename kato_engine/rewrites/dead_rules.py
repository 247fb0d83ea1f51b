"""Rules that feed nothing are left out. In doubt a rule stays."""

import re
from collections import Counter
from collections.abc import Sequence, Set

from kato_engine.model import QUERY
from kato_engine.rewrites.occurrences import rule_shapes
from kato_engine.rewrites.program import Program, Signature, definitions_of, signature_of
from kato_engine.rewrites.walk import literals_in, single_head
from kato_engine.submissions import Class

_NAME = re.compile(r"(?<![#\w'])[A-Za-z_][\w']*")


def drop_dead_rules(class_: Class, programs: Sequence[Program], needed: Set[Signature]) -> list[Program]:
    """`needed` are the predicates that starter code uses or that the class shares."""
    dead, declared = [], []
    for submission, program in zip(class_.submissions, programs, strict=True):
        directives = [each for file in (*submission.files, *class_.starter) for each in file.directives]
        named = {name for each in directives if each.name != "#const" for name in _NAME.findall(each.text)}
        roots = {
            index
            for index, clause in enumerate(program)
            if any(signature in needed or signature[0] in named for signature in clause.defines)
        }
        dead.append(_unreached(program, roots))
        declared.append(
            any(each.name == "#show" and _NAME.search(each.text) for each in directives)
            or any(clause.rule.keyword == QUERY for clause in program)
        )
    # Without #show, an unused rule may be the output, unless most of the others need no such rule.
    with_rules = sum(map(bool, programs))
    without_dead = with_rules - sum(map(bool, dead))
    for index, program in enumerate(programs):
        output_known = declared[index] or 2 * without_dead >= with_rules - 1 > 0
        if not output_known or (not declared[index] and 2 * len(dead[index]) > len(program)):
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
