"""`kato compare`: two programs, all tests, and their matched rules."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import two_decimals
from kato_engine.model.columns import TEXT_TESTS, technique_fields
from kato_engine.model.techniques import label_of
from kato_tui.commands.flags import PATH, format_flag, options_for_pair, program_flags, scoring_flags
from kato_tui.commands.idle_flags import idle_flags
from kato_tui.commands.output import print_table, warn_of_unread
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.model.report import Match, MatchedRule, PairReport
    from kato_engine.names.pseudonyms import Mask

FORMAT_VERSION = 1
_LOWER_BOUND = "The search for a renaming of variables ran out of steps, so the score is a lower bound."


@idle_flags("store", "reviewer")
@click.command()
@click.argument("a", type=PATH)
@click.argument("b", type=PATH)
@format_flag("text", "json")
@scoring_flags
@program_flags
def compare(a: Path, b: Path, output_format: str, **flags: Any) -> None:
    """Compare two files or folders, rule by rule."""
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run

    run = Run.for_pair(options_for_pair(a, flags), a, b)
    run.complete()
    mask = Mask(run.summary, run.options.anonymous)
    warn_of_unread(run, mask)
    report = run.explain(*(submission.id for submission in run.summary.submissions))
    if output_format == "json":
        click.echo(json.dumps(_as_json(report, mask, run.notices), indent=2))
        return
    _print_scores(report, mask, run.options.techniques)
    for line in _explanation(report, mask):
        click.echo(visible(line))


def _as_json(report: "PairReport", mask: "Mask", notices: list[str]) -> dict[str, Any]:
    def side(id_: str, rule: "MatchedRule") -> dict[str, Any]:
        return {"path": mask.path(id_, rule.path), "line": rule.line, "text": rule.text, "best": rule.best}

    return {
        "format_version": FORMAT_VERSION,
        "a": mask.id(report.a.id),
        "b": mask.id(report.b.id),
        "evidence": report.evidence,
        "flagged": report.flagged,
        "caveat": "" if report.flagged else report.caveat.label,
        **report.scores,
        "technique": report.technique,
        "lower_bound": report.lower_bound,
        "reasons": report.reasons,
        "notices": notices,
        "renaming": dict(report.renaming),
        "matches": [
            {
                "a": side(report.a.id, match.a),
                "b": side(report.b.id, match.b),
                "sigma_ab": match.a.similarity,
                "sigma_ba": match.b.similarity,
                "first_level": match.first_level,
                "variables": match.variables,
                "predicates": match.predicates,
                "lower_bound": match.lower_bound,
            }
            for match in report.matches
        ],
    }


def _print_scores(report: "PairReport", mask: "Mask", techniques: tuple[str, ...]) -> None:
    click.echo(visible(f"A: {mask.id(report.a.id)}") + "\n" + visible(f"B: {mask.id(report.b.id)}") + "\n")
    tests = [(label_of(name), *technique_fields(name)[:3]) for name in techniques]
    tests += [(test.title, test.fields[0], test.fields[-1], "") for test in TEXT_TESTS.values()]
    rows = []
    for label, *fields in tests:
        scores = [report.scores.get(field) for field in fields]
        if scores[0] is not None:
            rows.append([label, *("" if score is None else f"{score:.4f}" for score in scores)])
    print_table(["Test", "A in B", "B in A", "Confidence"], rows)


def _explanation(report: "PairReport", mask: "Mask") -> Iterator[str]:
    yield ""
    yield from report.reasons
    if report.lower_bound:
        yield _LOWER_BOUND
    if report.renaming:
        yield f"Predicates: {_arrows(report.renaming)}"
    if report.matches:
        yield ""
        yield f"Matches under {label_of(report.technique)}"
    for number, match in enumerate(report.matches, 1):
        yield ""
        yield f"{number}. {_heading(match)}"
        for letter, id_, rule in (("A", report.a.id, match.a), ("B", report.b.id, match.b)):
            yield f"   {letter} {mask.path(id_, rule.path)}:{rule.line}  {' '.join(rule.text.split())}"


def _heading(match: "Match") -> str:
    sigma = f"σ {two_decimals(match.a.similarity)} and {two_decimals(match.b.similarity)}"
    bound = " at least" if match.lower_bound else ""
    renamed = _arrows((*match.predicates, *match.variables))
    return f"{sigma}{bound}, first at {label_of(match.first_level)}   {renamed}".rstrip()


def _arrows(pairs: tuple[tuple[str, str], ...]) -> str:
    return "  ".join(f"{old}→{new}" for old, new in pairs)
