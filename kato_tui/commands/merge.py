"""`kato merge`: joins graders' verdicts."""

from pathlib import Path

import click

from kato_tui.commands.flags import PATH
from kato_tui.safe_text import visible


@click.command()
@click.argument("stores", metavar="STORE...", type=PATH, nargs=-1, required=True)
@click.option(
    "--into", "target", metavar="STORE", type=PATH, required=True, help="Created if it is not there."
)
def merge(stores: tuple[Path, ...], target: Path) -> None:
    """Join the verdicts of several stores, or of saved .kato runs. Merging again adds only what is new."""
    from kato_engine.store.merging import merge_stores

    for source, added, known in merge_stores(stores, target):
        decisions = "decision" if added == 1 else "decisions"
        click.echo(visible(f"{source}: {added:,} {decisions} added to {target}, {known:,} there already"))
