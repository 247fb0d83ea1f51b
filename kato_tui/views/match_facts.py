"""What the pair view says about the current match."""

from kato_engine.model.report import Match, PairReport
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line, filled, flow
from kato_tui.look.words import share
from kato_tui.review.ranked_class import RankedClass
from kato_tui.review.stops import Stop

MOST_OTHERS_NAMED = 2


def match_facts(
    ranked: RankedClass, report: PairReport, stop: Stop, total: int, width: int, height: int
) -> list[Line]:
    """`total` counts the stops of this one's kind. The most telling facts come first."""
    if stop.match is None:
        assert stop.comment
        held = Line(f"in {stop.comment.holders} of {report.class_size} submissions", "flagged")
        parts = [Line(f"Comment {stop.number} of {total}", "strong"), held]
    else:
        parts = [Line(f"Match {stop.number:,} of {total:,}", "strong"), *_facts(ranked, report, stop.match)]
    lines = flow(parts, width - 1)
    if len(lines) > height:
        lines[height - 1] = (lines[height - 1] + Line("  ") + lines[height]).fit(width - 1)
    return filled([Line(" ") + line for line in lines], height)


def _facts(ranked: RankedClass, report: PairReport, match: Match) -> list[Line]:
    there, back = share(match.a.similarity), share(match.b.similarity)
    held = f"in {len(match.holders)} of {report.class_size} submissions"
    parts = [
        Line(f"σ {there}" if there == back else f"σ {there} / {back}"),
        Line(f"first at {label_of(match.first_level)}"),
    ]
    if match.full:
        parts += [
            Line(held, "muted" if match.common else "flagged"),
            Line(f"confidence {match.confidence:.4f}"),
        ]
    else:
        parts.append(Line(f"the rarer rule is {held}", "muted"))
    if match.lower_bound:
        parts.append(Line("σ is a lower bound: the search ran out of steps", "warning"))
    if match.common:
        parts.append(Line("common in this class", "muted"))
    parts += [_renamed(a, b, "predicate") for a, b in match.predicates]
    parts += [_renamed(a, b, "variable") for a, b in match.variables]
    if not (match.predicates or match.variables):
        parts.append(Line("nothing renamed", "muted"))
    others = sorted(ranked.label(id_) for id_ in match.holders if id_ not in (report.a.id, report.b.id))
    if match.full and 0 < len(others) <= MOST_OTHERS_NAMED:
        parts.append(Line(f"also in {', '.join(others)}", "muted"))
    return parts


def _renamed(a: str, b: str, role: str) -> Line:
    return Line(a.partition("/")[0], role).add("→", "muted").add(b.partition("/")[0], role)
