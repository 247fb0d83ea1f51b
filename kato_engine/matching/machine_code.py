"""Finds and loads the shared library that the kernels were compiled into.

The library's file name holds a digest of the sources that it was built from. One that was built from other
sources is therefore never loaded: it would give other scores, or misread the arrays.
"""

import ctypes
import hashlib
import os
import platform
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from kato_engine.errors import KatoError

Work = Callable[..., None]

ENTRY = "kato_work"
FOLDER = Path(__file__).resolve().parent
FOLDER_IN_PACKAGE = "kato_engine/matching"
_C_FUNCTION = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5, ctypes.c_int64, ctypes.c_int64)


def checks_bounds() -> bool:
    """Whether a developer asks for the slower library that stops at any index outside an array."""
    return os.environ.get("KATO_BOUNDS_CHECKS") == "1"


def library_name() -> str:
    """The file name of the library that belongs to these sources and this kind of machine."""
    digest = hashlib.sha256(f"{sys.platform} {platform.machine()}".encode())
    sources = [FOLDER / "arrays.py", *FOLDER.glob("kernels/[!.]*.py"), *FOLDER.glob("compiling/[!.]*.py")]
    for source in sorted(sources):
        digest.update(source.read_bytes())
    return library_pattern().replace("*", digest.hexdigest()[:16])


def library_pattern() -> str:
    """A glob pattern for the library of any sources."""
    return "checked-kernels-*.so" if checks_bounds() else "kernels-*.so"


def find_library() -> Path | None:
    """Looks beside this file, then in an installed Kato, which a checkout hides after `pip install .`."""
    name = library_name()
    places = [FOLDER / name, *(Path(entry, FOLDER_IN_PACKAGE, name) for entry in sys.path)]
    return next((place for place in places if place.is_absolute() and os.access(place, os.F_OK)), None)


def load(library: Path) -> Work:
    try:
        return _C_FUNCTION((ENTRY, ctypes.CDLL(str(library))))
    except (OSError, AttributeError) as error:
        raise KatoError(
            f"Cannot load the matcher: {error}. Install Kato again, on a file system that allows programs."
        ) from error


@cache
def compiled_work() -> Work:
    """Returns `work` of kernels/jobs.py as machine code. Calls to it release the GIL."""
    library = find_library()
    if library is None:
        raise KatoError(_explain_missing_library())
    return load(library)


def _explain_missing_library() -> str:
    found = any(FOLDER.glob(library_pattern()))
    cause = f"was built from other sources than those in {FOLDER}" if found else f"is not built in {FOLDER}"
    checkout = FOLDER.parents[1]
    if not (checkout / "pyproject.toml").is_file():
        return f"The matcher {cause}. Install Kato again."
    setting = "KATO_BOUNDS_CHECKS=1 " if checks_bounds() else ""
    return f"The matcher {cause}. To build it, run `{setting}pip install -e .` in {checkout}."
