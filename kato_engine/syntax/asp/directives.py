"""Tells directives from rules. Their text is kept, but not parsed."""

import re

from kato_engine.syntax.asp.lexical import mask_strings

_STARTS_RULE = re.compile(r"#(?:count|sum|times|min|max|avg|even|odd|m(?:in|ax)imi[sz]e|true|false|inf|sup)")
_NEEDS_STOP = re.compile(
    r"#(?:show|hide|const|maxint|program|external|defined|heuristic|edge|project|domain)"
)
_NAME = re.compile(r"#[A-Za-z_]\w*+")
_LPARSE = re.compile(
    r"(hide|show)\s++-?[a-z]\w*+\s*+[(/.,]|(const)\s++\w++\s*+=|(compute)\s*+(?:\d++|all)?\s*+\{|(hide)\s*+\."
    r"|(weight)\s++[a-z][^=\n]*+="
)
# Signs that the full stop is missing; the first is a line that ends in an operand before one that starts so.
_RUNS_ON = re.compile(
    r"""[\w)}\]"'](?<!\bnot)[ \t\r]*+\n\s*+(?:[\w#{"]|-[a-z])|:[-~]|\s#(?:show|const|program|include)\b"""
)


def name_of(text: str, bare_directives: bool) -> str | None:
    """The directive that the text starts with."""
    if found := _NAME.match(text):
        return None if _STARTS_RULE.fullmatch(found[0]) else found[0]
    found = _LPARSE.match(text)
    if found and (bare_directives or not found[4]):
        return f"#{found[found.lastindex or 0]}"
    return None


def is_whole(name: str, text: str) -> bool:
    """Whether the text is one directive with its full stop, and has not run on into a rule."""
    code = mask_strings(text)
    if not code.endswith((".", "]")) or (code.endswith("]") and "." not in code):
        return False
    if code.count("(") != code.count(")") or code.count("{") != code.count("}"):
        return False
    if not ends_with_its_line(name):
        return not _RUNS_ON.search(code, len(name) + 1)
    line, _, rest = code.partition("\n")
    left_open = line.count("(") > line.count(")") or line.count("{") > line.count("}")
    return not rest or left_open or rest.lstrip().startswith((".", '"')) or name in ("#theory", "#compute")


def ends_with_its_line(name: str) -> bool:
    """Whether a directive needs no full stop, as DLV2's and DLV-Complex's #include do not."""
    return not _NEEDS_STOP.fullmatch(name)
