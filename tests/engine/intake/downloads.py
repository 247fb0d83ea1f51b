"""Builds downloads in memory, and reads them the way a run does."""

import io
import tarfile
import zipfile

from kato_engine import intake
from kato_engine.intake.settings import options_for

ONE_RULE = "lit(L) :- lamp(L), not broken(L).\n"
TWO_RULES = ONE_RULE + "dark(R) :- room(R), not bright(R).\n"
THREE_RULES = TWO_RULES + "bright(R) :- in(L,R), lit(L).\n"
PDF = b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n<< /Type /Catalog >>\nendobj\n"


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return stream.getvalue()


def tarred(files, compression="gz"):
    """A content may be a pair of a tar type and a link's target."""
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}", format=tarfile.GNU_FORMAT) as archive:
        for name, content in files.items():
            info = tarfile.TarInfo(name)
            if isinstance(content, tuple):
                info.type, info.linkname = content
                archive.addfile(info)
            else:
                info.size = len(as_bytes(content))
                archive.addfile(info, io.BytesIO(as_bytes(content)))
    return stream.getvalue()


def read(source, **overrides):
    options = options_for(source, **overrides)
    return intake.read_class(options, intake.gather(options))


def rules(class_):
    return {submission.id: submission.rules for submission in intake.summarize(class_).submissions}


def paths(class_):
    return {submission.id: [file.path for file in submission.files] for submission in class_.submissions}


def names(class_):
    return {submission.id: submission.name for submission in class_.submissions}


def reasons(class_):
    return {skipped.path: skipped.reason for skipped in class_.skipped}
