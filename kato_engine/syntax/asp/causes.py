"""Says in plain words why a text is no statement. The functions take it with its strings masked."""

import re

from kato_engine.syntax.problems import NOT_CODE

_JOINERS = (
    "not|non|NOT|v|mod|div|pow|caused|executable|nonexecutable|inertial|default|total|forbidden|requires|"
    "if|after|where|costs|count|sum|min|max|avg|even|odd"
)
# No rule has two words side by side, unless one is a keyword.
_TWO_WORDS = re.compile(rf"(?<![\w#'])(?!(?:{_JOINERS})\b)\w++[ \t]++(?!(?:{_JOINERS})\b)(?=\w)")
_STARTS_LIKE_CODE = re.compile(r"[-~]?[_']*+[^\W\dA-Z_]|[({]|[0-9]++\s*+[{<]|#[a-z]|:[-~]")
_PAIRS = {")": "(", "]": "[", "}": "{"}


def cannot_parse(code: str) -> bool:
    """A quick proof that the grammar would fail, which spares it nearly all prose."""
    if "&" in code:  # a theory atom may hold anything
        return False
    if any(code.count(closer) != code.count(opener) for closer, opener in _PAIRS.items()):
        return True
    return has_two_words(code)


def has_two_words(code: str) -> bool:
    return _TWO_WORDS.search(code) is not None


def is_prose(code: str) -> bool:
    """Whether a text is prose, judged by its first line."""
    line = code[:200].partition("\n")[0]
    if ":-" in line or ":~" in line or re.match(r"-?\w++ ?\(\S++(?:[ \t]*+\Z|(?<=[,)]))", line):
        return False
    return has_two_words(line.partition("(")[0]) or not _STARTS_LIKE_CODE.match(line)


def visible_cause(code: str) -> str | None:
    """A cause that shows without the grammar."""
    if code == ".":
        return "this full stop ends nothing"
    if is_prose(code):
        return NOT_CODE
    if '"' in re.sub(r'"_*+"', "", code):
        return "a string is not closed"
    opened: list[str] = []
    for found in re.finditer(r"[][(){}]", code):
        bracket = found[0]
        if bracket not in _PAIRS:
            opened.append(bracket)
        elif _PAIRS[bracket] not in opened[-3:]:
            return f"a {bracket} closes nothing"
        elif (last := opened.pop()) != _PAIRS[bracket]:
            return f"a {last} is not closed"
    if opened:
        return f"a {opened[-1]} is not closed"
    if re.search(r"[0-9]\.[0-9]", code):
        return "a number has a decimal point"
    return None


def cause_at(text: str, position: int) -> str:
    """Words the place where the grammar stopped."""
    before, rest = text[:position].rstrip(), text[position:].lstrip()
    found = re.match(r"#?\w{1,30}|:[-~]|\S", rest)
    if not found:
        return "the statement is not finished"
    if rest == "." and before:
        last = re.findall(r":-|\w++|\S", before[-30:])[-1]
        return f"something is missing after {last!r}"
    if re.match(r"\w", rest) and re.match(r"[\w)]", before[-1:]):
        return f"a comma or full stop is missing before {found[0]!r}"
    return f"{found[0]!r} is not expected here"
