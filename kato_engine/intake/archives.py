"""Lists the members of zip, tar and compressed files. Nothing is unpacked to a path."""

import importlib
import stat
import struct
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, NamedTuple

from kato_engine.intake import limits, sniffing
from kato_engine.intake.decoding import clean_name, zip_name
from kato_engine.intake.tree import stem_of

LINK = "a link, which Kato does not follow"
SPECIAL = "a device, pipe or socket"
ENCRYPTED = "encrypted; unpack the archive with its password and put the folder in its place"
_ENCRYPTED_FLAG = 0x1
_UTF8_FLAG = 0x800
_UNICODE_PATH_FIELD = 0x7075
_OFFICE_MEMBERS = frozenset({"[Content_Types].xml", "mimetype", "Index/Document.iwa"})


class NotAnArchiveError(Exception):
    """A document that only uses zip as its container."""


class Member(NamedTuple):
    name: str  # a folder's ends in a slash
    size: int  # as declared; 0 where the format does not say
    open: Callable[[], IO[bytes] | None]
    refusal: str = ""


def members_of(stream: IO[bytes], packing: str, name: str) -> Iterator[Member] | list[Member]:
    """A list where the archive has an index. Else each member must be read before asking for the next."""
    if packing == "zip":
        return _zip_members(stream)
    if packing != "tar":
        stream = importlib.import_module(packing).open(stream)
        inner = sniffing.packing_of(stream.read(sniffing.HEAD_BYTES))
        stream.seek(0)
        if inner != "tar":
            return [Member(stem_of(name), 0, lambda: stream)]
    return _tar_members(stream)


def _zip_members(stream: IO[bytes]) -> list[Member]:
    import zipfile

    archive = zipfile.ZipFile(stream)
    if not _OFFICE_MEMBERS.isdisjoint(archive.namelist()) and _is_document(archive.namelist()):
        raise NotAnArchiveError
    members = []
    for info in archive.infolist():
        name = info.filename
        if not info.flag_bits & _UTF8_FLAG and not name.isascii():
            name = _unicode_path(info.extra) or zip_name(name.encode("cp437", "replace"))
        refusal = ""
        if stat.S_ISLNK(info.external_attr >> 16):
            refusal = LINK
        elif info.flag_bits & _ENCRYPTED_FLAG:
            refusal = ENCRYPTED
        elif info.file_size > limits.FILE_BYTES and info.compress_type > zipfile.ZIP_DEFLATED:
            refusal = limits.TOO_LARGE  # zipfile cannot unpack only the start of such a member
        name = clean_name(name).replace("\\", "/")
        members.append(Member(name, info.file_size, partial(archive.open, info), refusal))
    return members


def _is_document(names: list[str]) -> bool:
    return any(
        name.startswith(("word/", "xl/", "ppt/", "META-INF/", "Index/", "content.xml")) for name in names
    )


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

    with tarfile.open(fileobj=stream, mode="r:", encoding="utf-8") as archive:
        for info in archive:
            name = clean_name(info.name) + ("/" if info.isdir() else "")
            refusal = ""
            if info.issym() or info.islnk():
                refusal = LINK
            elif not (info.isfile() or info.isdir()):
                refusal = SPECIAL
            yield Member(name, info.size, partial(archive.extractfile, info), refusal)
        stream.seek(archive.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):  # tarfile takes damage for the end
            raise tarfile.ReadError("no end marker")
