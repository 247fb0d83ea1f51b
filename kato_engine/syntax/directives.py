"""Tells directives from rules. Their text is kept, but not parsed."""

import re

from kato_engine.syntax.lexical import mask_strings

_STARTS_RULE = frozenset(
    "#count #sum #times #min #max #avg #even #odd #minimize #minimise #maximize #maximise #true #false".split()
)
_NEEDS_STOP = frozenset(
    "#show #hide #const #maxint #program #external #defined #heuristic #edge #project #domain".split()
)
_NAME = re.compile(r"#[A-Za-z_]\w*+")
_LPARSE = re.compile(
    r"(hide|show)\s++-?[a-z]\w*+\s*+[(/.,]|(const)\s++\w++\s*+=|(compute)\s*+(?:\d++|all)?\s*+\{|(hide)\s*+\."
)
# A line that ends in an operand, before one that starts with an operand: the full stop is missing.
_RUNS_ON = re.compile(r"""[\w)}\]>"'][ \t\r]*+\n\s*+(?:[\w#{"]|:[-~]|-[a-z])|:[-~]|\s#(?:show|const)\b""")


def name_of(text: str, bare_directives: bool) -> str | None:
    """The directive that the text starts with."""
    if found := _NAME.match(text):
        return None if found[0] in _STARTS_RULE else found[0]
    found = _LPARSE.match(text)
    if found and (bare_directives or not found[4]):
        return f"#{found[found.lastindex or 0]}"
    return None


def is_whole(name: str, text: str) -> bool:
    """Whether the text is one directive with its full stop, and has not run on into a rule."""
    if not text.endswith((".", "]")):
        return False
    if name == "#theory":
        return True
    code = mask_strings(text)
    if code.count("(") != code.count(")"):
        return False
    if name not in _NEEDS_STOP and "\n" not in code:
        return True
    return not _RUNS_ON.search(code, len(name) + 1)


def ends_with_its_line(name: str) -> bool:
    """DLV2's directives, and DLV-Complex's #include, have no full stop."""
    return name not in _NEEDS_STOP
