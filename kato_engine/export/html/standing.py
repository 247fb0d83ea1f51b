"""Where a case stands, in sentences for its first page: what Kato flagged, and what the graders decided."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kato_engine.base.wording import counted
from kato_engine.export.html.pairs import Judgement, PairLine
from kato_engine.model.report import PairReport
from kato_engine.model.verdicts import CLEARED, CONFIRMED, DISPUTED

_MOST_GRADERS = 3
_MEANINGS = {
    CONFIRMED: "the likeness is more than coincidence and should be followed up",
    CLEARED: "the likeness is no cause for concern",
}


class Paragraph(NamedTuple):
    lead: str  # in bold
    rest: str


def pair_standing(report: PairReport, line: PairLine, why: str) -> list[Paragraph]:
    """Puts the verdict first once there is one. `why` ends the sentence "Kato flags two programs when"."""
    if report.flagged:
        flag = Paragraph("Kato flagged these two programs for a closer look", f", because {why}.")
    else:
        flag = Paragraph("Kato did not flag these two programs", ".")
    if not line.verdict:
        return [flag, Paragraph("No verdict yet.", " No grader has decided on this pair.")]
    if line.verdict == DISPUTED:
        sides = [
            f"{who} {verdict} the pair"
            for verdict in _MEANINGS
            if (who := _graders(line.judgements, verdict))
        ]
        rest = f" The graders disagree{': ' if sides else ''}{', and '.join(sides)}."
    else:
        rest = f" {_decided(line)} that {_MEANINGS[line.verdict]}."
        if report.flagged != (line.verdict == CONFIRMED):
            flag = flag._replace(rest=f"{flag.rest} That is only advice: the verdict is what counts.")
    if line.stale:
        rest += " A submission has changed since then, and this report shows the files as they are now."
    return [Paragraph(f"Verdict: {line.verdict}.", rest), flag]


def group_standing(lines: Sequence[PairLine], pair_count: int, why: str) -> list[Paragraph]:
    """Sums up the pairs of a larger case. `lines` may lack pairs that are neither ranked nor judged."""
    flagged = sum(line.flagged for line in lines)
    flag = Paragraph(
        f"Kato flagged {_share(flagged, pair_count)} in this case for a closer look.",
        f" It flags two programs when {why}.",
    )
    verdicts = Counter(line.verdict for line in lines if line.verdict)
    if not verdicts:
        return [flag, Paragraph("No verdict yet.", " No grader has decided on any of these pairs.")]
    if pair_count in verdicts.values():
        lead = f"Verdict: {next(iter(verdicts))} for {_share(pair_count, pair_count)}."
    else:
        counts = [(verdicts[verdict], verdict) for verdict in (CONFIRMED, CLEARED, DISPUTED)]
        counts.append((pair_count - verdicts.total(), "not judged"))
        parts = (f"{counted(count, 'pair')} {what}" for count, what in counts if count)
        lead = f"Verdicts: {', '.join(parts)}."
    rest = "".join(
        f" {verdict.capitalize()} means that a grader decided that {meaning}."
        for verdict, meaning in _MEANINGS.items()
        if verdicts[verdict]
    )
    if verdicts[DISPUTED]:
        rest += " Disputed means that the graders disagree."
    if any(line.stale for line in lines):
        rest += " A submission has changed since a verdict, and this report shows the files as they are now."
    return [Paragraph(lead, rest), flag]


def _share(count: int, pairs: int) -> str:
    if count == pairs:
        return "both pairs" if pairs == 2 else f"all {pairs:,} pairs"
    return f"{count or 'none'} of the {pairs:,} pairs"


def _decided(line: PairLine) -> str:
    """Says who decided and when, as far as the reader may know."""
    agreeing = [each for each in line.judgements if (each.verdict, each.final) == (line.verdict, line.ruled)]
    decided = "gave the final ruling" if line.ruled else "decided"
    if not agreeing:
        return f"A grader {decided}"
    latest = max(agreeing, key=lambda judgement: judgement.time)
    return f"On {latest.day}, {_graders(agreeing, line.verdict)} {decided}"


def _graders(judgements: Iterable[Judgement], verdict: str) -> str:
    names = [judgement.reviewer for judgement in judgements if judgement.verdict == verdict]
    if len(names) > _MOST_GRADERS:
        return f"{len(names)} graders"
    return f"the grader{'s' * (len(names) > 1)} {' and '.join(names)}" if names else ""
