"""What the reviewer and its engine process say to each other.

Messages are pickled, since both ends are the same installation and the pipes are private.
"""

import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from kato_engine.model.options import Options

if TYPE_CHECKING:
    from kato_engine.model.course import AssignmentResult
    from kato_engine.model.events import Event


@dataclass(frozen=True)
class Start:
    """Cancels the run in progress. Questions go to the new one from here on."""

    run: int
    options: Options


@dataclass(frozen=True)
class Sources:
    a: str
    b: str


@dataclass(frozen=True)
class Explain:
    a: str
    b: str
    technique: str


@dataclass(frozen=True)
class CommonText:
    a: str
    b: str
    test: str


@dataclass(frozen=True)
class Fingerprints:
    a: str
    b: str


@dataclass(frozen=True)
class Holding:
    """Which submissions have this text in their files."""

    text: str
    anonymous: bool


@dataclass(frozen=True)
class Export:
    destination: Path | str
    anonymous: bool
    rows: Any = None  # an array of the ranking's rows
    case: tuple[str, ...] | None = None
    student: str | None = None
    confirmed: bool = False  # every confirmed case, into the folder that `destination` names
    statement: str = ""
    full: bool = False


Question = Sources | Explain | CommonText | Fingerprints | Holding | Export


@dataclass(frozen=True)
class ReadAssignment:
    options: Options


@dataclass(frozen=True)
class NewVerdicts:
    """The results of those assignments whose store has changed."""


@dataclass(frozen=True)
class ExportTerm:
    destination: Path
    results: "tuple[AssignmentResult, ...]"
    anonymous: bool
    authors: tuple[str, ...]  # the keys of a student or a pair
    for_student: bool  # the version for the first of them


CourseQuestion = ReadAssignment | NewVerdicts | ExportTerm  # these need no run


@dataclass(frozen=True)
class Ask:
    ticket: int
    question: Question | CourseQuestion


@dataclass(frozen=True)
class Answer:
    ticket: int
    value: Any = None
    error: str = ""


@dataclass(frozen=True)
class Told:
    run: int
    event: "Event"
    class_size: int = 0  # with Loaded; a saved case holds fewer submissions than its class had


@dataclass(frozen=True)
class Failed:
    run: int
    text: str
    bad_input: bool


@dataclass(frozen=True)
class Died:
    """Says that the engine process has gone. The reviewer's side makes this message itself."""

    text: str


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Reads the next message. Gives None once the other end has gone, even in the middle of one."""
    try:
        return pickle.load(pipe)
    except (EOFError, pickle.UnpicklingError, OSError):
        return None
