"""Flags that a command takes without need, so that a script can pass one list to every command."""

from collections.abc import Callable

import click

from kato_tui.commands.flags import scoring_flags, store_flags


def idle_flags(*names: str) -> Callable[[click.Command], click.Command]:
    """Makes a command accept scoring and store flags that it does not use.

    The decorator goes above `click.command`. The flags stay out of the help, and their values are still
    checked.
    """

    def decorate(command: click.Command) -> click.Command:
        known: click.Command = scoring_flags(store_flags(click.Command(None)))
        taken = {parameter.name for parameter in command.params}
        for flag in known.params:
            if (
                isinstance(flag, click.Option)
                and flag.name not in taken
                and (not names or flag.name in names)
            ):
                flag.hidden = True
                command.params.append(flag)
        return command

    return decorate
