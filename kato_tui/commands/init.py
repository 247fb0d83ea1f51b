"""`kato init`: drafts the settings of a course."""

import os
from pathlib import Path

import click

from kato_engine.base.files import cannot_write
from kato_engine.errors import KatoError
from kato_tui.commands.flags import PATH
from kato_tui.commands.output import warn


@click.command()
@click.argument("folder", type=PATH)
@click.option("--output", "-o", type=PATH, metavar="FILE", help="Write the draft to this new file.")
def init(folder: Path, output: Path | None) -> None:
    """Draft a commented kato.toml for a folder of downloads."""
    from kato_engine.course.drafting import draft
    from kato_engine.intake.layout import SETTINGS_FILE

    if output is not None and os.path.lexists(output):
        raise KatoError(
            f"{output} exists, and verdicts may be kept under its id. "
            "Choose another name, or leave out --output and copy what you need from the draft."
        )
    text = draft(folder, folder if output is None else output.parent)
    present = folder / SETTINGS_FILE
    if os.path.isfile(present) and present.stat().st_size:  # noqa: PTH113 - Path's version can raise
        warn(f"{present} exists already. If it has an id, keep that one: the verdicts are kept under it.")
    if output is None:
        click.echo(text, nl=False)
        return
    try:
        # Unlike an export it holds nothing private, and the other graders must be able to read it.
        with output.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        raise cannot_write(output, error) from error
    warn(f"Wrote {output}. Check it before you use it.")
