"""Pages for readers who will never open a terminal: one file each, offline, without scripts."""

from kato_engine.export.html.case import case_page
from kato_engine.export.html.overview import class_page

__all__ = ["case_page", "class_page"]
