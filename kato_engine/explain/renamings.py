"""Says what is renamed, restated and moved between two programs."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from kato_engine.base.wording import counted
from kato_engine.model.report import LEAST_LINKED, Match
from kato_engine.model.rules import Span

_MOST_IN_ORDER = 0.9  # with a smaller share of its matches in the same order, a pair counts as shuffled


def renamings(matches: Sequence[Match]) -> Iterator[str]:
    """Sums up the close matches only: a search finds something to rename even in unrelated rules."""
    close = [
        match
        for match in matches
        if (match.a.best or not match.b.best) and (match.full or match.strength > LEAST_LINKED)
    ]
    predicates = len({pair for match in close for pair in match.predicates})
    variables = sum(bool(match.variables) for match in close)
    if predicates and variables:
        rules = counted(variables, "rule")
        yield f"{counted(predicates, 'predicate')} and the variables of {rules} are renamed"
    elif predicates:
        yield f"{counted(predicates, 'predicate is', 'predicates are')} renamed"
    elif variables:
        yield f"the variables of {counted(variables, 'rule')} are renamed"
    if restated := sum(match.first_level in ("t3", "t5") for match in close):
        yield counted(restated, "rule is restated", "rules are restated")
    if is_shuffled(matches):
        yield "the rules are shuffled"


def is_shuffled(matches: Sequence[Match]) -> bool:
    """Says whether the sources as typed would keep many rules away from their partners."""
    partners = [(m.b.path, m.b.span) for m in matches if m.strength >= LEAST_LINKED and m.a.best == m.b.best]
    files = {path: number for number, path in enumerate(dict.fromkeys(path for path, _ in partners))}
    rising: list[tuple[int, Span]] = []  # the least last partner of a run in order, for each length of run
    for path, span in partners:
        at = bisect_left(rising, (files[path], span))
        rising[at : at + 1] = [(files[path], span)]
    return len(rising) < _MOST_IN_ORDER * len(partners)
