"""The stops that n and N visit in an open pair: its matched rules, then its shared comments."""

from typing import NamedTuple

from kato_engine.model.report import Match, PairReport, SharedComment
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission

LEAST_LINKED = 0.5  # below this, a rule's best match is mostly chance


class Place(NamedTuple):
    path: str
    span: Span
    differing: tuple[Span, ...] = ()


class Stop(NamedTuple):
    number: int  # from 1, among the matches or among the comments
    places: tuple[Place, Place]
    match: Match | None = None
    comment: SharedComment | None = None

    @property
    def whole(self) -> bool:
        return self.match is None or self.match.full

    @property
    def strength(self) -> float:
        return 1.0 if self.match is None else (self.match.a.similarity + self.match.b.similarity) / 2

    @property
    def linked(self) -> bool:
        return self.strength >= LEAST_LINKED

    @property
    def common(self) -> bool:
        return self.match is not None and self.match.common


def stops_of(report: PairReport) -> list[Stop]:
    stops = [
        Stop(number, (Place(m.a.path, m.a.span, m.a.differing), Place(m.b.path, m.b.span, m.b.differing)), m)
        for number, m in enumerate(report.matches, 1)
    ]
    comments_a, comments_b = _comments_by_line(report.a), _comments_by_line(report.b)
    for shared in report.shared_comments:
        a, b = comments_a.get((shared.path_a, shared.line_a)), comments_b.get((shared.path_b, shared.line_b))
        if a and b:
            stops.append(Stop(len(stops) - len(report.matches) + 1, (a, b), comment=shared))
    return stops


def _comments_by_line(submission: Submission) -> dict[tuple[str, int], Place]:
    """The longest, where a line has several."""
    return {
        (file.path, comment.line): Place(file.path, comment.span)
        for file in submission.files
        for comment in sorted(file.comments, key=lambda comment: len(comment.text))
    }


def rarest_first(stops: list[Stop]) -> list[Stop]:
    """Whole rules by how few hold them and then by length, then partial matches, then comments."""

    def rarity(stop: Stop) -> tuple[bool, bool, float, int]:
        if stop.match is None:
            return True, False, stop.comment.holders if stop.comment else 0, 0
        order = len(stop.match.holders) if stop.whole else -stop.strength
        return False, not stop.whole, order, -len(stop.match.a.text)

    return sorted(stops, key=rarity)


def at_or_after(stops: list[Stop], old: Stop) -> Stop | None:
    """Keeps the place when the matches have been worked out anew."""
    path, span, _ = old.places[0]
    alike = (stop for stop in stops if (stop.match is None) == (old.match is None))
    return next((stop for stop in alike if stop.places[0].path == path and stop.places[0].span >= span), None)


def opening(stops: list[Stop]) -> int:
    """Where to begin: at the first match that says something."""
    return min(
        range(len(stops)),
        key=lambda at: (not stops[at].linked, stops[at].match is None, stops[at].common, not stops[at].whole),
        default=0,
    )
