"""Remembers what a function says of each term."""

from collections.abc import Callable
from typing import TypeVar

from kato_engine.model.rules import Term

_Value = TypeVar("_Value")


class _Memo(dict[Term, _Value]):
    __slots__ = ("_function",)

    def __init__(self, function: Callable[[Term], _Value]) -> None:
        self._function = function

    def __missing__(self, term: Term) -> _Value:
        value = self[term] = self._function(term)
        return value


def per_term(function: Callable[[Term], _Value]) -> Callable[[Term], _Value]:
    """Caches a function of one term, for as long as terms last. A look-up is quicker than `lru_cache`'s."""
    return _Memo(function).__getitem__
