"""Makes students' text and file names safe to put on a terminal."""

import re

from kato_engine.base.wording import INVISIBLE, code_point

TAB_WIDTH = 4
_UNSAFE = re.compile(f"[\t\n]|{INVISIBLE.pattern}")
_CONTROL_PICTURES = 0x2400


def _stand_in(found: re.Match[str]) -> str:
    code = ord(found[0])
    if code == ord("\t"):
        return " " * TAB_WIDTH
    return chr(_CONTROL_PICTURES + code) if code < ord(" ") else code_point(found)


def visible(text: str) -> str:
    """One line in which control characters, bidi controls and lone surrogates are visible stand-ins.

    Each character is replaced on its own, so text may be cut into styled pieces first.
    """
    return _UNSAFE.sub(_stand_in, text)


def visible_lines(text: str) -> str:
    return "\n".join(visible(line) for line in text.split("\n"))
