"""Reads themes: the bundled files in themes/, and the user's own."""

import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

from kato_engine.base.files import private_path
from kato_engine.errors import KatoError
from kato_tui.bundled import bundled

DEFAULT_THEME = "dark"
FORMAT = 1
BACKGROUNDS = ("background", "bar", "cursor", "matched", "current")
SYNTAX = (
    "comment",
    "string",
    "variable",
    "number",
    "keyword",
    "directive",
    "operator",
    "predicate",
    "constant",
)
FOREGROUNDS = ("text", "muted", "accent", "flagged", "confirmed", "cleared", "warning", "differs", *SYNTAX)
_HEX = re.compile("#[0-9a-fA-F]{6}")


@dataclass(frozen=True)
class Theme:
    name: str
    colors: dict[str, str]


def own_themes_folder() -> Path:
    return private_path("config") / "themes"


def load_themes() -> tuple[dict[str, Theme], list[str]]:
    """The themes by name, and a sentence for each file that is broken."""
    themes: dict[str, Theme] = {}
    problems = []
    for folder in (bundled("themes"), own_themes_folder()):
        bases = dict(themes)
        for path in sorted(folder.glob("*.toml")):
            try:
                themes[path.stem] = _read(path, bases)
            except KatoError as error:
                problems.append(f"The theme {path} is not used: {error}")
    return themes, problems


def _read(path: Path, bases: dict[str, Theme]) -> Theme:
    try:
        data = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise KatoError(f"{error.strerror}.") from error
    except ValueError as error:
        raise KatoError(f"it is not valid TOML. {error}.") from error
    for key in data:
        if key not in ("format", "base", "colors"):
            raise KatoError(f"the key {key} is unknown. Use format, base and [colors].")
    if data.get("format", FORMAT) != FORMAT:
        raise KatoError(f"its format is {data['format']!r}, and this Kato reads format {FORMAT}.")
    base = data.get("base", DEFAULT_THEME)
    if bases and (not isinstance(base, str) or base not in bases):
        raise KatoError(f"its base is {base!r}. Use one of {', '.join(bases)}.")
    colors = data.get("colors", {})
    if not isinstance(colors, dict):
        raise KatoError("colors must be a table, headed [colors].")
    for key, value in colors.items():
        if key not in BACKGROUNDS + FOREGROUNDS:
            raise KatoError(f"colors.{key} is unknown. Use {', '.join(BACKGROUNDS + FOREGROUNDS)}.")
        if not isinstance(value, str) or not _HEX.fullmatch(value):
            raise KatoError(f'colors.{key} is {value!r}. Write a colour as "#rrggbb".')
    return Theme(path.stem, (bases[base].colors if bases else {}) | colors)
