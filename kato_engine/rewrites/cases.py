"""Joins two rules that differ only in one test: with c and not c, or with X < Y and X > Y."""

from collections.abc import Hashable, Iterator, Sequence, Set
from itertools import combinations

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import Literal, Rule, Term
from kato_engine.rewrites.arithmetic import has_one_value, is_test
from kato_engine.rewrites.comparisons import plain_literals
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.outlines import Outline, outline
from kato_engine.rewrites.program import Clause, Program, depends_on, signature_of
from kato_engine.rewrites.walk import (
    comparison,
    names_in,
    number,
    outline_of,
    value_of,
    with_body,
)

# For a comparison: another of the same two terms, and the one that says "either"; "" if that always holds.
_UNIONS = {
    "<": ((">", "!="), (">=", ""), ("=", "<=")),
    "<=": ((">", ""), (">=", "")),
    "=": (("!=", ""),),
    "!=": (("=", ""),),
}


def split_cases(program: Program, group: Sequence[int], done: Set[int]) -> Iterator[tuple[int, int, Rule]]:
    """Yields two rules of the group and the one that they make. Two whose id is in `done` make none."""
    alike: dict[Hashable, list[int]] = {}
    for index in group:
        clause = program[index]
        if clause.rule.body:
            alike.setdefault((len(clause.rule.body), *sorted(clause.uses)), []).append(index)
    taken: set[int] = set()
    for indices in alike.values():
        for one, other in combinations(indices, 2):
            first, second = program[one], program[other]
            if one in taken or other in taken or (id(first.rule) in done and id(second.rule) in done):
                continue
            if rule := _joined(first, outline(second.rule), program):
                taken |= {one, other}
                yield one, other, rule


def _joined(one: Clause, other: Outline, program: Program) -> Rule | None:
    body = one.rule.body
    for at, literal, counterpart, either in _counterparts(one.rule, other):
        before, after = body[:at], body[at + 1 :]
        if not Outline(with_body(one.rule, (*before, counterpart, *after))).is_same_rule(other):
            continue
        rule = with_body(one.rule, (*before, *either, *after))
        signature = signature_of(literal)
        circular = signature and depends_on(program, signature, one.defines)
        if not circular and set(names_in(outer_terms(rule))) >= set(literal.atom.variables):
            return rule
    return None


def _counterparts(rule: Rule, other: Outline) -> Iterator[tuple[int, Literal, Literal, tuple[Literal, ...]]]:
    """Yields a place, its literal, one that the other rule may have there, and what the two say together."""
    opposed = sum([each.nots for each in rule.body]) - sum([each.nots for each in other.rule.body])
    tests = set(map(outline_of, other.known.tests))
    for at, literal in enumerate(rule.body):
        if not isinstance(literal, Literal):
            continue
        if literal.atom.is_symbol:
            if opposed == (1 if literal.nots else -1) and literal.nots < 2 and not literal.atom.has_range:
                yield at, literal, literal._replace(nots=1 - literal.nots), ()
        elif not literal.nots:
            for counterpart, either in _other_halves(literal.atom):
                if outline_of(counterpart) in tests:
                    yield (
                        at,
                        literal,
                        Literal(counterpart),
                        (Literal(either, span=literal.span),) if either else (),
                    )


@per_term
def _other_halves(test: Term) -> list[tuple[Term, Term | None]]:
    """Comparisons that make one with this, each with that one; None if it always holds."""
    if not is_test(test) or not has_one_value(test):
        return []
    left, right = test.arguments
    halves = []
    for operator, together in _UNIONS.get(test.name, ()):
        (counterpart,) = plain_literals(Literal(comparison(left, operator, right)))
        halves.append((counterpart.atom, comparison(left, together, right) if together else None))
    # X < 3 is kept as X <= 2, so its other half is 4 <= X.
    for low, high, step in ((left, right, 1), (right, left, -1)) if test.name == "<=" else ():
        if (limit := value_of(high)) is not None:
            beyond = number(limit + 2 * step)
            half = comparison(beyond, "<=", low) if step > 0 else comparison(low, "<=", beyond)
            halves.append((half, comparison(low, "!=", number(limit + step))))
    return halves
