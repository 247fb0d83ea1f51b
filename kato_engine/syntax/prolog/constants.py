"""Gives each atom, string and number one spelling, so that 'a' equals a and 0'a equals 97."""

import re
import sys

from kato_engine.model.rules import ANONYMOUS, Kind, Term
from kato_engine.syntax.problems import Refused
from kato_engine.syntax.prolog.lexical import ESCAPE, SYMBOL_CHARACTER, WORD

_ESCAPED = dict(zip("abefnrstv", "\a\b\x1b\f\n\r \t\v", strict=True))
_WORD = re.compile(WORD)
# A $ stays in quotes, since the forms of literals use it for variables.
_BARE_SYMBOLS = re.compile(rf"(?!.*(?:\$|/\*)|\.\Z){SYMBOL_CHARACTER}++|!|;|\{{\}}")
_NEEDS_ESCAPE = re.compile(r"[\\\x00-\x1f\x7f]")


def word_term(word: str) -> Term:
    """The variable or atom that an unquoted word stands for."""
    return ANONYMOUS if word == "_" else Term(Kind.VARIABLE if _is_variable(word) else Kind.SYMBOL, word)


def atom_term(characters: str) -> Term:
    """The atom with these characters. Its name has quotes only where it needs them."""
    is_word = _WORD.fullmatch(characters) and not _is_variable(characters)
    bare = is_word or _BARE_SYMBOLS.fullmatch(characters)
    return Term(Kind.SYMBOL, characters if bare else _in_quotes(characters, "'"))


def quoted_term(token: str) -> Term:
    """The atom or string that a token in quotes stands for."""
    characters = characters_of(token)
    return atom_term(characters) if token[0] == "'" else Term(Kind.STRING, _in_quotes(characters, token[0]))


def characters_of(token: str) -> str:
    """The characters of an atom or string, without its quotes and escapes."""
    quote = token[0]
    if quote not in "'\"`":
        return token
    return re.sub(rf"{quote}{quote}|\\c\s*+|\\\r?\n[ \t]*+|{ESCAPE}", _unescaped, token[1:-1])


def number_term(token: str) -> Term:
    """The number in decimal, with its sign."""
    digits = _decimal(token.removeprefix("-"))
    return Term(Kind.NUMBER, f"-{digits}" if token[0] == "-" and digits != "0" else digits)


def _decimal(token: str) -> str:
    if token.startswith("0'"):
        character = token[2] if len(token) == 3 else characters_of(f"'{token[2:]}'")
        return str(ord(character[:1] or "\n"))
    if "'" in token:
        radix, digits = token.split("'")
        try:
            return str(int(digits, int(radix)))
        except ValueError:
            raise Refused(f"{token[:30]} is not a number") from None
    if token.startswith(("0x", "0o", "0b")):
        return str(int(token, 0))
    token = token.replace("_", "").replace(" ", "")
    if token.isdigit():
        return token.lstrip("0") or "0"
    if "r" in token or "Inf" in token or "NaN" in token:
        return token
    return repr(float(token)).replace("inf", "1.0Inf")


def _is_variable(word: str) -> bool:
    return word[0] == "_" or word[0].isupper()


def _unescaped(found: re.Match[str]) -> str:
    text = found[0]
    if text[0] != "\\":
        return text[0]
    if text[1] in "c\r\n":
        return ""
    digits = text[1:].rstrip("\\")
    if digits[:1] in tuple("01234567"):
        return chr(min(int(digits, 8), sys.maxunicode))
    if len(digits) > 1:
        return chr(min(int(digits[1:], 16), sys.maxunicode))
    return _ESCAPED.get(text[1], text[1])


def _in_quotes(characters: str, quote: str) -> str:
    escaped = _NEEDS_ESCAPE.sub(lambda found: _escape(found[0]), characters)
    # An escape may name half a surrogate pair, which could not be saved or shown.
    escaped = re.sub(r"[\ud800-\udfff]", lambda found: _escape(found[0]), escaped)
    return quote + escaped.replace(quote, f"\\{quote}") + quote


def _escape(character: str) -> str:
    return {"\\": "\\\\", "\n": "\\n", "\t": "\\t"}.get(character) or f"\\x{ord(character):x}\\"
