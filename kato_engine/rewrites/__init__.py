"""Technique r: undoes rewrites that leave a program's meaning alone. docs/rewrites.md lists them.

Every submission gets the same steps, and no step is guided by the order of rules or literals. Names matter
only where they would part two programs that match already.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from kato_engine.base.gc_pause import collector_paused
from kato_engine.model.rules import Rule, Statement
from kato_engine.model.submissions import Class
from kato_engine.rewrites.arguments import align_arguments
from kato_engine.rewrites.constants import align_constants, fill_in_constants
from kato_engine.rewrites.dead_rules import drop_dead_rules
from kato_engine.rewrites.merging import merge_bounds, merge_guesses, merge_ranges
from kato_engine.rewrites.program import Clause, Program, Signature, wiring_of
from kato_engine.rewrites.spelling import respell
from kato_engine.rewrites.unfolding import unfold_aliases, unfold_helpers
from kato_engine.rewrites.variables import tidy

__all__ = ["respell_class", "rewrite_class"]

# A predicate is the class's own, and so never dead, when this share of the submissions has it.
SHARED_BY = 0.25


@collector_paused()
def rewrite_class(
    class_: Class, respelled: Sequence[Program] | None = None
) -> tuple[tuple[Statement, ...], ...]:
    """The rules of each submission, without starter code. Each keeps the place of a typed statement."""
    programs = list(respell_class(class_) if respelled is None else respelled)
    fixed = _starter_predicates(class_)
    holders = Counter(
        signature
        for program in programs
        for signature in {each for clause in program for each in clause.defines + clause.uses}
    )
    shared = {each for each, count in holders.items() if count >= max(2, SHARED_BY * len(programs))}
    programs = drop_dead_rules(class_, programs, fixed | shared)
    programs = [unfold_helpers(unfold_aliases(program, fixed, holders), fixed) for program in programs]
    programs = fill_in_constants(class_, programs)
    programs = _tidied([merge_guesses(merge_bounds(program)) for program in programs])
    programs = align_constants(class_, align_arguments(merge_ranges(programs), fixed))
    return tuple(
        tuple([Statement(clause.rule, *clause.origin[1:]) for clause in program]) for program in programs
    )


def respell_class(class_: Class) -> list[Program]:
    """Only the first step, which looks at one rule at a time."""

    @cache
    def respelled(typed: Rule) -> list[tuple[Rule, list[Signature], list[Signature]]]:
        return [(rule, *wiring_of(rule)) for rule in respell(typed)]

    return [
        [
            Clause(rule, statement, defines, uses)
            for statement in submission.own_statements
            for rule, defines, uses in respelled(statement.rule)
        ]
        for submission in class_.submissions
    ]


def _tidied(programs: Sequence[Program]) -> list[Program]:
    tidied = cache(tidy)
    return [[Clause(tidied(each.rule), *each[1:]) for each in program] for program in programs]


def _starter_predicates(class_: Class) -> set[Signature]:
    files = (file for submission in class_.submissions for file in submission.files)
    rules = {each.rule for file in files for each in file.statements if each.starter}
    rules |= {each.rule for file in class_.starter for each in file.statements}
    return {signature for rule in rules for side in wiring_of(rule) for signature in side}
