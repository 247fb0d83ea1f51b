"""Imports the busiest modules in the form that mypyc compiled them to, if the installation could do that.

Their folder's name holds a digest of the sources and of the kind of Python. Where none fits, or it cannot be
loaded, the sources are imported as usual: the results are the same, and a scan takes longer.
"""

import ctypes
import os
import sys
from collections.abc import Sequence
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

from kato_engine.base.built import ENGINE, digest_of_sources, places_of

# These run for every rule of a class. Another one would mostly lengthen the installation.
_BY_PACKAGE = {
    "model": "terms",
    "syntax.asp": "program shortcuts skeleton splitter statement_reader",
    "canonical": "grouping identity literals shapes",
    "rewrites": "aliases arithmetic cases claims comparisons conjunctions dead_rules definitions denials "
    "equations idle_rules merging named_values notes occurrences outlines padding program proving respelling "
    "spelling splitting subsumption symmetry tuples unfolding variables vocabulary walk",
    "matching": "literal_table",
    "evidence": "material pasted refrains twins",
    "scoring": "fingerprint",
}
MODULES = [
    f"kato_engine.{package}.{name}" for package, names in _BY_PACKAGE.items() for name in names.split()
]
GROUP = "kato_compiled"
LIBRARY = f"{GROUP}__mypyc"  # holds all the code; the file of each module only points into it
FOLDER_PATTERN = "compiled-*"
SUFFIX = EXTENSION_SUFFIXES[0]


def are_declined() -> bool:
    """Whether the user asks for the sources, when installing or when running."""
    return os.environ.get("KATO_PLAIN_PYTHON") == "1"


def folder_name() -> str:
    """The name of the folder that belongs to these sources and this Python."""
    # Whole packages count, since compiled code relies on the types and fields of what it imports.
    packages = (ENGINE.joinpath(*package.split(".")) for package in ("base", *_BY_PACKAGE))
    sources = [source for package in packages for source in package.glob("[!.]*.py")]
    return FOLDER_PATTERN.replace("*", digest_of_sources(SUFFIX, sources))


def find_folder() -> Path | None:
    return next(filter(_is_whole, places_of(f"{ENGINE.name}/{folder_name()}")), None)


def _is_whole(folder: Path) -> bool:
    """Whether all modules are there and load. They call each other directly, so it is all or none."""
    try:
        ctypes.CDLL(str(folder / f"{LIBRARY}{SUFFIX}"))
        return set(os.listdir(folder)) >= {f"{module}{SUFFIX}" for module in MODULES}  # noqa: PTH208
    except OSError:
        return False


class _Finder:
    def __init__(self, folder: Path) -> None:
        self._files = {module: folder / f"{module}{SUFFIX}" for module in (LIBRARY, *MODULES)}

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        return spec_from_file_location(name, self._files[name]) if name in self._files else None


def prefer_compiled_modules() -> None:
    """Call it before any of the modules is imported."""
    if not are_declined() and (folder := find_folder()):
        sys.meta_path.insert(0, _Finder(folder))
