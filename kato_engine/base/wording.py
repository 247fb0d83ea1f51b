"""Numbers and students' text as every screen, page and sheet shows them."""

import math
import re

_ROUNDING = 1e-9
# Controls other than tab and line end, bidi controls, and lone surrogates.
INVISIBLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def code_point(found: re.Match[str]) -> str:
    return f"<U+{ord(found[0]):04X}>"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def two_decimals(similarity: float) -> str:
    """Writes a similarity with two decimals. Only a whole match reads 1.00."""
    return "1.00" if similarity >= 1 - _ROUNDING else f"{min(similarity, 0.99):.2f}"


def percent(similarity: float) -> str:
    return f"{float(two_decimals(similarity)):.0%}"


def rounded_down(evidence: float) -> float:
    """Rounds down to two decimals, so that a pair just under the cut does not seem to reach it."""
    return math.floor(evidence * 100 + _ROUNDING) / 100


def weight_in_words(weight: float) -> str:
    return "under 1%" if weight < 0.005 else percent(weight)
