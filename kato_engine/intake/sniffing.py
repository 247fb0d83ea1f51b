"""What a file is, as far as its name and first bytes tell."""

import re

from kato_engine.intake.decoding import wide_encoding

HEAD_BYTES = 4096
LITTER = "system litter"
PDF = "a PDF, which Kato cannot read"
OFFICE = "an office document, which Kato cannot read"
DATABASE = "a database, such as a verdict store"
SAVED_RUN = "a saved run"
BINARY = "a binary file"

_LITTER_FOLDERS = frozenset(
    {".git", ".svn", ".hg", ".idea", ".vscode", ".venv", ".ipynb_checkpoints", "__pycache__", "node_modules"}
)
MAC_FOLDER = "__MACOSX"
_LITTER_FILE = re.compile(
    r"\._.*|\.DS_Store|Thumbs\.db|desktop\.ini|\.directory|\.keep|\.git(keep|ignore|attributes|modules)?"
    r"|~\$.*|\.~lock\..*|.+~|#.+#|\..+\.sw[op]|.+:Zone\.Identifier",
    re.IGNORECASE | re.DOTALL,
)
_UNPACK_IT = "archive, which Kato cannot open; unpack it (`7z x FILE`) and put the folder in its place"
_SIGNATURES = (
    (b"%PDF-", PDF),
    (b"{\\rtf", OFFICE),
    (b"\xd0\xcf\x11\xe0", OFFICE),
    (b"%!PS-", "a PostScript document"),
    (b"Rar!\x1a", f"a rar {_UNPACK_IT}"),
    (b"7z\xbc\xaf\x27\x1c", f"a 7z {_UNPACK_IT}"),
    (b"\x28\xb5\x2f\xfd", f"a zstd {_UNPACK_IT}"),
    (b"SQLite format 3\x00", DATABASE),
    (b"\x89PNG", "an image"),
    (b"\xff\xd8\xff", "an image"),
    (b"GIF8", "an image"),
    (b"\x7fELF", BINARY),
    (b"\x00\x05\x16\x07", LITTER),
)
_PACKED = re.compile(
    rb"(?P<zip>PK\x03\x04|PK\x05\x06)|(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9]1AY)|(?P<lzma>\xfd7zXZ\x00)"
    rb"|(?P<tar>.{257}ustar(?:\x00|  \x00))",
    re.DOTALL,
)
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_RULE = re.compile(rb"[\w)] ?:- ?[a-z][\w(), ]*[.,]")


def is_litter_folder(name: str) -> bool:
    return name in _LITTER_FOLDERS


def is_litter_file(name: str) -> bool:
    return _LITTER_FILE.fullmatch(name) is not None


def packing_of(head: bytes) -> str | None:
    """One of zip, tar, gzip, bz2 and lzma, or None for a file that is no archive."""
    found = _PACKED.match(head)
    return found.lastgroup if found else None


def why_not_text(head: bytes) -> str:
    """The reason to skip a file that starts like this; empty for text."""
    for signature, reason in _SIGNATURES:
        if head.startswith(signature):
            return reason
    if encoding := wide_encoding(head):
        head = head.decode(encoding, "replace").replace("\ufffd", "\x01").encode()
    if head and not head.strip(b"\x00"):
        return BINARY
    head = head.rstrip(b"\x00")
    controls = len(head) - len(head.translate(None, _CONTROLS))
    # A stray control character must not hide a program.
    return BINARY if controls > 2 and controls * 20 > len(head) and not _RULE.search(head) else ""
