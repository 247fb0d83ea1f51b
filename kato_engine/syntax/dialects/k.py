"""K, the planning language of DLV."""

import re

from kato_engine.syntax.asp.dialect import AspDialect, K
from kato_engine.syntax.asp.signs import sample_of
from kato_engine.syntax.dialect import Sign

_SECTIONS = ("fluents", "actions", "always", "initially", "goal")
_WORDS = (
    "caused executable nonexecutable inertial default total forbidden requires if after where costs false "
    "noConcurrency securePlan"
)
_HEADER = rf"(?<![\w'])({'|'.join(_SECTIONS)})\s*+:(?![-~])"
_LIKE_A_HEADER = tuple(rf"{word}\s*+:" for word in _SECTIONS)  # far quicker to look for
_NOT_IN_K = (":-", ";", r"\{", "#show")
_RULES = (r"(?<![\w'])(?:caused|executable|inertial|requires)\s++-?\w++\s*+(?:[(.]|if\b|after\b)",)


def _sign_in(text: str) -> Sign:
    """Looks for section headers. One alone may be a heading that lost its %, or start a conditional head."""
    sample = sample_of(text)
    code = sample.code
    headers = set(re.findall(_HEADER, code)) if sample.has(_LIKE_A_HEADER) else set()
    if headers == {"goal"}:
        return Sign.CLEAR if "?" in code and ":-" not in code else Sign.NONE
    return Sign.CLEAR if headers and (not sample.has(_NOT_IN_K) or sample.has(_RULES)) else Sign.NONE


DIALECT = AspDialect(
    name="k",
    suffixes=(".plan",),
    sign_in=_sign_in,
    companion="dlv",
    grammars=(K,),
    keywords=frozenset((*_SECTIONS, *_WORDS.split())),
    block_comments=False,
    capital_facts=True,
    sections=True,
)
