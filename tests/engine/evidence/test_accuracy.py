"""Floors on real programs, and the benchmarks that report the exact figures."""

import csv
import random
from collections import Counter
from itertools import combinations, compress

import numpy as np
import pytest

from kato_engine.evidence.clusters import clusters
from kato_engine.model.options import Options
from kato_engine.run import Run
from tests.benchmarks import accuracy_constants, accuracy_copies, accuracy_groups, accuracy_table
from tests.benchmarks.accuracy_truth import known_classes, on_top
from tests.engine.evidence.programs import class_of, honest

RING = ("s001", "s003", "s007", "s013", "s017", "s021", "s022", "s024")


def ranked(folder):
    """The ranking by evidence, and the ids of each row."""
    run = Run(Options(source=folder, no_cache=True))
    ids = [submission.id for submission in run.summary.submissions]
    return run, [(ids[a], ids[b]) for a, b in zip(run.ranking.a, run.ranking.b, strict=True)]


@pytest.mark.parametrize(
    ("folder", "least"), [("planted", (80, 80)), ("written", (43, 40)), ("prolog/written", (14, 12))]
)
def test_known_copies_are_found(shared, folder, least):
    first = caught = false = 0
    for known in known_classes([shared / folder]):
        run, pairs = ranked(known.folder)
        true, flagged = known.disguises(run.ranking, run.summary.submissions) != "", run.ranking.flagged()
        # A copy of two sources counts once.
        copy_of = np.array([known.copy_in.get(frozenset(pair), "") for pair in pairs])
        first += len(set(copy_of[on_top(run.ranking.evidence, true)]))
        caught += len(set(copy_of[flagged & true]))
        false += (flagged & ~true).sum()
    assert first >= least[0] and caught >= least[1] and false <= 2


@pytest.mark.parametrize(("folder", "least", "most_false"), [("labelled", 8, 1), ("prolog", 6, 2)])
def test_related_pairs_are_flagged_in_classes_as_found(shared, folder, least, most_false):
    found = Counter()
    for labels in (shared / folder).glob("*.labels.csv"):
        rows = csv.DictReader(labels.read_text().splitlines())
        label_of = {(row["a"], row["b"]): row["label"] for row in rows}
        run, pairs = ranked(labels.with_name(labels.name.removesuffix(".labels.csv")))
        found.update(label_of.get(pair, "honest") for pair in compress(pairs, run.ranking.flagged()))
    assert found["related"] >= least and found["honest"] <= most_false


def test_the_look_alikes_of_the_warehouse_class_come_first(shared):
    run, pairs = ranked(shared / "corpus/classes/warehouse")
    assert set(pairs[:30]) == {*combinations(RING, 2), ("s011", "s018"), ("s005", "s016")}
    assert np.flatnonzero(run.ranking.flagged()).tolist() == list(range(30))
    assert tuple(run.summary.index_of[id_] for id_ in RING) in clusters(run.ranking)


def test_a_table_that_two_students_wrote_alike_is_not_flagged(shared):
    run, pairs = ranked(shared / "corpus/classes/sudoku")
    assert not run.ranking.flagged()[pairs.index(("s130", "s146"))]


@pytest.mark.parametrize("size", [2, 4])
def test_few_tiny_groups_of_honest_students_get_a_flag(shared, size):
    counts = accuracy_groups.measure(known_classes([shared / "written"]), size)
    assert counts.falsely_flagged <= counts.groups / 6 and counts.caught >= counts.groups / 2


def test_the_benchmarks_print_their_tables(tmp_path, capsys):
    for name in ("first-1", "second-1"):
        accuracy_copies.plant(class_of(honest(12)).submissions, tmp_path / name, random.Random(name))
    accuracy_table.main([str(tmp_path / "first-1")])
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "| Technique | Threshold | Flagged | True | Recall | Precision |"
    assert lines[2] == "| τ1 | 1.00 | 1 | 1 | 0.14 | 1.00 |"
    assert lines[22].startswith("| evidence | default |")
    accuracy_groups.main([str(tmp_path / "first-1"), "--sizes", "5"])
    assert capsys.readouterr().out.splitlines()[2].startswith("| 5 | 7 |")
    accuracy_constants.main([str(tmp_path), "--only", "neighbours", "main.tidied.star"])
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("2 assignments.")
    assert [line.split(" | ")[:2] for line in lines[4:6]] == [
        ["| neighbours", "2"],
        ["| main.tidied.star", "0.03"],
    ]
