"""JSON with a format version, one pair a line. It is pure ASCII, so no name can upset a terminal."""

import json
from pathlib import Path
from typing import Any, TextIO

from kato_engine.base.files import whole_text_file
from kato_engine.export.rows import Column, PairRows, decimals
from kato_engine.version import __version__

FORMAT_VERSION = 1


def write_json(stream: TextIO, pairs: PairRows) -> None:
    stream.write("{\n")
    for name, value in _heading(pairs).items():
        stream.write(f'  "{name}": {json.dumps(value)},\n')
    stream.write('  "pairs": [')
    template = "    {" + ", ".join(f'"{field}": %s' for field in pairs.fields) + "}"
    separator = "\n"
    for block in pairs.blocks():
        stream.write(separator + ",\n".join(template % row for row in zip(*map(_texts, block), strict=True)))
        separator = ",\n"
    stream.write("\n  ]\n}\n")


def save_json(path: Path, pairs: PairRows) -> None:
    with whole_text_file(path, "ascii") as stream:
        write_json(stream, pairs)


def _heading(pairs: PairRows) -> dict[str, Any]:
    ranking = pairs.ranking
    heading = {
        "format_version": FORMAT_VERSION,
        "kato_version": __version__,
        "class": pairs.summary.name,
        "exercise": pairs.summary.exercise or None,
        "techniques": ranking.techniques,
        "cut": float(ranking.cut),
        "threshold": ranking.threshold,
        "pair_count": ranking.pair_count,
        "pairs_tested": int(ranking.tested),
        "notices": pairs.notices,
    }
    if pairs.summary.references:
        heading["references"] = pairs.references
    if "note" in pairs.fields:
        heading["verdicts"] = [row._asdict() for row in pairs.verdicts]
    return heading


def _texts(column: Column) -> list[str]:
    if not isinstance(column, list):
        return decimals(column, missing="null")
    texts = {cell: str(cell) if type(cell) is int else json.dumps(cell) for cell in set(column)}
    return [texts[cell] for cell in column]
