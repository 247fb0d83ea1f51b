"""The flags that several commands share, and how they become Options."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from kato_engine.model import setting_kinds as kinds
from kato_engine.model.options import SETTINGS, Options
from kato_engine.model.setting import Setting, Topic
from kato_tui.commands.output import warn

Command = TypeVar("Command", bound=Callable[..., Any])


class _GivenPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if value == "":  # as from an unset shell variable; Path would take it for the current folder
            self.fail("It is empty. Write . for the current folder.", param, ctx)
        return super().convert(value, param, ctx)


PATH = _GivenPath(path_type=Path, readable=False)  # the engine explains a bad path, with exit status 1


def _flag_of(setting: Setting) -> Callable[[Command], Command]:
    """Makes the flag of a setting. It is None or empty unless typed, so that kato.toml can fill in."""
    ways: dict[kinds.Kind, dict[str, Any]] = {
        kinds.PATH: {"type": PATH},
        kinds.PATHS: {"type": PATH, "multiple": True},
        kinds.TEXTS: {"multiple": True},
        kinds.NAMES: {"callback": lambda _context, _flag, text: None if text is None else setting.read(text)},
        kinds.SHARE: {"type": float},
        kinds.COUNT: {"type": int},
        kinds.SWITCH: {"is_flag": True, "default": None},
    }
    way = {"type": click.Choice(setting.choices)} if setting.choices else ways.get(setting.kind, {})
    name = f"--{setting.key.replace('_', '-')}"
    return click.option(name, setting.name, metavar=setting.placeholder, help=setting.about, **way)


def with_flags(topic: Topic, command: Command) -> Command:
    """Gives a command the flags of all settings on one topic."""
    for setting in reversed(SETTINGS.values()):
        if setting.topic is topic:
            command = _flag_of(setting)(command)
    return command


def program_flags(command: Command) -> Command:
    config = click.option("--config", type=PATH, help="A settings file, in place of kato.toml in SOURCE.")
    assignment = click.option("--assignment", metavar="NAME", help="One assignment of a course.")
    return with_flags(Topic.PROGRAM, assignment(config(command)))


def class_flags(command: Command) -> Command:
    return program_flags(with_flags(Topic.CLASS, command))


def scoring_flags(command: Command) -> Command:
    return with_flags(Topic.SCORING, command)


def store_flags(command: Command) -> Command:
    return with_flags(Topic.STORE, command)


def export_flags(command: Command) -> Command:
    return with_flags(Topic.EXPORT, command)


def csv_flags(command: Command) -> Command:
    return with_flags(Topic.CSV, command)


def format_flag(*formats: str) -> Callable[[Command], Command]:
    return click.option(
        "--format",
        "output_format",
        type=click.Choice(formats),
        default=formats[0],
        show_default=True,
        help="The form of the output.",
    )


def given(flags: dict[str, Any]) -> dict[str, Any]:
    """Picks the flags that were typed, named as the fields of Options, plus "config" and "assignment"."""
    return {
        name: value for name, value in flags.items() if value is not None and (value != () or name == "tests")
    }


def options_from(source: Path, flags: dict[str, Any], needs_store: bool = False) -> Options:
    """Makes the options for ranking a class, with the marks that its graders have shared, and names those.

    A store that cannot be read is a warning, unless the command needs it and so would fail later anyway.
    """
    from kato_engine.store.shared_marks import notice_of_marks, shared_marks, with_marks
    from kato_engine.store.sqlite_file import StoreError

    options = settings_from(source, flags)
    try:
        marks = shared_marks(options)
    except StoreError as error:
        if needs_store:
            raise
        warn(f"Marks that graders have shared as handed out, if any, are not applied. {error}")
        return options
    if marks:
        warn(notice_of_marks(marks))
    return with_marks(options, marks)


def settings_from(source: Path, flags: dict[str, Any]) -> Options:
    """Makes the options of a class. Flags override the settings file, which overrides the defaults."""
    from kato_engine.intake.settings import options_for

    return options_for(source, **given(flags))


def options_for_pair(a: Path, flags: dict[str, Any]) -> Options:
    """Makes the options for two submissions. A kato.toml inside them is not read."""
    if flags.get("config"):
        return settings_from(a, flags)
    if flags.get("assignment") is not None:
        raise click.UsageError("For two programs, --assignment needs the course's kato.toml as --config.")
    return Options(source=a, **given(flags))
