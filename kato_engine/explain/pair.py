"""Puts a PairReport together."""

from functools import cache
from typing import NamedTuple

from kato_engine.explain import disguises, weights
from kato_engine.explain.holders import Holders
from kato_engine.explain.matches import describe_matches
from kato_engine.explain.reasons import Findings, reasons, reasons_without_a_class, warnings
from kato_engine.explain.renamings import is_shuffled, renamings
from kato_engine.explain.rings import ring_of
from kato_engine.explain.typed_rules import as_typed
from kato_engine.matching.alignment import Alignment
from kato_engine.model.columns import other_way, score_fields
from kato_engine.model.ranking import Caveat, Ranking
from kato_engine.model.report import BEST, LEAST_LINKED, Difference, Match, PairReport, Reason, SharedComment
from kato_engine.model.submissions import ClassSummary
from kato_engine.model.techniques import letters_of
from kato_engine.scoring.analysis import Analysis

_LEAST_GAIN = 0.02  # in the weighted σ, for a higher level to explain a pair better


class _Level(NamedTuple):
    """The pair under one technique."""

    alignment: Alignment
    matches: tuple[Match, ...]
    comments: tuple[SharedComment, ...]

    @property
    def fit(self) -> float:
        """How well the rules that carry the evidence match, plus how well all of them do."""
        weight = sum(match.weight for match in self.matches) or 1
        weighted = sum(match.weight * match.strength for match in self.matches) / weight
        return weighted + (self.alignment.ab + self.alignment.ba) / 2


def explain(
    analysis: Analysis, summary: ClassSummary, standing: Ranking, a: int, b: int, technique: str
) -> PairReport:
    """Reports on the pair of submissions a and b. `standing` is a ranking of that pair alone.

    The reasons and the disguises are the same under every technique, since the flag does not depend on it.
    """
    submissions, rewriting = analysis.class_.submissions, analysis.evidence.rewriting
    grounds, holders = analysis.evidence.grounds(a, b), Holders(analysis)
    group = [at for at in grounds.ring if at not in (a, b) and not submissions[at].is_reference]
    group_ids = () if summary.partial else tuple(submissions[at].id for at in group)
    with_reference = submissions[a].is_reference or submissions[b].is_reference
    ring = () if with_reference or summary.partial else ring_of(analysis.evidence, a, b, group)
    deep = analysis.matcher_for_pair("t5", a, b) is analysis.matcher("t5")  # whether all helpers are unfolded
    dissolved = [weights.went_into(rewriting.restructured(deep)[each]) for each in (a, b)]
    comments = weights.weighted_comments(analysis.evidence.shared_comments(a, b), grounds, submissions[a])
    levels = cache(lambda level: analysis.matcher(level).for_rules_of(a, b))

    @cache
    def at(level: str) -> _Level:
        matcher = analysis.matcher_for_pair(level, a, b)
        alignment = matcher.align(a, b)
        matches = describe_matches(analysis.class_, matcher, alignment, level, holders.of, group_ids, levels)
        if "r" in (letters := letters_of(level)):
            matches = as_typed(
                matches, at("t4" if level == "t5" else letters.replace("r", "") or "t1").matches, dissolved
            )
        matches = tuple(holders.with_written_alike(match, a) for match in matches)
        matches = weights.weighted_matches(matches, grounds, dissolved)
        return _Level(alignment, *weights.summing_to_one(matches, comments))

    best_level = _best_level(at("t4"), at("t5"))
    technique = best_level if technique == BEST else technique
    best, shown = at(best_level), at(technique)
    found = Findings(submissions, (a, b), standing, grounds, best.matches, ring)
    if summary.partial or len(submissions) == 2:
        sentences = reasons_without_a_class(shown.matches, comments)
        sentences += _partial_notice(summary) if summary.partial else warnings(found)
    else:
        sentences = list(reasons(found))
    hidden = disguises.between(
        rewriting, submissions, (a, b), at("t5").alignment.renaming, at("t4").matches, at("t5").matches, deep
    )
    return PairReport(
        a=submissions[a],
        b=submissions[b],
        technique=technique,
        similarity_ab=shown.alignment.ab,
        similarity_ba=shown.alignment.ba,
        scores={
            name: standing.score(name if a < b else other_way(name), 0)
            for name in score_fields(standing.techniques)
        },
        evidence=float(standing.evidence[0]),
        flagged=bool(standing.flagged()[0]),
        caveat=Caveat(int(standing.caveat[0])),
        placed_reasons=tuple(sentences),
        renaming=tuple(sorted((str(mine), str(theirs)) for mine, theirs in shown.alignment.renaming.items())),
        matches=shown.matches,
        shared_comments=shown.comments,
        class_size=len(submissions) - len(summary.references),
        lower_bound=shown.alignment.lower_bound,
        disguises=hidden,
        differences=(
            *disguises.summaries(hidden),
            *(Difference("", text) for text in renamings(best.matches)),
        ),
        shuffled=is_shuffled(shown.matches),
        ring=tuple(submissions[at].id for at in ring),
    )


def _best_level(typed: _Level, rewritten: _Level) -> str:
    """Picks the lowest level at which the rules that carry the evidence match as well as they ever do."""
    if rewritten.fit > typed.fit + _LEAST_GAIN:
        return "t5"
    linked = (match for match in typed.matches if match.strength >= LEAST_LINKED and match.weight)
    return max((match.first_level for match in linked), default="t4")


def _partial_notice(summary: ClassSummary) -> list[Reason]:
    text = (
        f"This saved case holds {summary.size - summary.absent} of the class's {summary.size} submissions. "
        "Its evidence is that of the whole class, but weights and counts are those among these only."
    )
    return [Reason(text)]
