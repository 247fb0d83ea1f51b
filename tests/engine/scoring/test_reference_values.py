"""Values that were published, or found by brute force elsewhere."""

import csv
import io
import json

import pytest

FIGURE_1 = {
    "t1": (0, 0),
    "t2": (29 / 40, 13 / 20),
    "t3": (33 / 40, 43 / 60),
    "pv": (9 / 10, 3 / 5),
    "pvc": (19 / 20, 19 / 30),
    "t4": (1, 2 / 3),
    "t5": (1, 1),
}
LEVEL_THAT_UNDOES = {"layout": "t1", "variables": "t2", "builtins": "t3", "predicates": "t4"}


def scanned(kato, *arguments):
    result = kato("scan", *arguments, "--all", "--format", "csv")
    assert result.exit_code == 0, result.stderr
    return {(row["a"], row["b"]): row for row in csv.DictReader(io.StringIO(result.stdout))}


def test_figure_1_of_the_paper(kato, shared):
    programs = shared / "paper/P.dl", shared / "paper/Q.dl"
    scores = json.loads(
        kato("compare", *programs, "--technique", ",".join(FIGURE_1), "--format", "json").stdout
    )
    for technique, expected in FIGURE_1.items():
        assert (scores[f"{technique}_ab"], scores[f"{technique}_ba"]) == pytest.approx(expected), technique


def test_every_score_of_the_tiny_class(kato, shared):
    rows = scanned(kato, shared / "paper/tiny", "--technique", "t1,t2,t3,vc,vo,t4")
    with (shared / "paper/tiny.expected.csv").open() as file:
        expected_rows = list(csv.DictReader(file))
    assert len(rows) == len(expected_rows)
    for expected in expected_rows:
        row = rows[expected.pop("a"), expected.pop("b")]
        row["t4_larger"] = max(row["t4_ab"], row["t4_ba"])
        for field, value in expected.items():
            if value:
                assert float(row[field]) == pytest.approx(float(value), abs=1.1e-6), (
                    row["a"],
                    row["b"],
                    field,
                )


def test_planted_copies_score_1_at_the_level_of_their_disguise(kato, shared):
    checked = 0
    for truth in sorted(shared.glob("planted/*.truth.csv")):
        rows = scanned(kato, truth.with_name(truth.name.removesuffix(".truth.csv")), "--tests", "none")
        with truth.open() as file:
            for copy in csv.DictReader(file):
                if level := LEVEL_THAT_UNDOES.get(copy["disguise"]):
                    row = rows[tuple(sorted((copy["source"], copy["copy"])))]
                    assert row[f"{level}_ab"] == row[f"{level}_ba"] == "1.000000", (truth.name, copy)
                    checked += 1
    assert checked == 48
