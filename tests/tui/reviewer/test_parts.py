"""The parts that need no screen."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from kato_engine.base.wording import percent
from kato_engine.model.events import Scored
from kato_engine.model.ranking import Ranking
from kato_engine.model.submissions import ClassSummary, SubmissionSummary
from kato_tui.look.line import Line
from kato_tui.look.words import share
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import RankedClass
from kato_tui.review.remembered import Remembered, View
from kato_tui.views.alignment import aligned
from kato_tui.views.pair_table import PairTable

TEXTS = st.text("ab ,日é\t\x1b", max_size=40)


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


def test_only_a_whole_match_reads_as_one():
    assert [share(0.998), share(1.0), share(0.5), percent(0.998)] == [".99", "1.00", ".50", "99%"]


@given(st.permutations(range(12)), st.integers(0, 11))
def test_alignment_keeps_both_sides_whole_and_the_current_match_level(order, current):
    left, right = list(range(12)), list(order)
    anchors = [(n, right.index(n)) for n in left]
    sheet_a, sheet_b, place = aligned(left, right, anchors[current], anchors)
    assert [row for row in sheet_a if row is not None] == left
    assert [row for row in sheet_b if row is not None] == right
    assert (len(sheet_a), sheet_a[place], sheet_b[place]) == (len(sheet_b), current, current)


@given(TEXTS, TEXTS, st.integers(4, 30))
def test_a_line_fits_its_width_and_wrapping_loses_nothing(one, other, width):
    line = Line(one).add(other, "muted")
    assert cell_len(str(line.fit(width))) == line.fit(width).width == width
    assert cell_len(str(line.cut(3, width))) == max(min(width, line.width) - 3, 0)
    wrapped = line.wrap(width, 2)
    assert all(cell_len(str(part)) <= width for part in wrapped)
    assert "".join(map(str, wrapped)).replace(" ", "") == str(line).replace(" ", "")


def test_review_state_of_format_1_opens_whole():
    data = json.loads((Path(__file__).parents[2] / "formats/review-state-1.json").read_text())
    remembered = Remembered.from_json(data)
    assert remembered.to_json() == data
    assert remembered.choices["templates"] == (Path("/course/given.dl"),)


def test_review_state_that_makes_no_sense_is_left_out():
    choices = {"techniques": ["t9"], "cut": 7, "tests": "all", "include": ["*.dl"], "later": 1}
    remembered = Remembered.from_json({"format": 1, "choices": choices, "views": {"": {"sort": 3, "a": "x"}}})
    assert remembered == Remembered({"include": ("*.dl",)}, {"": View(a="x")})
