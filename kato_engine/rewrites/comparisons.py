"""One spelling for each comparison and each guard."""

from functools import lru_cache

from kato_engine.canonical.builtins import canonical_builtin
from kato_engine.model.rules import CHOICE, MIRRORED, Aggregate, Guard, Kind, Literal, Term
from kato_engine.rewrites.arithmetic import OPPOSITE
from kato_engine.rewrites.walk import CACHE_SIZE, comparison, number, value_of

_SYNONYMS = {"==": "=", "<>": "!=", "": "<="}
_COUNTS = (CHOICE, "#count")
_NONE, AT_MOST_NONE = Guard("=", number(0)), Guard("<=", number(0))


def plain_literals(literal: Literal) -> tuple[Literal, ...]:
    """Respells a literal of a conjunction, where a chain of comparisons may become several."""
    if literal.atom.is_symbol:
        return (literal,)
    plain = _plain_atoms(literal.atom, literal.nots)
    if plain == (literal[:2],):
        return (literal,)
    return tuple([Literal(atom, nots, literal.strong, literal.span) for atom, nots in plain])


@lru_cache(maxsize=CACHE_SIZE)
def _plain_atoms(atom: Term, nots: int) -> tuple[tuple[Term, int], ...]:
    atom = canonical_builtin(_successor_as_sum(atom))
    operators, operands = atom.name.split(), atom.arguments
    if atom.kind is not Kind.COMPARISON or not MIRRORED.keys() >= set(operators):
        return ((atom, nots),)
    if len(operators) > 1 and (nots == 1 or any(each.has_alternatives for each in operands[1:-1])):
        return ((atom, nots),)
    return tuple(
        (_plain_comparison(left, OPPOSITE[operator] if nots == 1 else operator, right), 0)
        for left, operator, right in zip(operands, operators, operands[1:], strict=False)
    )


def _successor_as_sum(atom: Term) -> Term:
    if atom.kind is not Kind.BUILTIN or atom.name not in ("#succ", "#prec") or len(atom.arguments) != 2:
        return atom
    smaller, larger = atom.arguments if atom.name == "#succ" else atom.arguments[::-1]
    return comparison(larger, "=", Term(Kind.OPERATION, "+", (smaller, number(1))))


def _plain_comparison(left: Term, operator: str, right: Term) -> Term:
    """X > Y becomes Y < X, and X < 3 becomes X <= 2."""
    if operator in (">", ">="):
        left, operator, right = right, MIRRORED[operator], left
    if operator == "<" and (limit := value_of(right)) is not None:
        return comparison(left, "<=", number(limit - 1))
    if operator == "<" and (limit := value_of(left)) is not None:
        return comparison(number(limit + 1), "<=", right)
    return comparison(left, operator, right)


def bounds_of(aggregate: Aggregate) -> list[Guard]:
    """Each guard as it would stand on the right."""
    bounds = []
    if aggregate.left:
        operator = _SYNONYMS.get(aggregate.left.operator, aggregate.left.operator)
        bounds.append(Guard(MIRRORED.get(operator, operator), aggregate.left.term))
    if aggregate.right:
        operator = _SYNONYMS.get(aggregate.right.operator, aggregate.right.operator)
        bounds.append(Guard(operator, aggregate.right.term))
    return bounds


def with_bounds(aggregate: Aggregate, bounds: list[Guard]) -> Aggregate:
    """Sets an aggregate's guards. A lone one stands on the right; of two, the lower stands on the left."""
    bounds = [bound for bound in map(_inclusive, bounds) if not _always_holds(bound, aggregate)]
    left, right = _sides(*bounds) if len(bounds) > 1 else (None, bounds[0] if bounds else None)
    if not left and right == _NONE and aggregate.function in _COUNTS:
        right = AT_MOST_NONE
    return Aggregate(aggregate.function, aggregate.elements, left, right, aggregate.nots, aggregate.span)


def _sides(one: Guard, other: Guard) -> tuple[Guard | None, Guard]:
    lower, upper = (one, other) if one.operator >= other.operator else (other, one)
    meet = (lower.operator, upper.operator) == (">=", "<=") and lower.term == upper.term
    if meet and not lower.term.has_alternatives:
        return None, Guard("=", lower.term)
    return Guard(MIRRORED.get(lower.operator, lower.operator), lower.term), upper


def without_negation(aggregate: Aggregate) -> Aggregate:
    """`not #count{..} <= 1` becomes `#count{..} >= 2`. The two differ only under recursion."""
    if aggregate.nots != 1 or aggregate.left or not aggregate.right:
        return aggregate
    operator, limit = aggregate.right
    if operator not in OPPOSITE:
        return aggregate
    return with_bounds(aggregate._replace(nots=0), [Guard(OPPOSITE[operator], limit)])


def _inclusive(bound: Guard) -> Guard:
    if bound.operator not in ("<", ">") or (limit := value_of(bound.term)) is None:
        return bound
    return Guard("<=", number(limit - 1)) if bound.operator == "<" else Guard(">=", number(limit + 1))


def _always_holds(bound: Guard, aggregate: Aggregate) -> bool:
    limit = value_of(bound.term)
    if aggregate.function not in _COUNTS or limit is None:
        return False
    if bound.operator == ">=":
        return limit <= 0
    return (
        bound.operator == "<="
        and limit >= len(aggregate.elements)
        and all(
            literal and not condition and not literal.atom.arguments
            for _, literal, condition in aggregate.elements
        )
    )
