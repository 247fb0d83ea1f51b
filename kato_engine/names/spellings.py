"""The ways in which people type one name, for those who must hide it."""

import re
import unicodedata

_WITHOUT_DECOMPOSITION = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_UMLAUT_SPELT_OUT = re.compile(r"(?<=[aou])e(?=[a-z]{2})")
_EVERYDAY = re.compile(r"a[mnst]|b[ey]|[dgnst]o|[hmw]e|i[dfnst]|my|o[fknr]|u[ps]")


def folded(word: str) -> str:
    """Without letter case and accents."""
    if word.isascii():
        return word.lower()
    letters = unicodedata.normalize("NFKD", word.casefold().translate(_WITHOUT_DECOMPOSITION))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def spellings(name: str) -> set[str]:
    """All folded. Müller is also typed Mueller, and a platform may have made Mueller of it."""
    plain = folded(name)
    return {plain, folded(name.lower().translate(_SPELT_OUT)), _UMLAUT_SPELT_OUT.sub("", plain)}


def reads_as_name(typed: str) -> bool:
    """Two Latin letters, such as Wu, are taken for a name only with a capital."""
    if len(typed) != 2 or not typed.isascii():
        return True
    return typed[0].isupper() and not _EVERYDAY.fullmatch(typed.lower())
