"""CSV in which a name or a note is only ever text: to a spreadsheet, and to a terminal."""

import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TextIO

from kato_engine.base.files import whole_file
from kato_engine.base.wording import INVISIBLE, code_point
from kato_engine.export.rows import Cell, Column, PairRows, decimals

# Where the list separator is a semicolon, a spreadsheet starts a new cell after one, and after a line end.
_FORMULA_START = re.compile(r"""(?:^|(?<=[;\n\t]))(?=[ \n\t"]*[=+\-@＝＋－＠])""")
_NEEDS_QUOTES = re.compile(r'[",;\n\t]')


def write_csv(stream: TextIO, pairs: PairRows, line_end: str = "\n") -> None:
    write_records(stream, pairs.fields, (), line_end)
    for block in pairs.blocks():
        lines = map(",".join, zip(*map(_texts, block), strict=True))
        stream.write(line_end.join(lines) + line_end)


def write_records(
    stream: TextIO, fields: Sequence[str], records: Iterable[Sequence[Cell]], line_end: str = "\n"
) -> None:
    for record in (fields, *records):
        stream.write(",".join(map(_cell, record)) + line_end)


def save_csv(path: Path, pairs: PairRows) -> None:
    """Excel takes a file for UTF-8 only if it starts with a byte order mark."""
    with whole_file(path) as binary:
        stream = io.TextIOWrapper(binary, "utf-8-sig", newline="", write_through=True)
        try:
            write_csv(stream, pairs, "\r\n")
        finally:
            stream.detach()


def _texts(column: Column) -> list[str]:
    if not isinstance(column, list):
        return decimals(column, missing="")
    texts = {cell: _cell(cell) for cell in set(column)}
    return [texts[cell] for cell in column]


def _cell(cell: Cell) -> str:
    if isinstance(cell, str):
        text = INVISIBLE.sub(code_point, cell.replace("\r\n", "\n"))
        text = _FORMULA_START.sub("'", text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else f"{cell:.6f}" if isinstance(cell, float) else str(cell)
