"""Finds the good statement at the end of a stretch that failed, and says what is wrong with the rest.

The functions take the stretch with its strings masked.
"""

import re
from collections import deque
from collections.abc import Iterator

_MOST_RESTARTS = 24
_MOST_PIECES = 50

_JOINERS = (
    "not|non|NOT|v|mod|div|pow|caused|executable|nonexecutable|inertial|default|total|forbidden|requires|"
    "if|after|where|costs|hide|show|const|compute|count|sum|min|max|avg|even|odd"
)
# No rule has two words side by side, unless one is a keyword.
_TWO_WORDS = re.compile(rf"(?<![\w#'])(?!(?:{_JOINERS})\b)\w++[ \t]++(?!(?:{_JOINERS})\b)(?=\w)")
_NECK = re.compile(r":[-~]")
_RESTART = re.compile(r"""\n\s*+|(?<=[\w)}"])[ \t]++(?=[\w#{]|:[-~]|-[a-z])|(?<=\))(?=[a-z]|:[-~])""")
_GOES_ON = re.compile(r"(?:[,;|(\[{=<>+*/:-]|\b(?:not|v|if|after|requires))\Z")
_BREAK = re.compile(r"""(?<=[\w)}\]"])[ \t\r]*+\n\s*+(?=[\w#{]|:[-~]|-[a-z])""")
_PAIRS = {")": "(", "]": "[", "}": "{"}

MISSING_STOP = "the full stop is missing"
NOT_CODE = "this is text or solver output, not a rule"


def has_two_words(code: str) -> bool:
    """A quick proof that the grammar would fail, which spares it nearly all prose."""
    return "&" not in code and _TWO_WORDS.search(code) is not None


def is_prose(code: str) -> bool:
    if _NECK.search(code):
        return False
    line = code[:200].partition("\n")[0]
    return "(" not in line.partition(" ")[0] and (
        _TWO_WORDS.search(line) is not None or not re.match(r"[a-z({-]|[0-9]++\s*+[{<]|#[a-z]", line)
    )


def restarts(code: str, indent: int) -> Iterator[int]:
    """Offsets at which a new statement may start, earliest first.

    The last lines of a broken rule must not pass for a fact, so a restart needs a reason.
    """
    necks = deque((found.start() for found in _NECK.finditer(code)), maxlen=2)
    last_neck = necks[-1] if necks else -1
    # What follows a restart is one statement, so it holds at most one neck and is not very long.
    earliest = max(necks[0] if len(necks) == 2 else 0, len(code) - 20_000)
    first_neck = _NECK.search(code)
    candidates = []
    for found in _RESTART.finditer(code, earliest):
        start = found.end()
        if start == len(code):
            continue
        before = code[max(0, found.start() - 200) : found.start()].rstrip()
        in_rule = first_neck is not None and first_neck.start() < found.start()
        if "\n" in found[0]:
            deeper = len(found[0].rpartition("\n")[2]) > indent
            starts = _starts_line(before, code[start : start + 200], start <= last_neck, in_rule, deeper)
        elif start == last_neck:
            starts = in_rule
        else:
            starts = start < last_neck or code[start] == "#" or (not in_rule and before.endswith(")"))
            starts = starts and not _GOES_ON.search(before[-9:])
        if starts:
            candidates.append((("\n" not in found[0]), start))
    # Whole lines come first: the end of a line of prose may look like the start of the rule below it.
    lines = [start for inside, start in candidates if not inside]
    yield from lines[-_MOST_RESTARTS:]
    yield from [start for inside, start in candidates if inside][-_MOST_RESTARTS // 4 :]


def _starts_line(before: str, after: str, has_neck: bool, in_rule: bool, deeper: bool) -> bool:
    previous = before.rpartition("\n")[2].lstrip()
    if has_neck:
        is_body = after.startswith(":-") and deeper and not in_rule and not is_prose(previous)
        return not is_body
    if re.match(r"#(?:show|hide|const|program|include|maxint|m(?:in|ax)imi)", after):
        return True
    if not in_rule and is_prose(previous):
        return (
            not re.fullmatch(r"\w++[.?]", after) or not _TWO_WORDS.search(previous) or not _is_cut(previous)
        )
    if deeper:
        return False
    if _GOES_ON.search(previous[-9:]):
        return not in_rule and previous.count("(") > previous.count(")")
    return not (in_rule and re.match(r"not\s|[^(){}]*+(?:\([^()]*+\))?\s*+,|[A-Z]\w*+\s*+[<>=!]", after))


def _is_cut(line: str) -> bool:
    """Whether a line of prose looks wrapped, so that one word on the next line ends its sentence."""
    return len(line) > 60 and line[-1].isalpha()


def pieces(code: str) -> Iterator[tuple[int, int]]:
    """Cuts lost text at the line ends where a statement may have ended."""
    start = 0
    for count, found in enumerate(_BREAK.finditer(code)):
        if count == _MOST_PIECES:
            break
        if not _GOES_ON.search(code[max(0, found.start() - 9) : found.start()]):
            yield start, found.start()
            start = found.end()
    yield start, len(code)


def visible_cause(code: str) -> str | None:
    """A cause that shows without the grammar."""
    if code == ".":
        return "this full stop ends nothing"
    if is_prose(code):
        return NOT_CODE
    if any(line.count('"') % 2 for line in code.split("\n")):
        return "a string is not closed"
    opened = []
    for bracket in re.findall(r"[][(){}]", code):
        if bracket not in _PAIRS:
            opened.append(bracket)
        elif not opened or _PAIRS[bracket] not in opened[-3:]:
            return f"a {bracket} closes nothing"
        elif (last := opened.pop()) != _PAIRS[bracket]:
            return f"a {last} is not closed"
    if opened:
        return f"a {opened[-1]} is not closed"
    if re.search(r"[0-9]\.[0-9]", code):
        return "a number has a decimal point"
    return None


def cause_at(code: str, position: int) -> str:
    """Words the place where the grammar stopped."""
    rest = code[position:].lstrip()
    if not rest:
        return "the statement is not finished"
    before = code[:position].rstrip()
    if rest == "." and before:
        return f"something is missing after {before[-2:] if before.endswith(':-') else before[-1]!r}"
    found = re.match(r"#?\w{1,30}|:[-~]|\S", rest)
    assert found is not None
    if re.match(r"\w", rest) and re.match(r"[\w)]", before[-1:]):
        return f"a comma or full stop is missing before {found[0]!r}"
    return f"{found[0]!r} is not expected here"
