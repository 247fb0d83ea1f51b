"""Long lines in a narrow pane."""

import random

from rich.cells import cell_len

from kato_tui.safe_text import visible
from kato_tui.views.wrapping import shortens_indentation, wrapped


def rows(text, width):
    lines = wrapped(text, 0, len(text), width, shortens_indentation(text, width))
    return [" " * indent + text[start:end] for pieces in lines for start, end, indent in pieces]


def test_a_deeply_indented_clause_keeps_its_nesting_and_breaks_between_goals():
    text = (
        "%" + "=" * 70 + "\n"
        "cheap_trips(Origin, Target, Trips) :-\n"
        "\t\t\tfindall(Trip,\n"
        "\t\t\t        (route(Origin, Trip, Cost), Cost < 9),\n"
        "\t\t\t        All),\n"
        "\t\t\tsort(All, Some), append(Some, [], Trips)."
    )
    assert rows(text, 32) == [
        "%" + "=" * 31,
        "cheap_trips(Origin, Target,",
        "    Trips) :-",
        "  findall(Trip,",
        "    (route(Origin, Trip, Cost),",
        "    Cost < 9),",
        "    All),",
        "  sort(All, Some),",
        "  append(Some, [], Trips).",
    ]


def test_text_that_fits_is_shown_as_typed():
    text = "a :-\n        b,\n\n          c."
    assert rows(text, 31) == text.split("\n")


def test_every_row_fits_and_no_code_is_lost():
    rng = random.Random(5)
    words = ["a", "Long_name", "(", ")", "[", ", ", ";", " ", "\t", ":-", "\n", "\n      ", "% ", "漢字", "é"]
    for _ in range(500):
        text, width = "".join(rng.choices(words, k=60)), rng.randint(8, 70)
        shown = rows(text, width)
        assert all(cell_len(visible(row)) <= width for row in shown), (text, width)
        assert "".join("".join(shown).split()) == "".join(text.split())
