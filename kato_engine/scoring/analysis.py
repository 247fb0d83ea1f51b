"""What the tests need to know about a class, each worked out when first asked for and only once."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.gc_pause import collector_paused
from kato_engine.base.once import Once
from kato_engine.canonical.shapes import shape_letters
from kato_engine.evidence.references import evidence_for
from kato_engine.evidence.teams import parties
from kato_engine.evidence.weighing import Evidence
from kato_engine.matching.arrays import Floats, Ints
from kato_engine.matching.encoding import Encoding
from kato_engine.matching.literal_table import LiteralTable
from kato_engine.matching.matcher import Matcher
from kato_engine.model.columns import TEXT_TESTS, technique_fields
from kato_engine.model.owners import teams_of
from kato_engine.model.submissions import Class
from kato_engine.model.techniques import letters_of
from kato_engine.scoring.confidence import confidence

if TYPE_CHECKING:
    from kato_engine.scoring.text_tests import TextTests


def _technique_scores(matcher: Matcher, a: Ints, b: Ints) -> Floats:
    """Scores the pairs, in one row for each of the technique's fields."""
    ab, ba, holders = matcher.score(a, b)
    return np.array((ab, ba, confidence(holders, matcher.rule_count), holders))


def _improves(new: Floats, old: Floats) -> NDArray[np.bool_]:
    """Says where `new` is at least as good: by the larger direction, then by the smaller."""
    larger = np.round(new[:2].max(axis=0) - old[:2].max(axis=0), 9)
    smaller = np.round(new[:2].min(axis=0) - old[:2].min(axis=0), 9)
    return np.asarray(np.where(larger == 0, smaller >= 0, larger > 0))


class Analysis:
    def __init__(self, class_: Class, teams: Sequence[Sequence[str]]) -> None:
        self.class_ = class_
        self._teams = (*map(tuple, teams), *teams_of(class_.submissions))
        self._once = Once()

    @property
    def evidence(self) -> Evidence:
        return self._once("evidence", lambda: evidence_for(self.class_, self._teams))

    def matcher(self, technique: str, deep: bool = True) -> Matcher:
        """Gives the technique's matcher. For r, `deep` says whether every helper is unfolded."""
        letters = letters_of(technique)
        deep = deep and "r" in letters
        return self._once(
            ("matcher", letters, deep),
            lambda: Matcher(self._encoding(letters, deep), "p" in letters, self._team_of()),
        )

    def matchers(self, technique: str) -> list[Matcher]:
        """Lists the matchers of which the best counts for a pair, from the most rewriting to the least.

        A rewrite that applies to only one of two programs can spoil a match, so r goes as far as it helps.
        """
        plain = letters_of(technique).replace("r", "")
        if plain == letters_of(technique):
            return [self.matcher(technique)]
        return [self.matcher(technique), self.matcher(technique, deep=False), self.matcher(plain or "t1")]

    def prepare(self, stage: str) -> None:
        """Does the part of a stage that is slow Python, so that scoring holds up no other thread."""
        if stage in TEXT_TESTS:
            self._text_tests().prepare(stage)
        else:
            self.matchers(stage)

    def score(self, stage: str, a: Ints, b: Ints) -> dict[str, Floats]:
        """Works out the columns of one technique or text test, for the pairs (a[i], b[i])."""
        if stage in TEXT_TESTS:
            return self._text_tests().score(stage, a, b)
        best, *others = (_technique_scores(matcher, a, b) for matcher in self.matchers(stage))
        for scores in others:
            best = np.where(_improves(scores, best), scores, best)
        return dict(zip(technique_fields(stage), best, strict=True))

    def matcher_for_pair(self, technique: str, a: int, b: int) -> Matcher:
        """Finds the matcher that gives the pair its scores. Of equals, it is the one that rewrites least."""
        best, *others = self.matchers(technique)
        pair = np.array([a], np.int32), np.array([b], np.int32)
        for other in others:
            if _improves(_technique_scores(other, *pair), _technique_scores(best, *pair))[0]:
                best = other
        return best

    def _text_tests(self) -> "TextTests":
        from kato_engine.scoring.text_tests import TextTests

        return self._once("text tests", lambda: TextTests(self.class_))

    @collector_paused()
    def _encoding(self, letters: str, deep: bool) -> Encoding:
        depth, shaping = ("r" in letters, deep), shape_letters(letters)
        return self._once(("encoding", depth, shaping), lambda: Encoding(self._table(*depth), shaping))

    def _table(self, rewrite: bool, deep: bool) -> LiteralTable:
        def table() -> LiteralTable:
            if not rewrite:
                return LiteralTable(
                    [[file.own_statements for file in each.files] for each in self.class_.submissions]
                )
            return LiteralTable(self.evidence.rewriting.statements_in_parts(deep))

        return self._once(("table", rewrite, deep), table)

    def _team_of(self) -> Ints:
        submissions = self.class_.submissions
        teams = parties([submission.id for submission in submissions], self._teams)
        return np.where([submission.is_reference for submission in submissions], -1, teams).astype(np.int32)
