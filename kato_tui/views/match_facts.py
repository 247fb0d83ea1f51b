"""What the pair view says about the current match."""

from kato_engine.base.wording import weight_in_words
from kato_engine.model.disguises import DisguiseKind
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
    """Describes the current stop, the most telling facts first. `total` counts the stops of its kind."""
    parts = [Line(f"{stop.kind.capitalize()} {stop.number:,} of {total:,}", "strong")]
    if stop.weight:
        parts.append(Line(f"{weight_in_words(stop.weight)} of the evidence", "flagged"))
    if stop.match:
        parts += _facts(ranked, report, stop.match)
    elif stop.comment:
        parts.append(Line(f"in {stop.comment.holders} of {report.class_size} submissions"))
    here = [
        each for each in report.disguises if stop.covers(each.submission == report.b.id, each.path, each.span)
    ]
    texts = [each.text for each in here if each.kind != DisguiseKind.REDUNDANT_LITERAL]
    literals = [each.text for each in here if each.kind == DisguiseKind.REDUNDANT_LITERAL]
    texts += [f"{len(literals)} literals change nothing"] if len(literals) > 1 else literals
    parts += [Line(f"× {text}", "warning") for text in dict.fromkeys(texts)]
    parts += _renamings(stop.match) if stop.match else []
    lines = flow(parts, width - 1)
    if len(lines) > height:
        lines[height - 1] = (lines[height - 1] + Line("  ") + lines[height]).fit(width - 1)
    return filled([Line(" ") + line for line in lines], height)


def _facts(ranked: RankedClass, report: PairReport, match: Match) -> list[Line]:
    there, back = share(match.a.similarity), share(match.b.similarity)
    held = f"in {len(match.holders)} of {report.class_size}"
    others = sorted(ranked.label(id_) for id_ in match.holders if id_ not in (report.a.id, report.b.id))
    if match.written_alike:
        held = f"written so in {match.written_alike}, in some form {held}"
    elif in_ring := len(set(report.ring).intersection(match.holders)):
        held += f" ({in_ring + 2} in their ring)" if match.full else ""
    elif match.full and 0 < len(others) <= MOST_OTHERS_NAMED:
        held += f" (also {', '.join(others)})"
    if match.full:
        parts = [Line(held, "muted" if match.common else "")]
        parts[0].add(f"  confidence {match.confidence:.4f}" if match.confidence else "")
    else:
        parts = [Line(f"the rarer rule is {held}", "muted")]
    parts.append(Line(f"σ {there}" if there == back else f"σ {there} / {back}"))
    parts.append(Line(f"first at {label_of(match.first_level)}"))
    if match.lower_bound:
        parts.append(Line("σ is a lower bound: the search ran out of steps", "warning"))
    return parts


def _renamings(match: Match) -> list[Line]:
    parts = [_renamed(a, b, "predicate") for a, b in match.predicates]
    parts += [_renamed(a, b, "variable") for a, b in match.variables]
    return parts or [Line("nothing renamed", "muted")]


def _renamed(a: str, b: str, role: str) -> Line:
    return Line(a.partition("/")[0], role).add("→", "muted").add(b.partition("/")[0], role)
