"""Puts a PairReport together."""

from kato_engine.explain.matches import describe_matches
from kato_engine.explain.reasons import reasons
from kato_engine.model.columns import other_way, score_fields
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.report import PairReport
from kato_engine.model.submissions import ClassSummary
from kato_engine.scoring.analysis import Analysis


def explain(
    analysis: Analysis, summary: ClassSummary, standing: Ranking, a: int, b: int, technique: str
) -> PairReport:
    """Reports on the pair of submissions a and b. `standing` is a ranking of that pair alone."""
    submissions = analysis.class_.submissions
    matcher = analysis.matcher_for_pair(technique, a, b)
    alignment = matcher.align(a, b)
    matches = describe_matches(analysis.class_, matcher, alignment, technique)
    renaming = tuple(sorted((str(mine), str(theirs)) for mine, theirs in alignment.renaming.items()))
    comments = analysis.evidence.shared_comments(a, b)
    scores = {
        name: standing.score(name if a < b else other_way(name), 0)
        for name in score_fields(standing.techniques)
    }
    if summary.partial:
        sentences = reasons(matches, comments, class_size=None)
        sentences.append(
            f"This saved case holds {len(submissions)} of the class's {summary.size} submissions. "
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
