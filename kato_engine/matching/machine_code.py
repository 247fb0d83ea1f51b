"""Finds and loads the shared library that the kernels were compiled into.

The library's file name holds a digest of the sources that it was built from. One that was built from other
sources is therefore never loaded: it would give other scores, or misread the arrays.
"""

import ctypes
import os
import platform
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from kato_engine.base.built import digest_of_sources, places_of
from kato_engine.errors import KatoError

Work = Callable[..., None]

ENTRY = "kato_work"
LCS_ENTRY = "kato_lcs_"
FOLDER = Path(__file__).resolve().parent
FOLDER_IN_PACKAGE = "kato_engine/matching"
_C_FUNCTION = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 5, ctypes.c_int64, ctypes.c_int64)
_C_LCS_FUNCTION = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def wider_instructions() -> dict[str, set[str]]:
    """Names the vector instructions that only some processors have, best first, as LLVM and as numpy do."""
    if platform.machine() != "x86_64":
        return {}
    return {"avx512f": {"AVX512F", "X86_V4"}, "avx2": {"AVX2", "X86_V3"}}


def checks_bounds() -> bool:
    """Whether a developer asks for the slower library that stops at any index outside an array."""
    return os.environ.get("KATO_BOUNDS_CHECKS") == "1"


def library_name() -> str:
    """The file name of the library that belongs to these sources and this kind of machine."""
    sources = [FOLDER / "arrays.py", *FOLDER.glob("kernels/[!.]*.py"), *FOLDER.glob("compiling/[!.]*.py")]
    return library_pattern().replace("*", digest_of_sources(f"{sys.platform} {platform.machine()}", sources))


def library_pattern() -> str:
    """A glob pattern for the library of any sources."""
    return "checked-kernels-*.so" if checks_bounds() else "kernels-*.so"


def find_library() -> Path | None:
    places = places_of(f"{FOLDER_IN_PACKAGE}/{library_name()}")
    return next((place for place in places if os.access(place, os.F_OK)), None)


def load(library: Path, entry: str = ENTRY) -> Work:
    try:
        return (_C_FUNCTION if entry == ENTRY else _C_LCS_FUNCTION)((entry, ctypes.CDLL(str(library))))
    except (OSError, AttributeError) as error:
        raise KatoError(
            f"Cannot load the matcher: {error}. Install Kato again, on a file system that allows programs."
        ) from error


@cache
def compiled_work() -> Work:
    """Returns `work` of kernels/jobs.py as machine code. Calls to it release the GIL."""
    return load(_library())


@cache
def compiled_subsequences() -> Work:
    """Returns `measure_subsequences` of kernels/subsequences.py, in the best form for this processor."""
    return load(_library(), LCS_ENTRY + usable_instructions()[0])


def usable_instructions() -> list[str]:
    """Lists the wider instructions that this processor has, and last "" for those that every one has."""
    import numpy as np

    known = np.show_config("dicts").get("SIMD Extensions", {})
    found = {*known.get("baseline", ()), *known.get("found", ())}
    return [*(name for name, in_numpy in wider_instructions().items() if found & in_numpy), ""]


def _library() -> Path:
    library = find_library()
    if library is None:
        raise KatoError(_explain_missing_library())
    return library


def _explain_missing_library() -> str:
    found = any(FOLDER.glob(library_pattern()))
    cause = f"was built from other sources than those in {FOLDER}" if found else f"is not built in {FOLDER}"
    checkout = FOLDER.parents[1]
    if not (checkout / "pyproject.toml").is_file():
        return f"The matcher {cause}. Install Kato again."
    setting = "KATO_BOUNDS_CHECKS=1 " if checks_bounds() else ""
    return f"The matcher {cause}. To build it, run `{setting}pip install -e .` in {checkout}."
