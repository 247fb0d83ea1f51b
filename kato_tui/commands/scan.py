"""`kato scan`: the ranked pairs, without the reviewer."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import counted, rounded_down, two_decimals
from kato_engine.model.columns import technique_fields
from kato_engine.model.techniques import label_of
from kato_tui.commands.flags import (
    PATH,
    class_flags,
    csv_flags,
    format_flag,
    options_from,
    scoring_flags,
    store_flags,
)
from kato_tui.commands.output import finish, print_table, warn, warn_of_other_verdicts
from kato_tui.process_settings import keep_until_exit
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.export.rows import PairRows
    from kato_engine.run import Run
    from kato_engine.store.verdicts import Verdicts

DEFAULT_TOP = 25


@click.command()
@click.argument("source", type=PATH)
@format_flag("table", "csv", "json")
@click.option("--top", type=click.IntRange(0), metavar="N", help=f"Pairs to print.  [default: {DEFAULT_TOP}]")
@click.option("--all", "every_pair", is_flag=True, help="Print every pair.")
@csv_flags
@scoring_flags
@class_flags
@store_flags
def scan(source: Path, output_format: str, top: int | None, every_pair: bool, **flags: Any) -> None:
    """Rank the pairs of a class, most evidence first."""
    import numpy as np

    from kato_engine.export.json_file import write_json
    from kato_engine.export.rows import PairRows
    from kato_engine.export.spreadsheet import write_csv
    from kato_engine.model.references import holdings
    from kato_engine.run import Run

    if every_pair and top is not None:
        raise click.UsageError("Give --top or --all, not both.")
    if top is None and not every_pair:
        top = DEFAULT_TOP
    options = options_from(source, flags, needs_store=True)
    # JSON reports how many pairs were tested, and a reference's list is whole, so neither depends on --top.
    run = Run(options, rows=top, shown_rows=None if output_format == "json" or options.references else top)
    keep_until_exit(run)
    ranking = finish(run)
    rows_of = partial(
        PairRows, run.summary, ranking, _verdicts(run), anonymous=options.anonymous, notices=run.notices
    )
    listed = [each.row for each in holdings(run.summary, ranking)] if output_format == "table" else []
    pairs = rows_of(top=top if top is None else top + len(listed))
    if listed:
        pairs.rows = pairs.rows[~np.isin(pairs.rows, listed)][:top]
    if output_format == "csv":
        write_csv(sys.stdout, pairs, style=run.options.csv_style)
    elif output_format == "json":
        write_json(sys.stdout, pairs)
    else:
        if run.summary.references:
            _print_references(rows_of(rows=listed), run.summary.size)
        _print_pairs(pairs, run.summary.size)
    if unseen := int(ranking.flagged().sum() - ranking.flagged()[pairs.rows].sum()) - len(listed):
        warn(f"{counted(unseen, 'more flagged pair')} not shown. Use --all, or a larger --top.")


def _verdicts(run: "Run") -> "Verdicts":
    from kato_engine.store.verdicts import Verdicts

    verdicts = Verdicts.open(run.options, run.summary, run.handin)
    if warning := verdicts.settings_warning():
        warn(warning)
    warn_of_other_verdicts(verdicts)
    return verdicts


def _print_references(flagged: "PairRows", class_size: int) -> None:
    """Prints for each reference the students who are flagged with it."""
    submissions, last = flagged.summary.submissions, technique_fields(flagged.ranking.techniques[-1])
    pairs = list(flagged)
    for reference in (submissions[index].id for index in flagged.summary.references):
        rows = []
        for pair in (each for each in pairs if reference in (each["a"], each["b"])):
            student, share = (
                (pair["b"], pair[last.ab]) if pair["a"] == reference else (pair["a"], pair[last.ba])
            )
            rows.append(
                [
                    student,
                    two_decimals(share) if isinstance(share, float) else "",
                    two_decimals(rounded_down(float(pair["evidence"] or 0))),
                    "" if pair["verdict"] == "open" else pair["verdict"],
                ]
            )
        count = f"{len(rows):,}" if rows else "none"
        click.echo(visible(f"Flagged with {reference}: {count} of {counted(class_size, 'submission')}."))
        if rows:
            print_table(
                ["Submission", f"Holds at {label_of(flagged.ranking.techniques[-1])}", "Evidence", "Verdict"],
                rows,
            )
        click.echo()


def _print_pairs(pairs: "PairRows", class_size: int) -> None:
    ranking = pairs.ranking
    last = technique_fields(ranking.techniques[-1])
    rows = []
    for row, pair in zip(pairs.rows.tolist(), pairs, strict=True):
        holders = ranking.score(last.holders, row)
        confidence = pair[last.confidence]
        rows.append(
            [
                pair["rank"],
                pair["a"],
                pair["b"],
                two_decimals(rounded_down(float(ranking.evidence[row]))),
                *(
                    _similarity(pair[each.ab], pair[each.ba])
                    for each in map(technique_fields, ranking.techniques)
                ),
                "" if confidence is None else f"{confidence:.4f}",
                f"in {holders:.0f} of {class_size}" if holders else "",
                "flagged" if pair["flagged"] else pair["caveat"],
                "" if pair["verdict"] == "open" else pair["verdict"],
            ]
        )
    levels = map(label_of, ranking.techniques)
    print_table(["#", "A", "B", "Evidence", *levels, "Conf.", "Rarest rule", "Flag", "Verdict"], rows)
    flagged = int(ranking.flagged().sum())
    click.echo(
        f"\n{counted(class_size, 'submission')}, {counted(ranking.pair_count, 'pair')}, {flagged:,} flagged."
    )


def _similarity(ab: Any, ba: Any) -> str:
    return "" if ab is None else two_decimals(max(ab, ba))
