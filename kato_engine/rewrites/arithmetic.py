"""Decides whether comparisons follow from other comparisons.

Terms are read as polynomials over the integers, in which anything else, such as X/3 or f(X), is one more
unknown. A variable that stands in arithmetic is taken to be an integer. "No" may always mean "cannot tell".
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from math import gcd

from kato_engine.model.rules import Kind, Term
from kato_engine.rewrites.memo import per_term
from kato_engine.rewrites.walk import (
    CACHE_SIZE,
    comparison,
    is_interval,
    number,
    outline_of,
    substitute,
    subterms,
    value_of,
)

OPPOSITE = {"<": ">=", ">": "<=", "<=": ">", ">=": "<", "=": "!=", "!=": "="}
_MOST_ROWS = 60
_MOST_PRODUCTS = 30

Product = tuple[Term, ...]  # of unknowns, sorted; the empty product is 1
Polynomial = dict[Product, int]  # never changed once made, since they are cached
_ZERO: Polynomial = {}
_ONE: Polynomial = {(): 1}


def is_test(atom: Term) -> bool:
    """Whether the atom is a comparison of two terms."""
    return atom.name in OPPOSITE and atom.kind is Kind.COMPARISON and len(atom.arguments) == 2


def negation(test: Term) -> Term:
    return Term(test.kind, OPPOSITE[test.name], test.arguments)


@per_term
def is_single_valued(term: Term) -> bool:
    """Whether the term stands for at most one value, unlike an interval, a pool, `_` or a call."""
    if term.kind in (Kind.POOL, Kind.ANONYMOUS) or term.name == ".." or term.name.startswith("@"):
        return False
    return all(map(is_single_valued, term.arguments))


@per_term
def has_one_value(term: Term) -> bool:
    """Whether the term stands for exactly one value."""
    return is_single_valued(term) and not _may_lack_value(term) and all(map(has_one_value, term.arguments))


def _may_lack_value(term: Term) -> bool:
    """Whether the term is like X/Y, which has no value where Y is 0. A constant is assumed not to be."""
    if term.kind is not Kind.OPERATION or term.name not in ("/", "\\", "**"):
        return False
    divisor = term.arguments[1]
    is_size = divisor.is_symbol and not divisor.arguments and term.name != "**"
    return not is_size and (value_of(divisor) or 0) <= 0


@lru_cache(maxsize=CACHE_SIZE)
def entails(known: tuple[Term, ...], goal: Term) -> bool:
    """Whether the comparison `goal` holds wherever all the comparisons in `known` do."""
    if goal in known and is_single_valued(goal):
        return True
    left, right = goal.arguments
    if goal.name == "=" and (halves := _within(left, right) or _within(right, left)):
        return all(entails(known, half) for half in halves)
    if not has_one_value(goal):
        # X/Y has a value if it stands in a comparison that holds.
        stated = {term for test in known for term in subterms(test)}
        partial = (term for term in subterms(goal) if _may_lack_value(term))
        if not is_single_valued(goal) or not stated.issuperset(partial):
            return False
    if goal.name == "!=" and is_compound(left) and is_compound(right):
        if not built_alike(left, right):
            return True
        pairs = zip(left.arguments, right.arguments, strict=True)
        if any(entails(known, comparison(one, "!=", other)) for one, other in pairs):
            return True
    always, free = _by_itself(goal)
    if always or not known:
        return always
    if goal.name == "!=" and left.kind is right.kind is Kind.VARIABLE:
        inside = [test for test in known if left.name in test.variables and "|" in outline_of(test)]
        if inside and contradict(tuple([substitute(test, {left.name: right}) for test in inside])):
            return True
    # An unknown of which nothing is known can make the goal false.
    if free.difference(*map(_mentioned, known)):
        return False
    return contradict(known) if left is right else contradict((*known, negation(goal)))


@per_term
def _by_itself(test: Term) -> tuple[bool, frozenset[Product]]:
    """Whether the comparison always holds, and those of its unknowns that can have any value."""
    gap = _difference(*test.arguments)
    free = frozenset([key for key in gap if key and not _limits(key)])
    may_hold = not free or any(map(_limits, gap))
    return may_hold and _contradict((negation(test),)), free


@lru_cache(maxsize=CACHE_SIZE)
def contradict(tests: tuple[Term, ...]) -> bool:
    """Whether the comparisons cannot all hold."""
    # Groups that share no unknown are tried apart. They are small, and recur in other conjunctions.
    groups: dict[int, tuple[Term, ...]] = {}  # each under the place of its last member
    group_of: dict[Product, int] = {}
    merged: dict[int, int] = {}  # the group that each earlier one went into
    for place, test in enumerate(tests):
        members: tuple[Term, ...] = (test,)
        for unknown in _mentioned(test):
            other = group_of.get(unknown, place)
            while other in merged:
                other = merged[other]
            if other != place:
                members, merged[other] = groups.pop(other) + members, place
            group_of[unknown] = place
        groups[place] = members
    return any(map(_contradict, groups.values()))


@lru_cache(maxsize=CACHE_SIZE)
def _contradict(tests: tuple[Term, ...]) -> bool:
    rows: list[Polynomial] = []  # each is at least 0
    nonzero: list[Polynomial] = []
    for test in tests:
        own_rows, own_nonzero = _rows_of(test)
        rows += own_rows
        nonzero += own_nonzero
    if not all(nonzero):
        return True
    if not rows:
        return False
    if _infeasible(rows):
        return True
    limited = {key for row in rows for key in row} | {()}
    return any(
        limited >= each.keys() and all(_infeasible([*rows, _sum(sign, each, -1, _ONE)]) for sign in (1, -1))
        for each in nonzero
    )


def is_compound(term: Term) -> bool:
    """Whether the term is f(...) or a tuple, which equals only a term that is built alike."""
    return bool(term.arguments) and term.kind in (Kind.SYMBOL, Kind.TUPLE)


def built_alike(one: Term, other: Term) -> bool:
    """Whether both are compound terms, which can differ only in their arguments."""
    return (
        is_compound(one)
        and one.name == other.name
        and one.kind is other.kind
        and len(one.arguments) == len(other.arguments)
    )


@per_term
def without_neutral_steps(term: Term) -> Term:
    """Takes out arithmetic that cancels, as in X+0, X*1 and X+Y-Y."""
    if not term.has_operation:
        return term
    term = Term(term.kind, term.name, tuple(map(without_neutral_steps, term.arguments)))
    if term.kind is not Kind.OPERATION or not has_one_value(term):
        return term
    value = _polynomial(term)
    inner = [each for part in term.arguments for each in (part, *part.arguments)]
    return next((part for part in inner if _polynomial(part) == value), term)


def _within(term: Term, interval: Term) -> tuple[Term, ...]:
    """The two comparisons that say that the term lies in the interval."""
    if not is_interval(interval):
        return ()
    low, high = interval.arguments
    if term.kind is Kind.ANONYMOUS:
        return (comparison(low, "<=", high),)
    return (comparison(low, "<=", term), comparison(term, "<=", high)) if is_single_valued(term) else ()


@per_term
def _rows_of(test: Term) -> tuple[list[Polynomial], list[Polynomial]]:
    """The polynomials that a comparison makes at least 0, and those that it makes other than 0."""
    left, right = test.arguments
    if test.name == "=" and (halves := _within(left, right) or _within(right, left)):
        return [row for half in halves for row in _rows_of(half)[0]], []
    if not is_single_valued(test):
        return [], []
    gap = _difference(left, right) if ">" in test.name else _difference(right, left)
    rows = [row for key in gap for row in _limits(key)]
    if test.name == "!=":
        return rows, [gap]
    if test.name == "=":
        return [*rows, gap, _sum(-1, gap)], []
    return [*rows, gap if "=" in test.name else _sum(1, gap, -1, _ONE)], []


@per_term
def _mentioned(test: Term) -> frozenset[Product]:
    return frozenset(key for rows in _rows_of(test) for row in rows for key in row if key)


@lru_cache(maxsize=CACHE_SIZE)
def _limits(key: Product) -> list[Polynomial]:
    """What is at least 0 whatever the unknowns are, because of a square, an absolute value or a remainder."""
    if len(key) != 1 or key[0].kind is not Kind.OPERATION:
        return [{key: 1}] if key and key[::2] == key[1::2] else []
    operator, operands = key[0].name, key[0].arguments
    if operator == "|":
        return [{key: 1}, *(_sum(1, {key: 1}, sign, _polynomial(operands[0])) for sign in (1, -1))]
    if operator == "\\" and (modulus := value_of(operands[1])):
        return [{key: sign, (): abs(modulus) - 1} for sign in (1, -1)]
    return []


def _difference(left: Term, right: Term) -> Polynomial:
    return _sum(1, _polynomial(left), -1, _polynomial(right))


def _sum(times: int, one: Polynomial, other_times: int = 0, other: Polynomial = _ZERO) -> Polynomial:
    """The sum of two multiples. No factor in it is 0."""
    total = {key: times * factor for key, factor in one.items() if factor}
    for key, factor in other.items():
        if factor := total.pop(key, 0) + other_times * factor:
            total[key] = factor
    return total


@per_term
def _polynomial(term: Term) -> Polynomial:
    if (value := value_of(term)) is not None:
        return {(): value} if value else {}
    if term.kind is not Kind.OPERATION:
        return {(term,): 1}
    parts = [_polynomial(each) for each in term.arguments]
    values = [part.get((), 0) if part.keys() <= {()} else None for part in parts]
    match term.name, parts, values:
        case "-", [only], _:
            return _sum(-1, only)
        case "+" | "-", [left, right], _:
            return _sum(1, left, 1 if term.name == "+" else -1, right)
        case "*", [left, right], _ if len(left) * len(right) <= _MOST_PRODUCTS:
            total: Polynomial = {}
            for a, b in product(left, right):
                total = _sum(1, total, left[a], {tuple(sorted(a + b)): right[b]})
            return total
        case "/" | "**", [left, _], [_, 1]:
            return left
        case "\\", _, [_, 1]:
            return {}
        case "/" | "\\", _, [int(left_value), int(right_value)] if left_value >= 0 < right_value:
            return _polynomial(number(divmod(left_value, right_value)[term.name == "\\"]))
        case "|", _, [int(only_value)]:
            return _polynomial(number(abs(only_value)))
    return {(term,): 1}


def _infeasible(rows: Iterable[Polynomial]) -> bool:
    """Whether no integers make every row at least 0, by Fourier and Motzkin's elimination."""
    rows = list(rows)
    while len(rows) <= _MOST_ROWS:
        above: set[Product] = set()
        below: set[Product] = set()
        for row in rows:
            if len(row) == 1 and row.get((), 0) < 0:
                return True
            for key, factor in row.items():
                (above if factor > 0 else below).add(key)
        both = above & below
        both.discard(())
        if not both:
            return False
        key, usable = min(both), both | {()}
        # An unknown that is limited on one side only can always satisfy its rows.
        lower: list[Polynomial] = []
        upper: list[Polynomial] = []
        others: list[Polynomial] = []
        for row in rows:
            if usable.issuperset(row):
                (others if key not in row else lower if row[key] > 0 else upper).append(row)
        rows = others
        rows += [_reduced(_sum(-high[key], low, low[key], high)) for low in lower for high in upper]
    return False


def _reduced(row: Polynomial) -> Polynomial:
    divisor = gcd(*[factor for key, factor in row.items() if key])
    return row if divisor < 2 else _sum(1, {key: factor // divisor for key, factor in row.items()})
