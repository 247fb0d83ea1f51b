"""A private log of Kato's own faults. It holds tracebacks, but not the values of variables."""

import platform
import traceback
from contextlib import suppress
from datetime import UTC, datetime

from kato_engine.base import memory
from kato_engine.base.files import private_folder, write_whole
from kato_engine.errors import KatoError
from kato_engine.version import __version__

MOST_BYTES = 256 * 1024


def log_fault(part: str, error: BaseException) -> str:
    """Logs an error that nothing expected, and gives the sentences that tell the grader of it."""
    if memory.has_run_out(error):
        return memory.explanation()
    where = log_crash(part, "".join(traceback.format_exception(error)))
    return f"A fault in Kato stopped {part} ({type(error).__name__}). {where}"


def log_crash(part: str, details: str) -> str:
    """Adds to the log, whose oldest text gives way, and gives a sentence that says where it is."""
    heading = (
        f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC, Kato {__version__}, Python {platform.python_version()}"
    )
    entry = f"=== {heading}: {part}\n{details.rstrip()}\n\n".encode(errors="backslashreplace")
    try:
        path, earlier = private_folder("state") / "crash.log", b""
        with suppress(OSError):
            earlier = path.read_bytes()
        write_whole(path, (earlier + entry)[-MOST_BYTES:])
    except KatoError as error:
        return f"The details could not be logged. {error}\n{details.rstrip()}"
    return f"The details are in {path}."
