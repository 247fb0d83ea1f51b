import numpy as np
import pytest

from kato_engine.model.events import Scored
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary, SubmissionSummary
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import RankedClass
from kato_tui.views.pair_table import PairTable


def ranked_of(names, tested=None):
    submissions = tuple(SubmissionSummary(f"s{n:04}", name, (), 1) for n, name in enumerate(names))
    a, b = (side.astype(np.int32) for side in np.triu_indices(len(names), 1))
    tested = tested or len(a)
    scores = {name: np.full(tested, np.nan) for name in ("t4_ab", "t4_ba")}
    evidence, caveat, histogram = np.linspace(1, 0, len(a)), np.zeros(len(a), np.uint8), np.array([len(a)])
    ranking = Ranking(a, b, evidence, caveat, histogram, 0.5, ("t4",), None, tested, scores)
    return RankedClass(ClassSummary("hw", submissions), ranking, anonymous=False)


def test_the_cursor_keeps_its_pair_while_half_a_million_rows_are_sorted_anew():
    ranked = ranked_of([f"name {n}" for n in range(1000)], tested=50_000)
    pairs = PairList(ranked, "t4")
    pairs.sort = "t4"
    pairs.move_to(30_000)
    pair, positions = pairs.pair, set()
    chance = np.random.default_rng(1)
    for start in range(0, 50_000, 10_000):
        Scored(start, {"t4_ab": chance.random(10_000), "t4_ba": chance.random(10_000)}).apply_to(
            ranked.ranking
        )
        pairs.follow(ranked, "t4")
        positions.add(pairs.position)
        assert pairs.pair == pair
    assert len(positions) > 1
    assert np.all(np.diff(ranked.ranking.similarity("t4")[pairs.order[:50_000]]) <= 0)
    pairs.move_to(10**9)
    assert str(PairTable().draw(pairs, (), 80, 5)[-1]).split()[:6] == [
        "›",
        "499500",
        "name",
        "998",
        "name",
        "999",
    ]


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("muller", [0, 1, 2]),
        ("mueler", [0, 1, 2]),
        ("MÜLLER okafor", [0]),
        ("s0003", [2, 4, 5]),
        ('"open"', [1, 3, 5]),
        ("open", [0, 1, 2, 3, 4, 5]),
        ("zzzz", []),
        ("flagged", [0, 1, 2]),
        ("evidence < 30%", [4, 5]),
        ("t4", [1]),
        ("τ4>=.3 unflagged", [3]),
        ("t4>.3", [1]),
    ],
)
def test_filters(query, rows):
    ranked = ranked_of(["Jo Müller", "Ada Okafor", "Lu Openshaw", "Kim Sato"])
    values = np.array([0.1, 1 - 1e-12, 0.2, 0.1 + 0.2, 0, np.nan])
    Scored(0, {"t4_ab": values, "t4_ba": values / 2}).apply_to(ranked.ranking)
    pairs = PairList(ranked, "t4")
    pairs.query = query
    pairs.arrange()
    assert (list(pairs.order), pairs.query_error) == (rows, "")


def test_two_students_of_one_name_are_told_apart():
    assert ranked_of(["Kim Lee", "Kim Lee", "Al Roe"]).labels == ["s0000", "s0001", "Al Roe"]
