"""Turns roles into styles for the terminal at hand: full colour, 16 colours or none, Unicode or ASCII."""

import colorsys
import re
import unicodedata
from enum import Enum

from rich.cells import cell_len
from rich.color import Color
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from kato_tui.look.line import Line
from kato_tui.look.themes import BACKGROUNDS, FOREGROUNDS, Theme


class Depth(Enum):
    FULL = "256 colours or more"
    SIXTEEN = "16 colours"
    NONE = "no colour"


_EMPHASIS = {
    "strong": Style(bold=True),
    "reverse": Style(reverse=True),
    "underline": Style(underline=True),
    "strike": Style(strike=True),
    "cursor": Style(bold=True),
    "differs": Style(underline=True, bold=True),
}
# With few colours there are no tints, so these stand in for them.
_PLAIN_EMPHASIS = {"cursor": Style(reverse=True), "current": Style(bold=True)}
_HUES = ("red", "yellow", "green", "cyan", "blue", "magenta")
_ASCII = dict(
    zip(
        "τσ✓›‹●·…→≈─│┃┆┌┐└┘┬┴█▌▓▒░▁▂▃▄▅▆▇▲▼↑↓–━╸○×•◆▐",
        "ts+><*.~>~-||:++++++##%+.___####^v^v-=-ox**#",
        strict=True,
    )
)
_NOT_ASCII = re.compile("[^\x00-\x7f]")


def _ascii_for(found: re.Match[str]) -> str:
    """Gives an ASCII stand-in that is as wide as the character, so that columns stay in line."""
    character = found[0]
    if character in _ASCII:
        return _ASCII[character]
    base = unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() and base.isprintable() else "?") * cell_len(character)


def _hls(color: str) -> tuple[float, float, float]:
    return colorsys.rgb_to_hls(*Color.parse(color).get_truecolor().normalized)


def _out_of_sixteen(color: str, dark: bool) -> str:
    """Picks one of the terminal's sixteen colours by hue, since the nearest turns most pastels into grey."""
    hue, lightness, saturation = _hls(color)
    if saturation < 0.25:
        return ("white" if lightness < 0.8 else "bright_white") if dark else _dark_grey(lightness)
    name = _HUES[round(hue * 6 + 0.1 * dark) % 6]  # orange is yellow on black, and red on white
    return f"bright_{name}" if dark else name


def _dark_grey(lightness: float) -> str:
    return "black" if lightness < 0.25 else "bright_black"


def _same_ground(one: Style, other: Style) -> bool:
    return one.bgcolor == other.bgcolor and not (
        one.reverse or one.underline or one.strike or other.reverse or other.underline or other.strike
    )


class Look:
    def __init__(self, theme: Theme, depth: Depth, ascii_only: bool) -> None:
        self.theme, self.depth, self.ascii_only = theme, depth, ascii_only
        colors = theme.colors
        self._roles: dict[str, Style] = {}
        if depth is Depth.FULL:
            self._roles |= {role: Style(color=colors[role]) for role in FOREGROUNDS}
            self._roles |= {role: Style(bgcolor=colors[role]) for role in BACKGROUNDS}
        elif depth is Depth.SIXTEEN:
            dark = _hls(colors["background"])[1] < 0.5
            self._roles |= {role: Style(color=_out_of_sixteen(colors[role], dark)) for role in FOREGROUNDS}
            self._roles["background"] = Style(bgcolor="black" if dark else "bright_white")
        else:
            self._roles |= {"muted": Style(dim=True), "comment": Style(dim=True)}
        self._emphasis = _EMPHASIS if depth is Depth.FULL else _EMPHASIS | _PLAIN_EMPHASIS
        self._styles: dict[str, Style] = {}

    @property
    def background(self) -> str:
        """The background colour, as Textual names it."""
        color = self.style("").bgcolor
        return (
            self.theme.colors["background"]
            if self.depth is Depth.FULL
            else f"ansi_{color.name if color else 'default'}"
        )

    def style(self, roles: str) -> Style:
        if roles not in self._styles:
            names = roles.split()
            if self.depth is not Depth.FULL and "cursor" in names:
                names = ["cursor"]  # reversed colours would make a patchwork of the row
            elif "cursor" in names:
                names = [name for name in names if name != "muted"]  # too faint on the cursor's ground
            style = Style()
            for name in ("background", "text", *names):
                style += self._roles.get(name, Style()) + self._emphasis.get(name)
            self._styles[roles] = style
        return self._styles[roles]

    def strip(self, line: Line) -> Strip:
        pieces = line.pieces
        if self.ascii_only:
            pieces = [(_NOT_ASCII.sub(_ascii_for, text), roles) for text, roles in pieces]
        runs: list[Segment] = []
        for text, roles in pieces:
            style = self.style(roles)
            # Every change of style costs some 30 bytes, so spaces join the run before where none could tell.
            if (
                runs
                and (last := runs[-1].style)
                and (last is style or (text.isspace() and _same_ground(last, style)))
            ):
                runs[-1] = Segment(runs[-1].text + text, last)
            else:
                runs.append(Segment(text, style))
        return Strip(runs, line.width)
