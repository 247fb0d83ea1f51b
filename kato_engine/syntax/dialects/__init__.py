"""The dialects that Kato reads, one file each."""

from dataclasses import replace

from kato_engine.syntax.dialect import Dialect
from kato_engine.syntax.dialects import asp_core_2, clingo, dlv, gringo3, k, prolog

# Where a text has clear signs of several dialects of its language, the first wins.
DIALECTS: tuple[Dialect, ...] = (
    k.DIALECT,
    gringo3.DIALECT,
    dlv.DIALECT,
    clingo.DIALECT,
    asp_core_2.DIALECT,
    prolog.DIALECT,
)
PROGRAM_SUFFIXES = tuple(sorted({suffix for dialect in DIALECTS for suffix in dialect.suffixes}))

_BY_NAME = {dialect.name: dialect for dialect in (*DIALECTS, replace(asp_core_2.DIALECT, name=None))}


def dialect_named(name: str | None) -> Dialect:
    """The declaration of a dialect. None stands for what all answer-set dialects share."""
    return _BY_NAME[name]
