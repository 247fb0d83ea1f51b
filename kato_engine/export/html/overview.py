"""The document for a whole class."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from kato_engine.evidence.clusters import clusters
from kato_engine.export.html.audience import Audience
from kato_engine.export.html.charts import histogram
from kato_engine.export.html.document import Document
from kato_engine.export.html.frame import frame
from kato_engine.export.html.page import render
from kato_engine.export.html.pairs import Judged, PairTable, by_rank, group_of
from kato_engine.export.html.provenance import provenance
from kato_engine.model.ranking import Caveat
from kato_engine.run import Run


def class_document(run: Run, judged: Judged, rows: Sequence[int] | None = None) -> Document:
    """Lists the flagged and the judged pairs, or the given rows of the ranking in their place."""
    summary, ranking = run.summary, run.ranking
    ids = [submission.id for submission in summary.submissions]
    audience = Audience(run, judged, ids)
    table = PairTable(run, judged, audience)
    judged_lines = [table.line_of(a, b) for a, b in judged if a in summary.index_of and b in summary.index_of]
    flagged_lines = table.lines_at(np.flatnonzero(table.flagged).tolist())
    references = {
        ids[index]: [line for line in flagged_lines if ids[index] in line.ids] for index in summary.references
    }
    if rows is None:
        held_back = (ranking.evidence >= ranking.cut) & (ranking.caveat != Caveat.NONE) & ~table.flagged
        held_lines = table.lines_at(np.flatnonzero(held_back).tolist())
        sections = [
            ("Flagged pairs", [line for line in flagged_lines if references.keys().isdisjoint(line.ids)]),
            ("Other judged pairs", sorted((line for line in judged_lines if not line.flagged), key=by_rank)),
            ("Alike, but not flagged", [line for line in held_lines if not line.judgements]),
        ]
        pictured = table.flagged
    else:
        sections = [("Selected pairs", table.lines_at(rows))]
        pictured = table.flagged & np.isin(np.arange(len(ranking)), rows)
    links = {line.ids: line for line in sections[0][1]}
    groups = []
    for cluster in clusters(ranking, pictured, summary.references):
        members = audience.in_order(ids[index] for index in cluster)
        among = (links[pair] for pair in combinations(members, 2) if pair in links)
        groups.append(group_of({m: audience.label(m) for m in members}, (ln for ln in among if ln.flagged)))
    html = render(
        "class.html",
        frame=frame(run, audience),
        class_size=summary.size,
        references=references,
        skipped=len(summary.skipped),
        unparsed=sum(len(submission.problems) for submission in summary.submissions),
        notices=[audience.note(notice) for notice in (*summary.notices, *run.notices)],
        not_checked=sorted(
            (audience.label(each.id), audience.note(each.not_checked))
            for each in summary.submissions
            if each.not_checked
        ),
        ranking=ranking,
        flagged=flagged_lines,
        involved=len({member for line in flagged_lines for member in line.ids} - references.keys()),
        verdicts=Counter(line.verdict for line in judged_lines),
        absent=len(judged) - len(judged_lines),
        selection=rows is not None,
        sections=sections,
        groups=groups,
        histogram=histogram(ranking),
        provenance=provenance(run, audience, ()),
    )
    return Document(lambda _items: html)
