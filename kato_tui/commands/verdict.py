"""`kato verdict`: records one verdict."""

import sys
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.errors import KatoError
from kato_engine.model.options import Options
from kato_tui.commands.flags import PATH, class_flags, options_from, scoring_flags, store_flags
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run
    from kato_engine.store.verdicts import PairVerdict


@click.command()
@click.argument("source", type=PATH)
@click.argument("a")
@click.argument("b")
@click.argument("decision", type=click.Choice(("confirmed", "cleared", "open")))
@click.option(
    "--note", metavar="TEXT", help="Why. Without it the pair keeps its note, unless the verdict is reversed."
)
@click.option(
    "--final",
    is_flag=True,
    help="A ruling, which overrides every grader's verdict. With open, lifts a ruling.",
)
@class_flags
@scoring_flags
@store_flags
def verdict(source: Path, a: str, b: str, decision: str, note: str | None, final: bool, **flags: Any) -> None:
    """Record a verdict on the pair A and B."""
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run
    from kato_engine.store.verdicts import OPEN, Verdicts
    from kato_tui.commands.output import warn, warn_of_lookalike

    options = options_from(source, flags, needs_store=True)
    run = Run(options)
    verdicts = Verdicts.open(options, run.summary, run.handin)
    judged = {id_ for pair in verdicts.by_pair() for id_ in pair}
    mask = Mask(run.summary, options.anonymous, judged, verdicts.references)
    first, second = sorted(known_id(id_, {*run.summary.index_of, *judged}, mask, source) for id_ in (a, b))
    if first == second:
        raise click.UsageError(visible(f"A pair needs two submissions, and both are {mask.id(first)}."))
    pair = (first, second)
    exercises = _exercises_of(pair, options)
    # A course shows only its exercises' flags, so that is the pair which the grader means.
    if options.assignment and len(exercises) == 1 and pair not in verdicts.by_pair():
        options = replace(options, exercise=exercises.pop())
        run = Run(options)
        verdicts = Verdicts.open(options, run.summary, run.handin)
    if warning := verdicts.settings_warning():
        warn(mask.free_text(warning))
    warn_of_lookalike(verdicts)

    if note is None and decision == OPEN:
        note = ""
    try:
        step = verdicts.record([pair], decision, note, {pair: _scores(run, first, second)}, final=final)
    except KatoError as error:
        if mask.enabled:
            raise KatoError(mask.free_text(str(error))) from None
        raise
    names = " and ".join(sorted(map(mask.id, pair)))
    how = decision if not final else "freed of any ruling" if decision == OPEN else f"{decision} as a ruling"
    click.echo(visible(f"Saved: {names} {how}{_scope(options)} by {verdicts.reviewer}, in {verdicts.path}"))
    if exercises:
        ways = " and ".join(f"with --exercise {name}" for name in exercises)
        warn(
            "Each exercise has verdicts of its own, and those have not changed. To judge the pair where it "
            f"is flagged or judged, repeat the command {ways}."
        )
    if note is None and step.left_a_note_behind:
        warn("Your note was about the opposite verdict, so it is now only in the history.")
    _warn_of_disagreement(verdicts.by_pair().get(pair), final)


def _exercises_of(pair: tuple[str, str], options: Options) -> list[str]:
    """Lists the named exercises in which the pair is flagged or judged, unless one was chosen."""
    if options.exercise or not options.exercises:
        return []
    from kato_engine.course.assignment import Assignment

    try:
        findings = Assignment(options).result().findings
    except KatoError:  # an exercise that cannot be ranked must not stop a verdict on the whole
        return []
    named = dict(options.exercises)
    return [each.exercise for each in findings if (each.a, each.b) == pair and each.exercise in named]


def _scope(options: Options) -> str:
    """Says what the verdict is about, where the class has exercises."""
    if options.exercise:
        return f" in the exercise {options.exercise}"
    return " in the assignment as a whole" if options.exercises else ""


def _warn_of_disagreement(joined: "PairVerdict | None", was_ruling: bool) -> None:
    from kato_engine.store.verdicts import DISPUTED, OPEN
    from kato_tui.commands.output import warn

    if joined and joined.verdict == DISPUTED:
        views = ", ".join(f"{row.verdict} by {row.reviewer}" for row in joined.rows if row.verdict != OPEN)
        warn(f"The pair is disputed: {views}. A verdict with --final settles it.")
    elif joined and joined.ruling and not was_ruling:
        warn(
            f"The pair stays {joined.verdict} by the ruling of {joined.ruling.reviewer}. --final changes it."
        )


def known_id(typed: str, ids: Collection[str], mask: "Mask", source: Path) -> str:
    """The real id behind what was typed. Suggestions are pseudonyms where the mask is on."""
    import unicodedata
    from difflib import get_close_matches

    for id_ in (mask.real_id(typed), unicodedata.normalize("NFC", typed), typed.rstrip("/")):
        if id_ in ids:
            return id_
    shown = {mask.id(id_).casefold(): mask.id(id_) for id_ in sorted(ids)}
    wanted = typed.casefold()
    near = [*get_close_matches(wanted, shown), *(id_ for id_ in sorted(shown) if wanted and wanted in id_)]
    listed = " or ".join(shown[id_] for id_ in list(dict.fromkeys(near))[:3])
    cure = f"Did you mean {listed}?" if near else "`kato check` lists the ids."
    raise KatoError(f"{source} has no submission {typed!r}. {cure}")


def _scores(run: "Run", a: str, b: str) -> dict[str, float | None]:
    """The pair's scores, from saved results where they have them."""
    from kato_engine.model.columns import score_fields, stage_fields
    from kato_tui.commands.output import warn

    index_of = run.summary.index_of
    if a not in index_of or b not in index_of:
        return {}
    if sys.stderr.isatty():
        warn("Scoring the pair ...")
    try:
        ranking = run.ranking
        row = ranking.row_of(index_of[a], index_of[b])
        if row is not None and all(
            ranking.score(stage_fields(s)[0], row) is not None for s in run.options.stages
        ):
            saved = {name: ranking.score(name, row) for name in score_fields(ranking.techniques)}
            return {"evidence": float(ranking.evidence[row]), **saved}
        report = run.explain(a, b)
    except KatoError as error:  # the verdict matters more than its scores
        warn(f"The pair's scores cannot be recorded with the verdict. {error}")
        return {}
    return {"evidence": report.evidence, **report.scores}
