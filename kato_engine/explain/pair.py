"""Puts a PairReport together."""

from typing import TYPE_CHECKING

import numpy as np

from kato_engine.explain.matches import describe_matches
from kato_engine.explain.reasons import reasons
from kato_engine.matching.arrays import Floats
from kato_engine.model.ranking import Caveat, Ranking, other_way, score_fields, stage_fields
from kato_engine.model.report import PairReport

if TYPE_CHECKING:
    from kato_engine.run import Run


def explain(run: "Run", a: int, b: int, technique: str) -> PairReport:
    analysis, submissions = run.analysis, run.class_.submissions
    matcher = analysis.matcher_for_pair(technique, a, b)
    alignment = matcher.align(a, b)
    matches = describe_matches(run.class_, matcher, alignment, technique)
    renaming = tuple(sorted((str(mine), str(theirs)) for mine, theirs in alignment.renaming.items()))
    comments = analysis.evidence.shared_comments(a, b)
    standing = _standing(run, min(a, b), max(a, b))
    scores = {
        name: standing.score(name if a < b else other_way(name), 0)
        for name in score_fields(standing.techniques)
    }
    if run.saved and run.saved.partial:
        sentences = reasons(matches, comments, class_size=None)
        sentences.append(
            f"This saved case holds {len(submissions)} of the class's {run.saved.class_size} submissions. "
            "Its evidence is that of the whole class, but who holds a rule is counted among these only."
        )
    else:
        shared, remarks = reasons(matches, comments, len(submissions)), analysis.evidence.remarks(a, b)
        # In a small class, "in these two and no other" misleads unless the warning is read first.
        warn_first = analysis.evidence.small_class and len(submissions) > 2
        sentences = [*remarks, *shared] if warn_first else [*shared, *remarks]
    return PairReport(
        a=submissions[a],
        b=submissions[b],
        technique=technique,
        similarity_ab=alignment.ab,
        similarity_ba=alignment.ba,
        scores=scores,
        evidence=float(standing.evidence[0]),
        flagged=bool(standing.flagged()[0]),
        caveat=Caveat(int(standing.caveat[0])),
        reasons=tuple(sentences),
        renaming=renaming,
        matches=matches,
        shared_comments=comments,
        class_size=len(submissions),
        lower_bound=alignment.lower_bound,
    )


def _standing(run: "Run", a: int, b: int) -> Ranking:
    """The pair's row. Tests that have not reached it are run now, unless the run is interactive."""
    ranking = run.ranking
    row = ranking.row_of(a, b)
    if row is None:
        evidence, caveat = run.analysis.evidence.of_pair(a, b)
    else:
        evidence, caveat = float(ranking.evidence[row]), Caveat(int(ranking.caveat[row]))
    pair = np.array([a], np.int32), np.array([b], np.int32)
    scores: dict[str, Floats] = {}
    for stage in run.stages:
        fields = stage_fields(stage)
        decides_flag = ranking.threshold is not None and stage == ranking.techniques[-1]
        if row is not None and ranking.score(fields[0], row) is not None:
            scores |= {name: ranking.scores[name][row : row + 1] for name in fields}
        elif decides_flag or not run.interactive:
            scores |= run.analysis.score(stage, *pair)
    return Ranking(
        *pair,
        evidence=np.array([evidence]),
        caveat=np.array([caveat], np.uint8),
        histogram=ranking.histogram,
        cut=ranking.cut,
        techniques=ranking.techniques,
        threshold=ranking.threshold,
        tested=1,
        scores=scores,
    )
