"""Finds copied ASP and Prolog programs. These names are the whole public API: see docs/python-api.md."""

from kato_engine.base.compiled_modules import prefer_compiled_modules

prefer_compiled_modules()

from kato_engine.api import Comparison, LoadedClass, Pair, compare, compare_texts, load_class
from kato_engine.errors import KatoError
from kato_engine.version import __version__

__all__ = [
    "Comparison",
    "KatoError",
    "LoadedClass",
    "Pair",
    "__version__",
    "compare",
    "compare_texts",
    "load_class",
]
