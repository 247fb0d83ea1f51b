"""Who holds a rule, counted so that "in no other submission" is true at every level."""

from dataclasses import replace
from functools import cache

from kato_engine.matching.matcher import Matcher
from kato_engine.model.report import Match
from kato_engine.model.rules import Span
from kato_engine.scoring.analysis import Analysis


class Holders:
    """Finds the submissions that hold a typed rule, under any names and after any rewrite."""

    def __init__(self, analysis: Analysis) -> None:
        self._submissions = analysis.class_.submissions
        # Rules that are the same at a lower level are the same at τ4, but a rewrite can part them again.
        self._matchers = analysis.matchers("t5")
        self._as_typed = analysis.matcher("t4")
        self._kinds_at = cache(_kinds_by_place)
        self._holding = cache(self._ids_holding)
        self._students = {at: each.id for at, each in enumerate(self._submissions) if not each.is_reference}

    def of(self, program: int, path: str, span: Span) -> tuple[str, ...]:
        """Gives the ids in the order of the class, that of `program` included. A reference is no holder."""
        kinds = tuple(self._kinds_at(matcher, program).get((path, span), ()) for matcher in self._matchers)
        return self._holding(program, kinds)

    def with_written_alike(self, match: Match, program_a: int) -> Match:
        """Notes how many have a rule that is the same without r, where most have it only in another form."""
        if not match.full or match.first_level == "t5":
            return match
        kinds = self._kinds_at(self._as_typed, program_a).get((match.a.path, match.a.span), ())
        programs = {program for kind in kinds for program in self._as_typed.programs_holding(kind)}
        count = len(programs & self._students.keys())
        return replace(match, written_alike=count) if 1 < count <= len(match.holders) / 2 else match

    def _ids_holding(self, program: int, kinds: tuple[tuple[int, ...], ...]) -> tuple[str, ...]:
        programs = {program}
        for matcher, own in zip(self._matchers, kinds, strict=True):
            # A rule that r splits is held by those who hold all of its parts.
            each = [set(matcher.programs_holding(kind)) for kind in own]
            programs |= set.intersection(*each) if each else set()
        return tuple(map(self._students.__getitem__, sorted(programs & self._students.keys())))


def _kinds_by_place(matcher: Matcher, program: int) -> dict[tuple[str, Span], tuple[int, ...]]:
    kinds: dict[tuple[str, Span], tuple[int, ...]] = {}
    for statement, kind in matcher.kinds_in(program):
        place = statement.path, statement.span
        kinds[place] = (*kinds.get(place, ()), kind)
    return kinds
