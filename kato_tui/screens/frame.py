"""A full screen: a header, a body, a line for messages, and the keys."""

from functools import partial

from kato_engine.version import __version__
from kato_tui import keys
from kato_tui.look.line import Line, filled
from kato_tui.screens.base import KatoScreen
from kato_tui.screens.dialogs import Item, Menu, Palette, Text
from kato_tui.views.footer import key_line

_NOT_IN_PALETTE = ("move", "page", "palette", "escape")


class Frame(KatoScreen):
    LEGEND: tuple[tuple[str, str], ...] = ()  # the marks that this screen uses, for its help

    def header(self, width: int) -> list[Line]:
        raise NotImplementedError

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def hint(self, width: int) -> Line:
        """Gives the line that is shown where there is no message."""
        return Line()

    def draw(self, width: int, height: int) -> list[Line]:
        header = self.header(width)
        room = max(height - len(header) - 2, 1)
        body = filled(self.body(width, room), room)
        message = self.kato.message
        said = [Line(" ") + line for line in (message.wrap(width - 1) if message else [self.hint(width - 1)])]
        footer = [*said[:3], key_line(self.PLACE, width, self.kato.is_at_top(self))]
        return (header + body)[: max(height - len(footer), 0)] + footer

    def do_help(self) -> None:
        lines = []
        for heading, group in keys.GROUPS.items():
            if here := [(key.label, key.words) for key in group if self.PLACE in key.places]:
                lines += _section(heading, here)
        if self.LEGEND:
            lines += _section("Marks", list(self.LEGEND))
        self.kato.open(Text(f"Kato {__version__}: keys for this screen", lines[:-1]))

    def do_palette(self) -> None:
        commands = [key for key in keys.keys_for(self.PLACE) if key.action not in _NOT_IN_PALETTE]
        items = [Item(key.words, partial(self.perform, key), detail=key.label) for key in commands]
        self.kato.open(Palette("Commands", items))

    def do_themes(self) -> None:
        kato = self.kato
        items = [
            Item(name, partial(kato.choose_theme, name), chosen=name == kato.look.theme.name)
            for name in kato.color_themes
        ]
        kato.open(Menu("Theme", items))


def _section(heading: str, rows: list[tuple[str, str]]) -> list[Line]:
    return [
        Line(heading, "strong"),
        *(Line(f"  {key:<14}", "accent").add(words) for key, words in rows),
        Line(),
    ]
