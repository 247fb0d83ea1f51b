"""Scores as the screens write them."""

import math

from kato_engine.base.wording import two_decimals


def share(value: float | None) -> str:
    """Writes a share with two decimals and without the leading zero, to keep columns narrow."""
    return "" if value is None or math.isnan(value) else two_decimals(value).removeprefix("0")
