"""How numbers are written on screen."""

import math


def share(value: float | None) -> str:
    """Two decimals. Only a whole match reads 1.00."""
    if value is None or math.isnan(value):
        return ""
    return "1.00" if value >= 1 - 1e-9 else f"{min(value, 0.99):.2f}"[1:]


def percent(value: float) -> str:
    return "100%" if value >= 1 - 1e-9 else f"{min(value, 0.99):.0%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
