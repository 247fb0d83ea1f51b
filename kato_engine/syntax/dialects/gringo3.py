"""gringo 3 and lparse."""

from kato_engine.syntax.asp.dialect import CORE, GRINGO3, AspDialect
from kato_engine.syntax.asp.signs import ATOM, sample_of
from kato_engine.syntax.dialect import Sign

_SIGNS = (
    r"#(?:hide|domain|compute|base|cumulative|volatile|even|odd)\b",
    r"#(?:m(?:in|ax)imi[sz]e|sum|min|max|avg)\s*+\[",
    r"\n(?:hide\b(?!\s*+[(:;|])[^\n.]{0,99}\.|const \w++ ?=|m(?:in|ax)imize\s*+[\[{]|compute\s[^\n.]{0,9}\{)",
    # Beginners also write these by mistake in clingo 5. A solver's output has no dot or bound after it.
    rf"\{{(?<![a-z]\{{)(?<![a-z] \{{){ATOM},[^{{}}.]*+\}}(?![ \t\r]*+(?:\n|\)|\Z))",
    rf"\{{(?<![a-z]\{{)(?<![a-z] \{{){ATOM}:{ATOM}:(?!-)",
    rf"\[{ATOM}(?::{ATOM})*=[^=]",
)
_ONLY_IN_CLINGO_5 = (
    r"#(?:program|defined|heuristic)\b",
    r"#(?:count|sum|min|max|m(?:in|ax)imi[sz]e)\s*+\{\s*+[A-Z0-9]",
    rf"\{{{ATOM}(?:;|:{ATOM},[^:{{}}]*+\}})",
    r":~",
)


def _sign_in(text: str) -> Sign:
    sample = sample_of(text)
    if any(script.startswith("#begin_lua") for script in sample.scripts):
        return Sign.CLEAR
    return Sign.CLEAR if sample.has(_SIGNS) and not sample.has(_ONLY_IN_CLINGO_5) else Sign.NONE


DIALECT = AspDialect(
    name="gringo3",
    suffixes=(".lp", ".gringo"),
    sign_in=_sign_in,
    grammars=(GRINGO3, CORE),
    queries=False,
    bare_directives=True,
)
