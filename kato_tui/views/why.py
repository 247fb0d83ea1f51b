"""The head of an open pair: the reasons, who else is in its ring, and how the two differ in form only."""

from collections.abc import Sequence

from kato_engine.model.grounds import Place
from kato_engine.model.report import PairReport, Reason
from kato_tui.look.line import Line, joined
from kato_tui.review.ranked_class import RankedClass

_MOST_LINES_NAMED = 3
_NAME_WIDTH = 20


def why(ranked: RankedClass, report: PairReport, chosen: int | None, width: int, most: int) -> list[Line]:
    """Draws at most `most` lines. If not all fits, the longest parts give way, and `i` shows the rest."""
    parts = [_reason(reason, at == chosen, width - 1) for at, reason in enumerate(report.placed_reasons)] + [
        line.wrap(width - 1, 3) for line in (ring(ranked, report), differences(ranked, report)) if line.width
    ]
    cut = set()
    while sum(map(len, parts)) > most and max(map(len, parts)) > 1:
        longest = max(reversed(range(len(parts))), key=lambda at: len(parts[at]))
        parts[longest].pop()
        cut.add(longest)
    more = Line(" … i shows all", "accent")
    for at in cut:
        parts[at][-1] = parts[at][-1].wrap(max(width - 1 - more.width, 4))[0] + more
    return [line for part in parts for line in part][:most]


def _reason(reason: Reason, is_chosen: bool, width: int) -> list[Line]:
    role = "strong" if is_chosen else ""
    lines = Line(" › " if is_chosen else " • ", "accent").add(reason.text, role).wrap(width, 3)
    where = Line(f" {lines_of(reason)}", "muted")
    if lines[-1].width + where.width <= width:
        lines[-1] += where
    return lines


def lines_of(reason: Reason) -> str:
    """Gives the first line numbers on the left and on the right, such as "(lines 4, 9 | 12, 7)"."""

    def numbers(places: Sequence[Place]) -> str:
        lines = list(dict.fromkeys(str(place.line) for place in places))
        return ", ".join(lines[:_MOST_LINES_NAMED]) + "…" * (len(lines) > _MOST_LINES_NAMED) or "none"

    return f"(lines {numbers(reason.a)} | {numbers(reason.b)})" if reason.a or reason.b else ""


def ring(ranked: RankedClass, report: PairReport) -> Line:
    if not report.ring:
        return Line()
    names = ", ".join(sorted(map(ranked.label, report.ring)))
    return Line(" = ", "accent").add("Their ring also has ").add(names, "accent").add(".")


def differences(ranked: RankedClass, report: PairReport) -> Line:
    sentences = []
    for id_ in dict.fromkeys(each.submission for each in report.differences):
        text = "; ".join(each.text for each in report.differences if each.submission == id_)
        if id_:
            sentences.append(Line("In ") + ranked.short_label(id_, _NAME_WIDTH, "accent").add(f", {text}."))
        else:
            sentences.append(Line(f"Between the two, {text}."))
    return Line(" × ", "warning") + joined(sentences, " ") if sentences else Line()
