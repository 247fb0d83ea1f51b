"""The ways in which people type one name, for code that must hide it or look it up."""

import re
import unicodedata

# Combining accents, and characters that do not show: a soft hyphen, a zero-width space or joiner.
ACCENTS_AND_JOINERS = "\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u3099\u309a\u00ad\u200b-\u200d\u2060"
_ACCENT = re.compile(f"[{ACCENTS_AND_JOINERS}]")
_WITHOUT_DECOMPOSITION = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_UMLAUT_SPELT_OUT = re.compile(r"(?<=[aou])e(?=[a-z]{2})")
_EVERYDAY = re.compile(r"a[mnst]|b[ey]|[dgnst]o|[hmw]e|i[dfnst]|my|o[fknr]|u[ps]")


def folded(word: str) -> str:
    """A word without letter case and accents."""
    if word.isascii():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word).casefold()
    return _ACCENT.sub("", letters).translate(_WITHOUT_DECOMPOSITION)


def run_together(text: str) -> str:
    """The folded letters and digits of a text, without anything between them."""
    return re.sub(r"[\W_]", "", folded(text))


def spellings(name: str) -> set[str]:
    """The folded spellings of a name. Müller is also typed Mueller, and Mueller may stand for Müller."""
    plain = folded(name)
    spelt_out = folded(unicodedata.normalize("NFC", name).lower().translate(_SPELT_OUT))
    return {plain, spelt_out, _UMLAUT_SPELT_OUT.sub("", plain)}


def reads_as_name(typed: str) -> bool:
    """Whether a word can be part of a name. Two Latin letters, such as Wu, need a capital."""
    if len(typed) != 2 or not typed.isascii():
        return True
    return typed[0].isupper() and not _EVERYDAY.fullmatch(typed.lower())
