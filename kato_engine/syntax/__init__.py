"""Reads every dialect into the one rule model, and writes rules back. The readers load on first use."""

from collections.abc import Iterator

from kato_engine.errors import KatoError
from kato_engine.model.rules import Rule, Span
from kato_engine.syntax.dialect import Dialect, ParsedText, Semantics
from kato_engine.syntax.dialects import DIALECTS, PROGRAM_SUFFIXES, detect_dialect, dialect_named

__all__ = [
    "DIALECTS",
    "PROGRAM_SUFFIXES",
    "Dialect",
    "ParsedText",
    "Semantics",
    "detect_dialect",
    "dialect_named",
    "parse",
    "parse_rule",
    "render",
    "tokens",
]


def parse(text: str, path: str = "", dialect: str | None = None) -> ParsedText:
    """Reads a text, and never raises. Without a dialect, it is told from the text."""
    return dialect_named(dialect or detect_dialect(text)).parse(text, path)


def parse_rule(text: str, dialect: str | None = None) -> Rule:
    """Reads a text that must hold exactly one rule."""
    parsed = parse(text, dialect=dialect)
    if parsed.problems:
        raise KatoError(f"{text[:80]!r} cannot be parsed: {parsed.problems[0].message}.")
    if len(parsed.statements) != 1:
        raise KatoError(f"{text[:80]!r} holds {len(parsed.statements)} rules. Give exactly one.")
    return parsed.statements[0].rule


def render(rule: Rule, dialect: str | None = None) -> str:
    """Writes a rule as text that parses to the same rule."""
    return dialect_named(dialect).render(rule)


def tokens(text: str, dialect: str | None = None) -> Iterator[tuple[Span, str]]:
    """Names the pieces of a text for colouring; see Dialect.tokens."""
    return dialect_named(dialect).tokens(text)
