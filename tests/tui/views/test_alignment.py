from hypothesis import given
from hypothesis import strategies as st

from kato_tui.views.alignment import aligned


@given(st.permutations(range(12)), st.integers(0, 11))
def test_alignment_keeps_both_sides_whole_and_the_current_match_level(order, current):
    left, right = list(range(12)), list(order)
    anchors = [(n, right.index(n)) for n in left]
    sheet_a, sheet_b, place = aligned(left, right, anchors[current], anchors)
    assert [row for row in sheet_a if row is not None] == left
    assert [row for row in sheet_b if row is not None] == right
    assert (len(sheet_a), sheet_a[place], sheet_b[place]) == (len(sheet_b), current, current)
