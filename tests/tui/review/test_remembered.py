import json
from pathlib import Path

from kato_tui.review.remembered import Remembered, View


def test_review_state_of_format_1_opens_whole():
    data = json.loads((Path(__file__).parents[2] / "formats/review-state-1.json").read_text())
    remembered = Remembered.from_json(data)
    assert remembered.to_json() == data
    assert remembered.choices["templates"] == (Path("/course/given.dl"),)


def test_review_state_that_makes_no_sense_is_left_out():
    choices = {"techniques": ["t9"], "cut": 7, "tests": "all", "include": ["*.dl"], "later": 1}
    remembered = Remembered.from_json({"format": 1, "choices": choices, "views": {"": {"sort": 3, "a": "x"}}})
    assert remembered == Remembered({"include": ("*.dl",)}, {"": View(a="x")})
