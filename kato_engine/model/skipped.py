"""A file that was not read, with a kind for the code and a reason for the grader."""

from enum import StrEnum
from typing import NamedTuple


class SkipKind(StrEnum):
    """Why a file was skipped. The values are stored in saved runs."""

    OTHER = "other"  # such as an earlier attempt, a receipt, or a file of the staff
    EXCLUDED = "excluded"  # by a glob or an exercise
    TOOL_MADE = "tool made"
    DATABASE = "database"
    NO_PROGRAM = "no program"  # it was read, and is empty, prose or solver output
    REPEATED = "repeated"  # it quotes or repeats a program that was read
    MANY_FACTS = "many facts"
    OTHER_CODE = "other code"  # in another language, which may put a program together as it runs
    OPAQUE = "opaque"  # a document, image or link that may show a program, though most do not
    UNREADABLE = "unreadable"  # damaged, locked or past a limit, and likely to hold a program
    TOO_LARGE = "too large"


class Refusal(NamedTuple):
    """The kind and the reason, before it is known whose file it is."""

    kind: SkipKind
    reason: str  # completes "The file is ..."; what to do follows a semicolon


class Skipped(NamedTuple):
    path: str  # from the top of the source
    reason: str
    submission: str = ""  # its id, where the file belongs to one
    kind: SkipKind = SkipKind.OTHER
    sha256: str = ""  # where the content is unknown, so that equal files can be reported
    glob: str = ""  # the one that excluded it
