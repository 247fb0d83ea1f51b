"""Lists the members of zip, tar, 7z and compressed files. Nothing is unpacked to a path."""

import importlib
import io
import json
import stat
import struct
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from kato_engine.intake import limits, sniffing
from kato_engine.intake.decoding import clean_name, zip_code_page
from kato_engine.intake.tree import stem_of
from kato_engine.model.skipped import Refusal, SkipKind

LINK = Refusal(SkipKind.OPAQUE, "a link, which Kato does not follow")
SPECIAL = Refusal(SkipKind.OTHER, "a device, pipe or socket")
ENCRYPTED = Refusal(
    SkipKind.UNREADABLE, "encrypted; unpack the archive with its password and put the folder in its place"
)
DAMAGED = Refusal(
    SkipKind.UNREADABLE, "a damaged or incomplete archive; download it again, or ask for a new copy"
)
DAMAGED_MEMBER = Refusal(
    SkipKind.UNREADABLE,
    "damaged, or packed by a method that Kato cannot open; unpack the archive with `7z x FILE`",
)
_ENCRYPTED_FLAG = 0x1
_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075
_OFFICE_MEMBERS = frozenset({"[Content_Types].xml", "mimetype", "Index/Document.iwa"})
_OFFICE_FOLDERS = ("word/", "xl/", "ppt/", "META-INF/", "Index/", "content.xml")


class OfficeDocumentError(Exception):
    """The zip is an office document."""

    def __init__(self, has_text: bool) -> None:
        self.has_text = has_text  # a word processor's, as opposed to slides or a spreadsheet


class RefusedError(Exception):
    """None of the packed file can be read."""

    def __init__(self, refusal: Refusal) -> None:
        self.refusal = refusal


class Member(NamedTuple):
    name: str  # a folder's ends in a slash
    size: int  # as declared; 0 where the format does not say
    open: Callable[[], IO[bytes] | None]
    refusal: Refusal | None = None
    same_as: str = ""  # the earlier member that a hard link stands for


def members_of(stream: IO[bytes], packing: str, name: str) -> Iterator[Member]:
    """Yields the members in their order. Each can be opened for as long as the stream is open."""
    if packing == "zip":
        return _zip_members(stream)
    if packing == "sevenzip":
        return _7z_members(stream)
    if packing != "tar":
        stream = importlib.import_module(packing).open(stream)
        inner = sniffing.packing_of(stream.read(sniffing.HEAD_BYTES))
        stream.seek(0)
        if inner != "tar":
            return iter([Member(stem_of(name), 0, lambda: stream)])
    return _tar_members(stream)


def _zip_members(stream: IO[bytes]) -> Iterator[Member]:
    import zipfile

    packed = zipfile.ZipFile(stream)
    names = packed.namelist()
    if not _OFFICE_MEMBERS.isdisjoint(names) and any(name.startswith(_OFFICE_FOLDERS) for name in names):
        is_docx = any(name.startswith("word/document") for name in names)
        is_odt = "mimetype" in names and b"opendocument.text" in packed.open("mimetype").read(100)
        raise OfficeDocumentError(is_docx or is_odt)
    unmarked = {
        info: info.filename.encode("cp437", "replace")
        for info in packed.infolist()
        if not info.flag_bits & _UTF8_FLAG and not info.filename.isascii()
    }
    code_page = zip_code_page(unmarked.values())
    for info in packed.infolist():
        name = info.filename
        if info in unmarked:
            name = _unicode_path(info.extra) or _decoded_name(unmarked[info], code_page)
        refusal = None
        if stat.S_ISLNK(info.external_attr >> 16):
            refusal = LINK
        elif info.flag_bits & _ENCRYPTED_FLAG:
            refusal = ENCRYPTED
        elif info.file_size > limits.FILE_BYTES and info.compress_type > zipfile.ZIP_DEFLATED:
            refusal = limits.TOO_LARGE  # zipfile cannot unpack only the start of such a member
        yield Member(clean_name(name).replace("\\", "/"), info.file_size, partial(packed.open, info), refusal)


def _decoded_name(raw: bytes, code_page: str) -> str:
    try:
        return raw.decode()  # macOS writes UTF-8 without saying so
    except UnicodeDecodeError:
        return raw.decode(code_page, "replace")


def _unicode_path(extra: bytes) -> str:
    """The second, UTF-8 name that WinZip and Info-ZIP add."""
    while len(extra) >= 4:
        kind, length = struct.unpack("<HH", extra[:4])
        if kind == _UNICODE_PATH_FIELD:
            return extra[9 : 4 + length].decode(errors="replace")
        extra = extra[4 + length :]
    return ""


def _tar_members(stream: IO[bytes]) -> Iterator[Member]:
    import tarfile

    packed = tarfile.open(fileobj=stream, mode="r:", encoding="utf-8")  # noqa: SIM115 - it owns nothing
    for info in packed:
        name = clean_name(info.name) + ("/" if info.isdir() else "")
        refusal = None
        if info.issym() or info.islnk():
            refusal = LINK
        elif not (info.isfile() or info.isdir()):
            refusal = SPECIAL
        same_as = clean_name(info.linkname) if info.islnk() else ""
        yield Member(name, info.size, partial(packed.extractfile, info), refusal, same_as)
    stream.seek(packed.offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):  # tarfile takes damage for the end
        raise tarfile.ReadError("no end marker")


def _7z_members(stream: IO[bytes]) -> Iterator[Member]:
    """Yields the members from what the converter wrote: their bytes, an index, and the index's offset."""
    from kato_engine.intake.containers.converting import ConversionError, converted

    try:
        unpacked = converted("7z", stream)
    except ConversionError as error:
        by_cause = {"locked": ENCRYPTED, "too large": limits.TOO_MUCH}
        raise RefusedError(by_cause.get(error.cause, DAMAGED)) from error
    end = unpacked.seek(-8, io.SEEK_END)
    start = unpacked.seek(int.from_bytes(unpacked.read(8), "big"))
    refusals = {"link": LINK, "damaged": DAMAGED_MEMBER, "too large": limits.TOO_LARGE}
    for name, size, offset, state in json.loads(unpacked.read(end - start)):
        opener = partial(_Stretch, unpacked, offset, size)
        yield Member(clean_name(name).replace("\\", "/"), size, opener, refusals.get(state))


class _Stretch(io.BytesIO):
    """A part of a longer stream, to be read once from start to end."""

    def __init__(self, stream: IO[bytes], offset: int, size: int) -> None:
        self._stream, self._left = stream, size
        stream.seek(offset)

    def read(self, size: int | None = -1) -> bytes:
        data = self._stream.read(self._left if size is None or size < 0 else min(size, self._left))
        self._left -= len(data)
        return data
