"""Says why a text is no clause, in a Prolog programmer's words."""

import re
from collections.abc import Sequence

from kato_engine.syntax.prolog.grammar import TERM, Failure
from kato_engine.syntax.prolog.lexical import SYMBOL_CHARACTER

COMMA_FOR_STOP = "the clause ends with a comma, where a full stop belongs"
GOALS_WITHOUT_HEAD = "these goals are in no clause: a full stop may stand for a comma, or the ':-' is missing"
STOP_IN_SYMBOL = "the full stop is read as part of the symbol before it; put a space between them"
NOT_PROLOG = "this is text or a session with Prolog, not a clause"

_OPENERS = {")": "(", "]": "[", "}": "{"}
_SPELLINGS = {
    "<=": "=<",
    "<>": "\\=",
    "=/=": "=\\=",
    "/=": "\\=",
    "&&": ",",
    "&": ",",
    "<-": ":-",
    "/+": "\\+",
}
_WORDS = r"[^\W\d_]++[ \t]++"
_PROSE = re.compile(rf"(?:{_WORDS}){{3}}|[A-Z]\w*+[ \t]++[^\W\d_]|\W*+\Z|[A-Z]\w*+:(?!-)|[-=*#]{{3}}")


def is_prose(text: str) -> bool:
    """Whether a text that could not be read is no attempt at a clause, judged by its first line."""
    line = text[:200].partition("\n")[0]
    return ":-" not in line and "-->" not in line and line != "." and _PROSE.match(line) is not None


def wrong_closer(found: str, wanted: str) -> str:
    return f"a {_OPENERS[wanted]} is not closed" if wanted else f"a {found} closes nothing"


def stray_character(character: str) -> str:
    if character in "'\"`":
        return "a quoted atom is not closed" if character == "'" else "a string is not closed"
    return f"the character {character!r} is not part of Prolog outside quotes"


def variable_as_name(name: str) -> str:
    return f"{_shown(name)} is a variable, so it cannot take arguments; a name starts with a small letter"


def misplaced(tokens: Sequence[str], skeleton: Sequence[str], failure: Failure, entry: str) -> str:
    """Words the place where the grammar stopped. A whole inner bracket counts as one token."""
    index = failure.token
    if not tokens:
        return "this full stop ends nothing" if entry == "clause" else "there is nothing between the brackets"
    if index >= len(tokens):
        return f"something is missing after {_shown(tokens[-1])}"
    token, before = tokens[index], tokens[index - 1] if index else ""
    if failure.clashes_with is not None:
        if token in (":-", "-->"):
            return f"a full stop is missing before the clause that has the second {_shown(token)}"
        return f"the operators {_shown(tokens[failure.clashes_with])} and {_shown(token)} need brackets"
    if skeleton[index] != TERM:
        return f"something is missing before {_shown(token)}"
    if token == "!" and tokens[index + 1 : index + 2] == ["="]:
        return "'!=' is not an operator; Prolog writes \\= or =\\="
    if symbols := re.match(rf"{SYMBOL_CHARACTER}++", token):
        cure = _SPELLINGS.get(symbols[0])
        return f"{_shown(symbols[0])} is not an operator" + (f"; Prolog writes {cure}" if cure else "")
    if token[0] == "(" and re.fullmatch(r"[a-z]\w*+", before):
        return f"there must be no space between {_shown(before)} and its ("
    return f"a comma, an operator or a full stop is missing before {_shown(token)}"


def _shown(token: str) -> str:
    start = re.match(rf"\w{{1,30}}|{SYMBOL_CHARACTER}{{1,9}}|.", token)
    return f"'{start[0] if start else token}'"
