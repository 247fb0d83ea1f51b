"""Everything that a run can be told."""

import os
from dataclasses import dataclass
from pathlib import Path

from kato_engine.errors import OptionError
from kato_engine.model.techniques import HIERARCHY, letters_of

TEXT_TESTS = ("lcs_program", "lcs_comments", "fingerprint")
DIALECTS = ("dlv", "k", "asp-core-2", "clingo", "gringo3")
MOST_DEFAULT_JOBS = 4
# The others choose columns, flags or presentation; saved results serve them all.
READING_SETTINGS = ("handed_out", "include", "exclude", "staff", "teams", "exercises", "exercise", "dialect")


@dataclass(frozen=True, kw_only=True)
class Options:
    source: Path
    techniques: tuple[str, ...] = HIERARCHY
    tests: tuple[str, ...] = TEXT_TESTS
    templates: tuple[Path, ...] = ()
    handed_out: tuple[str, ...] = ()  # rules and comments, as source text, that count as starter code
    archives: tuple[Path, ...] = ()
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    staff: tuple[str, ...] = ()
    teams: tuple[tuple[str, ...], ...] = ()
    exercises: tuple[tuple[str, tuple[str, ...]], ...] = ()  # (name, globs)
    exercise: str | None = None
    dialect: str | None = None
    threshold: float | None = None  # flag by similarity under the last technique
    cut: float | None = None  # flag from this evidence on, in place of the default cut
    exhaustive: bool = False
    store: Path | None = None
    reviewer: str | None = None
    anonymous: bool = False
    jobs: int | None = None
    no_cache: bool = False

    def __post_init__(self) -> None:
        if not self.techniques:
            raise OptionError("No technique is named. Name at least one, such as t4.")
        for technique in self.techniques:
            letters_of(technique)
        for test in self.tests:
            if test not in TEXT_TESTS:
                raise OptionError(f"{test!r} is not a test. Use {', '.join(TEXT_TESTS)}.")
        if self.dialect is not None and self.dialect not in DIALECTS:
            raise OptionError(f"{self.dialect!r} is not a dialect. Use one of {', '.join(DIALECTS)}.")
        for name, share in (("threshold", self.threshold), ("cut", self.cut)):
            if share is not None and not 0 <= share <= 1:
                raise OptionError(f"The {name} is {share}. Give a number from 0 to 1.")
        if self.jobs is not None and self.jobs < 1:
            raise OptionError(f"jobs is {self.jobs}. Give 1 or more.")

    @property
    def workers(self) -> int:
        return self.jobs or min(os.cpu_count() or 1, MOST_DEFAULT_JOBS)
