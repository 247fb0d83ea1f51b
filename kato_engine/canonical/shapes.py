"""Splits a literal into what a technique compares (its form) and what it may rename.

Under `vo`, X != Y has the form `_ != _` and its variables in two orders, (X, Y) and (Y, X). Two literals
can match when their forms are equal, and then a renaming has to take the first order of one to some order
of the other. So operands stay unordered during the search, and the order of the techniques does not matter.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import chain, groupby, islice, permutations, product
from operator import itemgetter
from typing import NamedTuple

from kato_engine.canonical.builtins import canonical_builtin
from kato_engine.canonical.literals import UNORDERED, flatten, typed_name
from kato_engine.model.rules import COMMUTATIVE, Kind, Predicate, Rule, Span, Term, predicate_of

MOST_ORDERS = 720
_OPERATORS = (Kind.OPERATION, Kind.COMPARISON, Kind.PREFIX)
_OPERATOR_LABEL = re.compile("|".join(f"{kind}'" for kind in _OPERATORS))

Orders = tuple[tuple[str, ...], ...]
_Outline = tuple[str, Orders]
_NO_VARIABLES: Orders = ((),)
_NAMELESS = Term(Kind.SYMBOL, "")


class LiteralShape(NamedTuple):
    form: str
    predicate: Predicate | None
    variables: Orders  # each lists the distinct variables; empty without v, where the form holds the names
    identity: str  # equal for the literals of one rule that count once
    truncated: bool  # there may be more orders than MOST_ORDERS

    @property
    def has_operators(self) -> bool:
        return _has_operators(self.form)


@lru_cache(maxsize=1 << 12)
def _has_operators(form: str) -> bool:
    return _OPERATOR_LABEL.search(form) is not None


class Shape(NamedTuple):
    form: str
    predicate: Predicate | None
    variables: Orders
    span: Span


def shapes_of(rule: Rule, letters: str) -> tuple[Shape, ...]:
    """One for each distinct literal."""
    letters = shape_letters(letters)
    shapes: dict[str, Shape] = {}
    for place, atom, nots, strong, span, _ in flatten(rule):
        form, predicate, variables, identity, _ = literal_shape(place, atom, nots, strong, letters)
        if identity not in shapes:
            shapes[identity] = Shape(form, predicate, variables, span)
    return tuple(shapes.values())


def shape_letters(letters: str) -> str:
    """The letters that bear on a shape."""
    return letters.replace("r", "").replace("p", "")


@cache
def literal_shape(place: str, atom: Term, nots: int, strong: bool, letters: str) -> LiteralShape:
    predicate = predicate_of(atom)
    # The predicate is no part of the form, and many predicates have the same arguments.
    text, least, pattern, variables, truncated = _atom_shape(
        _NAMELESS if predicate else atom, atom.arguments, letters
    )
    form = f"{place}:{'not ' * nots}{'-' * strong}{text}"
    identity = f"{predicate and predicate.name} {form} {least}"
    return tuple.__new__(LiteralShape, (form + pattern, predicate, variables, identity, truncated))


@cache
def _atom_shape(atom: Term, arguments: tuple[Term, ...], letters: str) -> tuple[str, str, str, Orders, bool]:
    """Returns an atom's text, its least order, its repetitions, its variables, and whether there are more."""
    text, orders = _atom_outline(atom, arguments, letters, by_name=True)
    if "v" not in letters:
        return text, str(min(orders)), "", _NO_VARIABLES, False
    if len(orders) >= MOST_ORDERS:
        # Not all orders are listed, and which ones are must not depend on the variables' names.
        text, orders = _atom_outline(atom, arguments, letters, by_name=False)
    return text, str(min(orders)), *_repetitions(orders), len(orders) >= MOST_ORDERS


def _atom_outline(atom: Term, arguments: tuple[Term, ...], letters: str, by_name: bool) -> _Outline:
    blank, swap = "v" in letters, "o" in letters
    if atom is _NAMELESS:
        return _joined("", [_outline(argument, blank, swap, by_name) for argument in arguments])
    return _outline(canonical_builtin(atom) if "c" in letters else atom, blank, swap, by_name)


def _repetitions(orders: Orders) -> tuple[str, Orders]:
    """Which places hold the same variable: no one-to-one renaming takes p(X,X) to p(X,Y)."""
    if len(set(orders[0])) == len(orders[0]):
        return "", orders
    by_pattern: dict[tuple[int, ...], list[tuple[str, ...]]] = {}
    for order in orders:
        numbers = {name: number for number, name in enumerate(dict.fromkeys(order))}
        by_pattern.setdefault(tuple(numbers[name] for name in order), []).append(tuple(numbers))
    pattern = min(by_pattern)
    return f" {pattern}", tuple(by_pattern[pattern])


@cache
def _outline(term: Term, blank_variables: bool, swap_operands: bool, by_name: bool) -> _Outline:
    """Returns the term as text, and every order of its variables' occurrences that leaves it as it is."""
    kind, name, arguments = term.kind, term.name, term.arguments
    if kind is Kind.VARIABLE:
        return "$" if blank_variables else f"${typed_name(name)}", ((name,),)
    label = name if kind is Kind.SYMBOL else f"{kind}'{name}"
    if not arguments:
        return label, _NO_VARIABLES
    parts = [_outline(argument, blank_variables, swap_operands, by_name) for argument in arguments]
    if name == UNORDERED:
        if _has_too_many_orders(parts):
            # The variables of these tuples are then compared element by element, with the grouping.
            return f"{label}({','.join(sorted(text for text, _ in parts))})", _NO_VARIABLES
        parts = list(_unordered(parts, by_name))
    elif swap_operands and name in COMMUTATIVE and kind in _OPERATORS:
        parts[:2] = _unordered(parts[:2], by_name)
    return _joined(label, parts)


def _joined(label: str, parts: list[_Outline]) -> _Outline:
    texts, choices = zip(*parts, strict=True) if parts else ((), ())
    return f"{label}({','.join(texts)})", _in_sequence(choices)


def _has_too_many_orders(parts: list[_Outline]) -> bool:
    count, alike = 1, Counter[str]()
    for text, orders in parts:
        alike[text] += 1
        count = min(count * alike[text] * len(orders), MOST_ORDERS)
    return len(parts) > 1 and count == MOST_ORDERS


def _unordered(parts: list[_Outline], by_name: bool) -> Iterator[_Outline]:
    """Sorts the parts. Those that look alike become one, in which they may change places."""
    for text, alike in groupby(sorted(parts, key=None if by_name else itemgetter(0)), key=itemgetter(0)):
        choices = [orders for _, orders in alike]
        orders = chain.from_iterable(map(_in_sequence, permutations(choices)))
        yield ",".join([text] * len(choices)), tuple(islice(dict.fromkeys(orders), MOST_ORDERS))


def _in_sequence(choices: Sequence[Orders]) -> Orders:
    only: list[str] = []
    for orders in choices:
        if len(orders) > 1:
            break
        only += orders[0]
    else:
        return (tuple(only),)
    return tuple(tuple(chain.from_iterable(parts)) for parts in islice(product(*choices), MOST_ORDERS))
