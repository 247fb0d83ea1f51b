"""Files that only their owner can read, written whole or not at all."""

import errno
import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, Literal, TextIO

import platformdirs

from kato_engine.errors import KatoError

FolderKind = Literal["data", "cache", "config", "state"]
UNFINISHED_SUFFIX = ".part"
_FREE_SPACE = "Free some space and try again."
_CURES = {
    errno.ENOSPC: _FREE_SPACE,
    errno.EDQUOT: _FREE_SPACE,
    errno.EFBIG: _FREE_SPACE,
    errno.ENOENT: "Create its folder first, or choose another place.",
}


def cannot_write(path: Path, error: OSError) -> KatoError:
    cure = _CURES.get(error.errno or 0, "Choose a place where you may write.")
    return KatoError(f"Cannot write {path}: {error.strerror or error}. {cure}")


def private_path(kind: FolderKind) -> Path:
    """Where the user's folder of that kind is or would be."""
    return Path(getattr(platformdirs, f"user_{kind}_dir")("kato", appauthor=False))


def private_folder(kind: FolderKind) -> Path:
    """The user's folder of that kind, created if need be and closed to everyone else."""
    folder = private_path(kind)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise KatoError(
            f"Cannot create {folder}: {error.strerror}. Point XDG_{kind.upper()}_HOME at a writable folder."
        ) from error
    with suppress(OSError):  # some file systems have no modes
        if folder.stat().st_mode & 0o077:
            folder.chmod(0o700)
    return folder


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A stream whose content takes the place of `path` only if the block ends well."""
    unfinished = None
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise KatoError(f"Cannot write {path}: it is not a regular file. Choose another name.")
        descriptor, name = tempfile.mkstemp(dir=target.parent, prefix=".kato-", suffix=UNFINISHED_SUFFIX)
        unfinished = Path(name)
        with os.fdopen(descriptor, "wb") as stream:
            yield stream
            stream.flush()
            os.fsync(descriptor)
        unfinished.replace(target)
        unfinished = None
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        if unfinished is not None:
            with suppress(OSError):
                unfinished.unlink()


@contextmanager
def whole_text_file(path: Path, encoding: str) -> Iterator[TextIO]:
    """A `whole_file` that takes text, and leaves its line ends as they are."""
    with whole_file(path) as binary:
        stream = io.TextIOWrapper(binary, encoding, newline="", write_through=True)
        try:
            yield stream
        finally:
            stream.detach()


def write_whole(path: Path, data: bytes) -> None:
    with whole_file(path) as stream:
        stream.write(data)
