import builtins
import sys

import pytest

from kato_engine.export.html.document import Document
from kato_engine.export.pdf import as_pdf
from tests.engine.export.pages import IDA, WEN


@pytest.mark.parametrize(("paper", "size"), [("a4", [595, 842]), ("letter", [612, 792])])
def test_a_pdf_is_private_and_has_the_chosen_size(export, pdf_pages, paper, size):
    from pypdf import PdfReader

    path = export("case.pdf", "--pair", IDA, WEN, "--paper", paper)
    assert f"{IDA} and {WEN}" in pdf_pages(path)[0]
    assert [round(side) for side in PdfReader(path).pages[0].mediabox[2:]] == size
    assert path.stat().st_mode & 0o777 == 0o600


def test_the_class_has_a_pdf_too(export, pdf_pages):
    assert "Flagged pairs" in " ".join(pdf_pages(export("class.pdf")))


def test_nothing_is_fetched(tmp_path, pdf_pages):
    (tmp_path / "extra.css").write_text('p::after { content: " fetched" }')
    html = f'<link rel="stylesheet" href="{(tmp_path / "extra.css").as_uri()}"><body><p>plain</p></body>'
    (tmp_path / "out.pdf").write_bytes(as_pdf(Document(lambda _items: html), "a4"))
    assert pdf_pages(tmp_path / "out.pdf") == ["plain"]


def test_the_page_limit_holds_where_the_estimate_is_wrong(tmp_path, pdf_pages):
    def html(items):
        return "<body>" + '<p style="height: 200pt">rule</p>' * items + "</body>"

    (tmp_path / "out.pdf").write_bytes(as_pdf(Document(html, 20, 2), "a4"))
    assert len(pdf_pages(tmp_path / "out.pdf")) == 2


def test_without_the_extra_the_message_names_it(kato, source, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint.urls", None)
    result = kato("export", source, "--output", tmp_path / "out.pdf")
    assert (result.exit_code, "kato[pdf]" in result.stderr) == (1, True)


def test_without_the_system_libraries_the_message_names_them(kato, source, tmp_path, monkeypatch):
    real_import = builtins.__import__

    def without_pango(name, *arguments, **keywords):
        if name.startswith("weasyprint"):
            print("advice of its own")
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    result = kato("export", source, "--output", tmp_path / "out.pdf")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "apt install libpango-1.0-0" in result.stderr
