"""Classes with a truth file: NAME.truth.csv lists the copies in the folder NAME (source, copy, disguise)."""

import csv
import random
from dataclasses import replace
from functools import lru_cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from kato_engine.intake.settings import options_for
from kato_engine.run import Run

SUFFIX = ".truth.csv"
LABELS = ".labels.csv"


@lru_cache(maxsize=1)
def _class_in(folder):
    return Run(options_for(folder, no_cache=True)).class_


class KnownClass(NamedTuple):
    folder: Path
    copies: dict[frozenset[str], str]  # the disguise of each pair
    copy_in: dict[frozenset[str], str]  # which of a source and its copy is the copy
    members: frozenset[str] = frozenset()  # the ids of a group, if it is not the whole class

    def read(self):
        class_ = _class_in(self.folder)
        own = (each for each in class_.submissions if not self.members or each.id in self.members)
        return replace(class_, submissions=tuple(own))

    def groups(self, size):
        """Draws for each copy one group around it and its first source, and one of honest solutions alone."""
        copies = sorted({*self.copy_in.values()})
        honest = [each.id for each in self.read().submissions if each.id not in copies]
        draw = random.Random(f"{self.folder.name} {size}").sample
        for copy in copies if size <= len(honest) else ():
            pair = next(pair for pair, each in self.copy_in.items() if each == copy)
            members = pair.union(draw([each for each in honest if each not in pair], size - 2))
            yield self._replace(copy_in={pair: copy}, members=members)
            yield self._replace(copy_in={}, members=frozenset(draw(honest, size)))

    def missed_and_false(self, evidence):
        """Counts the copies that are not flagged, and the honest pairs that are."""
        ranking = evidence.rank()
        ids = [each.id for each in evidence.submissions]
        rows = ranking.flagged()
        flagged = {frozenset((ids[a], ids[b])) for a, b in zip(ranking.a[rows], ranking.b[rows], strict=True)}
        caught = {self.copy_in[pair] for pair in flagged & self.copy_in.keys()}
        return np.array([len({*self.copy_in.values()} - caught), len(flagged - self.copies.keys())])

    @property
    def assignment(self):
        """sudoku-1 and sudoku-2 are classes of one assignment."""
        name, _, number = self.folder.name.rpartition("-")
        return name if number.isdigit() else self.folder.name

    def disguises(self, ranking, submissions):
        """For each row; empty for an honest pair."""
        ids = [submission.id for submission in submissions]
        pairs = zip(ranking.a.tolist(), ranking.b.tolist(), strict=True)
        return np.array([self.copies.get(frozenset((ids[a], ids[b])), "") for a, b in pairs], dtype=str)


def known_class(folder, truth):
    with truth.open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    copies = {frozenset((row["source"], row["copy"])): row.get("disguise") or "copy" for row in rows}
    for first, second in combinations(rows, 2):
        if first["source"] == second["source"]:
            copies.setdefault(frozenset((first["copy"], second["copy"])), "same source")
    return KnownClass(folder, copies, {frozenset((row["source"], row["copy"])): row["copy"] for row in rows})


def labelled_class(folder, labels):
    """A class as it was found. NAME.labels.csv marks pairs (a, b, label) as related or unsure."""
    with labels.open(newline="") as stream:
        pairs = {frozenset((row["a"], row["b"])): row["label"] for row in csv.DictReader(stream)}
    related = {pair: " ".join(sorted(pair)) for pair, label in pairs.items() if label == "related"}
    return KnownClass(folder, pairs, related)


def labelled_classes(paths):
    files = [file for path in map(Path, paths) for file in sorted(path.glob(f"*{LABELS}"))]
    return [labelled_class(file.with_name(file.name.removesuffix(LABELS)), file) for file in files]


def known_classes(paths):
    """Each path is a class with its truth file beside it, or a folder of such classes."""
    found = []
    for path in map(Path, paths):
        beside = path.resolve().with_name(path.resolve().name + SUFFIX)
        truths = [beside] if beside.exists() else sorted(path.glob(f"*{SUFFIX}"))
        if not truths:
            raise SystemExit(
                f"{path} has no truth file. Write {beside.name} with the columns source and copy."
            )
        found += [known_class(truth.with_name(truth.name.removesuffix(SUFFIX)), truth) for truth in truths]
    return found


def on_top(evidence, true):
    """The copies that rank above every honest pair. A tie counts against the copy."""
    return true & (evidence > evidence[~true].max(initial=-1))


def share(part, whole):
    return f"{part / whole:.2f}" if whole else "-"


def print_table(headers, rows):
    for row in (headers, ["---"] * len(headers), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()
