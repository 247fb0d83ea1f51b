"""`kato forget`: deletes what is kept about a source."""

import shlex
from collections.abc import Iterator, Sequence
from os.path import lexists
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import counted
from kato_engine.errors import KatoError, OptionError
from kato_engine.model.options import Options
from kato_engine.model.verdicts import references_in
from kato_tui.commands.flags import PATH, class_flags, settings_from, store_flags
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

    If SOURCE holds only some students of a class, only the verdicts among them go. Of a course,
    every assignment goes, unless --assignment names one.
    """
    from kato_engine.intake.settings import course_at
    from kato_engine.store import recent
    from kato_engine.store.forgetting import erase, find_traces
    from kato_engine.store.same_class import place_of

    if flags["exercise"]:
        raise OptionError("kato forget deletes the verdicts of every exercise. Leave out --exercise.")
    if flags["reviewer"]:
        raise OptionError("kato forget deletes the verdicts of every reviewer. Leave out --reviewer.")
    course = course_at(source, flags["config"]) if flags["assignment"] is None else None
    names = list(course.assignments) if course else [flags["assignment"]]
    classes = [settings_from(source, flags | {"assignment": name}) for name in names]
    found = list(map(find_traces, classes))
    for options, traces in zip(classes, found, strict=True):
        _list_traces(traces, options, source)
    what = _named(source, flags["assignment"])
    is_recent = course is not None and place_of(course.folder) in recent.places()
    if is_recent:
        _tell(f"Kept about {source}: its entry among the recent classes")
    staying = list(_staying(classes, found))
    for line in staying:
        _tell(line)
    if not any(found) and not is_recent:
        if not (source.exists() or any(traces.stores or traces.spared for traces in found)):
            raise KatoError(
                f"{source} does not exist, and nothing is kept about a class there. Check the path."
            )
        click.echo(
            visible(f"Nothing was deleted for {what}." if staying else f"Nothing is kept about {what}.")
        )
        return
    but = ", except what is listed as staying" if staying else ""
    if not yes:
        click.confirm(
            visible(f"Delete what is kept about {what}{but}? It cannot be undone."), abort=True, err=True
        )
    for traces in filter(None, found):
        erase(traces)
    if course:
        recent.drop([place_of(course.folder)])
    click.echo(visible(f"Deleted all that was kept about {what}{but}."))


def _named(source: Path, assignment: str | None) -> str:
    return f"{assignment} of {source}" if assignment else str(source)


def _list_traces(traces: "Traces", options: Options, source: Path) -> None:
    """Says what would go of one class."""
    if traces:
        _tell(f"Kept about {_named(source, options.assignment)}:")
        for line in _described(traces, options.anonymous):
            _tell(f"  {line}")


def _tell(line: str) -> None:
    click.echo(visible(line), err=True)


def _described(traces: "Traces", anonymous: bool) -> Iterator[str]:
    for holding in traces.stores:
        if holding.doomed:
            yield from _class_described(holding, traces.place, anonymous)
            yield from _who_else_loses(holding, traces)
    if any(holding.doomed for holding in traces.review_state):
        whole = not any(holding.staying for holding in traces.review_state)
        yield "your place in the review, and unfinished notes" if whole else "unfinished notes"
    if traces.results:
        yield "saved results"
    if traces.recent:
        yield "its entry among the recent classes"


def _class_described(holding: "Holding", here: str, anonymous: bool) -> Iterator[str]:
    from kato_engine.model.submissions import ClassSummary
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.store.shared_marks import standing_marks
    from kato_engine.store.standing import current_rows

    known, entries = holding.known, holding.entries
    size = max(len(snapshot.submissions) for snapshot in known.snapshots)
    with_id = f" (id {known.id})" if known.id else ""
    name = known.name_at(here)
    yield f"The class {name}{with_id}, of {counted(size, 'submission')}, in {holding.file.path}"
    for place in dict.fromkeys(seen.place for seen in known.sightings if seen.place):
        yield f"  seen at {place}"
    rows = [
        (exercise, row)
        for exercise in sorted({entry.exercise for entry in entries})
        for row in current_rows((e for e in entries if e.exercise == exercise), lambda _: False)
    ]
    graders = ", ".join(sorted({entry.reviewer for entry in entries}))
    if marks := standing_marks(holding.arranged):
        yield f"  {counted(len(marks), 'shared mark')} of what was handed out"
    if holders := sorted({each.grader for each in holding.arranged} - {""}):
        yield f"  the deal of {'their' if holding.staying else 'its'} cases to {', '.join(holders)}"
    decisions = f", from {counted(len(entries), 'decision')} by {graders}" if entries else ""
    yield f"  {counted(len(rows), 'verdict')}{decisions}"
    mask = Mask(ClassSummary("", ()), anonymous, known.snapshot.submissions, references_in(entries))
    listed = rows if holding.staying else rows[:_MOST_LISTED]
    for exercise, row in listed:
        pair = " and ".join(sorted(map(mask.id, (row.a, row.b))))
        yield f"    {pair}: {row.verdict} by {row.reviewer}" + (f", in {exercise}" if exercise else "")
    if len(listed) < len(rows):
        yield f"    and {len(rows) - len(listed):,} more"


def _who_else_loses(holding: "Holding", traces: "Traces") -> Iterator[str]:
    """Warns that a class has one set of verdicts, however many folders hold it."""
    if others := [place for place in holding.known.places if place != traces.place and lexists(place)]:
        if traces.place in holding.known.places or lexists(traces.place):
            hold, lose = ("hold", "lose") if others[1:] else ("holds", "loses")
            yield f"  Careful: {_listed(others)} {hold} the same class, and {lose} these too."
    elif traces.is_gone:
        yield "  Careful: if the class was moved from there, it loses these in its new place."


def _staying(classes: Sequence[Options], found: Sequence["Traces"]) -> Iterator[str]:
    """Names each class of which something is left after all the deletions, once."""
    going = [holding for traces in found for holding in traces.stores]
    told = set()
    for options, traces in zip(classes, found, strict=True):
        for holding in (*traces.stores, *traces.spared):
            left, which = holding.after(going), (holding.file.path, holding.known.key)
            if left.staying and which not in told:
                told.add(which)
                yield _what_stays(left, _why_it_stays(holding, traces), options.store)


def _why_it_stays(holding: "Holding", traces: "Traces") -> str:
    """Tells it from what goes by its students or its place. Its name may well be the same."""
    known = holding.known
    elsewhere = [each for each in known.places if each != traces.place and lexists(each)]
    at = f" at {_listed(elsewhere)}" if elsewhere else ""
    if holding in traces.spared:
        with_id = f" with the id {known.id}" if known.id else ""
        was_here = any(seen.place == traces.place for seen in known.sightings)
        where = f"was at {traces.place} earlier" if was_here else "this assignment began as"
        return f"on another class{with_id}, which {where}" + (at and f" and is now{at}")
    if traces.is_gone and not holding.doomed:
        return f"since the class lives on{at or ' in another folder'}"
    had = "did not have" if traces.is_gone else "does not have"
    return f"on students whom {traces.place} {had}" + (at and f", of the same class{at}")


def _what_stays(holding: "Holding", why: str, store: Path | None) -> str:
    known = holding.known
    # A folder that is named like the id would be forgotten in its place.
    handle = known.key if lexists(known.handle) else known.handle
    command = ["kato", "forget", handle, *(["--store", str(store)] if store else [])]
    decisions = holding.staying_decisions
    what = counted(decisions, "decision") if decisions else "what the graders have arranged"
    return f"Staying: {what} {why}. To delete that too: {shlex.join(command)}"


def _listed(places: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(places[:-1]), places[-1])))
