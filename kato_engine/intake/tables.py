"""Reads a table as people and spreadsheets save it: as text with any usual separator, or as xlsx."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from itertools import islice
from typing import Any

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.decoding import decode

Rows = list[list[str]]
_SEPARATORS = "\t;,|"
_DECLARED = lazy_regex(r'\A\s*"?sep=(.)"?[^\n]*\n', re.IGNORECASE)  # Excel's own first line
_AS_TEXT = lazy_regex(r"""^="(.*)"$|^'(?=\d+$)""")  # how people keep leading zeros from a spreadsheet
_CODE_PAGES = ("cp1252", "cp1250", "cp1254", "mac_roman", "cp850")
_COMMON_LETTERS, _RARE_LETTERS = "äöüßéÄÖÜ", "œŒðþýÐÞƒªºµ"
_BEYOND_ASCII = lazy_regex(r"[^\x00-\x7f]")
_TELLING_LINES = 200
_MOST_ROWS, _MOST_COLUMNS = 30_000, 100
_MOST_UNPACKED_BYTES = 50 * 2**20


def rows_of_text(data: bytes) -> Rows:
    """One row for each record, without white space around its cells. An empty line is an empty row."""
    text = _decoded(data).replace("\x00", "")
    if declared := _DECLARED.match(text):
        return [[], *_rows(text[declared.end() :], declared[1])]
    start = "\n".join(islice((line for line in text.split("\n") if line.strip()), _TELLING_LINES))
    return _rows(text, max(_SEPARATORS, key=lambda separator: _fit(_rows(start, separator))))


def _decoded(data: bytes) -> str:
    """Decodes a table's bytes.

    Names must come out right, so Western Europe's code page gives way where it makes nonsense of them.
    """
    text = decode(data)
    western = data.decode(_CODE_PAGES[0], "replace")
    if data.isascii() or text != decode(western.encode()) or not _oddities(western):
        return text
    readings = [data.decode(page, "replace") for page in _CODE_PAGES]
    best = min(readings, key=lambda one: (_oddities(one), -sum(map(one.count, _COMMON_LETTERS))))
    return decode(best.encode())


def _oddities(text: str) -> int:
    """Counts the signs within words, the capitals after a small letter, and the letters that are rare."""
    count = 0
    for found in _BEYOND_ASCII.finditer(text):
        before, sign, after = (
            text[found.start() - 1 : found.start()],
            found[0],
            text[found.end() : found.end() + 1],
        )
        if sign.isalpha():
            count += sign in _RARE_LETTERS or (sign.isupper() and before.islower())
        else:
            count += sign not in "’´–\xa0°" and (before.isalpha() or after.isalpha())
    return count


def _fit(rows: Rows) -> int:
    """How many rows have the usual width. A comma in each name does not count, since the header has none."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.values(), default=0) + widths.total()


def _rows(text: str, separator: str) -> Rows:
    try:
        records = list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        records = []
    if not records or any(
        cell.count("\n") and cell.count(separator) > 2 * cell.count("\n") > 2 for cell in records[-1]
    ):
        # A quotation mark that is never closed would swallow the rest of the file.
        records = [line.replace('"', "").split(separator) for line in text.split("\n")]
    return [[_tidy(cell) for cell in record] for record in records]


def _tidy(cell: str) -> str:
    return _AS_TEXT.sub(lambda found: found[1] or "", " ".join(cell.split()))


def sheets_of_workbook(data: bytes) -> Iterator[Rows]:
    """The rows of each visible sheet of an xlsx file, with cells as the spreadsheet shows them."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as packed:
        if sum(member.file_size for member in packed.infolist()) > _MOST_UNPACKED_BYTES:
            raise ValueError("it unpacks to more than any list of students does")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
        workbook = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    for sheet in workbook.worksheets:
        if sheet.sheet_state != "visible":
            continue
        cells = sheet.iter_rows(1, min(sheet.max_row, _MOST_ROWS), 1, min(sheet.max_column, _MOST_COLUMNS))
        rows = [[_tidy(_shown(cell)) for cell in row] for row in cells]
        for merged in sheet.merged_cells.ranges:  # a team's name, written once beside all its members
            column = merged.min_col - 1
            for row in rows[merged.min_row : merged.max_row] if column < _MOST_COLUMNS else ():
                row[column] = rows[merged.min_row - 1][column]
        yield rows


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes")
    if isinstance(value, int | float) and not isinstance(value, bool) and float(value).is_integer():
        width = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return str(int(value)).zfill(width)
    return "" if value is None else decode(str(value).encode(errors="replace"))
