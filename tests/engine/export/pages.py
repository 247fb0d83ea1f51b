"""What the tests of documents share."""

from html.parser import HTMLParser

NAMES = {"s15": "ida_novak", "s29": "omar_quist", "s20": "wen_jablon", "s01": "tove_hallas"}
IDA, OMAR, WEN, TOVE = NAMES.values()
MARKUP = '<script>alert("x")</script>'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.ids, self.links, self._text = html, set(), [], [], []
        self.feed(html)
        self.text = " ".join("".join(self._text).split())

    @property
    def first(self):
        """The text of the first page."""
        return self.text.split("How this compares with the class")[0]

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        if self.lasttag != "style":
            self._text.append(data)
