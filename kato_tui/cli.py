"""The `kato` command. Commands are imported only when used, since start-up time counts."""

import errno
import importlib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from click.shell_completion import CompletionItem

from kato_engine.base import memory
from kato_engine.errors import KatoError, OptionError
from kato_engine.version import __version__
from kato_tui.commands import COMMANDS, DEFAULT_COMMAND, LATER_COMMANDS, OWN_FLAGS
from kato_tui.process_settings import note_success, tune_process
from kato_tui.safe_text import visible_lines

_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(importlib.import_module(f"kato_tui.commands.{cmd_name}"), cmd_name)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        completing_first_word = ctx.resilient_parsing and not args
        if not completing_first_word and (not args or self._means_review(ctx, args)):
            args = [DEFAULT_COMMAND, *args]
        with _plain_errors(ctx):  # --version and --help print here
            return super().parse_args(ctx, args)

    def _means_review(self, ctx: click.Context, args: list[str]) -> bool:
        """Says whether the words are a source or flags for the reviewer, and not another command."""
        review = self.get_command(ctx, DEFAULT_COMMAND)
        if not (review and args[0] in LATER_COMMANDS and os.path.lexists(args[0])):
            return args[0] not in (*COMMANDS, *OWN_FLAGS)
        try:
            _, left_over, _ = review.make_parser(click.Context(review, parent=ctx)).parse_args(list(args))
        except click.UsageError:
            return False
        return not left_over and not {"--help", "-h"}.intersection(args)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        review = self.get_command(ctx, DEFAULT_COMMAND)
        if review and incomplete.startswith("-"):
            return review.shell_complete(click.Context(review, parent=ctx), incomplete)
        return super().shell_complete(ctx, incomplete) or [CompletionItem(incomplete, type="file")]

    def invoke(self, ctx: click.Context) -> object:
        with _plain_errors(ctx):
            result = super().invoke(ctx)
            sys.stdout.flush()
        return result


@contextmanager
def _plain_errors(ctx: click.Context) -> Iterator[None]:
    """Turns what is no fault of Kato's into a message and an exit status."""
    try:
        yield
    except OptionError as error:
        raise click.UsageError(visible_lines(str(error))) from error
    except KatoError as error:
        raise click.ClickException(visible_lines(str(error))) from error
    except BrokenPipeError:
        _discard_output()  # the reader, such as `head`, has all that it wants
        ctx.exit(0)
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError from error
        _discard_output()
        place = error.filename or "the output"
        raise click.ClickException(visible_lines(f"Cannot use {place}: {error.strerror}.")) from error
    except KeyboardInterrupt:
        ctx.exit(_INTERRUPTED)


def _discard_output() -> None:
    """Sends the rest of the output nowhere. Python flushes once more on exit, which would fail again."""
    if sys.__stdout__ and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())


@click.group(cls=_Commands, context_settings={"help_option_names": ["--help", "-h"]})
@click.version_option(__version__, prog_name="kato")
def kato() -> None:
    """Find copied ASP and Prolog programs in a class's submissions.

    \b
    kato SOURCE         review a folder, a zip file, a .kato run or a course
    kato --demo         review the bundled sample class
    kato --demo-course  review the bundled sample course
    kato                pick a folder

    `kato review --help` lists the flags that these take.
    """


def main() -> None:
    tune_process()
    # Python sets a stream that the shell has closed to None.
    sys.stdout = sys.stdout or Path(os.devnull).open("w")  # noqa: SIM115
    sys.stderr = sys.stderr or Path(os.devnull).open("w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        try:
            memory.watch_limit()
            kato(prog_name="kato")
        finally:
            memory.stop_watching()
    except SystemExit as end:
        if not end.code:
            note_success()
        raise
    except (Exception, memory.LimitReached) as error:
        from kato_engine.base.crash_log import log_fault

        sys.exit(visible_lines(f"Error: {log_fault('this command', error)}"))
