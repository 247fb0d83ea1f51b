"""Techniques: sets of letters, each of which undoes one disguise."""

from kato_engine.errors import OptionError

LETTER_NAMES = {
    "v": "Variable renaming",
    "c": "Canonical built-ins",
    "o": "Operand order",
    "p": "Predicate renaming",
    "r": "Rewrites",
}
LEVELS = {"t1": "", "t2": "v", "t3": "vco", "t4": "pvco", "t5": "rpvco"}
HIERARCHY = ("t1", "t2", "t3", "t4")
_LETTER_ORDER = "rpvco"


def letters_of(technique: str) -> str:
    """The letters of "t3" or "ocv", in one fixed order."""
    if technique in LEVELS:
        return LEVELS[technique]
    if not technique or not set(technique) <= set(_LETTER_ORDER):
        raise OptionError(
            f"{technique!r} is not a technique. Use t1 to t5, or letters out of v, c, o, p and r, such as pv."
        )
    return "".join(letter for letter in _LETTER_ORDER if letter in technique)


def label_of(technique: str) -> str:
    return f"τ{technique[1]}" if technique in LEVELS else technique
