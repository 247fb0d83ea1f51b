"""Turns the matches of rewritten rules into matches of the rules as they were typed."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from statistics import fmean

from kato_engine.model.grounds import Place
from kato_engine.model.report import LEAST_LINKED, Match, MatchedRule

_NAME = re.compile(r"[\w']+")


def as_typed(
    rewritten: Sequence[Match], typed: Sequence[Match], dissolved: Sequence[Container[Place]]
) -> tuple[Match, ...]:
    """Gives one match for each two typed rules. `dissolved` holds what r unfolded on either side."""
    parts = defaultdict(list)
    for match in rewritten:
        parts[match.a.place, match.b.place].append(match)
    matches = [*map(_whole, parts.values()), *_helpers_of_both(rewritten, typed, dissolved)]
    return tuple(sorted(matches, key=lambda match: (match.a.path, match.a.span)))


def _whole(parts: Sequence[Match]) -> Match:
    """Joins the parts into which r split two rules. They are the same only if all their parts are."""
    weakest = min(parts, key=lambda part: part.strength)
    variables = ((_typed(a, weakest.a), _typed(b, weakest.b)) for part in parts for a, b in part.variables)
    return replace(
        weakest,
        a=_whole_rule([part.a for part in parts]),
        b=_whole_rule([part.b for part in parts]),
        first_level=max(part.first_level for part in parts) if weakest.full else weakest.first_level,
        variables=tuple(dict.fromkeys((a, b) for a, b in variables if a and b and a != b)),
        predicates=tuple(dict.fromkeys(pair for part in parts for pair in part.predicates)),
        confidence=max(part.confidence for part in parts),
        lower_bound=any(part.lower_bound for part in parts),
    )


def _typed(variable: str, rule: MatchedRule) -> str:
    """Gives a variable's name in the rule's text, without the number that r may add; else nothing."""
    names = set(_NAME.findall(rule.text))
    return next((name for name in (variable, variable.partition("'")[0]) if name in names), "")


def _whole_rule(parts: Sequence[MatchedRule]) -> MatchedRule:
    counted = [part for part in parts if part.best] or parts
    return replace(
        counted[0],
        similarity=fmean(part.similarity for part in counted),
        differing=tuple(sorted({span for part in counted for span in part.differing})),
    )


def _helpers_of_both(
    rewritten: Sequence[Match], typed: Sequence[Match], dissolved: Sequence[Container[Place]]
) -> list[Match]:
    """Finds the typed matches of helpers that r unfolded on both sides. They show, but count for no score."""
    shown_a, shown_b = {match.a.place for match in rewritten}, {match.b.place for match in rewritten}
    return [
        replace(m, a=replace(m.a, best=False), b=replace(m.b, best=False), confidence=0.0)
        for m in typed
        if m.strength >= LEAST_LINKED and m.a.best and m.b.best
        if m.a.place in dissolved[0] and m.b.place in dissolved[1]
        if m.a.place not in shown_a and m.b.place not in shown_b
    ]
