"""Turns bytes into clean text, so that a file gives the same result however it was saved."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from itertools import pairwise

from kato_engine.base.lazy_regex import lazy_regex

_MARKS = (  # UTF-32's mark starts like UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_SURROGATE = lazy_regex("[\ud800-\udfff]")  # an escape in a notebook or a string can make one
_ESCAPED_BYTE = lazy_regex("[\udc80-\udcff]")
_LINE_END = lazy_regex("\r{1,2}\n")  # CR CR LF was converted twice
_ODD_LINE_END = lazy_regex("[\r\x0b\x0c\x85\u2028\u2029]")
_STRING_OR_COMMENT = lazy_regex(r'("[^"\n]*"|%[^\n]*)|\r')
_LOOKALIKES = {
    **dict.fromkeys("\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))), " "),
    **dict.fromkeys("\ufeff\u200b\u2060\xad", ""),
    **dict.fromkeys("‘’‚‛", "'"),
    **dict.fromkeys("‐‑‒–—−", "-"),
    "…": "...",
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄ"},
}
_LOOKALIKE = lazy_regex(f"[{''.join(_LOOKALIKES)}]")
# Curly quotes inside a straight-quoted string are its content: straightening them would end the string.
_STRING_OR_CURLY_QUOTE = lazy_regex(r'("[^"\n]*")|[“”„‟]')
_NAME_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WESTERN = ("äöüßé", "éèêëàâçîïôùû", "áéíóúñüãõçâêôàèìò", "åæøäöé")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# Each is a code page with the letters of a language that uses it. The first wins a tie.
_ZIP_READINGS = (
    *((page, letters) for page in ("cp850", "cp1252") for letters in _WESTERN[:3]),
    ("cp852", _CENTRAL[0]),  # Ł is Danish Ø in cp850, and starts far more names
    *((page, _WESTERN[3]) for page in ("cp850", "cp1252")),
    *((page, letters) for page in ("cp852", "cp1250") for letters in _CENTRAL),
    ("cp857", "çğıöşüi̇"),
    *((page, "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєії") for page in ("cp866", "cp1251")),
    ("cp737", "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώ"),
)
# Words of the usual characters of Chinese and of Japanese, which take two bytes each.
_EAST_ASIAN_WORDS = {
    "gbk": re.compile(rb"(?:[\xb0-\xd7][\xa1-\xfe]){2,}"),
    "cp932": re.compile(rb"(?:[\x82\x83\x88-\x98][\x40-\xfc]){2,}"),
}


def decode(data: bytes) -> str:
    """Gives the text of any bytes, cleaned as by `clean_text`."""
    return clean_text(characters(data))


def clean_text(text: str) -> str:
    """Makes line ends \\n, and a word processor's characters the typed ones."""
    text = text.rstrip("\x00\x1a")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", text))
        text = _LOOKALIKE.sub(lambda found: _LOOKALIKES[found[0]], text)
        text = _STRING_OR_CURLY_QUOTE.sub(lambda found: found[1] or '"', text)
    elif "\r" not in text and "\x0c" not in text and "\x0b" not in text:
        return text
    text = _LINE_END.sub("\n", text)
    if "\n" not in text or ("\r" in text and "\n" not in text.rstrip()):
        return _ODD_LINE_END.sub("\n", text)
    # To a solver only \n ends a comment, so in a file that uses it nothing else may.
    if "\r" in text:
        text = _STRING_OR_COMMENT.sub(lambda found: found[1] or "\n", text)
    return _ODD_LINE_END.sub(" ", text)


def wide_encoding(data: bytes) -> str | None:
    """Tells UTF-16 and UTF-32 by the mark or by the zero half of each ASCII character."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    if b"\x00" not in sample:
        return None
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 4 > len(sample) and min(even, odd) * 20 < len(sample):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def characters(data: bytes) -> str:
    """Decodes any bytes, and changes no character."""
    if encoding := wide_encoding(data):
        return data.decode(encoding, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _in_another_script(data) or _with_western_bytes(data.decode(errors="surrogateescape"))


def _in_another_script(data: bytes) -> str | None:
    """Guesses the code page of text with whole words outside ASCII. For a few accents that is unreliable."""
    sample = data[: 64 * _SAMPLE_BYTES]
    runs = [len(run) for run in _HIGH_RUN.findall(sample.replace(b"\xa0", b" "))]
    invalid = len(_ESCAPED_BYTE.findall(sample.decode(errors="surrogateescape")))
    if sum(run for run in runs if run >= 4) * 2 <= sum(runs) or invalid * 4 < sum(runs):
        return None
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    return None if guess is None or guess.encoding.startswith(("utf_16", "utf_32")) else str(guess)


def _with_western_bytes(text: str) -> str:
    """Reads each invalid byte as cp1252, since one such comment is often pasted into a UTF-8 file."""
    return _ESCAPED_BYTE.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def clean_name(name: str) -> str:
    """Makes a file name the same whether Linux, macOS or Windows wrote it."""
    return name if name.isascii() else unicodedata.normalize("NFC", _with_western_bytes(name))


def zip_code_page(raw_names: Iterable[bytes]) -> str:
    """Guesses the code page of the names in one zip, which Windows writes without saying which it used."""
    words = {word for raw in raw_names for word in _NAME_WORD.findall(raw) if not word.isascii()}

    def plausibility(reading: tuple[str, str]) -> int:
        page, letters = reading
        return sum(_plausibility(word.decode(page, "replace"), letters) for word in words)

    scores = [(plausibility(reading), reading[0]) for reading in _ZIP_READINGS]
    for page, usual in _EAST_ASIAN_WORDS.items():
        scores.append((sum(sum(b > 127 for b in w) if usual.fullmatch(w) else -1 for w in words), page))
    return max(scores, key=lambda score: score[0])[1]


def _plausibility(word: str, letters: str) -> int:
    """Counts a word's letters from one language, less what no word of that language looks like."""
    foreign = [letter for letter in word.lower() if not letter.isascii()]
    known = sum(letter in letters for letter in foreign)
    is_latin = letters[0] < "\u0370"
    is_misshapen = len(foreign) == len(word) > 2 if is_latin else len(foreign) < len(word)
    has_odd_capital = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
    return (0 if is_misshapen else known) - 2 * (len(foreign) - known) - has_odd_capital
