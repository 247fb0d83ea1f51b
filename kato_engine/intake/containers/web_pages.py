"""Gives the text of a web page, which is how platforms deliver an answer that was typed into a box."""

import html
import re

from kato_engine.base.lazy_regex import lazy_regex

_LINE_TAGS = frozenset({"p", "br", "div", "li", "tr", "pre", "h1", "h2", "h3", "h4"})
# The standard parser takes minutes for 100 KB of open tags. Canvas heads an answer with title and name.
_MARKUP = lazy_regex(
    r"<(?P<unseen>script|style|title|h1)\b[^<>]*+>.*?(?:</(?P=unseen)\s*+>|\Z)|<!--.*?(?:-->|\Z)"
    r"""|<[!?][^<>]*+>|</?(?P<tag>[a-z][\w:-]*+)(?:[\s/](?:="[^"<]*+"|[^<>])*+)?>""",
    re.DOTALL | re.IGNORECASE,
)


def text_of_page(page: str) -> str:
    pieces, position = ["\n"], 0
    for markup in _MARKUP.finditer(page):
        if markup.start() > position:
            pieces.append(html.unescape(page[position : markup.start()]))
        if (markup["tag"] or markup["unseen"] or "").lower() in _LINE_TAGS and not pieces[-1].endswith("\n"):
            pieces.append("\n")
        position = markup.end()
    return "".join([*pieces, html.unescape(page[position:])]).lstrip("\n")
