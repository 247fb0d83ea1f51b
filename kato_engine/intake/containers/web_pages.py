"""Gives the text of a web page, which is how platforms deliver an answer that was typed into a box."""

from html.parser import HTMLParser

_LINE_TAGS = frozenset({"p", "br", "div", "li", "tr", "pre", "h1", "h2", "h3", "h4"})
_UNSEEN_TAGS = frozenset({"script", "style", "title", "h1"})  # Canvas heads an answer with title and name


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._is_seen = True

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._is_seen = tag not in _UNSEEN_TAGS
        self._end_line(tag)

    def handle_endtag(self, tag: str) -> None:
        self._is_seen = True
        self._end_line(tag)

    def _end_line(self, tag: str) -> None:
        if tag in _LINE_TAGS and self.pieces and not self.pieces[-1].endswith("\n"):
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if self._is_seen:
            self.pieces.append(data)


def text_of_page(page: str) -> str:
    reader = _Text()
    try:
        reader.feed(page)
        reader.close()
    except AssertionError:  # how the standard parser rejects a malformed declaration
        return page
    return "".join(reader.pieces).lstrip("\n")
