"""`kato forget`: deletes what is kept about a source."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import counted
from kato_engine.errors import KatoError, OptionError
from kato_tui.commands.flags import PATH, class_flags, options_from, store_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.store.forgetting import Holding, Traces

_MOST_LISTED = 20  # of a class that goes as a whole


@idle_flags()
@click.command()
@click.argument("source", type=PATH)
@click.option("--yes", "-y", is_flag=True, help="Do not ask.")
@class_flags
@store_flags
def forget(source: Path, yes: bool, **flags: Any) -> None:
    """Delete all that is kept about a class, after listing it and asking. The submissions themselves stay.

    If SOURCE holds only some students of a class, only the verdicts among them go.
    """
    from kato_engine.store.forgetting import erase, find_traces

    if flags["exercise"]:
        raise OptionError("kato forget deletes the verdicts of every exercise. Leave out --exercise.")
    if flags["reviewer"]:
        raise OptionError("kato forget deletes the verdicts of every reviewer. Leave out --reviewer.")
    options = options_from(source, flags)
    traces = find_traces(options)
    if traces:
        _tell(f"Kept about {source}:")
        for line in _described(traces, options.anonymous):
            _tell(f"  {line}")
    for holding in (*traces.stores, *traces.spared):
        if holding.staying:
            _tell(_what_stays(holding, traces.place, options.store))
    if not traces:
        if not (source.exists() or traces.stores or traces.spared):
            raise KatoError(
                f"{source} does not exist, and nothing is kept about a class there. Check the path."
            )
        click.echo(visible(f"Nothing is kept about {source}."))
        return
    if not yes:
        click.confirm(
            visible(f"Delete what is kept about {source}? It cannot be undone."), abort=True, err=True
        )
    erase(traces)
    click.echo(visible(f"Deleted all that was kept about {source}."))


def _tell(line: str) -> None:
    click.echo(visible(line), err=True)


def _described(traces: "Traces", anonymous: bool) -> Iterator[str]:
    for holding in traces.stores:
        if holding.doomed:
            yield from _class_described(holding, anonymous)
    if any(holding.doomed for holding in traces.review_state):
        whole = not any(holding.staying for holding in traces.review_state)
        yield "your place in the review, and unfinished notes" if whole else "unfinished notes"
    if traces.results:
        yield "saved results"
    if traces.recent:
        yield "its entry among the recent classes"


def _class_described(holding: "Holding", anonymous: bool) -> Iterator[str]:
    from kato_engine.model.submissions import ClassSummary
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.store.standing import current_rows

    known, entries = holding.known, holding.entries
    size = max(len(snapshot.submissions) for snapshot in known.snapshots)
    with_id = f" (id {known.id})" if known.id else ""
    yield f"The class {known.name}{with_id}, of {counted(size, 'submission')}, in {holding.file.path}"
    for place in dict.fromkeys(seen.place for seen in known.sightings if seen.place):
        yield f"  seen at {place}"
    rows = [
        (exercise, row)
        for exercise in sorted({entry.exercise for entry in entries})
        for row in current_rows((e for e in entries if e.exercise == exercise), lambda _: False)
    ]
    graders = ", ".join(sorted({entry.reviewer for entry in entries}))
    yield f"  {counted(len(rows), 'verdict')}, from {counted(len(entries), 'decision')} by {graders}"
    mask = Mask(ClassSummary("", ()), anonymous, known.snapshot.submissions)
    listed = rows if holding.staying else rows[:_MOST_LISTED]
    for exercise, row in listed:
        pair = " and ".join(sorted(map(mask.id, (row.a, row.b))))
        yield f"    {pair}: {row.verdict} by {row.reviewer}" + (f", in {exercise}" if exercise else "")
    if len(listed) < len(rows):
        yield f"    and {len(rows) - len(listed):,} more"


def _what_stays(holding: "Holding", place: str, store: Path | None) -> str:
    known = holding.known
    command = ["kato", "forget", known.handle, *(["--store", str(store)] if store else [])]
    elsewhere = [each for each in known.places if each != place]
    where = f"also seen at {', '.join(elsewhere)}" if elsewhere else "which was at this path earlier"
    return (
        f"Staying: {counted(holding.staying, 'decision')} on the class {known.name}, {where}. "
        f"To delete that whole class: {shlex.join(command)}"
    )
