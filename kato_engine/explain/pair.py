"""Puts a PairReport together."""

from functools import cache
from typing import NamedTuple

from kato_engine.explain.holders import Holders
from kato_engine.explain.matches import describe_matches
from kato_engine.explain.reasons import reasons
from kato_engine.explain.renamings import is_shuffled, renamings
from kato_engine.matching.alignment import Alignment
from kato_engine.model.columns import other_way, score_fields
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.report import BEST, LEAST_LINKED, Difference, Match, PairReport, Reason
from kato_engine.model.submissions import ClassSummary
from kato_engine.scoring.analysis import Analysis

_LEAST_GAIN = 0.01


class _Level(NamedTuple):
    alignment: Alignment
    matches: tuple[Match, ...]


def explain(
    analysis: Analysis, summary: ClassSummary, standing: Ranking, a: int, b: int, technique: str
) -> PairReport:
    """Reports on the pair of submissions a and b. `standing` is a ranking of that pair alone."""
    submissions = analysis.class_.submissions
    holders = Holders(analysis)

    @cache
    def at(level: str) -> _Level:
        matcher = analysis.matcher_for_pair(level, a, b)
        alignment = matcher.align(a, b)
        return _Level(alignment, describe_matches(analysis.class_, matcher, alignment, level, holders.of))

    technique = _best_level(at("t4"), at("t5")) if technique == BEST else technique
    alignment, matches = at(technique)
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
        sentences = reasons(matches, comments, len(submissions))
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
        placed_reasons=tuple(map(Reason, sentences)),
        renaming=renaming,
        matches=matches,
        shared_comments=comments,
        class_size=len(submissions),
        lower_bound=alignment.lower_bound,
        differences=tuple(Difference("", text) for text in renamings(matches)),
        shuffled=is_shuffled(matches),
    )


def _best_level(typed: _Level, rewritten: _Level) -> str:
    """Picks the lowest level at which the rules that matter match as well as they ever do."""
    gain = rewritten.alignment.ab + rewritten.alignment.ba - typed.alignment.ab - typed.alignment.ba
    if gain > _LEAST_GAIN:
        return "t5"
    linked = [match for match in typed.matches if match.strength >= LEAST_LINKED]
    return max((match.first_level for match in [m for m in linked if m.weight] or linked), default="t4")
