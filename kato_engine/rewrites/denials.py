"""The ways to say that a conjunction holds for no values of its own variables."""

from collections.abc import Sequence, Set

from kato_engine.canonical import outer_terms
from kato_engine.model.rules import (
    ANONYMOUS,
    CONDITIONAL,
    Aggregate,
    Element,
    Kind,
    Literal,
    Part,
    Rule,
    Span,
    Term,
)
from kato_engine.rewrites.arithmetic import has_one_value, is_test
from kato_engine.rewrites.comparisons import AT_MOST_NONE, bounds_of, plain_literals
from kato_engine.rewrites.walk import names_in, names_of, number, substitute

_LONGEST_PARTED = 100  # literals; the work grows with the square of their number


def denial(literals: Sequence[Literal], outer: Set[str], span: Span, in_constraint: bool = False) -> Part:
    """Says that the literals hold for no values of their variables other than `outer`.

    That is one literal where it can be, and else a count.
    """
    local = [name for name in names_in(each.atom for each in literals) if name not in outer]
    if len(literals) == 1 and len(local) == len({*local}) and _can_stand_alone(literals[0].atom, {*local}):
        atom, nots, strong, _ = literals[0]
        if atom.is_symbol and not nots and not (strong and (local or atom.has_alternatives)):
            return Literal(substitute(atom, dict.fromkeys(local, ANONYMOUS)), 1, strong, span)
        if not local and ((atom.is_symbol and nots == 1 and in_constraint) or (not nots and is_test(atom))):
            return plain_literals(Literal(atom, 1 - nots, strong, span))[0]
    return _count_of_none(tuple(literals), span)


def _count_of_none(literals: tuple[Literal, ...], span: Span) -> Aggregate:
    return Aggregate("#count", (Element((number(0),), None, literals),), None, AT_MOST_NONE, 0, span)


def _can_stand_alone(term: Term, local: Set[str]) -> bool:
    """Whether the term means the same under `not`, with `_` for its local variables."""
    if term.kind in (Kind.OPERATION, Kind.COMPARISON):
        return has_one_value(term) and local.isdisjoint(term.variables)
    return not term.has_pool and all(_can_stand_alone(each, local) for each in term.arguments)


def independent_parts(literals: Sequence[Literal], outer: Set[str]) -> list[list[Literal]]:
    """Groups the literals that share local variables. The conjunction fails just where one group does."""
    if not 1 < len(literals) <= _LONGEST_PARTED:
        return [[*literals]]
    groups: list[tuple[set[str], list[Literal]]] = []
    for literal in literals:
        names, members = {*literal.atom.variables} - outer, [literal]
        for group in [each for each in groups if not names.isdisjoint(each[0])]:
            groups.remove(group)
            names, members = names | group[0], group[1] + members
        groups.append((names, members))
    return [members for _, members in groups]


def refutations(body: Sequence[Part], outer: Set[str], span: Span) -> list[Part] | None:
    """The parts of which one holds just where the body does not; None if an aggregate is in the way."""
    literals = [part for part in body if isinstance(part, Literal)]
    aggregates = [part for part in body if isinstance(part, Aggregate)]
    local = set(names_in(outer_terms(Rule((), tuple(body))))) - outer
    for each in aggregates:
        defined = all(has_one_value(bound.term) for bound in bounds_of(each))
        if each.nots or each.function == CONDITIONAL or not defined:
            return None
        if not local.isdisjoint(names_of(Rule((), (each,)))):
            return None
    negated = [each._replace(nots=1) for each in aggregates]
    return [denial(literals, outer, span), *negated] if literals or not negated else [*negated]


def counterexamples(conditional: Aggregate, in_constraint: bool) -> Aggregate:
    """Turns `not a : b` into #count{0 : b, a} <= 0. With `a` for `not a`, that holds only in a constraint."""
    _, literal, condition = conditional.elements[0]
    if not literal or not _can_stand_alone(literal.atom, frozenset()):
        return conditional
    if literal.atom.is_symbol:
        has_opposite = literal.nots == 1 or (in_constraint and not literal.nots)
    else:
        has_opposite = is_test(literal.atom) and not literal.nots
    if not has_opposite or (not literal.nots and literal.atom.has_alternatives):
        return conditional
    opposite = plain_literals(literal._replace(nots=1 - literal.nots))
    return _count_of_none((*condition, *opposite), conditional.span)
