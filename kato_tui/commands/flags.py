"""The flags that several commands share, and how they become Options."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from kato_engine.model.options import DIALECTS, Options

Command = TypeVar("Command", bound=Callable[..., Any])


class _GivenPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # as from an unset shell variable; Path would take it for the current folder
            self.fail("It is empty. Write . for the current folder.", param, ctx)
        return super().convert(value, param, ctx)


PATH = _GivenPath(path_type=Path, readable=False)  # the engine explains a bad path, with exit status 1


def _comma_separated(ctx: click.Context, param: click.Parameter, value: str | None) -> tuple[str, ...] | None:
    if value is None:
        return None
    names = (name.strip() for name in value.split(","))
    return tuple(dict.fromkeys(name for name in names if name and name != "none"))


def _flag(*names: str, **settings: Any) -> Callable[[Command], Command]:
    return click.option(*names, **settings)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def program_flags(command: Command) -> Command:
    """How the files of a submission become a program."""
    return _together(
        _flag("--template", "templates", type=PATH, multiple=True, help="Starter code. Repeatable."),
        _flag("--include", metavar="GLOB", multiple=True, help="Only these files count. Repeatable."),
        _flag("--exclude", metavar="GLOB", multiple=True, help="These files do not count. Repeatable."),
        _flag("--exercise", metavar="NAME", help="One of the exercises named in the settings file."),
        _flag("--dialect", type=click.Choice(DIALECTS), help="Overrides detection."),
        _flag("--config", type=PATH, help="A settings file, in place of kato.toml in SOURCE."),
        _flag("--anonymous", is_flag=True, default=None, help="Show pseudonyms, and hide comments."),
    )(command)


def class_flags(command: Command) -> Command:
    """How a source becomes a class."""
    archive = _flag("--archive", "archives", type=PATH, multiple=True, help="An earlier year. Repeatable.")
    return _together(program_flags, archive)(command)


def scoring_flags(command: Command) -> Command:
    return _together(
        _flag(
            "--technique",
            "techniques",
            metavar="LIST",
            callback=_comma_separated,
            help="t1 to t5, or sets of letters such as pv.  [default: t1,t2,t3,t4]",
        ),
        _flag(
            "--tests",
            metavar="LIST",
            callback=_comma_separated,
            help="Out of lcs_program, lcs_comments and fingerprint, or none.  [default: all]",
        ),
        _flag("--threshold", type=float, help="Flag by similarity under the last technique, from this on."),
        _flag("--cut", type=float, help="Flag by evidence from this on, in place of the default cut."),
        _flag("--exhaustive", is_flag=True, default=None, help="Test every pair, not only the top 50,000."),
        _flag("--jobs", type=int, help="Cores to use.  [default: all, up to 4]"),
        _flag("--no-cache", is_flag=True, default=None, help="Compute afresh, without saved results."),
    )(command)


def store_flags(command: Command) -> Command:
    return _together(
        _flag("--store", type=PATH, help="A verdict file shared by graders."),
        _flag("--reviewer", metavar="NAME", help="Who is judging.  [default: the login name]"),
    )(command)


def format_flag(*formats: str) -> Callable[[Command], Command]:
    return _flag(
        "--format", "output_format", type=click.Choice(formats), default=formats[0], show_default=True
    )


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """The flags that were typed, under the names of the Options fields, plus "config"."""
    return {
        name: value for name, value in flags.items() if value is not None and (value != () or name == "tests")
    }


def options_from(source: Path, flags: dict[str, Any]) -> Options:
    """Flags override the settings file, which overrides the defaults."""
    from kato_engine.intake.settings import options_for

    return options_for(source, **given(flags))


def options_for_pair(a: Path, flags: dict[str, Any]) -> Options:
    """A and B are submissions, so a kato.toml inside them is not read."""
    return options_from(a, flags) if flags.get("config") else Options(source=a, **given(flags))
