"""Classic DLV."""

from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.signs import sample_of
from kato_engine.syntax.dialect import Sign

_PREFIX = r"\s*+(?:(?:[<>=!]=|<>|[+*/<>=])\s*+\(|-\s*+\([\w ]++,[\w ]++,[\w ]++\)\s*+[,.])"
_SIGNS = (
    r"v(?<=[\s)]v)\s++[-~]?(?:[A-Za-z][\w]*+\s*+(?:[(.]|:-|v\s))",
    r"#(?:maxint\b|(?:int|succ|prec|absdiff|rand)\s*+\(|times\s*+\{)",
    rf",{_PREFIX}",
    rf":-{_PREFIX}",
    r"#(?:member|append|head|tail|last|length|reverse|flatten)\s*+\(",
    r"\n[A-Z]\w*+\([^\n.]*+(?<=\w\))\.|\n[A-Z]\w*+\([^\n.:]*+:-",
    r":~(?:[^.~{]++|\.\.|\{[^{}]*+\})*+\.\s*+(?:\[\s*+\w*+\s*+:|(?!\[))",
)

DIALECT = AspDialect(
    name="dlv",
    suffixes=(".dl", ".dlv", ".hyp", ".obs"),
    sign_in=lambda text: Sign.CLEAR if sample_of(text).has(_SIGNS) else Sign.NONE,
    block_comments=False,
    capital_facts=True,
)
