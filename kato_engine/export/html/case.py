"""The page for one case, a pair or a cluster, and its version for the student concerned."""

import math
from collections.abc import Sequence

import numpy as np

from kato_engine.evidence.weighing import SMALLEST_CLASS
from kato_engine.export.html.audience import Audience
from kato_engine.export.html.charts import histogram
from kato_engine.export.html.comparison import LEAST_SHOWN, Comparison
from kato_engine.export.html.document import Document
from kato_engine.export.html.page import render
from kato_engine.export.html.pairs import Judged, PairLine, PairTable
from kato_engine.export.html.provenance import provenance
from kato_engine.model.ranking import HISTOGRAM_BINS, Ranking
from kato_engine.model.techniques import letters_of
from kato_engine.run import Run

_FEWEST_FOR_TYPICAL = math.comb(SMALLEST_CLASS, 2)


def case_document(run: Run, judged: Judged, members: Sequence[str], student: str | None = None) -> Document:
    """`members` are two or more ids. The student's version holds only the pairs that the student is in."""
    ranking = run.ranking
    if student is not None:
        members = [student, *_closest_first(run, student, members)]
    audience = Audience(run, judged, members, student)
    if student is None:
        members = audience.in_order(members)
    table = PairTable(run, judged, audience)
    if student is not None or len(members) == 2:
        pairs = [(members[0], other) for other in members[1:]]
        lines = [table.line_of(*pair) for pair in pairs]
    else:
        lines = table.lines_at(table.rows_among(members))
        ranked = {tuple(sorted(line.ids)) for line in lines}
        lines += [
            table.unranked_line(*ids) for ids in judged if ids not in ranked and set(ids) <= set(members)
        ]
        pairs = _spanning_pairs(members, lines)
    comparisons = [Comparison(run, pair, audience, set(members)) for pair in pairs]
    html = render(
        "case.html",
        class_name=audience.prose(run.summary.name),
        exercise=audience.prose(run.summary.exercise),
        class_size=len(run.summary.submissions),
        titles=[audience.title(member) for member in members],
        for_student=student is not None,
        hides_comments=audience.hides_comments,
        comparisons=comparisons,
        letters=letters_of(comparisons[0].report.technique),
        least_shown=LEAST_SHOWN,
        lines=lines,
        group=table.group(members, lines),
        histogram=histogram(ranking),
        ranking=ranking,
        typical=_typical_similarity(ranking),
        flagged_in_class=int(table.flagged.sum()),
        pairs_below=_pairs_below(ranking, comparisons[0].report.evidence),
        provenance=provenance(run, audience, members),
    )
    return Document(lambda _items: html)


def _closest_first(run: Run, student: str, members: Sequence[str]) -> list[str]:
    """Numbering the others in the order of their ids would hint at who they are."""
    index_of = run.summary.index_of

    def rank(other: str) -> int:
        row = run.ranking.row_of(index_of[student], index_of[other])
        return len(run.ranking) if row is None else row

    return sorted((member for member in members if member != student), key=rank)


def _spanning_pairs(members: Sequence[str], lines: Sequence[PairLine]) -> list[tuple[str, str]]:
    """The strongest pairs that link everyone: seven for a cluster of eight, where all would be 28."""
    group_of = {member: {member} for member in members}
    pairs = []
    for a, b in [*(line.ids for line in lines), *((members[0], other) for other in members[1:])]:
        if group_of[a] is not group_of[b]:
            pairs.append((a, b))
            joined = group_of[a] | group_of[b]
            group_of.update(dict.fromkeys(joined, joined))
    return pairs


def _typical_similarity(ranking: Ranking) -> float | None:
    """Without it, a reader would take the 50% that any two solutions share for a lot.

    None where only the most alike pairs were tested, or where there are too few to speak of a typical one.
    """
    if ranking.tested < ranking.pair_count or ranking.pair_count < _FEWEST_FOR_TYPICAL:
        return None
    shares = np.concatenate([ranking.column(f"{ranking.techniques[-1]}_{way}") for way in ("ab", "ba")])
    return None if np.isnan(shares).any() else float(np.median(shares))


def _pairs_below(ranking: Ranking, evidence: float) -> int:
    """Exact among the rows. Past them only the histogram is known, which gives a lower bound."""
    if len(ranking) == ranking.pair_count or evidence > ranking.evidence[-1]:
        return ranking.pair_count - int(np.count_nonzero(ranking.evidence >= evidence - 1e-12))
    return int(ranking.histogram[: int(evidence * HISTOGRAM_BINS)].sum())
