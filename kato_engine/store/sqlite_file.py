"""A versioned SQLite file that is created on the first write and never changed unless it is sound.

Every operation has its own connection, so any thread may call. The rollback journal is used, since WAL
does not work on the network file systems that hold many lab homes.
"""

import os
import sqlite3
import stat
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kato_engine.base.files import FolderKind, cannot_write, private_folder
from kato_engine.errors import KatoError

LOCK_WAIT_SECONDS = 10.0
_RETRY_MILLISECONDS = 10
_HEADER_BYTES = 100
_COARSEST_FILE_TIME_SECONDS = 3
_guards: dict[str, threading.Lock] = {}


def guard_of(path: Path) -> threading.Lock:
    """Gives the lock to hold while writing to a store, or while opening it as a plain file.

    Closing such a file drops the process's file locks.
    """
    return _guards.setdefault(os.path.realpath(path), threading.Lock())


class StoreError(KatoError):
    """The store cannot be read or written. Nothing was changed."""


class DamagedRecordError(ValueError):
    """A row that SQLite accepts but that means nothing."""


@dataclass(frozen=True)
class Format:
    """A kind of SQLite file, with the steps that build each of its versions.

    `migrations[n]` takes a file from version n to n + 1, by SQL statements and functions.

    Released steps are never edited.
    """

    name: str
    application_id: int
    migrations: tuple[tuple["str | Callable[[Transaction], None]", ...], ...]

    @property
    def version(self) -> int:
        return len(self.migrations)


class Transaction:
    """Runs SQL inside one transaction.

    Text with lone surrogates, which undecodable file names have, passes through as a BLOB.
    """

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        found = self._connection.execute(query, [_storable(value) for value in values])
        return [tuple(_loaded(value) for value in row) for row in found]

    def change(self, statement: str, *values: object) -> int:
        return self._connection.execute(statement, [_storable(value) for value in values]).rowcount


def _storable(value: object) -> object:
    if isinstance(value, str) and not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            return value.encode(errors="surrogatepass")
    return value


def _loaded(value: object) -> object:
    return value.decode(errors="surrogatepass") if isinstance(value, bytes) else value


class SqliteFile:
    def __init__(self, path: Path, file_format: Format, private_in: FolderKind | None = None) -> None:
        self.path = Path(os.path.realpath(path))
        self._format = file_format
        self._private_in = private_in
        self._checked = False

    @contextmanager
    def reading(self, wait: float | None = None) -> Iterator[Transaction]:
        """Opens a transaction for reading.

        A missing file reads as empty, and an older one is brought up to date in memory only.
        """
        with self._explained("read"), closing(sqlite3.connect(":memory:", isolation_level=None)) as copy:
            version = 0
            if self.exists():
                with closing(self._connect(wait)) as connection:
                    connection.execute("BEGIN")
                    version = self._version(connection)
                    if version == self._format.version:
                        yield Transaction(connection)
                        return
                    if version:
                        connection.backup(copy)
            self._migrate(copy, version)
            yield Transaction(copy)

    @contextmanager
    def writing(self) -> Iterator[Transaction]:
        """Opens a transaction for writing. All of the block is on the disk when it ends, or none of it."""
        with self._explained("save to"), guard_of(self.path):
            self._create()
            with closing(self._connect()) as connection:
                self._take_turn(connection)
                self._migrate(connection, self._version(connection))
                yield Transaction(connection)
                connection.execute("COMMIT")

    def compact(self) -> None:
        """Gives the room of deleted rows back. They were overwritten already, so this may fail."""
        with suppress(sqlite3.Error), closing(self._connect()) as connection:
            connection.execute("VACUUM")

    def stamp(self) -> tuple[int, ...] | None:
        """A value that differs after any later write. None where the file is too new for its time to tell."""
        with suppress(OSError):
            status = self.path.stat()
            if time.time() - status.st_ctime > _COARSEST_FILE_TIME_SECONDS:
                return status.st_ino, status.st_size, status.st_ctime_ns
        return None

    def exists(self) -> bool:
        try:
            status = self.path.stat()
        except (FileNotFoundError, NotADirectoryError):
            return False
        except OSError as error:
            raise self._error("read", f"{error.strerror}. Check the permissions of its folder.") from error
        # SQLite would take a file of one byte for an empty database, and overwrite it.
        if not stat.S_ISREG(status.st_mode) or 0 < status.st_size < _HEADER_BYTES:
            raise self._foreign()
        return True

    def _connect(self, wait: float | None = None) -> sqlite3.Connection:
        timeout = LOCK_WAIT_SECONDS if wait is None else wait
        address = f"{self.path.as_uri()}?mode=rw"  # falls back to reading where writing is not allowed
        return sqlite3.connect(address, uri=True, timeout=timeout, isolation_level=None)

    def _take_turn(self, connection: sqlite3.Connection) -> None:
        """Waits as long as others make progress. SQLite's own waiting lets a busy writer starve the rest."""
        connection.execute(f"PRAGMA busy_timeout = {_RETRY_MILLISECONDS}")
        written, since = 0, time.monotonic()
        while True:
            try:
                connection.execute("PRAGMA synchronous = EXTRA")
                connection.execute("PRAGMA secure_delete = ON")
                connection.execute("BEGIN IMMEDIATE")
                break
            except sqlite3.OperationalError as error:
                with suppress(OSError):
                    if written != (written := self.path.stat().st_mtime_ns):
                        since = time.monotonic()
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() - since > LOCK_WAIT_SECONDS:
                    raise
                time.sleep(_RETRY_MILLISECONDS / 1000)
        connection.execute(f"PRAGMA busy_timeout = {round(LOCK_WAIT_SECONDS * 1000)}")

    def _create(self) -> None:
        """Creates a missing file with narrow permissions.

        SQLite itself would make the file readable by every student on the server.
        """
        if self.exists():
            return
        if self._private_in:
            private_folder(self._private_in)
        try:
            descriptor = os.open(self.path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
        except FileExistsError:
            return
        except OSError as error:
            raise StoreError(f"{cannot_write(self.path, error)} Nothing was saved.") from error
        try:
            if not self._private_in:
                _open_to_group(descriptor, self.path.parent)
        finally:
            os.close(descriptor)

    def _version(self, connection: sqlite3.Connection) -> int:
        (application_id,) = connection.execute("PRAGMA application_id").fetchone()
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        if (
            application_id == version == 0
            and not connection.execute("SELECT 1 FROM sqlite_master").fetchone()
        ):
            return 0
        if application_id != self._format.application_id or version < 1:
            raise self._foreign()
        if version > self._format.version:
            raise StoreError(
                f"The {self._format.name} {self.path} comes from a newer Kato (format {version}; this one "
                f"reads up to {self._format.version}). It was left untouched. Upgrade Kato."
            )
        if not self._checked:
            if connection.execute("PRAGMA integrity_check(1)").fetchone() != ("ok",):
                raise self._damaged()
            self._checked = True
        return int(version)

    def _migrate(self, connection: sqlite3.Connection, version: int) -> None:
        if version == self._format.version:
            return
        for migration in self._format.migrations[version:]:
            for step in migration:
                if isinstance(step, str):
                    connection.execute(step)
                else:
                    step(Transaction(connection))
        connection.execute(f"PRAGMA application_id = {self._format.application_id}")
        connection.execute(f"PRAGMA user_version = {self._format.version}")

    @contextmanager
    def _explained(self, action: str) -> Iterator[None]:
        try:
            yield
        except (DamagedRecordError, UnicodeDecodeError) as error:
            raise self._damaged() from error
        except sqlite3.Error as error:
            code = _code(error)
            if code == sqlite3.SQLITE_NOTADB:
                raise self._foreign() from error
            if code not in _CAUSES:
                raise self._damaged() from error
            journal = self._journal_in_the_way() if _CAUSES[code] != _LOCKED else ""
            raise self._error(action, journal or _CAUSES[code]) from error

    def _journal_in_the_way(self) -> str:
        """Explains the journal of another user who was killed during a commit, if there is one.

        SQLite reports it as a read-only file or a failing disk, since we may not read or delete it.
        """
        journal = Path(f"{self.path}-journal")
        try:
            user = journal.stat().st_uid
        except OSError:
            return ""
        if user == os.geteuid():
            return ""
        try:
            owner = journal.owner()
        except (KeyError, OSError):
            owner = f"user {user}"
        return (
            f"{owner} was interrupted while saving, and left the journal {journal}, which you may not clear "
            f"away. Ask {owner} to save any verdict in this store, or an administrator to make you the "
            "journal's owner. Do not delete it: it is needed to repair the store."
        )

    def _error(self, action: str, cause: str) -> StoreError:
        outcome = "" if action == "read" else " Nothing was saved."
        return StoreError(f"Cannot {action} the {self._format.name} {self.path}: {cause}{outcome}")

    def _foreign(self) -> StoreError:
        return StoreError(
            f"{self.path} is not a Kato {self._format.name}, or is damaged. It was left untouched. "
            "Restore it from a backup, or name another file with --store."
        )

    def _damaged(self) -> StoreError:
        return StoreError(
            f"The {self._format.name} {self.path} is damaged. It was left untouched. "
            "Restore it from a backup, or move it aside to start a new one."
        )


_LOCKED = "it is locked by another program. Try again when that has finished."
_NOT_ALLOWED = "it or its folder is read-only or closed to you. Check their permissions, or use --store."
_CAUSES = {
    sqlite3.SQLITE_BUSY: _LOCKED,
    sqlite3.SQLITE_LOCKED: _LOCKED,
    sqlite3.SQLITE_READONLY: _NOT_ALLOWED,
    sqlite3.SQLITE_CANTOPEN: _NOT_ALLOWED,
    sqlite3.SQLITE_PERM: _NOT_ALLOWED,
    sqlite3.SQLITE_FULL: "the disk is full. Free some space and try again.",
    sqlite3.SQLITE_IOERR: "the disk is full, over quota or failing. Free some space, or use --store.",
}


def _code(error: sqlite3.Error) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _open_to_group(descriptor: int, folder: Path) -> None:
    """Lets the folder's group read and write the file, if that group may write to the folder.

    A folder such as /tmp is writable by its group only because it is writable by all.
    """
    with suppress(OSError):
        status = folder.stat()
        for_all = status.st_mode & stat.S_IWOTH and not status.st_mode & stat.S_ISGID
        if status.st_mode & stat.S_IWGRP and not for_all:
            os.fchown(descriptor, -1, status.st_gid)
            os.fchmod(descriptor, 0o660)
