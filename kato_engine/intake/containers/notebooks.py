"""Finds the programs in the cells of a Jupyter notebook."""

import json
import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.classifying import is_mostly_rules, is_whole_program
from kato_engine.intake.containers import host_languages, prose
from kato_engine.intake.decoding import characters, clean_text
from kato_engine.syntax import PROGRAM_SUFFIXES, parse

_START = lazy_regex(r'[\s\ufeff]*+\{\s*+"(?:cells|metadata|nbformat\w*|worksheets)"\s*+:')
# Colab allows comments above a cell's magic.
_MAGIC = lazy_regex(r"(?:\s*+#[ @][^\n]*+)*+\s*+%%(?P<name>[a-zA-Z]\w*+)(?P<arguments>[^\n]*+)")
_COMMENTED_CELL = lazy_regex(r"^# %%[a-zA-Z][^\n]*+(?:\n#(?! %%)(?: [^\n]*+|$))*+", re.MULTILINE)
_SOLVER = lazy_regex(
    r"\b(?:py)?(?:cl(?:ingo|asp|ingcon|ingraph)|gringo|telingo|i?dlv|asp\b|lp\b|swipl|prolog)", re.I
)
_PYTHON_ONLY = lazy_regex(r"\"\"\"|'''|^ *+# ", re.MULTILINE)
_WRITES_FILE = ("file", "writefile")
_RUNS_PYTHON = ("time", "timeit", "capture", "prun", "python", "python3")


class DamagedNotebookError(Exception):
    """A notebook cannot be read. The message says what is wrong."""


class Cell(NamedTuple):
    number: int  # from 1, with cells of text counted
    is_text: bool
    source: str
    program: str
    is_for_solver: bool  # the cell says so, even if it is still empty
    suffix: str = ""


def is_notebook(path: str, text: str) -> bool:
    """Tells a notebook, sound or not, by how it starts. The name decides only for other JSON."""
    if path.lower().endswith(".ipynb") and re.match(r'[\s\ufeff]*+(?:\{\s*+(?:"|\}\s*+$|$)|\[)', text):
        return True
    return (path.lower().endswith(".ipynb") or _START.match(text) is not None) and '"cell_type"' in text


def cells_of(data: bytes) -> list[Cell]:
    """Gives the cells in their order. Outputs and attachments are never looked at."""
    try:
        notebook = json.loads(characters(data).lstrip("\ufeff").rstrip("\x00\x1a"), strict=False)
        return list(_cells(notebook))
    except json.JSONDecodeError as error:
        if error.doc.startswith("<<<<<<<", error.pos):
            raise DamagedNotebookError(
                f"it has one of Git's conflict markers at line {error.lineno}"
            ) from error
        raise DamagedNotebookError(f"its JSON breaks at line {error.lineno}") from error
    except (ValueError, RecursionError, LookupError, TypeError, AttributeError) as error:
        raise DamagedNotebookError("it has no list of cells") from error


def with_commented_cells(rules: str, script: str) -> str:
    """Adds the cells that Colab and Jupytext turn into comments when they save a notebook as a script."""
    lines = dict(enumerate(rules.split("\n")))
    for cell in _COMMENTED_CELL.finditer(script):
        program, _ = _program(re.sub(r"(?m)^# ?", "", cell[0]), "")
        lines |= enumerate(program.split("\n"), script.count("\n", 0, cell.start()))
    text = "\n".join(lines.get(number, "") for number in range(max(lines) + 1)).rstrip()
    return text + "\n" if text else ""


def _cells(notebook: Any) -> Iterator[Cell]:
    if "worksheets" in notebook:  # format 3
        cells = [cell for sheet in notebook["worksheets"] for cell in sheet["cells"]]
    else:
        cells = notebook["cells"]
    if not isinstance(cells, list):
        raise TypeError
    metadata = notebook.get("metadata") or {}
    kernel = " ".join(
        str((metadata.get(key) or {}).get(field, ""))
        for key, field in (("kernelspec", "language"), ("language_info", "name"))
    )
    for number, cell in enumerate(cells, 1):
        source = clean_text("".join(cell.get("source") or cell.get("input") or ""))
        if cell.get("cell_type") not in ("code", "raw"):
            yield Cell(number, True, source, prose.program_in(source), False)
        else:
            yield Cell(number, False, source, *_program(source, kernel), _suffix(source, kernel))


def _program(source: str, kernel: str) -> tuple[str, bool]:
    """Gives the program in a cell of code, and whether the whole cell is meant for a solver."""
    language = next(filter(None, map(host_languages.language_named, kernel.split())), host_languages.PYTHON)
    if magic := _MAGIC.match(source):
        name, arguments = magic["name"], magic["arguments"]
        source = "\n" * magic[0].count("\n") + source[magic.end() :]
        if name in _WRITES_FILE:
            suffix = _suffix(magic[0], kernel)
            if suffix in PROGRAM_SUFFIXES:
                return source, True
            name = suffix[1:]
        elif _SOLVER.search(name) or (name == "script" and _SOLVER.search(arguments)):
            return source, True
        if named := host_languages.language_named(name):
            language = named
        elif name not in _RUNS_PYTHON and not is_whole_program(source):
            return prose.program_in(source), False
    elif _SOLVER.search(kernel):
        return source, True
    if is_whole_program(source):
        return source, True
    rules = host_languages.program_in(source, language)
    is_typed_in = not rules and ":-" in source and not _PYTHON_ONLY.search(source)
    if is_typed_in and is_mostly_rules(parse(source)):  # a program with a mistake in it
        return source, True
    return clean_text(rules), False


def _suffix(source: str, kernel: str) -> str:
    """Gives the suffix that the cell would have as a file, which hints at its dialect."""
    magic = _MAGIC.match(source)
    if magic and magic["name"] in _WRITES_FILE:
        return PurePosixPath(magic["arguments"].strip(" \t\"'")).suffix.lower()
    return ".pl" if re.search(r"prolog|swipl", magic[0] if magic else kernel, re.IGNORECASE) else ""
