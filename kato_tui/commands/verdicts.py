"""`kato verdicts`: lists the current verdicts, or how they came about."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_tui.commands.flags import (
    PATH,
    class_flags,
    csv_flags,
    format_flag,
    options_from,
    scoring_flags,
    store_flags,
)
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.store.verdicts import Verdicts

_HISTORY_FIELDS = ("a", "b", "verdict", "note", "reviewer", "time", "stale", "action", "final")


@click.command()
@click.argument("source", type=PATH)
@click.option("--history", is_flag=True, help="List every decision, oldest first.")
@format_flag("table", "csv", "json")
@csv_flags
@class_flags
@scoring_flags
@store_flags
def verdicts(source: Path, history: bool, output_format: str, **flags: Any) -> None:
    """List the current verdicts: one row for each judged pair and reviewer."""
    from kato_engine.export.json_file import FORMAT_VERSION
    from kato_engine.export.rows import masked_verdicts
    from kato_engine.export.spreadsheet import write_records
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run
    from kato_engine.store.verdicts import VerdictRow, Verdicts

    options = options_from(source, flags, needs_store=True)
    run = Run(options)
    store = Verdicts.open(options, run.summary, run.handin)
    judged = [id_ for entry in store.entries() for id_ in (entry.a, entry.b)]
    mask = Mask(run.summary, options.anonymous, judged, store.references)
    _warn_about(store, mask)
    fields = _HISTORY_FIELDS if history else VerdictRow._fields
    rows = _history(store, mask) if history else [r._asdict() for r in masked_verdicts(store.current(), mask)]
    if output_format == "json":
        click.echo(json.dumps({"format_version": FORMAT_VERSION, "verdicts": rows}, indent=2))
    elif output_format == "csv":
        records = ([row[field] for field in fields] for row in rows)
        write_records(sys.stdout, fields, records, style=options.csv_style)
    elif rows:
        _print(rows, history)
    else:
        click.echo(visible(f"No verdicts on {mask.summary().name} in {store.path}."))


def _warn_about(store: "Verdicts", mask: "Mask") -> None:
    from kato_tui.commands.output import warn, warn_of_other_verdicts

    if warning := store.settings_warning():
        warn(mask.free_text(warning))
    warn_of_other_verdicts(store)
    if store.shared and not store.path.exists():
        warn(f"There is no store at {store.path} yet. The first verdict creates it.")


def _history(store: "Verdicts", mask: "Mask") -> list[dict[str, Any]]:
    rows = []
    for entry in store.entries():
        shown = entry.with_ids(mask.id(entry.a), mask.id(entry.b))
        note, stale = mask.free_text(entry.note), store.reviewed.is_stale(entry)
        values = (
            shown.a,
            shown.b,
            entry.verdict,
            note,
            entry.reviewer,
            entry.time,
            stale,
            entry.action,
            entry.final,
        )
        row: dict[str, Any] = dict(zip(_HISTORY_FIELDS, values, strict=True))
        row["scores"] = shown.scores
        if not mask.enabled:
            row |= {"files_a": entry.files_a.counted, "files_b": entry.files_b.counted}
        rows.append(row)
    return rows


def _print(rows: list[dict[str, Any]], history: bool) -> None:
    from kato_engine.store.verdicts import DISPUTED, OPEN, VerdictRow, joined
    from kato_tui.commands.output import print_table

    by_pair = {} if history else joined(VerdictRow(**row) for row in rows)
    lines = []
    for row in rows:
        remarks = [name for name in ("final", "stale") if row[name]]
        if history and row["action"] != "verdict":
            remarks.append(row["action"])
        if not history and row["verdict"] != (verdict := by_pair[row["a"], row["b"]].verdict):
            remarks += [DISPUTED] if verdict == DISPUTED else ["overruled"] if row["verdict"] != OPEN else []
        verdict = row["verdict"] + (f" ({', '.join(remarks)})" if remarks else "")
        time = row["time"][:16].replace("T", " ")
        cells = (row["a"], row["b"], verdict, row["reviewer"], time, " ".join(row["note"].splitlines()))
        lines.append([visible(cell) for cell in cells])
    print_table(["a", "b", "verdict", "reviewer", "time (UTC)", "note"], lines)
