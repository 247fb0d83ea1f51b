"""Documents for readers who will never open a terminal: one file each, offline, without scripts."""

from kato_engine.export.html.case import case_document
from kato_engine.export.html.overview import class_document

__all__ = ["case_document", "class_document"]
