"""`kato compare`: two programs, all tests, and their matched rules."""

from pathlib import Path
from typing import Any

import click

from kato_tui.commands.flags import PATH, format_flag, options_for_pair, program_flags, scoring_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.commands.output import warn_of_unread
from kato_tui.commands.pair_output import print_json, print_text


@idle_flags("store", "reviewer")
@click.command()
@click.argument("a", type=PATH)
@click.argument("b", type=PATH)
@format_flag("text", "json")
@scoring_flags
@program_flags
def compare(a: Path, b: Path, output_format: str, **flags: Any) -> None:
    """Compare two files or folders, rule by rule."""
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run

    run = Run.for_pair(options_for_pair(a, flags), a, b)
    run.complete()
    mask = Mask(run.summary, run.options.anonymous)
    warn_of_unread(run, mask)
    report = run.explain(*(submission.id for submission in run.summary.submissions))
    if output_format == "json":
        print_json(report, mask, run.notices)
    else:
        print_text(report, mask, run.options.techniques)
