"""Reads every dialect into the one rule model, and writes rules back. The readers load on first use."""

from collections.abc import Iterator, Sequence

from kato_engine.errors import KatoError
from kato_engine.model.rules import Rule, Span
from kato_engine.model.submissions import SourceFile
from kato_engine.syntax.detection import (
    NO_SIGNS,
    DialectChoice,
    Guess,
    choose_dialect,
    detect_dialect,
    given_dialect,
    guess_dialect,
    usual_dialect,
)
from kato_engine.syntax.dialect import Dialect, ParsedText, Semantics
from kato_engine.syntax.dialects import DIALECTS, PROGRAM_SUFFIXES, dialect_named

__all__ = [
    "DIALECTS",
    "NO_SIGNS",
    "PROGRAM_SUFFIXES",
    "Dialect",
    "DialectChoice",
    "Guess",
    "ParsedText",
    "Semantics",
    "choose_dialect",
    "detect_dialect",
    "dialect_named",
    "foreign_language",
    "given_dialect",
    "guess_dialect",
    "parse",
    "parse_rule",
    "read_together",
    "render",
    "tokens",
    "usual_dialect",
]


def parse(text: str, path: str = "", dialect: str | None = None) -> ParsedText:
    """Reads a text, and never raises. Without a dialect, it is told from the text."""
    return dialect_named(dialect or detect_dialect(text, path)).parse(text, path)


def parse_rule(text: str, dialect: str | None = None) -> Rule:
    """Reads a text that must hold exactly one rule."""
    parsed = parse(text, dialect=dialect)
    if parsed.problems:
        raise KatoError(f"{text[:80]!r} cannot be parsed: {parsed.problems[0].message}.")
    if len(parsed.statements) != 1:
        raise KatoError(f"{text[:80]!r} holds {len(parsed.statements)} rules. Give exactly one.")
    return parsed.statements[0].rule


def read_together(files: Sequence[SourceFile]) -> list[SourceFile]:
    """The files of one submission, in their order, each read in the light of what the others declare."""
    together = list(files)
    for name in sorted({file.dialect for file in files}):
        indices = [index for index, file in enumerate(files) if file.dialect == name]
        if len(indices) > 1:
            read = dialect_named(name).read_together([files[index] for index in indices])
            for index, file in zip(indices, read, strict=True):
                together[index] = file
    return together


def foreign_language(text: str) -> str | None:
    """The name of a text's language, if it could be taken for a dialect, as Perl or Soufflé can."""
    from kato_engine.syntax import languages

    return languages.foreign_language(text)


def render(rule: Rule, dialect: str | None = None) -> str:
    """Writes a rule as text that parses to the same rule."""
    return dialect_named(dialect).render(rule)


def tokens(text: str, dialect: str | None = None) -> Iterator[tuple[Span, str]]:
    """Names the pieces of a text for colouring; see Dialect.tokens."""
    return dialect_named(dialect).tokens(text)
