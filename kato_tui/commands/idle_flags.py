"""Flags that a command takes without need, so that a script can pass one list to every command."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from kato_engine.model.options import Options
from kato_tui.commands.flags import class_flags, given, scoring_flags, store_flags


def idle_flags(*names: str) -> Callable[[click.Command], click.Command]:
    """Makes a command accept these flags, or else all on scoring and judging that it does not use.

    The decorator goes above `click.command`. The values are checked but never reach the command, so a flag
    that the help lists as ignored cannot act.
    """

    def decorate(command: click.Command) -> click.Command:
        known: click.Command = scoring_flags(store_flags(click.Command(None)))
        if names:
            known.params = [flag for flag in class_flags(known).params if flag.name in names]
        taken = {parameter.name for parameter in command.params}
        idle = [flag for flag in known.params if isinstance(flag, click.Option) and flag.name not in taken]
        command.params += map(_disarmed, idle)
        listed = ", ".join(sorted(flag.opts[0] for flag in idle))
        command.epilog = f"Accepted and ignored, so that a script can give every command one list: {listed}."
        return command

    return decorate


def _disarmed(flag: click.Option) -> click.Option:
    read = flag.callback

    def check(context: click.Context, parameter: click.Parameter, value: Any) -> None:
        if value is not None:
            value = read(context, parameter, value) if read else value
            Options(source=Path(), **given({str(flag.name): value}))

    flag.hidden, flag.expose_value, flag.callback = True, False, check
    return flag
