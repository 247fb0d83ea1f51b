"""Bytes to clean text, so that a file gives the same result however it was saved."""

import codecs
import re
import unicodedata

_MARKS = (  # UTF-32's mark starts like UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 4096
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_LINE_END = re.compile("\r{1,2}\n|[\r\x0b\x0c\x85\u2028\u2029]")  # CR CR LF was converted twice
_LOOKALIKES = {
    **dict.fromkeys("\xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))), " "),
    **dict.fromkeys("\ufeff\u200b\u2060\xad", ""),
    **dict.fromkeys("‘’‚‛", "'"),
    **dict.fromkeys("‐‑‒–—−", "-"),
    "…": "...",
    **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄ"},
}
_LOOKALIKE = re.compile(f"[{''.join(_LOOKALIKES)}]")
# Curly quotes inside a straight-quoted string are its content: straightening them would end the string.
_STRING_OR_CURLY_QUOTE = re.compile(r'("[^"\n]*")|[“”„‟]')


def decode(data: bytes) -> str:
    """Never fails. Line ends become \\n, and a word processor's characters become the typed ones."""
    text = _characters(data).rstrip("\x00\x1a")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
        text = _LOOKALIKE.sub(lambda found: _LOOKALIKES[found[0]], text)
        text = _STRING_OR_CURLY_QUOTE.sub(lambda found: found[1] or '"', text)
    elif "\r" not in text and "\x0c" not in text and "\x0b" not in text:
        return text
    return _LINE_END.sub("\n", text)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by the mark or by the zero half of each ASCII character."""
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


def _characters(data: bytes) -> str:
    if encoding := wide_encoding(data):
        return data.decode(encoding, "replace")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return _in_another_script(data) or _with_western_bytes(data.decode(errors="surrogateescape"))


def _in_another_script(data: bytes) -> str | None:
    """Guessing is unreliable for a few accents, so it is kept for whole words outside ASCII."""
    sample = data[: 64 * _SAMPLE_BYTES]
    runs = [len(run) for run in _HIGH_RUN.findall(sample.replace(b"\xa0", b" "))]
    invalid = len(_ESCAPED_BYTE.findall(sample.decode(errors="surrogateescape")))
    if sum(run for run in runs if run >= 4) * 2 <= sum(runs) or invalid * 4 < sum(runs):
        return None
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    return None if guess is None or guess.encoding.startswith(("utf_16", "utf_32")) else str(guess)


def _with_western_bytes(text: str) -> str:
    """Byte by byte, since one cp1252 comment is often pasted into a UTF-8 file."""
    return _ESCAPED_BYTE.sub(lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def clean_name(name: str) -> str:
    """A file name from the system, the same whether Linux, macOS or Windows wrote it."""
    return name if name.isascii() else unicodedata.normalize("NFC", _with_western_bytes(name))


def zip_name(raw: bytes) -> str:
    """A name that its zip does not mark as UTF-8: macOS writes UTF-8 anyway, Windows a code page."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        readings = (raw.decode(page, "replace") for page in ("cp850", "cp1252"))
        return max(readings, key=lambda name: sum(letter in "äöüßéèêàáâçñíóúåøæÄÖÜÉ" for letter in name))
