"""`kato explain`: what the open pair shows, without the reviewer."""

from pathlib import Path
from typing import Any

import click

from kato_tui.commands.flags import PATH, class_flags, format_flag, options_from, scoring_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.commands.output import warn
from kato_tui.commands.pair_output import print_json, print_text


@idle_flags()
@click.command()
@click.argument("source", type=PATH)
@click.argument("a")
@click.argument("b")
@format_flag("text", "json")
@scoring_flags
@class_flags
def explain(source: Path, a: str, b: str, output_format: str, **flags: Any) -> None:
    """Say why a pair of a class is flagged, or why not."""
    from kato_engine.model.report import BEST
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run

    run = Run(options_from(source, flags))
    mask = Mask(run.summary, run.options.anonymous)
    report = run.explain(mask.real_id(a), mask.real_id(b), BEST)
    notices = [mask.free_text(notice) for notice in run.summary.notices]
    for notice in notices:
        warn(notice)
    if output_format == "json":
        print_json(report, mask, notices)
    else:
        print_text(report, mask, run.options.techniques, in_class=True)
