"""`kato scan`: the ranked pairs, without the reviewer."""

import sys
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
    from kato_engine.export.json_file import write_json
    from kato_engine.export.rows import PairRows
    from kato_engine.export.spreadsheet import write_csv
    from kato_engine.run import Run

    if every_pair and top is not None:
        raise click.UsageError("Give --top or --all, not both.")
    if top is None and not every_pair:
        top = DEFAULT_TOP
    # JSON reports how many pairs were tested, and that must not depend on --top.
    run = Run(options_from(source, flags), rows=top, shown_rows=None if output_format == "json" else top)
    ranking = finish(run)
    pairs = PairRows(
        run.summary, ranking, _verdicts(run), anonymous=run.options.anonymous, top=top, notices=run.notices
    )
    if output_format == "csv":
        write_csv(sys.stdout, pairs, style=run.options.csv_style)
    elif output_format == "json":
        write_json(sys.stdout, pairs)
    else:
        _print_pairs(pairs, run.summary.size)
    if unseen := int(ranking.flagged().sum() - ranking.flagged()[pairs.rows].sum()):
        warn(f"{counted(unseen, 'more flagged pair')} not shown. Use --all, or a larger --top.")


def _verdicts(run: "Run") -> "Verdicts":
    from kato_engine.store.verdicts import Verdicts

    verdicts = Verdicts.open(run.options, run.summary, run.handin)
    if warning := verdicts.settings_warning():
        warn(warning)
    warn_of_other_verdicts(verdicts)
    return verdicts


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
