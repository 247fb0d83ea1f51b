"""Prints the report on one pair, for `kato compare` and `kato explain`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import click

from kato_engine.base.wording import rounded_down, two_decimals, weight_in_words
from kato_engine.model.columns import TEXT_TESTS, technique_fields
from kato_engine.model.techniques import label_of
from kato_tui.commands.output import arrows, print_table
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.model.grounds import Place
    from kato_engine.model.report import Match, MatchedRule, PairReport
    from kato_engine.names.pseudonyms import Mask

FORMAT_VERSION = 1
_LOWER_BOUND = "A search for a renaming ran out of steps, so the score is a lower bound."
_MOST_PLACES = 6


def print_json(report: "PairReport", mask: "Mask", notices: Sequence[str]) -> None:
    a, b = report.a.id, report.b.id

    def place(id_: str, path: str, line: int) -> dict[str, Any]:
        return {"path": mask.path(id_, path), "line": line}

    def side(id_: str, rule: "MatchedRule") -> dict[str, Any]:
        return place(id_, rule.path, rule.line) | {"text": rule.text, "best": rule.best}

    data = {
        "format_version": FORMAT_VERSION,
        "a": mask.id(a),
        "b": mask.id(b),
        "evidence": report.evidence,
        "flagged": report.flagged,
        "caveat": "" if report.flagged else report.caveat.label,
        **report.scores,
        "technique": report.technique,
        "lower_bound": report.lower_bound,
        "reasons": report.reasons,
        "reason_places": [
            {"a": [place(a, *each[:2]) for each in reason.a], "b": [place(b, *each[:2]) for each in reason.b]}
            for reason in report.placed_reasons
        ],
        "notices": notices,
        "ring": sorted(map(mask.id, report.ring)),
        "renaming": dict(report.renaming),
        "matches": [
            {
                "a": side(a, match.a),
                "b": side(b, match.b),
                "sigma_ab": match.a.similarity,
                "sigma_ba": match.b.similarity,
                "first_level": match.first_level,
                "variables": match.variables,
                "predicates": match.predicates,
                "lower_bound": match.lower_bound,
                "weight": match.weight,
                "holders": sorted(map(mask.id, match.holders)),
            }
            for match in report.matches
        ],
        "comments": [
            {
                "a": place(a, comment.path_a, comment.line_a),
                "b": place(b, comment.path_b, comment.line_b),
                "text": "" if mask.enabled else comment.text.strip(),
                "weight": comment.weight,
            }
            for comment in report.shared_comments
        ],
        "disguises": [
            {"kind": each.kind, "submission": mask.id(each.submission)}
            | place(each.submission, each.path, each.line)
            | {"text": each.text}
            for each in report.disguises
        ],
    }
    click.echo(json.dumps(data, indent=2))


def print_text(report: "PairReport", mask: "Mask", techniques: Sequence[str], in_class: bool = False) -> None:
    """Prints the scores, the reasons and the matches. `in_class` adds the flag, and sorts by weight."""
    _print([f"A: {mask.id(report.a.id)}", f"B: {mask.id(report.b.id)}", ""])
    if in_class:
        flag = "flagged" if report.flagged else f"not flagged: {report.caveat.label}".rstrip(": ")
        _print([f"Evidence {two_decimals(rounded_down(report.evidence))}, {flag}.", *_why(report, mask), ""])
    tests = [(label_of(name), *technique_fields(name)[:3]) for name in techniques]
    tests += [(test.title, test.fields[0], test.fields[-1], "") for test in TEXT_TESTS.values()]
    rows = []
    for label, *fields in tests:
        scores = [report.scores.get(field) for field in fields]
        if scores[0] is not None:
            rows.append([label, *("" if score is None else f"{score:.4f}" for score in scores)])
    print_table(["Test", "A in B", "B in A", "Confidence"], rows)
    _print(["", *([] if in_class else _why(report, mask)), *_matches(report, mask, in_class)])


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        click.echo(visible(line))


def _why(report: "PairReport", mask: "Mask") -> Iterator[str]:
    def listed(id_: str, places: Sequence["Place"]) -> str:
        lines = list(dict.fromkeys(f"{mask.path(id_, place.path)}:{place.line}" for place in places))
        return ", ".join(lines[:_MOST_PLACES]) + " and more" * (len(lines) > _MOST_PLACES)

    for reason in report.placed_reasons:
        yield reason.text
        for letter, id_, places in (("A", report.a.id, reason.a), ("B", report.b.id, reason.b)):
            if places:
                yield f"   {letter} {listed(id_, places)}"
    if report.ring:
        yield f"Their ring also has {', '.join(sorted(map(mask.id, report.ring)))}."
    for id_, opening in ((report.a.id, "In A"), (report.b.id, "In B"), ("", "Between the two")):
        if texts := [each.text for each in report.differences if each.submission == id_]:
            yield f"{opening}, {'; '.join(texts)}."


def _matches(report: "PairReport", mask: "Mask", in_class: bool) -> Iterator[str]:
    a, b = report.a.id, report.b.id
    if report.lower_bound:
        yield _LOWER_BOUND
    if report.renaming:
        yield f"Predicates: {arrows(report.renaming)}"
    if report.matches:
        yield from ("", f"Matches under {label_of(report.technique)}")
    numbered = sorted(enumerate(report.matches, 1), key=lambda each: -each[1].weight * in_class)
    for number, match in numbered:
        yield from ("", f"{number}. {_heading(match)}")
        if in_class:
            held = f"in {len(match.holders)} of {report.class_size} submissions"
            held += f", of which {match.written_alike} write it this way" if match.written_alike else ""
            which = "" if match.full else "the rarer rule is "
            yield f"   {weight_in_words(match.weight)} of the evidence; {which}{held}"
        for letter, id_, rule in (("A", a, match.a), ("B", b, match.b)):
            yield f"   {letter} {mask.path(id_, rule.path)}:{rule.line}  {' '.join(rule.text.split())}"
    if in_class and report.shared_comments:
        yield from ("", "Shared comments")
        for comment in report.shared_comments:
            places = f"{mask.path(a, comment.path_a)}:{comment.line_a} and "
            places += f"{mask.path(b, comment.path_b)}:{comment.line_b}"
            text = "" if mask.enabled else " ".join(comment.text.split())
            yield f"   {places}  {weight_in_words(comment.weight)} of the evidence  {text}".rstrip()
    if in_class and report.disguises:
        yield from ("", "Differences in form only")
        for each in report.disguises:
            letter = "A" if each.submission == a else "B"
            yield f"   {letter} {mask.path(each.submission, each.path)}:{each.line}  {each.text}"


def _heading(match: "Match") -> str:
    sigma = f"σ {two_decimals(match.a.similarity)} and {two_decimals(match.b.similarity)}"
    bound = " at least" if match.lower_bound else ""
    renamed = arrows((*match.predicates, *match.variables))
    return f"{sigma}{bound}, first at {label_of(match.first_level)}   {renamed}".rstrip()
