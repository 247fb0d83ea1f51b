"""Estimates how many pages a document takes in print, without a browser or WeasyPrint at hand.

The sizes, in points, are those of style.css in print. The estimate errs on the long side: it takes the
width of A4, the height of Letter, and the letters of DejaVu, which is the widest of the usual fonts.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.parser import HTMLParser
from typing import NamedTuple

PAGE_WIDTH, PAGE_HEIGHT = 510, 717
_LINE_HEIGHT = 1.35
_INLINE = frozenset(("a", "b", "code", "em", "i", "q", "span", "wbr"))
_WITHOUT_END = frozenset(("col", "wbr"))
_WORD = re.compile(r"\s+|\S+")
_NARROW, _WIDE = frozenset(" !'(),-./:;I[]fijlrt|’"), frozenset("%@MWmw…→")


class Style(NamedTuple):
    size: float = 0  # of the font; 0 for that of the surrounding text
    space: float = 0  # margins, padding and borders, above and below together
    inset: float = 0  # the same at the sides


# By tag or class; a class wins over its tag.
_STYLES = {
    "body": Style(9),
    "h1": Style(15, 4),
    "h2": Style(10.5, 13),
    "h3": Style(9, 7),
    "p": Style(0, 3),
    "ul": Style(0, 3, 14),
    "table": Style(8, 4),
    "td": Style(0, 4, 8),
    "th": Style(0, 4, 8),
    "box": Style(0, 12, 18),
    "blank": Style(0, 20),
    "small": Style(8, 3),
    "place": Style(7),
    "code": Style(7.5),
}


@dataclass
class _Element:
    tag: str
    attributes: dict[str, str]
    children: list["_Element | str"] = field(default_factory=list)

    @property
    def classes(self) -> list[str]:
        return self.attributes.get("class", "").split()

    @property
    def elements(self) -> list["_Element"]:
        return [child for child in self.children if isinstance(child, _Element)]


class _Tree(HTMLParser):
    def __init__(self, html: str) -> None:
        super().__init__()
        self.root = _Element("", {})
        self._open = [self.root]
        self.feed(html[html.index("<body>") : html.index("</body>")])

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        element = _Element(tag, {name: value or "" for name, value in attrs})
        self._open[-1].children.append(element)
        if tag not in _WITHOUT_END:
            self._open.append(element)

    def handle_endtag(self, tag: str) -> None:
        self._open.pop()

    def handle_data(self, data: str) -> None:
        self._open[-1].children.append(data)


class _Block(NamedTuple):
    """Something that a page break does not split."""

    height: float
    stays_with_next: bool = False


def printed_pages(html: str) -> int:
    pages, used, waiting = 1, 0.0, 0.0
    for height, stays_with_next in _blocks(_Tree(html).root, PAGE_WIDTH, 0, []):
        waiting += height
        if stays_with_next:
            continue
        if used and used + waiting > PAGE_HEIGHT:
            pages, used = pages + 1, 0
        used, waiting = used + waiting, 0
        while used > PAGE_HEIGHT:
            pages, used = pages + 1, used - PAGE_HEIGHT
    return pages


def _blocks(element: _Element, width: float, size: float, columns: list[float]) -> list[_Block]:
    """Cuts an element up at the places where a page may end. `columns` are shares of the table's width."""
    classes = element.classes
    style = next((_STYLES[name] for name in (*classes, element.tag) if name in _STYLES), Style())
    size, width = style.size or size, width - style.inset
    if element.tag == "svg":
        return [_Block(float(element.attributes["height"]) * 0.75)]
    if "blank" in classes:
        return [_Block(style.space)]
    if element.tag == "tr":
        return [_Block(max(_cell_heights(element, width, size, columns), default=0))]
    if element.tag == "table":
        widths = [col.attributes["style"] for col in element.elements if col.tag == "col"]
        columns = [float(re.sub(r"[^\d.]", "", declaration)) / 100 for declaration in widths]
    blocks = [_Block(style.space, stays_with_next=True)]
    if inner := [child for child in element.elements if child.tag not in _INLINE]:
        blocks += [block for child in inner for block in _blocks(child, width, size, columns)]
    else:
        blocks += [_Block(size * _LINE_HEIGHT)] * _line_count(element, width / (size or 1))
    height = sum(block.height for block in blocks)
    if element.tag in ("h2", "h3", "thead") or "lead-in" in classes:
        # The heading of a table is printed again after a page break.
        return [_Block(height * (2 if element.tag == "thead" else 1), stays_with_next=True)]
    if "first-page" in classes and height <= PAGE_HEIGHT:
        return [_Block(PAGE_HEIGHT)]
    if element.tag == "tbody" or "together" in classes:
        return [_Block(height)]
    return blocks


def _cell_heights(row: _Element, width: float, size: float, columns: list[float]) -> Iterator[float]:
    shares = iter(columns or [1 / len(row.elements)] * len(row.elements))
    for cell in row.elements:
        share = sum(next(shares) for _ in range(int(cell.attributes.get("colspan", 1))))
        yield sum(block.height for block in _blocks(cell, width * share, size, []))


def _line_count(element: _Element, width: float) -> int:
    """Wraps the text of an element at spaces. `width` is in units of the font's size."""
    keeps_spaces = bool({"code", "typed"} & set(element.classes))
    lines, used = 0, 0.0
    for word, length in _words(element, "code" in element.classes, element.tag in ("h1", "h2", "h3", "th")):
        if not word.isspace():
            if used and used + length > width:
                lines, used = lines + 1, 0
            extra = math.ceil(length / width) - 1
            lines, used = lines + extra, used + length - extra * width
        elif keeps_spaces and "\n" in word:
            lines, used = lines + word.count("\n"), 0
        elif used or keeps_spaces:
            used += length if keeps_spaces else 0.33
    return lines + (used > 0)


def _words(element: _Element, monospace: bool, bold: bool) -> list[tuple[str, float]]:
    """Lists the words and the gaps between them, with their widths. A word may run across several tags."""
    words: list[tuple[str, float]] = []
    for child in element.children:
        if isinstance(child, str):
            found = [(word, _width(word, monospace, bold)) for word in _WORD.findall(child)]
        elif child.tag == "wbr":
            found = [(" ", 0.0)]
        else:
            found = _words(child, monospace or child.tag == "code", bold or child.tag == "b")
        if words and found and not words[-1][0].isspace() and not found[0][0].isspace():
            (start, start_width), (end, end_width) = words.pop(), found[0]
            found[0] = (start + end, start_width + end_width)
        words += found
    return words


def _width(word: str, monospace: bool, bold: bool) -> float:
    far_eastern = sum(letter >= "\u2e80" for letter in word)
    if monospace:
        return 0.605 * (len(word.expandtabs(4)) + far_eastern)
    widths = (
        0.36 if letter in _NARROW else 0.97 if letter in _WIDE else 0.72 if letter.isupper() else 0.62
        for letter in word
    )
    return (sum(widths) + 0.4 * far_eastern) * (1.14 if bold else 1)
