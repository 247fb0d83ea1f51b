"""Reads a folder or a packed file into a tree, within the limits. Only text and documents stay in memory."""

import hashlib
import os
import stat
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import IO

from kato_engine.base import memory
from kato_engine.errors import KatoError
from kato_engine.intake import classifying, limits, packed_files, sniffing, tool_made
from kato_engine.intake.containers.opening import contents_of
from kato_engine.intake.decoding import clean_name
from kato_engine.intake.includes import restore_included
from kato_engine.intake.member_paths import Parts, leads_out, parts_of, refusals_by_path
from kato_engine.intake.packed_files import Member
from kato_engine.intake.tree import File, Folder, Node, files_in
from kato_engine.model.skipped import Refusal, SkipKind
from kato_engine.saved_run import SAVED_RUN_SUFFIX

REST_OF_PACKED_FILE = "(the rest)"
LEADS_OUT = Refusal(SkipKind.OPAQUE, "its path leads out of the archive")
_NOT_HANDED_IN = (packed_files.LINK, packed_files.SPECIAL, LEADS_OUT)
_LEAST_MEMBER_BYTES = 4096  # as on a disk, so that a million empty members count too
_PACKED_SUFFIXES = (".zip", ".tar", ".tgz", ".gz", ".7z")


class _OverBudgetError(Exception):
    pass


@dataclass
class _Budget:
    """What a packed file, with those inside it, may still unpack to."""

    left: int

    def spend(self, size: int) -> None:
        self.left -= size
        if self.left < 0:
            raise _OverBudgetError


def load(path: Path) -> Node:
    """Reads what lies at the path. That may be a link, as the grader chose it; none below it is followed."""
    try:
        mode = path.stat().st_mode
        loader = _Loader()
        if stat.S_ISDIR(mode):
            folder = loader.folder(str(path), 0)
            restore_included(folder, partial(loader.file_below, str(path)))
            return folder
        if not stat.S_ISREG(mode):
            raise KatoError(f"{path} is {packed_files.SPECIAL.reason}. Give a folder or a file.")
        with path.open("rb") as stream:
            node = loader.file(stream, clean_name(path.name), 0, None, is_source=True)
        return _unless_unreadable(path.name, node) if isinstance(node, File) else node
    except (FileNotFoundError, NotADirectoryError) as error:
        raise KatoError(f"{path} does not exist. Check the path.") from error
    except OSError as error:
        raise KatoError(f"Cannot read {path}: {error.strerror}. Check its permissions.") from error


def member_bytes(packed: Path, parts: Parts) -> bytes:
    """Reads one member of a packed file, up to just past the limit for a file. Gives nothing if it cannot."""
    with suppress(Exception), packed.open("rb") as stream:  # each decompressor has errors of its own
        packing = sniffing.packing_of(stream.read(sniffing.HEAD_BYTES)) or ""
        stream.seek(0)
        for member in packed_files.members_of(stream, packing, packed.name):
            if parts_of(member.name) == parts and not member.refusal and (content := member.open()):
                return content.read(limits.FILE_BYTES + 1)
    return b""


def _unless_unreadable(name: str, file: File) -> File:
    """Refuses a damaged document or notebook at once, where it is the very file that the grader gave."""
    if not sniffing.document_kind(file.data) and not name.lower().endswith(".ipynb"):
        return file
    contents = contents_of(name, file.data)
    is_unreadable = contents.refusal and contents.refusal.kind in (SkipKind.OPAQUE, SkipKind.UNREADABLE)
    return _refused(contents.refusal) if contents.refusal and is_unreadable and not contents.prose else file


def _refused(refusal: Refusal, packed: bool = False, sha256: str = "") -> File:
    handed_in = refusal.kind is not SkipKind.TOOL_MADE and refusal not in _NOT_HANDED_IN
    return File(refusal=refusal.reason, handed_in=handed_in, packed=packed, kind=refusal.kind, sha256=sha256)


class _Store:
    """Keeps the bytes of files up to a total. Equal files share them."""

    def __init__(self, most_bytes: int, when_full: Refusal, when_large: Refusal) -> None:
        self.contents: dict[bytes, bytes] = {}
        self.when_large = when_large
        self._left, self._when_full = most_bytes, when_full

    def keep(self, data: bytes) -> File:
        if data not in self.contents:
            if len(data) > self._left:
                return _refused(self._when_full, sha256=hashlib.sha256(data).hexdigest())
            self._left -= len(data)
        return File(self.contents.setdefault(data, data))

    def keep_only_first(self, count: int) -> None:
        while len(self.contents) > count:
            self._left += len(self.contents.popitem()[0])


class _Loader:
    def __init__(self) -> None:
        self._texts = _Store(limits.UNPACKED_BYTES, limits.CLASS_FULL, limits.TOO_LARGE)
        self._documents = _Store(limits.DOCUMENT_BYTES, limits.DOCUMENTS_FULL, limits.LARGE_DOCUMENT)
        self._left_to_hash = limits.UNPACKED_BYTES

    def folder(self, path: str, nesting: int, all_litter: bool = False) -> Folder:
        folder = Folder()
        with os.scandir(path) as listing:
            entries = sorted(listing, key=lambda entry: entry.name)
        names = {entry.name for entry in entries}
        for entry in entries:
            try:
                node = self._entry(entry, names, nesting, all_litter)
            except OSError as error:
                reason = f"unreadable ({error.strerror}); check its permissions"
                node = _refused(Refusal(SkipKind.UNREADABLE, reason), packed=True)
                if entry.is_dir(follow_symlinks=False):
                    node = Folder({"": node})
            folder.add(clean_name(entry.name), node)
        return folder

    def _entry(self, entry: os.DirEntry[str], beside: set[str], nesting: int, all_litter: bool) -> Node:
        if entry.is_symlink():
            return _refused(packed_files.LINK)
        inside = partial(os.listdir, entry.path) if entry.is_dir() else None
        if refusal := tool_made.refusal_of(entry.name, beside, inside):
            return _refused(refusal)
        if inside:
            if nesting >= limits.FOLDER_DEPTH:
                return _refused(limits.TOO_NESTED)
            return self.folder(entry.path, nesting + 1, all_litter or entry.name == sniffing.MAC_FOLDER)
        if all_litter:
            return _refused(sniffing.LITTER)
        return self._open(entry.path) if entry.is_file() else _refused(packed_files.SPECIAL)

    def file_below(self, path: str, parts: Sequence[str]) -> Node | None:
        """Reads one file that was passed over, unless a link lies on the way to it."""
        try:
            for part in parts:
                path = f"{path}/{part}"
                if stat.S_ISLNK(os.lstat(path).st_mode):
                    return None
            return self._open(path) if Path(path).is_file() else None
        except (OSError, ValueError):
            return None

    def _open(self, path: str) -> Node:
        # The flags hold even if the file is swapped for a link or a pipe after it was listed.
        flags = os.O_RDONLY | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
        with os.fdopen(os.open(path, flags | getattr(os, "O_BINARY", 0)), "rb") as stream:
            return self.file(stream, clean_name(path.rpartition(os.sep)[2]), 0, None)

    def file(
        self,
        stream: IO[bytes],
        name: str,
        depth: int,
        budget: _Budget | None,
        size: int = 0,
        is_source: bool = False,
    ) -> Node:
        """Reads one file, which may be packed. A student's packed file starts a budget of its own.

        `depth` counts the packed files around it, and `size` is what the innermost of them declares.
        """
        head = stream.read(sniffing.HEAD_BYTES)
        if packing := sniffing.packing_of(head):
            if name.lower().endswith(SAVED_RUN_SUFFIX):
                return _refused(sniffing.SAVED_RUN)
            try:
                own = budget or _Budget(limits.UNPACKED_BYTES)
                if budget and packing == "sevenzip":  # each costs a process, so a hundred use up the budget
                    budget.spend(limits.UNPACKED_BYTES // 100)
                if depth == 0:
                    return self._packed(stream, packing, name, 1, own, is_source)
                with _seekable_copy(head, stream, size, own) as copy:
                    return self._packed(copy, packing, name, depth + 1, own, is_source)
            except _OverBudgetError:
                if budget is not None:
                    raise
                return _refused(limits.TOO_MUCH, packed=True)
        if sniffing.document_kind(head):
            return self._kept(self._documents, name, head, stream, size)
        if refusal := sniffing.why_not_text(head):
            if refusal == sniffing.BINARY and name.lower().endswith(_PACKED_SUFFIXES):
                refusal = packed_files.DAMAGED
            elif refusal == sniffing.BINARY and classifying.has_program_name(name):
                refusal = refusal._replace(kind=SkipKind.UNREADABLE)
            is_packed = refusal in (packed_files.DAMAGED, *sniffing.CLOSED_PACKINGS.values())
            return _refused(refusal, is_packed, self._checksum(head, stream, size))
        return self._kept(self._texts, name, head, stream, size)

    def _kept(self, store: _Store, name: str, data: bytes, stream: IO[bytes], size: int) -> File:
        if len(data) == sniffing.HEAD_BYTES and size <= limits.FILE_BYTES:
            data += stream.read(limits.FILE_BYTES + 1 - len(data))
        if max(size, len(data)) <= limits.FILE_BYTES:
            memory.note_file(len(data), name)
            return store.keep(data)
        is_log = store is self._texts and not classifying.may_start_program(name, data[: sniffing.HEAD_BYTES])
        refusal = limits.LARGE_TEXT if is_log else store.when_large
        return _refused(refusal, sha256=self._checksum(data, stream, size))

    def _checksum(self, chunk: bytes, stream: IO[bytes], size: int = 0) -> str:
        """Hashes a chunk and the rest of its stream. Gives nothing where that would take long."""
        digest, left = hashlib.sha256(), limits.CHECKSUM_BYTES
        while chunk:
            left -= len(chunk)
            self._left_to_hash -= len(chunk)
            if min(left, self._left_to_hash) < 0 or size > limits.CHECKSUM_BYTES:
                return ""
            digest.update(chunk)
            chunk = stream.read(limits.MEGABYTE)
        return digest.hexdigest()

    def _packed(
        self, stream: IO[bytes], packing: str, name: str, depth: int, budget: _Budget, is_source: bool
    ) -> Node:
        """Lists all members first, so that too many bytes and what a tool made are refused unread."""

        def head() -> bytes:
            stream.seek(0)
            return stream.read(sniffing.HEAD_BYTES)

        def refused(refusal: Refusal, packed: bool = True) -> File:
            return _refused(refusal, packed, self._checksum(head(), stream))

        members: list[Member] = []
        breaks_off = False
        try:
            stream.seek(0)
            for member in packed_files.members_of(stream, packing, name):
                if depth > limits.PACKING_DEPTH:
                    return refused(limits.TOO_DEEP)
                # One student's huge file is refused by itself, and must not cost the class its download.
                refused_alone = is_source and member.size > limits.FILE_BYTES
                budget.spend(_LEAST_MEMBER_BYTES if refused_alone else max(member.size, _LEAST_MEMBER_BYTES))
                members.append(member)
        except packed_files.OfficeDocumentError as document:
            if document.has_text:
                return self._kept(self._documents, name, head(), stream, 0)
            return refused(sniffing.OFFICE, packed=False)
        except packed_files.RefusedError as error:
            return refused(error.refusal)
        except (_OverBudgetError, KatoError):
            raise
        except Exception:  # each decompressor has errors of its own, and damage provokes still others
            if not members:
                is_document = name.lower().endswith((".docx", ".odt"))
                return refused(
                    classifying.DAMAGED_DOCUMENT if is_document else packed_files.DAMAGED, not is_document
                )
            breaks_off = True
        counts = {store: len(store.contents) for store in (self._texts, self._documents)}
        try:
            folder = self._folder_of(members, depth, None if is_source else budget)
        except _OverBudgetError:
            for store, count in counts.items():
                store.keep_only_first(count)
            raise
        if breaks_off:
            folder.add(REST_OF_PACKED_FILE, replace(_refused(packed_files.DAMAGED), handed_in=False))
        if members and all(
            member.refusal == packed_files.ENCRYPTED or member.name.endswith("/") for member in members
        ):
            _give_checksum(folder, self._checksum(head(), stream))
        return folder

    def _folder_of(self, members: list[Member], depth: int, budget: _Budget | None) -> Folder:
        top = Folder(packed=True)
        inside = [member for member in members if not leads_out(member.name)]
        for member in members:
            if leads_out(member.name):
                top.add(member.name, _refused(LEADS_OUT))
        refusals = refusals_by_path(inside)
        by_path = {parts_of(member.name): member for member in inside}
        read: dict[Parts, Node] = {}

        def node_of(member: Member) -> Node:
            if member.same_as:  # tar stores the bytes of a hard link once, under its first name
                target = parts_of(member.same_as)
                if target in by_path and target not in read and not by_path[target].same_as:
                    read[target] = self._member(by_path[target], depth, budget)
                if target in read:
                    return read[target]
            return self._member(member, depth, budget)

        for member in inside:
            parts = parts_of(member.name)
            prefixes = (parts[:length] for length in range(1, len(parts) + 1))
            if stop := next((prefix for prefix in prefixes if prefix in refusals), None):
                top.folder_at(stop[:-1]).children.setdefault(stop[-1], _refused(refusals[stop]))
            elif member.name.endswith("/"):
                top.folder_at(parts)
            elif parts:
                read[parts] = _refused(sniffing.LITTER) if sniffing.MAC_FOLDER in parts else node_of(member)
                top.folder_at(parts[:-1]).add(parts[-1], read[parts])
        restore_included(top, lambda parts: node_of(by_path[parts]) if parts in by_path else None)
        return top

    def _member(self, member: Member, depth: int, budget: _Budget | None) -> Node:
        if member.refusal == limits.TOO_LARGE and not classifying.has_program_name(member.name):
            return _refused(limits.TOO_LARGE._replace(kind=SkipKind.OPAQUE))  # more likely a video or a log
        if member.refusal:
            return _refused(member.refusal, packed=member.refusal == packed_files.ENCRYPTED)
        try:
            stream = member.open()
            if stream is None:
                return _refused(packed_files.LINK)
            with stream:
                return self.file(stream, member.name.rpartition("/")[2], depth, budget, member.size)
        except (_OverBudgetError, KatoError):
            raise
        except Exception:  # as above; the other members may be sound
            return _refused(packed_files.DAMAGED_MEMBER)


def _give_checksum(folder: Folder, sha256: str) -> None:
    """Lets the members of an encrypted zip stand for the whole, since their own bytes are unknown."""
    for _, file in files_in(folder):
        file.sha256 = sha256


def _seekable_copy(head: bytes, stream: IO[bytes], size: int, budget: _Budget) -> IO[bytes]:
    """Copies a member, since seeking in it would unpack it again. A large copy goes to a nameless file."""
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
