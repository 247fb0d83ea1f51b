"""The limits of the pairwise tests, and the sentences that say when a run has met one."""

from collections.abc import Iterator

import numpy as np

from kato_engine.model.columns import BY_STATEMENT
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary

LISTED_PAIRS = 500_000
TESTED_PAIRS = 50_000


def tests_every_pair(summary: ClassSummary) -> bool:
    """Says, before there is a ranking, whether every two submissions will be tested."""
    archived = any(submission.archive for submission in summary.submissions)
    return not archived and summary.size * (summary.size - 1) // 2 <= TESTED_PAIRS


def limits_met(ranking: Ranking, rows: int | None = None) -> Iterator[str]:
    """Says which limits bear on the ranking, or on its first `rows`."""
    if ranking.tested < len(ranking) and (rows is None or rows >= ranking.tested):
        yield (
            f"The pairwise tests ran on the {ranking.tested:,} pairs with most evidence, out of "
            f"{ranking.pair_count:,}. Use --exhaustive to run them on every pair."
        )
    if by_statement := int(np.nansum(ranking.scores.get(BY_STATEMENT, np.zeros(0))[:rows])):
        from kato_engine.scoring.lcs import MOST_CHARACTERS

        yield (
            f"LCS program compared whole statements in {by_statement:,} of the pairs, "
            f"where a program has more than {MOST_CHARACTERS:,} characters."
        )
