"""Builds notebooks, documents and 7z files in memory."""

import io
import json
import zlib
from xml.sax.saxutils import escape

from tests.engine.intake.downloads import as_bytes, zipped


def notebook_data(*cells, language="python"):
    """A cell is its source, or a pair of its type and its source."""
    listed = [cell if isinstance(cell, tuple) else ("code", cell) for cell in cells]
    output = {"output_type": "stream", "name": "stdout", "text": ["printed(X) :- output(X).\n"]}
    return {
        "cells": [
            {"cell_type": kind, "metadata": {}, "source": source.splitlines(keepends=True)}
            | ({"execution_count": 1, "outputs": [output]} if kind == "code" else {})
            for kind, source in listed
        ],
        "metadata": {"kernelspec": {"name": language, "language": language}},
        "nbformat": 4,
        "nbformat_minor": 4,
    }


def notebook(*cells, language="python"):
    return json.dumps(notebook_data(*cells, language=language), indent=1)


def docx_of(body):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    document = f'<w:document xmlns:w="{space}"><w:body>{body}</w:body></w:document>'
    return zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": document})


def docx(text):
    """Each line is cut into two runs, as a spelling checker leaves it."""
    runs = "<w:p><w:r><w:t>{}</w:t></w:r>\n<w:r><w:t>{}</w:t></w:r></w:p>"
    return docx_of("".join(runs.format(escape(line[:5]), escape(line[5:])) for line in text.split("\n")))


def odt(text):
    lines = (escape(line).replace(" ", "<text:s/>", 1) for line in text.split("\n"))
    body = "\n".join(f"<text:p><text:span/>{line}</text:p>" for line in lines)
    spaces = 'xmlns:office="urn:office" xmlns:text="urn:text"'
    content = f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content})


def rtf(text):
    body = text.replace("{", "\\{").replace("}", "\\}").replace("\n", "\\par\n")
    return f"{{\\rtf1\\ansi{{\\fonttbl{{\\f0 Courier;}}}}\\f0 {body}}}"


def pdf_of(*streams):
    """Each page is given as its compressed content."""
    kids = " ".join(f"{4 + 2 * index} 0 R" for index in range(len(streams)))
    objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(streams)} >>".encode(),
        b"<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>",
    ]
    for stream in streams:
        page = "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources << /Font << /F 3 0 R >> >>"
        objects.append(f"{page} /Contents {len(objects) + 2} 0 R >>".encode())
        objects.append(
            b"<< /Filter /FlateDecode /Length %d >>\nstream\n%b\nendstream" % (len(stream), stream)
        )
    data, table = b"%PDF-1.4\n", b"0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%b\nendobj\n" % (number, content)
    size = len(objects) + 1
    trailer = b"trailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n" % (size, len(data))
    return data + b"xref\n0 %d\n" % size + table + trailer


def pdf(*pages):
    def content(page):
        lines = (line.replace("(", "\\(").replace(")", "\\)") for line in page.splitlines())
        return "BT /F 10 Tf 14 TL 50 800 Td " + " ".join(f"({line}) Tj T*" for line in lines) + " ET"

    return pdf_of(*(zlib.compress(content(page).encode("cp1252")) for page in pages))


def seven_zipped(files, **options):
    import py7zr

    stream = io.BytesIO()
    with py7zr.SevenZipFile(stream, "w", **options) as packed:
        for name, content in files.items():
            packed.writestr(as_bytes(content), name)
    return stream.getvalue()


def places(submission):
    """The path, line and text of each rule."""
    return [
        (file.path, statement.line, " ".join(file.text[slice(*statement.span)].split()))
        for file in submission.files
        for statement in file.statements
    ]
