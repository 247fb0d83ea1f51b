"""`kato merge`: joins graders' stores, or carries verdicts from one class to another."""

from pathlib import Path
from typing import Any

import click

from kato_engine.base.wording import counted
from kato_tui.commands.flags import PATH, class_flags, given, settings_from, store_flags
from kato_tui.safe_text import visible


@click.command()
@click.argument("stores", metavar="[STORE]...", type=PATH, nargs=-1)
@click.option("--into", "target", metavar="STORE", type=PATH, help="Created if it is not there.")
@click.option("--from", "old", metavar="OLD", type=PATH, help="The class that has the verdicts.")
@click.option("--to", "new", metavar="NEW", type=PATH, help="The class that is to have them too.")
@class_flags
@store_flags
def merge(
    stores: tuple[Path, ...], target: Path | None, old: Path | None, new: Path | None, **flags: Any
) -> None:
    """Join stores, or carry verdicts over to another class.

    \b
    kato merge STORE... --into STORE   joins stores, or saved .kato runs
    kato merge --from OLD --to NEW     copies the verdicts of one class to another

    Merging again adds only what is new. The other flags say how NEW is read.
    """
    if stores and target and not (old or new or given(flags)):
        _join_stores(stores, target)
    elif old and new and not (stores or target):
        _carry_over(old, new, flags)
    else:
        raise click.UsageError(
            "Give either STORE... --into STORE and nothing else, or --from OLD --to NEW with any --store."
        )


def _join_stores(stores: tuple[Path, ...], target: Path) -> None:
    from kato_engine.store.merging import merge_stores
    from kato_tui.commands.output import warn

    for source, added, known, notices, arranged in merge_stores(stores, target):
        click.echo(
            visible(f"{source}: {counted(added, 'decision')} added to {target}, {known:,} there already")
        )
        _tell_of_arrangements(arranged)
        for notice in notices:
            warn(notice)


def _carry_over(old: Path, new: Path, flags: dict[str, Any]) -> None:
    from dataclasses import replace

    from kato_engine.intake.settings import course_at
    from kato_engine.store.merging import carry_over
    from kato_tui.commands.output import warn

    # --assignment is about whichever of the two is a course.
    from_course = course_at(old) is not None
    name = flags["assignment"]
    before = settings_from(old, {"store": flags["store"], "assignment": name if from_course else None})
    if from_course and course_at(new, flags["config"]) is None:
        flags = flags | {"assignment": None}
    after = settings_from(new, flags)
    carried = carry_over(replace(before, store=before.store or after.store), after)
    origin = carried.old_name + " in your private store" * carried.from_private
    click.echo(
        visible(
            f"{counted(carried.added, 'decision')} carried over from {origin} to {new}, "
            f"{carried.known:,} there already, in {carried.store}"
        )
    )
    _tell_of_arrangements(carried.arranged)
    if carried.left:
        warn(
            f"Not carried over: {counted(carried.left, 'decision')} on submissions that {new} does not have."
        )


def _tell_of_arrangements(count: int) -> None:
    if count:
        click.echo(f"Also added: {counted(count, 'change')} to whose case is whose, or to the shared marks.")
