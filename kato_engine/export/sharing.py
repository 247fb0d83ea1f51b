"""Opens an export, which is private at first, to the group of the folder that it lies in."""

import os
from pathlib import Path

from kato_engine.errors import KatoError

_READABLE_FILE, _READABLE_FOLDER = 0o640, 0o2750


def share_with_group(path: Path) -> None:
    """Lets the group read a file or a folder. Whoever could write to the folder could replace its documents.

    The group is set first: without the folder's setgid bit a new file has its author's own group, which on a
    lab server may hold every student.
    """
    try:
        target = path.resolve()
        group = target.parent.stat().st_gid
        if target.stat().st_gid != group:
            os.chown(target, -1, group)
        target.chmod(_READABLE_FOLDER if target.is_dir() else _READABLE_FILE)
    except OSError as error:
        raise KatoError(
            f"Wrote {path}, but cannot share it with the group of its folder: {error.strerror}. "
            "Only you can read it. Choose a folder of a group that you belong to."
        ) from error
