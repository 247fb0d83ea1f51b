"""What a dialect is. The declarations are in `dialects/`, one file each."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, IntEnum
from typing import NamedTuple

from kato_engine.model.rules import Comment, Directive, Problem, Rule, Span, Statement
from kato_engine.model.submissions import SourceFile


class Semantics(Enum):
    """What a program means, which decides the rewrites that are sound in it."""

    ANSWER_SETS = "answer sets"
    RESOLUTION = "resolution"  # Prolog's: goals and clauses are tried in order


class Sign(IntEnum):
    """How clearly a text is written in a dialect."""

    NONE = 0
    HINT = 1  # other dialects have this form too, but seldom use it
    CLEAR = 2


class ParsedText(NamedTuple):
    dialect: str | None
    statements: tuple[Statement, ...]
    directives: tuple[Directive, ...]
    comments: tuple[Comment, ...]
    problems: tuple[Problem, ...]


@dataclass(frozen=True, kw_only=True)
class Dialect(ABC):
    """All that the rest of Kato needs to know about one way of writing logic programs.

    The methods import their reader on first use, so that looking at a declaration costs nothing.
    """

    name: str | None  # as given to --dialect; None for what all answer-set dialects share
    language: str  # as a tutor would name it
    semantics: Semantics
    suffixes: tuple[str, ...]  # of the files that hold programs, in lower case and with the dot
    comment_openers: tuple[str, ...]
    string: str  # a regular expression for quoted text
    variable: str  # a regular expression for a named variable
    sign_in: Callable[[str], Sign]  # tells it from the other dialects of its language
    companion: str | None = None  # the dialect of the files that go with one in this dialect, if another

    @abstractmethod
    def parse(self, text: str, path: str) -> ParsedText:
        """Reads a whole text. Never raises: what cannot be read becomes a problem."""

    def read_together(self, files: Sequence[SourceFile]) -> list[SourceFile]:
        """The files of one submission, each read in the light of what the others declare."""
        return list(files)

    @abstractmethod
    def tokens(self, text: str) -> Iterator[tuple[Span, str]]:
        """Names the pieces of a text for colouring, in order and without overlap. The text may be broken.

        The names are comment, string, variable, number, keyword, directive, operator, predicate and constant.
        Brackets, commas and full stops are left out.
        """

    @abstractmethod
    def render(self, rule: Rule) -> str:
        """Writes a rule as text that parses to the same rule."""
