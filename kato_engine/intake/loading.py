"""Reads a folder or an archive into a tree, within the limits. Only text is kept in memory."""

import os
import re
import stat
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from kato_engine.errors import KatoError
from kato_engine.intake import archives, limits, sniffing
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.tree import File, Folder, Node
from kato_engine.saved_run import SAVED_RUN_SUFFIX

REST_OF_ARCHIVE = "(the rest)"
LEADS_OUT = "its path leads out of the archive"
DAMAGED = "a damaged or incomplete archive; download it again, or ask for a new copy"
DAMAGED_MEMBER = "damaged, or packed by a method that Kato cannot open; unpack the archive with `7z x FILE`"
_LEAST_MEMBER_BYTES = 4096  # as on a disk, so that a million empty members count too
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/")


class _OverBudgetError(Exception):
    pass


@dataclass
class _Budget:
    """What an archive, with those inside it, may still unpack to."""

    left: int

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise _OverBudgetError


def load(path: Path) -> Node:
    """The path itself may be a link, since the grader chose it. No link below it is followed."""
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            return _Loader().folder(str(path), 0)
        if not stat.S_ISREG(mode):
            raise KatoError(f"{path} is {archives.SPECIAL}. Give a folder or a file.")
        with path.open("rb") as stream:
            return _Loader().file(stream, clean_name(path.name), 0, None, is_source=True)
    except (FileNotFoundError, NotADirectoryError) as error:
        raise KatoError(f"{path} does not exist. Check the path.") from error
    except OSError as error:
        raise KatoError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from error


def _litter() -> File:
    return File(refusal=sniffing.LITTER, handed_in=False)


class _Loader:
    def __init__(self) -> None:
        self._texts: dict[bytes, bytes] = {}  # equal files share their bytes
        self._kept = 0

    def folder(self, path: str, nesting: int, all_litter: bool = False) -> Folder:
        folder = Folder()
        with os.scandir(path) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
        for entry in entries:
            try:
                node = self._entry(entry, nesting, all_litter)
            except OSError as error:
                node = File(refusal=f"unreadable ({error.strerror}); check its permissions", packed=True)
                if entry.is_dir(follow_symlinks=False):
                    node = Folder({"": node})
            folder.add(clean_name(entry.name), node)
        return folder

    def _entry(self, entry: os.DirEntry[str], nesting: int, all_litter: bool) -> Node:
        if entry.is_symlink():
            return File(refusal=archives.LINK, handed_in=False)
        if entry.is_dir():
            if sniffing.is_litter_folder(entry.name):
                return _litter()
            if nesting >= limits.FOLDER_DEPTH:
                return File(refusal=limits.TOO_NESTED)
            return self.folder(entry.path, nesting + 1, all_litter or entry.name == sniffing.MAC_FOLDER)
        if all_litter or sniffing.is_litter_file(entry.name):
            return _litter()
        if not entry.is_file():
            return File(refusal=archives.SPECIAL, handed_in=False)
        # The flags hold even if the file is swapped for a link or a pipe after it was listed.
        flags = os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
        with os.fdopen(os.open(entry.path, flags | getattr(os, "O_BINARY", 0)), "rb") as stream:
            return self.file(stream, clean_name(entry.name), 0, None)

    def file(
        self,
        stream: IO[bytes],
        name: str,
        depth: int,
        budget: _Budget | None,
        size: int = 0,
        is_source: bool = False,
    ) -> Node:
        """`depth` counts the archives around the file. A student's archive starts a budget of its own.

        `size` is what the archive around the file declares.
        """
        head = stream.read(sniffing.HEAD_BYTES)
        if packing := sniffing.packing_of(head):
            if name.lower().endswith(SAVED_RUN_SUFFIX):
                return File(refusal=sniffing.SAVED_RUN)
            if depth >= limits.ARCHIVE_DEPTH:
                return File(refusal=limits.TOO_DEEP, packed=True)
            try:
                own = budget or _Budget(limits.UNPACKED_BYTES)
                if depth == 0:
                    stream.seek(0)
                    return self._archive(stream, packing, name, 1, own, is_source)
                with _seekable_copy(head, stream, size, own) as copy:
                    return self._archive(copy, packing, name, depth + 1, own, is_source)
            except _OverBudgetError:
                if budget is not None:
                    raise
                return File(refusal=limits.TOO_MUCH, packed=True)
        if refusal := sniffing.why_not_text(head):
            is_packed = "archive" in refusal or name.lower().endswith((".zip", ".tar", ".tgz", ".gz"))
            if is_packed and refusal == sniffing.BINARY:
                refusal = DAMAGED
            return File(refusal=refusal, handed_in=refusal != sniffing.LITTER, packed=is_packed)
        if size > limits.FILE_BYTES:
            return File(refusal=limits.TOO_LARGE)
        if len(head) < sniffing.HEAD_BYTES:
            return self._text(head)
        return self._text(head + stream.read(limits.FILE_BYTES + 1 - len(head)))

    def _text(self, data: bytes) -> File:
        if len(data) > limits.FILE_BYTES:
            return File(refusal=limits.TOO_LARGE)
        if data not in self._texts:
            if self._kept + len(data) > limits.UNPACKED_BYTES:
                return File(refusal=limits.CLASS_FULL)
            self._kept += len(data)
        return File(self._texts.setdefault(data, data))

    def _archive(
        self, stream: IO[bytes], packing: str, name: str, depth: int, budget: _Budget, is_source: bool
    ) -> Node:
        folder = Folder(packed=True)
        texts_before, kept_before = len(self._texts), self._kept
        try:
            members = archives.members_of(stream, packing, name)
            for member in _paid_for(members, budget, is_source):
                self._place(folder, member, depth, None if is_source else budget)
        except archives.NotAnArchiveError:
            return File(refusal=sniffing.OFFICE)
        except _OverBudgetError:
            while len(self._texts) > texts_before:
                self._texts.popitem()
            self._kept = kept_before
            raise
        except Exception:  # each decompressor has errors of its own, and damage provokes still others
            if not folder.children:
                return File(refusal=DAMAGED, packed=True)
            folder.add(REST_OF_ARCHIVE, File(refusal=DAMAGED, handed_in=False))
        return folder

    def _place(self, top: Folder, member: archives.Member, depth: int, budget: _Budget | None) -> None:
        parts = [part for part in member.name.split("/") if part not in ("", ".")]
        if not parts:
            return
        if ".." in parts or _ABSOLUTE.match(member.name):
            top.add(member.name, File(refusal=LEADS_OUT, handed_in=False))
            return
        for index, part in enumerate(parts):
            if sniffing.is_litter_folder(part) or index > limits.FOLDER_DEPTH:
                stop = _litter() if index <= limits.FOLDER_DEPTH else File(refusal=limits.TOO_NESTED)
                top.folder_at(parts[:index]).children.setdefault(part, stop)
                return
        if member.name.endswith("/"):
            top.folder_at(parts)
        elif sniffing.MAC_FOLDER in parts or sniffing.is_litter_file(parts[-1]):
            top.folder_at(parts[:-1]).add(parts[-1], _litter())
        else:
            top.folder_at(parts[:-1]).add(parts[-1], self._member(member, parts[-1], depth, budget))

    def _member(self, member: archives.Member, name: str, depth: int, budget: _Budget | None) -> Node:
        if member.refusal:
            return File(
                refusal=member.refusal,
                handed_in=member.refusal not in (archives.LINK, archives.SPECIAL),
                packed=member.refusal == archives.ENCRYPTED,
            )
        try:
            stream = member.open()
            if stream is None:
                return File(refusal=archives.LINK, handed_in=False)
            with stream:
                return self.file(stream, name, depth, budget, member.size)
        except _OverBudgetError:
            raise
        except Exception:  # as above; the other members may be sound
            return File(refusal=DAMAGED_MEMBER)


def _paid_for(
    members: Iterable[archives.Member], budget: _Budget, is_source: bool
) -> Iterable[archives.Member]:
    """An archive with an index is refused before any of it is unpacked."""

    def pay(member: archives.Member) -> archives.Member:
        # One student's huge file is refused by itself, and must not cost the class its whole download.
        refused_alone = is_source and member.size > limits.FILE_BYTES
        budget.spend(_LEAST_MEMBER_BYTES if refused_alone else max(member.size, _LEAST_MEMBER_BYTES))
        return member

    return [pay(member) for member in members] if isinstance(members, list) else map(pay, members)


def _seekable_copy(head: bytes, stream: IO[bytes], size: int, budget: _Budget) -> IO[bytes]:
    """Seeking in a compressed member unpacks it again each time. A large copy goes to a nameless file."""
    import tempfile

    if size > limits.UNPACKED_BYTES:
        raise _OverBudgetError
    copy = tempfile.SpooledTemporaryFile(limits.FILE_BYTES)  # noqa: SIM115
    try:
        chunk = head
        while chunk:
            copy.write(chunk)
            if not size:  # nothing was declared, so nothing is paid yet
                budget.spend(len(chunk))
            chunk = stream.read(limits.MEGABYTE)
    except BaseException:
        copy.close()
        raise
    copy.seek(0)
    return copy
