"""`kato forget`: deletes all that is kept about a class."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.errors import KatoError, OptionError
from kato_tui.commands.flags import PATH, class_flags, options_from, store_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.store.forgetting import Traces


@idle_flags()
@click.command()
@click.argument("source", type=PATH)
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
@class_flags
@store_flags
def forget(source: Path, yes: bool, **flags: Any) -> None:
    """Delete all that is kept about a class, after asking. The submissions themselves stay."""

    from kato_engine.store.forgetting import erase, find_traces

    if flags["exercise"]:
        raise OptionError("kato forget deletes the verdicts of every exercise. Leave out --exercise.")
    if flags["reviewer"]:
        raise OptionError("kato forget deletes the verdicts of every reviewer. Leave out --reviewer.")
    traces = find_traces(options_from(source, flags))
    if not traces:
        if not source.exists():
            raise KatoError(
                f"{source} does not exist, and nothing is kept about a class there. Check the path."
            )
        click.echo(visible(f"Nothing is kept about {source}."))
        return
    click.echo(visible(f"Kept about {source}:"), err=True)
    for line in _described(traces):
        click.echo(visible(f"  {line}"), err=True)
    if not yes:
        click.confirm("Delete all of this? It cannot be undone.", abort=True, err=True)
    erase(traces)
    click.echo(visible(f"Deleted all that was kept about {source}."))


def _described(traces: "Traces") -> Iterator[str]:
    for store in traces.stores:
        decisions = "decision" if store.rows == 1 else "decisions"
        yield f"{store.rows:,} {decisions} by {', '.join(store.reviewers)} in {store.file.path}"
    if traces.review_state:
        yield "your place in the review, and unfinished notes"
    if traces.results:
        yield "saved results"
    if traces.recent:
        yield "its entry among the recent classes"
