"""Prints the paper's Table 1, with a row for evidence, pooled over classes whose copies are known.

usage: python -m tests.benchmarks.accuracy_table FOLDER...
       python -m tests.benchmarks.accuracy_table sample_corpus --truth tests/sample_corpus.truth.csv
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

from kato_engine.intake.settings import options_for
from kato_engine.model.techniques import LEVELS, label_of
from kato_engine.run import Run
from tests.benchmarks.accuracy_truth import known_class, known_classes, on_top, print_table, share

THRESHOLDS = (1.0, 0.95, 0.9, 0.85)


def measure(classes):
    """The rows of Table 1, and rows for how evidence does on each assignment and disguise."""
    flagged, found, planted, first, caught = Counter(), Counter(), Counter(), Counter(), Counter()
    for known in classes:
        options = options_for(known.folder, techniques=tuple(LEVELS), exhaustive=True, no_cache=True)
        run = Run(replace(options, tests=(), threshold=None), rows=None)
        ranking = run.complete()
        disguises = known.disguises(ranking, run.summary.submissions)
        true = disguises != ""
        flags = {
            (label_of(level), f"{threshold:.2f}"): replace(
                ranking, techniques=(level,), threshold=threshold
            ).flagged()
            for level in LEVELS
            for threshold in THRESHOLDS
        }
        for row, flag in (flags | {("evidence", "default"): ranking.flagged()}).items():
            flagged[row] += int(flag.sum())
            found[row] += int((flag & true).sum())
        for counts, kinds in (
            (planted, known.copies.values()),
            (first, disguises[on_top(ranking.evidence, true)]),
            (caught, disguises[true & ranking.flagged()]),
        ):
            for disguise in kinds:
                counts.update(("all", f"assignment: {known.assignment}", f"disguise: {disguise}"))
    table = [
        (*row, count, found[row], share(found[row], planted["all"]), share(found[row], count))
        for row, count in flagged.items()
    ]
    return table, [(key, planted[key], first[key], caught[key]) for key in sorted(planted)]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--truth", type=Path, help="the truth file of a single class, if it is not beside it")
    options = parser.parse_args(arguments)
    if options.truth and len(options.folders) > 1:
        parser.error("--truth goes with one class")
    classes = (
        [known_class(options.folders[0], options.truth)] if options.truth else known_classes(options.folders)
    )
    table, details = measure(classes)
    print_table(("Technique", "Threshold", "Flagged", "True", "Recall", "Precision"), table)
    print_table(("Evidence", "Copies", "Above every honest pair", "Flagged"), details)


if __name__ == "__main__":
    main()
