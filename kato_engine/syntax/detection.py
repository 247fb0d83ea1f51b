"""Tells the dialect from marks in the text."""

import re
from functools import cache

from kato_engine.syntax.lexical import asides, blank, mask_strings

# Hashes show early, and a huge file of facts has none.
_SAMPLE = 200_000

_ARGUMENTS = r"\((?:[^(){}.]|\.\.|\((?:[^(){}.]|\([^(){}.]{0,99}\)){0,99}\)){0,99}\)"
_ATOM = rf"\s*+(?:not\s++)?-?[a-z][\w']*+(?:{_ARGUMENTS})?\s*+"
_PREFIX = r"\s*+(?:(?:[<>=!]=|<>|[+*/<>=])\s*+\(|-\s*+\([\w ]++,[\w ]++,[\w ]++\)\s*+[,.])"

# Each pattern starts with a fixed character, which the regex engine finds many times faster.
_MARKS = {
    "gringo 3 only": (
        r"#(?:hide|domain|compute|base|cumulative|volatile|even|odd)\b",
        r"#(?:m(?:in|ax)imi[sz]e|sum|min|max|avg)\s*+\[",
        r"\n(?:hide\b[^\n.]{0,99}\.|const \w++ ?=|m(?:in|ax)imize\s*+[\[{]|compute\s[^\n.]{0,9}\{)",
    ),
    # Also what a beginner writes by mistake in clingo 5. A solver's output has no dot or bound after it.
    "gringo 3": (
        rf"\{{(?<![a-z]\{{)(?<![a-z] \{{){_ATOM},[^{{}}.]*+\}}(?![ \t\r]*+(?:\n|\)|\Z))",
        rf"\{{(?<![a-z]\{{)(?<![a-z] \{{){_ATOM}:{_ATOM}:(?!-)",
        rf"\[{_ATOM}(?::{_ATOM})*=[^=]",
    ),
    "dlv": (
        r"v(?<=[\s)]v)\s++[-~]?(?:[A-Za-z][\w]*+\s*+(?:[(.]|:-|v\s))",
        r"#(?:maxint\b|(?:int|succ|prec|absdiff|rand)\s*+\(|times\s*+\{)",
        rf",{_PREFIX}",
        rf":-{_PREFIX}",
        r"#(?:member|append|head|tail|last|length|reverse|flatten)\s*+\(",
        r"\n[A-Z]\w*+\([^\n.]*+(?<=\w\))\.|\n[A-Z]\w*+\([^\n.:]*+:-",
        r":~[^.~]*+\.\s*+(?:\[\s*+\w*+\s*+:|(?!\[))",
    ),
    "clingo": (
        r"#(?:program|defined|heuristic|external|edge|project|theory|m(?:in|ax)imi[sz]e)\b",
        r"\}[ \t]*+[0-9]",
        r"\{(?:(?<=[0-9]\{)|(?<=[0-9] \{))",
        r"not\s++not\s",
        r"&\w++\s*+\{",
    ),
    "clingo 5, not gringo 3": (
        r"#(?:program|defined|heuristic)\b",
        r"#(?:count|sum|min|max|m(?:in|ax)imi[sz]e)\s*+\{\s*+[A-Z0-9]",
        rf"\{{{_ATOM}(?:;|:{_ATOM},[^:{{}}]*+\}})",
        r":~",
    ),
    "asp-core-2": (r"&\w++\s*+\([^;.&]*+;", r":~", r"\[[^\[\]|.]*+\|"),
    "k header": (r"(?<![\w'])(?:fluents|actions|always|initially|goal)\s*+:(?![-~])",),
    "k rule": (r"(?<![\w'])(?:caused|executable|inertial|requires)\s++-?\w++\s*+(?:[(.]|if\b|after\b)",),
}


def detect_dialect(text: str) -> str | None:
    """None where the text keeps to what all dialects share."""
    text = text[:_SAMPLE]
    found = list(asides(text))
    code = "\n" + mask_strings(blank(text, found))
    scripts = [text[aside.start : aside.end] for aside in found if aside.kind == "script"]
    if _is_k(code):
        return "k"
    if any(script.startswith("#begin_lua") for script in scripts):
        return "gringo3"
    if (_has("gringo 3 only", code) or _has("gringo 3", code)) and not _has("clingo 5, not gringo 3", code):
        return "gringo3"
    if _has("dlv", code):
        return "dlv"
    if scripts or _has("clingo", code):
        return "clingo"
    annotated = any(text.startswith("%@", aside.start) for aside in found)
    if ";" in re.sub(r"\{[^{}]*+\}|&\w++\s*+\([^.&]*+", "", code):
        return "clingo"
    if annotated or _has("asp-core-2", code):
        return "asp-core-2"
    return "clingo" if "#show" in code else None


def _is_k(code: str) -> bool:
    """One header alone may be a heading that lost its %, and `goal:` may start a conditional head."""
    if not any(word in code for word in ("fluents", "actions", "always", "initially", "goal")):
        return False
    headers = {header.rstrip(": \t\r\n") for header in _patterns("k header")[0].findall(code)}
    if not headers:
        return False
    if headers == {"goal"}:
        return "?" in code and ":-" not in code
    return ":-" not in code or _has("k rule", code)


def _has(marks: str, code: str) -> bool:
    return any(pattern.search(code) for pattern in _patterns(marks))


@cache
def _patterns(marks: str) -> list[re.Pattern[str]]:
    return [re.compile(pattern) for pattern in _MARKS[marks]]
