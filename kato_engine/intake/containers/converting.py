"""Runs `converter.py` on one file, in a process of its own with caps on time and memory.

The libraries for PDF and 7z can be made to loop, swell or crash, and that must cost only the one file.
"""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import IO

from kato_engine.errors import KatoError
from kato_engine.intake import limits

_CAUSES = {3: "damaged", 4: "locked", 5: "too large"}  # by the converter's exit status
_NOT_INSTALLED = 6
_MOST_WALL_SECONDS = 600  # the cap on processor time comes first, however busy the machine is


class ConversionError(Exception):
    def __init__(self, cause: str) -> None:
        self.cause = cause  # damaged, locked or too large


def converted(kind: str, stream: IO[bytes]) -> IO[bytes]:
    """Gives a nameless file with what the converter wrote for a pdf, rtf, office, 7z or text file."""
    caps = (limits.CONVERTER_SECONDS, limits.CONVERTER_BYTES, limits.FILE_BYTES, limits.UNPACKED_BYTES)
    command = [sys.executable, "-P", str(Path(__file__).with_name("converter.py")), kind, *map(str, caps)]
    output = tempfile.TemporaryFile()  # noqa: SIM115 - the caller reads it
    with tempfile.TemporaryFile() as copy:
        stream.seek(0)
        shutil.copyfileobj(stream, copy)
        copy.seek(0)
        try:
            ended = subprocess.run(
                command, stdin=copy, stdout=output, stderr=subprocess.DEVNULL, timeout=_MOST_WALL_SECONDS
            )
            status = ended.returncode
        except subprocess.TimeoutExpired:
            status = -1
    if status == 0:
        output.seek(0)
        return output
    output.close()
    if status == _NOT_INSTALLED:
        raise KatoError(f"The library that reads {kind} files cannot be loaded. Install Kato again.")
    raise ConversionError(_CAUSES.get(status, "too large" if status < 0 and kind != "7z" else "damaged"))


def pages_of(kind: str, data: bytes) -> list[str]:
    """Gives the text of each page of a PDF, or the whole text of another document as one page."""
    with converted(kind, io.BytesIO(data)) as output:
        return output.read().decode(errors="replace").split("\f")
