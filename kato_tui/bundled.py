"""Finds the data folders, which lie in the package or, for some in a checkout, beside it."""

from pathlib import Path


def bundled(name: str) -> Path:
    package = Path(__file__).resolve().parent
    inside = (package / name, package / "_data" / name)
    return next((folder for folder in inside if folder.is_dir()), package.parent / name)
