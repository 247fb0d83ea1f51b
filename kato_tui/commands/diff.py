"""`kato diff`: the rules that were added, removed and changed between two versions of a program."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import counted
from kato_tui.commands.flags import PATH, format_flag, options_for_pair, program_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.commands.output import arrows, warn_of_unread
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.explain.diff import Difference, Place
    from kato_engine.model.rules import Span
    from kato_engine.model.submissions import Submission
    from kato_engine.names.pseudonyms import Mask

FORMAT_VERSION = 1
_HAPPENINGS = ("added", "removed", "changed")
_NOUNS = {"rule": "rule", "directive": "directive", "unparsed": "unparsed statement"}
_COLOURS = {"-": "red", "+": "green"}


@idle_flags("jobs", "no_cache", "store", "reviewer")
@click.command()
@click.argument("a", type=PATH)
@click.argument("b", type=PATH)
@format_flag("text", "json")
@program_flags
def diff(a: Path, b: Path, output_format: str, **flags: Any) -> None:
    """Show what changed from A to B, whatever the order and names."""
    from kato_engine.explain.diff import diff as difference_of
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run

    run = Run.for_pair(options_for_pair(a, flags), a, b)
    mask = Mask(run.summary, run.options.anonymous)
    warn_of_unread(run, mask)
    found = _as_json(difference_of(run.analysis), mask)
    if output_format == "json":
        click.echo(json.dumps(found, indent=2))
        return
    colours = {} if os.environ.get("NO_COLOR") else _COLOURS
    for line in map(visible, _as_text(found)):
        click.echo(click.style(line, fg=colours[line[0]]) if line[:1] in colours else line)


class _Quoter:
    """Quotes a version's statements on one line each, without comments."""

    def __init__(self, submission: "Submission", mask: "Mask") -> None:
        self._id = submission.id
        self._mask = mask
        self._files = {file.path: (mask.text(file), file.comments) for file in submission.files}

    def side(self, place: "Place | None") -> dict[str, Any] | None:
        if place is None:
            return None
        pieces = (self._text(place.path, span) for span in place.differing)
        return {
            "path": self._mask.path(self._id, place.path),
            "line": place.line,
            "text": self._text(place.path, place.span) or "(hidden)",
            "part": place.part,
            "differing": [piece for piece in pieces if piece.strip(",;:.- ")],
        }

    def _text(self, path: str, span: "Span") -> str:
        text, comments = self._files[path]
        pieces, done = [], span.start
        for comment in comments:
            if span.start <= comment.span.start < span.end:
                pieces.append(text[done : comment.span.start])
                done = comment.span.end
        lines = "".join([*pieces, text[done : span.end]]).split("\n")
        return " ".join(filter(None, map(str.strip, lines)))


def _as_json(difference: "Difference", mask: "Mask") -> dict[str, Any]:
    old, new = _Quoter(difference.a, mask), _Quoter(difference.b, mask)
    lists: dict[str, list[dict[str, Any]]] = {what: [] for what in _HAPPENINGS}
    for change in difference.changes:
        lists[change.what].append(
            {
                "kind": change.kind,
                "a": old.side(change.a),
                "b": new.side(change.b),
                "variables": change.variables,
            }
        )
    return {
        "format_version": FORMAT_VERSION,
        "a": mask.id(difference.a.id),
        "b": mask.id(difference.b.id),
        "unchanged": difference.unchanged,
        "renaming": dict(difference.predicates),
        "variables": difference.variables,
        **lists,
    }


def _as_text(found: dict[str, Any]) -> Iterator[str]:
    yield f"From {found['a']} to {found['b']}: {_summary(found)}"
    if found["renaming"]:
        yield f"Predicates renamed: {arrows(found['renaming'].items())}"
    if found["variables"]:
        yield f"Variables renamed in unchanged rules: {arrows(found['variables'])}"
    for what in ("removed", "changed", "added"):
        for change in found[what]:
            yield ""
            yield from _change_lines(what, change)


def _summary(found: dict[str, Any]) -> str:
    counts = Counter((change["kind"], what) for what in _HAPPENINGS for change in found[what])
    parts = [
        f"{counted(counts[kind, what], noun)} {what}"
        for kind, noun in _NOUNS.items()
        for what in _HAPPENINGS
        if counts[kind, what]
    ]
    return f"{', '.join(parts) or 'no differences'}; {counted(found['unchanged'], 'rule')} the same."


def _change_lines(what: str, change: dict[str, Any]) -> Iterator[str]:
    sides = [(sign, change[side]) for sign, side in (("-", "a"), ("+", "b")) if change[side]]
    places = (
        f"{side['path']}:{side['line']}" + (f" (#program {side['part']})" if side["part"] else "")
        for _, side in sides
    )
    yield f"{what.capitalize()} {_NOUNS[change['kind']]}  {' → '.join(places)}"
    for sign, side in sides:
        yield f"{sign} {side['text']}"
    if what != "changed" or change["kind"] != "rule":
        return
    old, new = change["a"], change["b"]
    for label, side in (("only before", old), ("only after", new)):
        if side["differing"]:
            yield f"  {label}: {'  '.join(side['differing'])}"
    if old["part"] != new["part"]:
        yield "  moved to another #program part"
    elif not old["differing"] and not new["differing"]:
        has_cut = "!" in (old["text"] + new["text"]).replace("!=", "")
        yield "  the same literals, grouped in another way" + (" or with other cuts" if has_cut else "")
    if change["variables"]:
        yield f"  variables: {arrows(change['variables'])}"
