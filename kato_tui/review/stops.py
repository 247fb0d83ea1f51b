"""The stops that n and N visit in an open pair: matches, shared comments and disguises."""

from collections.abc import Sequence
from typing import NamedTuple

from kato_engine.model.grounds import Place
from kato_engine.model.report import LEAST_LINKED, FoundDisguise, Match, PairReport, SharedComment
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission


class Stop(NamedTuple):
    """Has one of `match`, `comment` and `disguise`. A disguise has a place on one side only."""

    number: int  # from 1, among those of its kind
    places: tuple[Place | None, Place | None]
    match: Match | None = None
    comment: SharedComment | None = None
    disguise: FoundDisguise | None = None

    @property
    def kind(self) -> str:
        return "match" if self.match else "comment" if self.comment else "disguise"

    @property
    def whole(self) -> bool:
        return self.match is None or self.match.full

    @property
    def strength(self) -> float:
        return self.match.strength if self.match else 1.0 if self.comment else 0.0

    @property
    def weight(self) -> float:
        shared = self.match or self.comment
        return shared.weight if shared else 0.0

    @property
    def linked(self) -> bool:
        return self.strength >= LEAST_LINKED

    @property
    def dimmed(self) -> bool:
        """Whether the rule is common in the class and adds next to nothing to the evidence."""
        return self.match is not None and self.match.common and self.match.weight < 0.02

    def differing(self, side: int) -> tuple[Span, ...]:
        return (self.match.a, self.match.b)[side].differing if self.match else ()

    def covers(self, side: int, path: str, span: Span) -> bool:
        place = self.places[side]
        return place is not None and place.path == path and place.span.start <= span.start < place.span.end


def stops_of(report: PairReport) -> list[Stop]:
    """Lists the matches in the order of the left side, then the comments, then the disguises."""
    matches = [Stop(number, (m.a.place, m.b.place), m) for number, m in enumerate(report.matches, 1)]
    comments: list[Stop] = []
    comments_a, comments_b = _comments_by_line(report.a), _comments_by_line(report.b)
    for shared in report.shared_comments:
        a, b = comments_a.get((shared.path_a, shared.line_a)), comments_b.get((shared.path_b, shared.line_b))
        if a and b:
            comments.append(Stop(len(comments) + 1, (a, b), comment=shared))
    return [*matches, *comments, *_disguise_stops(report, matches)]


def _disguise_stops(report: PairReport, matches: Sequence[Stop]) -> list[Stop]:
    """Makes a stop for each disguise that is a whole rule and that no match shows."""
    stops: list[Stop] = []
    for side, submission in enumerate((report.a, report.b)):
        unshown = {(s.path, s.span) for file in submission.files for s in file.statements}
        unshown -= {(p.path, p.span) for stop in matches if stop.linked and (p := stop.places[side])}
        for found in report.disguises:
            if found.submission == submission.id and (found.path, found.span) in unshown:
                unshown.remove((found.path, found.span))
                place = Place(found.path, found.line, found.span)
                stops.append(Stop(len(stops) + 1, (None, place) if side else (place, None), disguise=found))
    return stops


def _comments_by_line(submission: Submission) -> dict[tuple[str, int], Place]:
    """Finds the longest comment of each line."""
    return {
        (file.path, comment.line): Place(file.path, comment.line, comment.span)
        for file in submission.files
        for comment in sorted(file.comments, key=lambda comment: len(comment.text))
    }


def heaviest_first(stops: Sequence[Stop]) -> list[Stop]:
    """Orders by weight; then come other real matches by rarity, comments, disguises and chance matches."""

    def order(stop: Stop) -> tuple[float, int, bool, int, float]:
        holders = len(stop.match.holders) if stop.match else stop.comment.holders if stop.comment else 0
        rank = 2 if stop.disguise else 1 if stop.comment else 0 if stop.linked else 3
        return -stop.weight, rank, not stop.whole, holders, -stop.strength

    return sorted(stops, key=order)


def opening(stops: Sequence[Stop]) -> Stop | None:
    """Picks the match that weighs most, or failing that the first stop."""
    ordered = heaviest_first(stops)
    return next((stop for stop in ordered if stop.match), ordered[0] if ordered else None)


def at_or_after(stops: Sequence[Stop], old: Stop) -> Stop | None:
    """Keeps the place when the matches have been worked out anew."""
    side = 0 if old.places[0] else 1
    was = old.places[side]
    alike = ((stop, stop.places[side]) for stop in stops if stop.kind == old.kind)
    return next(
        (s for s, now in alike if was and now and now.path == was.path and now.span >= was.span), None
    )
