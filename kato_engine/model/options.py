"""Everything that a run can be told.

A setting is declared here and nowhere else. Its key in kato.toml, its flag, and its place in saved runs,
cache keys and the reviewer's memory all follow from the declaration.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from kato_engine.errors import OptionError
from kato_engine.model import setting_kinds as kinds
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.setting import Setting, Topic, Use, setting
from kato_engine.model.techniques import HIERARCHY, letters_of

DIALECTS = ("dlv", "k", "asp-core-2", "clingo", "gringo3", "prolog")
MOST_DEFAULT_JOBS = 4
_CHOSEN = Use.SAVED | Use.REMEMBERED


@dataclass(frozen=True, kw_only=True)
class Options:
    source: Path
    id: str | None = setting(kinds.TEXT, None)  # names the class outright, for its verdicts
    # These three follow from the settings of a course, and are no keys themselves.
    course: Path | None = None
    assignment: str = ""
    former_id: str = ""  # the id in the class's own kato.toml, under which it may have been judged

    templates: tuple[Path, ...] = setting(
        kinds.PATHS,
        (),
        Use.READING | Use.REMEMBERED,
        key="template",
        label="starter code",
        topic=Topic.PROGRAM,
        about="Starter code. Repeatable.",
    )
    # Rules and comments, as source text, that count as starter code.
    handed_out: tuple[str, ...] = setting(kinds.TEXTS, (), Use.READING | _CHOSEN, label="handed-out rules")
    include: tuple[str, ...] = setting(
        kinds.TEXTS,
        (),
        Use.READING | _CHOSEN | Use.AGREED,
        label="files",
        topic=Topic.PROGRAM,
        placeholder="GLOB",
        about="Only these files count. Repeatable.",
    )
    exclude: tuple[str, ...] = setting(
        kinds.TEXTS,
        (),
        Use.READING | _CHOSEN | Use.AGREED,
        label="files",
        topic=Topic.PROGRAM,
        placeholder="GLOB",
        about="These files do not count. Repeatable.",
    )
    exercises: tuple[tuple[str, tuple[str, ...]], ...] = setting(  # (name, globs)
        kinds.EXERCISES, (), Use.READING | _CHOSEN, label="split into exercises"
    )
    exercise: str | None = setting(
        kinds.TEXT,
        None,
        Use.READING | _CHOSEN,
        topic=Topic.PROGRAM,
        placeholder="NAME",
        about="One of the exercises named in the settings file.",
    )
    dialect: str | None = setting(
        kinds.TEXT,
        None,
        Use.READING | Use.SAVED | Use.AGREED,
        topic=Topic.PROGRAM,
        choices=DIALECTS,
        about="Overrides detection.",
    )
    all_facts: bool = setting(
        kinds.SWITCH,
        False,
        Use.READING | Use.SAVED,
        key="all-facts",
        label="large files of facts",
        topic=Topic.PROGRAM,
        about="Set no large file of facts aside, from the class or from the text tests.",
    )
    anonymous: bool = setting(
        kinds.SWITCH, False, topic=Topic.PROGRAM, about="Show pseudonyms, and hide comments."
    )

    archives: tuple[Path, ...] = setting(
        kinds.PATHS, (), Use.READING, key="archive", topic=Topic.CLASS, about="An earlier year. Repeatable."
    )
    references: tuple[Path, ...] = setting(
        kinds.PATHS,
        (),
        Use.READING,
        key="reference",
        topic=Topic.CLASS,
        about="A known source, such as the model solution. Repeatable.",
    )
    naming: str | None = setting(
        kinds.TEXT,
        None,
        topic=Topic.CLASS,
        placeholder="PATTERN",
        about="How paths name people, such as {group}/{student} or {student}.{version}.lp.",
    )
    roster: Path | None = setting(
        kinds.PATH, None, Use.READING, topic=Topic.CLASS, about="A list of the students, as CSV or xlsx."
    )
    staff: tuple[str, ...] = setting(kinds.IDS, (), Use.READING | Use.SAVED | Use.AGREED)
    teams: tuple[tuple[str, ...], ...] = setting(kinds.TEAMS, (), Use.READING | Use.SAVED | Use.AGREED)
    # From `teams` as a table. It then decides `teams`: those of the exercise, or all where they are pooled.
    teams_by_exercise: tuple[tuple[str, tuple[tuple[str, ...], ...]], ...] = ()

    techniques: tuple[str, ...] = setting(
        kinds.NAMES,
        HIERARCHY,
        _CHOSEN | Use.AGREED,
        key="technique",
        topic=Topic.SCORING,
        placeholder="LIST",
        about=f"t1 to t5, or sets of letters such as pv.  [default: {','.join(HIERARCHY)}]",
    )
    tests: tuple[str, ...] = setting(
        kinds.NAMES,
        tuple(TEXT_TESTS),
        _CHOSEN,
        topic=Topic.SCORING,
        placeholder="LIST",
        about=f"Out of {', '.join(TEXT_TESTS)}; or none.  [default: all]",
    )
    threshold: float | None = setting(
        kinds.SHARE,
        None,
        _CHOSEN | Use.AGREED,
        topic=Topic.SCORING,
        about="Flag by similarity under the last technique, from this on.",
    )
    cut: float | None = setting(
        kinds.SHARE,
        None,
        _CHOSEN | Use.AGREED,
        topic=Topic.SCORING,
        about="Flag by evidence from this on, in place of the default cut.",
    )
    # The version of evidence that the cut was set for. A cut without one may be from before there were any.
    cut_version: int | None = setting(kinds.COUNT, None, _CHOSEN, key="cut-version", label="cut")
    rescore: bool = setting(
        kinds.SWITCH, False, topic=Topic.SCORING, about="Score a saved run again, in place of its own scores."
    )
    exhaustive: bool = setting(
        kinds.SWITCH, False, Use.SAVED, topic=Topic.SCORING, about="Test every pair, not only the top 50,000."
    )
    jobs: int | None = setting(
        kinds.COUNT,
        None,
        topic=Topic.SCORING,
        about=f"Cores to use.  [default: all, up to {MOST_DEFAULT_JOBS}]",
    )
    no_cache: bool = setting(
        kinds.SWITCH,
        False,
        key="no-cache",
        topic=Topic.SCORING,
        about="Compute afresh, without saved results.",
    )

    # Whatever reads a class takes this flag, since the marks that graders share change what is read.
    store: Path | None = setting(
        kinds.PATH,
        None,
        topic=Topic.CLASS,
        about="A file shared by graders, with their verdicts and what they marked as handed out.",
    )
    reviewer: str | None = setting(
        kinds.TEXT,
        None,
        topic=Topic.STORE,
        placeholder="NAME",
        about="Who is judging.  [default: the login name]",
    )

    graders: tuple[str, ...] = setting(kinds.NAMES, ())  # among whom the cases are dealt

    title: str = setting(kinds.TEXT, "", topic=Topic.EXPORT, about="The course, at the head of a document.")
    contact: str = setting(kinds.TEXT, "", topic=Topic.EXPORT, about="Whom a document's reader can ask.")
    statement: str = setting(kinds.TEXT, "", topic=Topic.EXPORT, about="Your own words, on the first page.")
    next_steps: str = setting(
        kinds.TEXT,
        "",
        key="next-steps",
        topic=Topic.EXPORT,
        about="What happens next, in the student's version.",
    )
    full: bool = setting(
        kinds.SWITCH, False, topic=Topic.EXPORT, about="With every match and both sources in full."
    )
    paper: str = setting(
        kinds.TEXT,
        "a4",
        label="paper size",
        topic=Topic.EXPORT,
        choices=("a4", "letter"),
        about="The size of a PDF's pages.  [default: a4]",
    )
    confirmed: bool = setting(
        kinds.SWITCH,
        False,
        topic=Topic.EXPORT,
        about="One document for each confirmed case, and one for each student in it.",
    )
    document_format: str | None = setting(
        kinds.TEXT,
        None,
        key="document-format",
        label="format for documents",
        topic=Topic.EXPORT,
        choices=("pdf", "html"),
        about="For --confirmed.  [default: pdf, if WeasyPrint is installed]",
    )
    share_with_group: bool = setting(
        kinds.SWITCH,
        False,
        key="share-with-group",
        topic=Topic.EXPORT,
        about="Let the group of the folder read the export.",
    )
    csv_style: str = setting(
        kinds.TEXT,
        "comma",
        key="csv-style",
        label="style of CSV",
        topic=Topic.CSV,
        choices=("comma", "semicolon"),
        about="semicolon also gives decimal commas, for Excel in most of Europe.",
    )

    def __post_init__(self) -> None:
        if not self.techniques:
            raise OptionError("No technique is named. Name at least one, such as t4.")
        for technique in self.techniques:
            letters_of(technique)
        for test in self.tests:
            if test not in TEXT_TESTS:
                raise OptionError(f"{test!r} is not a test. Use {', '.join(TEXT_TESTS)}.")
        for each in SETTINGS.values():
            _check(each, getattr(self, each.name))
        if self.teams_by_exercise:
            chosen = (teams for name, teams in self.teams_by_exercise if name == (self.exercise or name))
            object.__setattr__(self, "teams", tuple(dict.fromkeys(sum(chosen, ()))))

    @property
    def workers(self) -> int:
        return self.jobs or min(os.cpu_count() or 1, MOST_DEFAULT_JOBS)

    @property
    def stages(self) -> tuple[str, ...]:
        """The pairwise tests to run, in order."""
        return (*self.techniques, *self.tests)

    def values(self, use: Use) -> dict[str, Any]:
        """Gives the settings that have this use, by the names of their fields."""
        return {each.name: getattr(self, each.name) for each in settings_with(use)}


SETTINGS = {
    field.name: Setting(name=field.name, default=field.default, **{"key": field.name, **field.metadata})
    for field in fields(Options)
    if field.metadata
}


def settings_with(use: Use) -> list[Setting]:
    return [each for each in SETTINGS.values() if use in each.use]


def read_stored(data: Mapping[str, Any], use: Use) -> dict[str, Any]:
    """Reads the settings with this use from JSON data, which may be older than some of them.

    Raises ValueError or OptionError for a value that cannot be used.
    """
    values = {}
    for each in settings_with(use):
        try:
            if each.name in data:
                values[each.name] = each.read(data[each.name])
        except kinds.WrongTypeError as error:
            raise ValueError(f"its setting {each.name} is malformed") from error
    Options(source=Path(), **values)
    return values


def _check(each: Setting, value: Any) -> None:
    if value is None:
        return
    if each.choices and value not in each.choices:
        raise OptionError(
            f"{value!r} is not a {each.label or each.key}. Use one of {', '.join(each.choices)}."
        )
    if each.kind is kinds.SHARE and not 0 <= value <= 1:
        raise OptionError(f"The {each.key} is {value}. Give a number from 0 to 1.")
    if each.kind is kinds.COUNT and value < 1:
        raise OptionError(f"{each.key} is {value}. Give 1 or more.")
