"""CSV in which a name or a note is only ever text: to a spreadsheet, and to a terminal."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple, TextIO

from kato_engine.base.files import whole_text_file
from kato_engine.base.wording import INVISIBLE, code_point
from kato_engine.export.rows import Cell, Column, PairRows, decimals

# A spreadsheet that expects the other separator starts a new cell after one, and after a line end.
_FORMULA_START = r"""(?:^|(?<=[%s\n\t]))(?=[ \n\t"]*[=+\-@＝＋－＠])"""
_NEEDS_QUOTES = re.compile(r'[",;\n\t]')


class _Style(NamedTuple):
    separator: str
    decimal_sign: str
    formula_start: re.Pattern[str]


_STYLES = {
    "comma": _Style(",", ".", re.compile(_FORMULA_START % ";")),
    "semicolon": _Style(";", ",", re.compile(_FORMULA_START % ";,")),
}


def write_csv(stream: TextIO, pairs: PairRows, line_end: str = "\n", style: str = "comma") -> None:
    write_records(stream, pairs.fields, (), line_end, style)
    signs = _STYLES[style]
    for block in pairs.blocks():
        lines = map(signs.separator.join, zip(*(_texts(column, signs) for column in block), strict=True))
        stream.write(line_end.join(lines) + line_end)


def write_records(
    stream: TextIO,
    fields: Sequence[str],
    records: Iterable[Sequence[Cell]],
    line_end: str = "\n",
    style: str = "comma",
) -> None:
    signs = _STYLES[style]
    for record in (fields, *records):
        stream.write(signs.separator.join(_cell(cell, signs) for cell in record) + line_end)


def save_csv(path: Path, pairs: PairRows, style: str = "comma") -> None:
    """Writes a CSV file with a byte order mark, without which Excel does not take it for UTF-8."""
    with whole_text_file(path, "utf-8-sig") as stream:
        write_csv(stream, pairs, "\r\n", style)


def _texts(column: Column, signs: _Style) -> list[str]:
    if not isinstance(column, list):
        return decimals(column, missing="", sign=signs.decimal_sign)
    texts = {cell: _cell(cell, signs) for cell in set(column)}
    return [texts[cell] for cell in column]


def _cell(cell: Cell, signs: _Style) -> str:
    if isinstance(cell, str):
        text = INVISIBLE.sub(code_point, cell.replace("\r\n", "\n"))
        text = signs.formula_start.sub("'", text)
        return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
    if isinstance(cell, bool):
        return "true" if cell else "false"
    if isinstance(cell, float):
        return f"{cell:.6f}".replace(".", signs.decimal_sign)
    return "" if cell is None else str(cell)
