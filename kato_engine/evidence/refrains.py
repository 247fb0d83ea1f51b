"""Finds a program's refrains: small tests that stand in half of its rules or more, such as X != 4711.

Whether or not a refrain does anything, it tells nothing about any one rule, and it would change them all.
"""

from collections import Counter
from collections.abc import Hashable, Set

from kato_engine.model.rules import Kind, Literal, Part
from kato_engine.rewrites.program import Clause, Program
from kato_engine.rewrites.walk import variable_set, with_body

_FEWEST_RULES = 4


def refrains_of(program: Program) -> set[Hashable]:
    bodies = [each.rule.body for each in program if each.rule.body]
    rules = Counter(test for body in bodies for test in {*map(_test_of, body)})
    return {test for test, count in rules.items() if test and count >= max(_FEWEST_RULES, len(bodies) / 2)}


def without_refrains(program: Program, refrains: Set[Hashable]) -> Program:
    return [_shortened(clause, refrains) for clause in program] if refrains else program


def _shortened(clause: Clause, refrains: Set[Hashable]) -> Clause:
    body = tuple([part for part in clause.rule.body if _test_of(part) not in refrains])
    return clause.with_rule(with_body(clause.rule, body))


def _test_of(part: Part) -> Hashable:
    """Gives what a test of at most one variable asks, whichever variable it is. Other parts give None."""
    if not isinstance(part, Literal):
        return None
    kind, name, arguments = part.atom.kind, part.atom.name, part.atom.arguments
    if kind is Kind.SYMBOL:
        is_test = bool(part.nots or not arguments)
    else:
        is_test = bool(arguments) and (name != "=" or arguments[0] == arguments[-1])
    if not is_test or len(variable_set(part.atom)) > 1:
        return None
    return part.nots, name, frozenset(each for each in arguments if not variable_set(each))
