"""clingo 5 and 6."""

import re

from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.signs import sample_of
from kato_engine.syntax.dialect import Sign

_SIGNS = (
    r"#(?:program|defined|heuristic|external|edge|project|theory|m(?:in|ax)imi[sz]e)\b",
    r"\}[ \t]*+[0-9]",
    r"\{(?:(?<=[0-9]\{)|(?<=[0-9] \{))",
    r"not\s++not\s",
    r"&\w++\s*+\{",
    r'f"(?<!\wf")',
)
# The standard has no constants or intervals in sets. Classic DLV has, but with other weak constraints.
_BESIDE_WEAK_CONSTRAINTS = (r"#const\b", r"\{[^{}.]*+\.\.")
_SETS_AND_EXTERNAL_ATOMS = r"\{[^{}]*+\}|&\w++\s*+\([^.&]*+"  # where other dialects have a semicolon too


def _sign_in(text: str) -> Sign:
    sample = sample_of(text)
    if sample.scripts or sample.has(_SIGNS) or ";" in re.sub(_SETS_AND_EXTERNAL_ATOMS, "", sample.code):
        return Sign.CLEAR
    is_beyond_standard = ":~" in sample.code and sample.has(_BESIDE_WEAK_CONSTRAINTS)
    return Sign.HINT if "#show" in sample.code or is_beyond_standard or sample.after_block else Sign.NONE


DIALECT = AspDialect(
    name="clingo", suffixes=(".lp", ".lp4", ".asp", ".cl", ".clingo"), sign_in=_sign_in, queries=False
)
