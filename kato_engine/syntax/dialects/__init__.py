"""The dialects that Kato reads, one file each, and how a text's dialect is told."""

from dataclasses import replace

from kato_engine.syntax.dialect import Dialect, Sign
from kato_engine.syntax.dialects import asp_core_2, clingo, dlv, gringo3, k

# Where a text has clear signs of several, the first wins.
DIALECTS: tuple[Dialect, ...] = (k.DIALECT, gringo3.DIALECT, dlv.DIALECT, clingo.DIALECT, asp_core_2.DIALECT)
PROGRAM_SUFFIXES = tuple(sorted({suffix for dialect in DIALECTS for suffix in dialect.suffixes}))

_BY_NAME = {dialect.name: dialect for dialect in (*DIALECTS, replace(asp_core_2.DIALECT, name=None))}
# Signs show early, and a huge file of facts has none.
_SAMPLE_CHARACTERS = 200_000


def dialect_named(name: str | None) -> Dialect:
    """The declaration of a dialect. None stands for what all answer-set dialects share."""
    return _BY_NAME[name]


def detect_dialect(text: str) -> str | None:
    """The name of a text's dialect, or None where it keeps to what all dialects share."""
    text = text[:_SAMPLE_CHARACTERS]
    hinted = None
    for dialect in DIALECTS:
        sign = dialect.sign_in(text)
        if sign is Sign.CLEAR:
            return dialect.name
        if sign is Sign.HINT:
            hinted = hinted or dialect.name
    return hinted
