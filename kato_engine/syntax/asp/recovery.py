"""Finds where statements start inside a stretch that failed. Its strings are masked."""

import re
from collections import deque
from collections.abc import Iterator

from kato_engine.syntax.asp.causes import has_two_words, is_prose

_MOST_LINES = 30
_MOST_GAPS = 6
_MOST_PIECES = 100
_LONGEST_RECOVERED = 20_000
_GLANCE = 200  # how far from a gap its neighbours are looked at

_NECK = re.compile(r":[-~](?![()D]\s)")  # but no smiley
_GAP = re.compile(r"(?<=\S)\s++|(?<=\))(?=[a-z]|:[-~])")
_LINE_GAP = re.compile(r"(?<=\S)[^\S\n]*+\n\s*+")
_ENDS_OPERAND = re.compile(r"""(?:[\w')}\]"?]|\*/|\w>|[a-z)}]\.\.+)\Z""")
_ENDS_KEYWORD = re.compile(r"\b(?:not|v|if|after|requires|caused)\Z")
_CARRIES_ON = re.compile(r"[,;|)}\]\[=<>+.!@]|:(?![-~])|[-*/]\s|(?:not|v|if|after|requires|costs|where)\s")
_ENDS_BODY = re.compile(r"[^(){}]*+(?:\([^()]*+\))?\s*+,|[A-Z]\w*+\s*+[<>=!]")
_NEVER_IN_RULE = re.compile(
    r"#(?:show|hide|const|program|include|maxint\s*+=|m(?:in|ax)imi|external)"
    r"|(?:caused|(?:non)?executable|inertial|forbidden)[ \t]++[-\w]"
)


def restarts(code: str, indent: int) -> list[int]:
    """Offsets at which the last statement of the stretch may start, the likeliest first.

    The last lines of a broken rule must not pass for a fact, so each needs a reason.
    """
    necks = deque((found.start() for found in _NECK.finditer(code)), maxlen=2)
    last_neck = necks[-1] if necks else -1
    # What follows a restart is one statement, so it holds at most one neck.
    earliest = max(necks[0] if len(necks) == 2 else 0, len(code) - _LONGEST_RECOVERED)
    lines: list[int] = []
    heads: list[int] = []  # after a comma that may stand for a full stop
    doubtful: list[int] = []  # after a line that seems to go on
    gaps: list[int] = []  # inside a line
    for gap in _GAP.finditer(code, earliest):
        end, start = gap.span()
        before, after = code[max(0, end - _GLANCE) : end], code[start : start + _GLANCE]
        in_rule = bool(necks) and necks[0] < end
        if "\n" in gap[0]:
            deeper = len(gap[0].rpartition("\n")[2]) > indent
            if _starts_line(before.rpartition("\n")[2].lstrip(), after, start <= last_neck, in_rule, deeper):
                if in_rule and before.endswith(",") and start <= last_neck:
                    heads.append(start)
                else:
                    (doubtful if in_rule and not _is_break(before, after) else lines).append(start)
        elif _is_break(before, after):
            if start == last_neck:
                starts = in_rule or before.endswith("*/")
            else:
                starts = start < last_neck or (not in_rule and before.endswith((")", "*/")))
            if starts or _NEVER_IN_RULE.match(after):
                gaps.append(start)
    if len(lines) > _MOST_LINES:
        lines = sorted({*lines[-_MOST_LINES:], *[start for start in lines if start <= last_neck][-3:]})
    # The last first: a comma may also join heads, so the end of the broken body would parse as one.
    return lines + heads[::-1][:_MOST_GAPS] + doubtful[-_MOST_GAPS:] + gaps[-_MOST_GAPS:]


def _is_break(before: str, after: str) -> bool:
    """Whether one statement could end here and another start."""
    ending = before[-9:]
    return bool(_ENDS_OPERAND.search(ending)) and not (
        _ENDS_KEYWORD.search(ending) or _CARRIES_ON.match(after)
    )


def _starts_line(previous: str, after: str, has_neck: bool, in_rule: bool, deeper: bool) -> bool:
    if has_neck:
        is_body = after.startswith(":-") and deeper and not in_rule and _is_break(previous, after)
        return not is_body or is_prose(previous)
    if _NEVER_IN_RULE.match(after):
        return True
    if is_prose(previous) and (not in_rule or has_two_words(previous)):
        wrapped = len(previous) > 60 and previous[-1].isalpha()
        return not (wrapped and re.fullmatch(r"\w++[.?]", after))
    if deeper:
        return False
    if not _is_break(previous, after):
        return not in_rule and previous.count("(") > previous.count(")")
    return not (in_rule and _ENDS_BODY.match(after))


def pieces(code: str) -> Iterator[tuple[int, int]]:
    """Cuts lost text at the line ends where a statement may have ended."""
    start = 0
    last_neck = code.rfind(":-")
    for count, gap in enumerate(_LINE_GAP.finditer(code)):
        end, following = gap.span()
        rest = code[following : following + _GLANCE]
        if count == _MOST_PIECES:
            break
        # The last lines of a rule that lacks a comma are no statement of their own.
        ends_rule = code.endswith(".") and last_neck < following and not is_prose(rest)
        if _is_break(code[max(0, end - _GLANCE) : end], rest) and not ends_rule:
            yield start, end
            start = following
    yield start, len(code)
