"""Checks the types of values that were read from stored JSON."""

from typing import TypeVar

Value = TypeVar("Value")


def typed(value: object, kind: type[Value]) -> Value:
    """Gives the value if it is of this type, and raises ValueError if not."""
    if not isinstance(value, kind):
        raise ValueError(f"it has a {type(value).__name__} in place of a {kind.__name__}")
    return value


def texts(values: object) -> tuple[str, ...]:
    return tuple(typed(value, str) for value in typed(values, list))
