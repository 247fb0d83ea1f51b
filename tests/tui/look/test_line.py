from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from kato_tui.look.line import Line

TEXTS = st.text("ab ,日é\t\x1b", max_size=40)


@given(TEXTS, TEXTS, st.integers(4, 30))
def test_a_line_fits_its_width_and_wrapping_loses_nothing(one, other, width):
    line = Line(one).add(other, "muted")
    assert cell_len(str(line.fit(width))) == line.fit(width).width == width
    assert cell_len(str(line.cut(3, width))) == max(min(width, line.width) - 3, 0)
    wrapped = line.wrap(width, 2)
    assert all(cell_len(str(part)) <= width for part in wrapped)
    assert "".join(map(str, wrapped)).replace(" ", "") == str(line).replace(" ", "")
