"""Prints a document to PDF with WeasyPrint, the extra `pdf`. Nothing is fetched."""

import io
from contextlib import redirect_stdout
from typing import Any

from kato_engine.errors import KatoError
from kato_engine.export.html.document import Document

_NEEDS_EXTRA = "A PDF needs WeasyPrint. Install Kato with its extra: kato[pdf]."
_NEEDS_LIBRARIES = (
    "A PDF needs the system libraries Pango and HarfBuzz, and a font. On Debian and Ubuntu: "
    "apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core."
)
# The margins leave the same area on both papers, so that the pages break at the same places.
_PAPERS = {"a4": "size: A4; margin: 21mm 15mm 23mm", "letter": "size: letter; margin: 11.4mm 17.95mm 15mm"}


def why_no_pdf() -> str:
    """Says what to install before a PDF can be made. Empty where nothing is missing."""
    try:
        with redirect_stdout(io.StringIO()):  # it prints advice of its own when a library is missing
            from weasyprint.urls import URLFetcher  # noqa: F401
    except ImportError:
        return _NEEDS_EXTRA
    except OSError:
        return _NEEDS_LIBRARIES
    return ""


def check_pdf() -> None:
    if missing := why_no_pdf():
        raise KatoError(f"{missing} Or export as .html, and print that from a browser.")


def as_pdf(document: Document, paper: str) -> bytes:
    """Prints what the HTML version holds, or less if this machine's fonts take more room than expected."""
    check_pdf()
    items = document.fitting_items()
    while True:
        printed = laid_out(document.html(items), paper)
        if not items or document.most_pages is None or len(printed.pages) <= document.most_pages:
            data: bytes = printed.write_pdf()
            return data
        items = items * 4 // 5


def laid_out(html: str, paper: str) -> Any:
    """Gives WeasyPrint's pages for a text in HTML."""
    from weasyprint import CSS, HTML
    from weasyprint.urls import URLFetcher

    page = CSS(string=f"@page {{ {_PAPERS[paper].replace(';', ' !important;')} !important }}")
    return HTML(string=html, url_fetcher=URLFetcher(allowed_protocols=())).render(stylesheets=[page])
