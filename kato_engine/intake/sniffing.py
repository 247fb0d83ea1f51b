"""Tells from a file's first bytes whether it is text, a document, a packed file or something else."""

import re

from kato_engine.intake.decoding import wide_encoding
from kato_engine.model.skipped import Refusal, SkipKind

HEAD_BYTES = 4096
LITTER = Refusal(SkipKind.TOOL_MADE, "system litter")
OFFICE = Refusal(SkipKind.OPAQUE, "an office document of a kind that Kato cannot read")
DATABASE = Refusal(SkipKind.DATABASE, "a database, such as a verdict store")
SAVED_RUN = Refusal(SkipKind.OTHER, "a saved run")
BINARY = Refusal(SkipKind.OPAQUE, "a binary file")
MAC_FOLDER = "__MACOSX"

_IMAGE = Refusal(SkipKind.OPAQUE, "an image")
_UNPACK_IT = "archive, which Kato cannot open; unpack it (`7z x FILE`) and put the folder in its place"
CLOSED_PACKINGS = {
    b"Rar!\x1a": Refusal(SkipKind.UNREADABLE, f"a rar {_UNPACK_IT}"),
    b"\x28\xb5\x2f\xfd": Refusal(SkipKind.UNREADABLE, f"a zstd {_UNPACK_IT}"),
}
_SIGNATURES = {
    **CLOSED_PACKINGS,
    b"\xd0\xcf\x11\xe0": OFFICE,
    b"%!PS-": Refusal(SkipKind.OPAQUE, "a PostScript document"),
    b"SQLite format 3\x00": DATABASE,
    b"\x89PNG": _IMAGE,
    b"\xff\xd8\xff": _IMAGE,
    b"GIF8": _IMAGE,
    b"\x7fELF": BINARY,
    b"\x00\x05\x16\x07": LITTER,
}
_PACKED = re.compile(
    rb"(?P<zip>PK\x03\x04|PK\x05\x06)|(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9]1AY)|(?P<lzma>\xfd7zXZ\x00)"
    rb"|(?P<sevenzip>7z\xbc\xaf\x27\x1c)|(?P<tar>.{257}ustar(?:\x00|  \x00))",
    re.DOTALL,
)
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_RULE = re.compile(rb"[\w)] ?:- ?[a-z][\w(), ]*[.,]")
_COMMENTS = re.compile(rb"(?:%\*.*?(?:\*%|\Z)|%[^\r\n]*+|\s++)*+", re.DOTALL)
_STATEMENT_START = re.compile(
    rb":[-~]|#[a-z]|(?:\w++\s*+(?:[<=]++\s*+)?)?\{|[-~]?_*+[a-z][\w']*+\s*+(?:[(.;|,]|:[-\s]|v\s)"
)


def packing_of(head: bytes) -> str | None:
    """Gives zip, tar, gzip, bz2, lzma or sevenzip, or None for a file that is not packed."""
    found = _PACKED.match(head)
    return found.lastgroup if found and not _is_commented_program(head) else None


def document_kind(data: bytes) -> str | None:
    """Gives pdf, rtf or office for a file that was loaded as a document, and None for text."""
    if data.startswith(b"%PDF-"):
        return None if _is_commented_program(data[:HEAD_BYTES]) else "pdf"
    if data.startswith(b"{\\rtf"):
        return "rtf"
    return "office" if data.startswith(b"PK\x03\x04") else None  # any other zip is loaded as a folder


def why_not_text(head: bytes) -> Refusal | None:
    """Gives the reason to skip a file that starts like this, or None for text."""
    if _is_commented_program(head):
        return None
    for signature, refusal in _SIGNATURES.items():
        if head.startswith(signature):
            return refusal
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "replace").replace("\ufffd", "\x01").encode()
    if head and not head.strip(b"\x00"):
        return BINARY
    head = head.rstrip(b"\x00")
    controls = len(head) - len(head.translate(None, _CONTROLS))
    # A stray control character must not hide a program.
    return BINARY if controls > 2 and controls * 20 > len(head) and not _RULE.search(head) else None


def _is_commented_program(head: bytes) -> bool:
    """Tells whether a statement follows the opening comments.

    A solver ignores what they hold, be it binary or the `%PDF-` that starts a document.
    """
    if not head.startswith(b"%") or not (comments := _COMMENTS.match(head)):
        return False
    return comments.end() == HEAD_BYTES or _STATEMENT_START.match(head, comments.end()) is not None
