"""The standard ASP-Core-2, with DLV2 and I-DLV."""

from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.signs import sample_of
from kato_engine.syntax.dialect import Sign

_SIGNS = (r"&\w++\s*+\([^;.&]*+;", r"\[[^\[\]|.]*+\|")


def _sign_in(text: str) -> Sign:
    sample = sample_of(text)
    if sample.annotated or sample.has(_SIGNS):
        return Sign.CLEAR
    return Sign.HINT if ":~" in sample.code else Sign.NONE


DIALECT = AspDialect(name="asp-core-2", suffixes=(".asp", ".dlv2"), sign_in=_sign_in)
