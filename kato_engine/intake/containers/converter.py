"""Reads a document, a 7z file or a long text from standard input, and writes its text, members or programs.

`converting.py` runs this as a script. It imports Kato only for a long text, so that it starts quickly.
"""

import contextlib
import json
import re
import sys
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

DAMAGED, LOCKED, TOO_LARGE, NOT_INSTALLED = 3, 4, 5, 6
_UNPACKED_BYTES_A_SECOND = 20 * 2**20
_PACKED_NAME = re.compile(r"\.(zip|7z|tar|tgz|gz|bz2|xz|docx|odt)$", re.IGNORECASE)
# Elements of docx and odt, by their names without a namespace.
_LINES = frozenset({"p", "h"})
_CHARACTERS = {"br": "\n", "cr": "\n", "line-break": "\n", "tab": "\t", "noBreakHyphen": "-"}
_UNSEEN = frozenset(
    {"del", "moveFrom", "instrText", "pPr", "rPr", "Fallback", "tracked-changes", "annotation", "note"}
    | {"automatic-styles", "posOffset", "align"}
)


class Caps(NamedTuple):
    seconds: int
    memory_bytes: int
    file_bytes: int
    unpacked_bytes: int


def _cap(name: str, value: int) -> None:
    """Lowers or raises a soft limit of this process, on systems that have it."""
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        limit = getattr(resource, name)
        hard = resource.getrlimit(limit)[1]
        resource.setrlimit(limit, (value if hard == resource.RLIM_INFINITY else min(value, hard), hard))


def _pdf_pages(source: IO[bytes]) -> list[str]:
    import pypdf

    try:
        reader = pypdf.PdfReader(source)
        if reader.is_encrypted and not reader.decrypt(""):
            sys.exit(LOCKED)
        return [_page_text(page) if "/Contents" in page else "" for page in reader.pages]
    except pypdf.errors.DependencyError:
        sys.exit(LOCKED)
    except pypdf.errors.LimitReachedError:
        sys.exit(TOO_LARGE)


def _page_text(page: Any) -> str:
    """Gives the lines as they are laid out, or plainly where that mode finds nothing, as in a placed page."""
    return str(
        page.extract_text(extraction_mode="layout", layout_mode_space_vertically=False) or page.extract_text()
    )


def _rtf_text(source: IO[bytes]) -> str:
    from striprtf.striprtf import rtf_to_text

    # Each cell of a table gets a line, as in the other formats. The library would put a bar between them.
    rtf = source.read().decode("cp1252", "replace")
    rtf = re.sub(r"(\\\\)|\\cell(?![a-z])", lambda found: found[1] or "\\par", rtf)
    text: str = rtf_to_text(rtf, errors="replace")  # type: ignore[no-untyped-call]
    return text


def _office_text(source: IO[bytes], caps: Caps) -> str:
    import zipfile
    from xml.etree import ElementTree

    with zipfile.ZipFile(source) as packed:
        name = min(n for n in packed.namelist() if re.fullmatch(r"word/document\d*\.xml|content\.xml", n))
        if packed.getinfo(name).file_size > 5 * caps.file_bytes:
            sys.exit(TOO_LARGE)
        if b"encryption-data" in _start_of(packed, "META-INF/manifest.xml"):
            sys.exit(LOCKED)
        return "".join(_pieces(ElementTree.fromstring(packed.read(name)), name == "content.xml", False))


def _start_of(packed: Any, name: str) -> bytes:
    return bytes(packed.open(name).read(100_000)) if name in packed.namelist() else b""


def _pieces(element: "Element", is_odt: bool, in_line: bool) -> Iterator[str]:
    """Yields the text that a reader of the document sees. In odt it lies between the elements of a line."""
    name = element.tag.rpartition("}")[2]
    if name in _UNSEEN:
        return
    in_line = in_line or name in _LINES
    if name == "s" and is_odt:
        yield " " * min(int(next(iter(element.attrib.values()), 1)), 200)
    yield _CHARACTERS.get(name, "")
    if name == "t" or (is_odt and in_line):
        yield (element.text or "").replace("\n", " ")
    for child in element:
        yield from _pieces(child, is_odt, in_line)
        if is_odt and in_line:
            yield (child.tail or "").replace("\n", " ")
    if name in _LINES:
        yield "\n"


def _write_7z(source: IO[bytes], output: IO[bytes], caps: Caps) -> None:
    """Writes the members' bytes, an index of [name, size, offset, state], and the offset of that index."""
    import py7zr
    from py7zr.io import NullIO, Py7zIO, WriterFactory

    offsets: dict[str, int] = {}

    class Writer(NullIO):
        def write(self, data: bytes | bytearray) -> int:
            if output.tell() > caps.unpacked_bytes:
                sys.exit(TOO_LARGE)
            return output.write(data)

    class Factory(WriterFactory):
        def create(self, filename: str) -> Py7zIO:
            offsets[filename] = output.tell()
            return Writer()  # type: ignore[no-untyped-call]

    try:
        packed = py7zr.SevenZipFile(source)
    except py7zr.PasswordRequired:
        sys.exit(LOCKED)
    if packed.needs_password():
        sys.exit(LOCKED)
    members = list(packed.files)
    total = sum(member.uncompressed or 0 for member in members)
    if total > caps.unpacked_bytes:
        sys.exit(TOO_LARGE)
    _cap("RLIMIT_CPU", caps.seconds + total // _UNPACKED_BYTES_A_SECOND)
    index: list[list[Any]] = []
    for number, member in enumerate(members):
        name, size, state = member.filename, member.uncompressed or 0, ""
        if member.is_symlink or member.is_junction or member.is_socket:
            state = "link"
        elif size > caps.file_bytes and not _PACKED_NAME.search(name):
            state = "too large"
        index.append([name + "/" * member.is_directory, size, 0, state])
        # Under a number, no name is refused for leading out, and none occurs twice.
        packed.files.files_list[number]["filename"] = str(number)
    wanted = [str(number) for number, (_, size, _, state) in enumerate(index) if size and not state]
    try:
        packed.extract(targets=wanted, factory=Factory())
    except Exception:  # the members before the damage are sound
        if offsets:
            offsets.popitem()
    for name in wanted:
        index[int(name)][2:] = (offsets[name], "") if name in offsets else (0, "damaged")
    start = output.tell()
    output.write(json.dumps(index).encode() + start.to_bytes(8, "big"))


def _write_programs(source: IO[bytes], output: IO[bytes]) -> None:
    """Reads a file's path and bytes with a zero byte between them, and writes its Contents as JSON."""
    from pathlib import Path

    sys.path.insert(0, str(Path(__file__).parents[3]))
    from kato_engine.intake.containers.opening import contents_of

    path, _, data = source.read().partition(b"\0")
    output.write(json.dumps(contents_of(path.decode(), data, is_capped=True)).encode())


def main() -> None:
    kind, caps = sys.argv[1], Caps(*map(int, sys.argv[2:]))
    _cap("RLIMIT_CORE", 0)
    _cap("RLIMIT_CPU", caps.seconds)
    _cap("RLIMIT_AS", caps.memory_bytes)
    source, output = sys.stdin.buffer, sys.stdout.buffer
    try:
        if kind == "7z":
            _write_7z(source, output, caps)
            return
        if kind == "text":
            _write_programs(source, output)
            return
        if kind == "pdf":
            pages = _pdf_pages(source)
        else:
            pages = [_rtf_text(source) if kind == "rtf" else _office_text(source, caps)]
        if sum(map(len, pages)) > caps.file_bytes:
            sys.exit(TOO_LARGE)
        output.write("\f".join(page.replace("\f", "\n") for page in pages).encode(errors="replace"))
    except ImportError:
        sys.exit(NOT_INSTALLED)
    except MemoryError:
        sys.exit(TOO_LARGE)
    except Exception:  # each library has errors of its own, and damage provokes still others
        sys.exit(DAMAGED)


if __name__ == "__main__":
    main()
