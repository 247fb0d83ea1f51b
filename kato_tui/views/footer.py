"""The line of keys at the bottom."""

from kato_tui.keys import Key, keys_for
from kato_tui.look.line import Line, joined, spread


def hints(*pairs: tuple[str, str]) -> Line:
    return joined(Line(key, "accent strong").add(f" {words}") for key, words in pairs)


def key_line(place: str, width: int, at_top: bool) -> Line:
    """As many keys as fit, in the order of the list. The way out and help always show."""

    def hint(key: Key) -> Line:
        return hints((key.first, "quit" if key.action == "back" and at_top else key.footer))

    keys = sorted((key for key in keys_for(place) if key.footer), key=lambda key: key.spare)
    always = joined(hint(key) for key in keys if key.action in ("back", "help")).add(" ")
    shown = Line()
    for key in keys:
        longer = joined((shown, hint(key)))
        if key.action not in ("back", "help") and longer.width + always.width + 3 <= width:
            shown = longer
    return spread(Line(" ") + shown, always, width).on("bar")
