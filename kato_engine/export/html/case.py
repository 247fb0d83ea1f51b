"""The document for one case, a pair or a group, and its version for the student concerned."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.charts import histogram
from kato_engine.export.html.comparison import MOST_MATCHES, Comparison
from kato_engine.export.html.document import Document
from kato_engine.export.html.frame import frame
from kato_engine.export.html.members import listed_members
from kato_engine.export.html.page import render, why_flagged
from kato_engine.export.html.pairs import Judged, Judgement, PairLine, PairTable, group_of
from kato_engine.export.html.provenance import provenance
from kato_engine.export.html.standing import group_standing, pair_standing
from kato_engine.model.ranking import HISTOGRAM_BINS, Ranking
from kato_engine.model.report import BEST, LEAST_LINKED
from kato_engine.model.verdicts import CLEARED, CONFIRMED
from kato_engine.run import Run

_FEWEST_FOR_TYPICAL = 45  # pairs, as in a class of ten


class Note(NamedTuple):
    judgement: Judgement
    pairs: list[str]


def case_document(run: Run, judged: Judged, members: Sequence[str], student: str | None = None) -> Document:
    """Reports on two or more submissions. The student's version holds only the pairs that they are in."""
    ranking, full = run.ranking, run.options.full
    if student is not None:
        members = [student, *_closest_first(run, student, members)]
    audience = Audience(run, judged, members, student)
    if student is None:
        members = audience.in_order(members)
    table = PairTable(run, judged, audience)
    if student is not None or len(members) == 2:
        lines = [table.line_of(members[0], other) for other in members[1:]]
        pair_count = len(lines)
    else:
        lines = table.lines_at(table.rows_among(members))
        ranked = {tuple(sorted(line.ids)) for line in lines}
        lines += [
            table.unranked_line(*ids) for ids in judged if ids not in ranked and set(ids) <= set(members)
        ]
        pair_count = math.comb(len(members), 2)
    pairs = _spanning_pairs(members, lines)
    comparisons = [Comparison(run.explain(*pair, BEST), audience, set(members), full) for pair in pairs]
    first = comparisons[0].report
    references = [member for member in members if run.submission(member).is_reference]
    why = why_flagged(ranking)
    if references and ranking.threshold is None:
        why += ", leaving aside any others that closely follow a reference"
    numbers = {member: str(number) for number, member in enumerate(members, 1)}
    html = partial(
        render,
        "case.html",
        frame=frame(run, audience),
        for_student=student is not None,
        next_steps=run.options.next_steps.strip(),
        hides_comments=audience.hides_comments,
        class_size=run.summary.size,
        references=references,
        members=listed_members(run, audience, members),
        standing=pair_standing(first, lines[0], why)
        if len(members) == 2
        else group_standing(lines, pair_count, why),
        comparisons=comparisons,
        compared_lines=[table.line_of(*pair) for pair in pairs],
        least_shown=LEAST_LINKED,
        lines=lines,
        pair_count=pair_count,
        group=group_of(numbers, lines),
        states=_by_state(lines, numbers),
        notes=_notes(lines, numbers),
        histogram=histogram(ranking),
        ranking=ranking,
        typical=_typical_similarity(ranking) if first.technique == ranking.techniques[-1] else None,
        pairs_below=_pairs_below(ranking, first.evidence),
        provenance=provenance(run, audience, members),
    )
    if full:
        return Document(lambda _items: html(most=None))
    return Document(lambda items: html(most=items), MOST_MATCHES, most_pages(len(members)))


def most_pages(members: int) -> int:
    """Allows a pair three pages and a group of eight six, with another for every two further members."""
    return 2 + math.ceil(members / 2)


def _closest_first(run: Run, student: str, members: Sequence[str]) -> list[str]:
    """Orders the student's partners by rank, since the order of their ids would hint at who they are."""
    index_of = run.summary.index_of

    def rank(other: str) -> int:
        row = run.ranking.row_of(index_of[student], index_of[other])
        return len(run.ranking) if row is None else row

    return sorted((member for member in members if member != student), key=rank)


def _spanning_pairs(members: Sequence[str], lines: Sequence[PairLine]) -> list[tuple[str, str]]:
    """Picks the strongest pairs that link everyone: seven for a group of eight, where all would be 28.

    Confirmed pairs go first and cleared ones last, so that no case is argued from a pair that was cleared.
    """
    by_verdict = sorted(lines, key=lambda line: (line.verdict != CONFIRMED, line.verdict == CLEARED))
    linked = {member: {member} for member in members}
    pairs = []
    for a, b in [*(line.ids for line in by_verdict), *((members[0], other) for other in members[1:])]:
        if linked[a] is not linked[b]:
            pairs.append((a, b))
            joined = linked[a] | linked[b]
            linked.update(dict.fromkeys(joined, joined))
    return pairs


def _by_state(lines: Sequence[PairLine], numbers: Mapping[str, str]) -> dict[str, list[str]]:
    """Lists the pairs, by the numbers of their members, under their verdict and flag."""
    states = defaultdict(list)
    for line in sorted(lines, key=lambda line: [int(numbers[member]) for member in line.ids]):
        if line.verdict or line.flagged or line.caveat:
            flag = "flagged" if line.flagged else "not flagged" + f" ({line.caveat})" * bool(line.caveat)
            verdict = line.verdict.capitalize() + " before a submission changed" * line.stale
            states[f"{verdict if line.verdict else 'Not judged'}, {flag}"].append(_numbered(line, numbers))
    return dict(sorted(states.items()))


def _notes(lines: Sequence[PairLine], numbers: Mapping[str, str]) -> list[Note]:
    """Lists each decision once, since one on a whole cluster is stored with every pair of it."""
    pairs = defaultdict(list)
    for line in lines:
        for judgement in line.judgements:
            pairs[judgement].append(_numbered(line, numbers))
    return [Note(*entry) for entry in pairs.items()]


def _numbered(line: PairLine, numbers: Mapping[str, str]) -> str:
    return "&".join(numbers[member] for member in line.ids)


def _typical_similarity(ranking: Ranking) -> float | None:
    """Gives the median similarity, without which the 50% that any two solutions share would seem a lot.

    None where only the most alike pairs were tested, or where there are too few to speak of a typical one.
    """
    if ranking.tested < ranking.pair_count or ranking.pair_count < _FEWEST_FOR_TYPICAL:
        return None
    shares = np.concatenate([ranking.column(f"{ranking.techniques[-1]}_{way}") for way in ("ab", "ba")])
    return None if np.isnan(shares).any() else float(np.median(shares))


def _pairs_below(ranking: Ranking, evidence: float) -> int:
    """Counts the pairs with less evidence. Past the rows, the histogram gives a lower bound."""
    if len(ranking) == ranking.pair_count or evidence > ranking.evidence[-1]:
        return ranking.pair_count - int(np.count_nonzero(ranking.evidence >= evidence - 1e-12))
    return int(ranking.histogram[: int(evidence * HISTOGRAM_BINS)].sum())
