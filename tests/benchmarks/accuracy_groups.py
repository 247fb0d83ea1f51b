"""Prints how evidence does in small groups, drawn from classes whose copies are known.

usage: python -m tests.benchmarks.accuracy_groups FOLDER... [--sizes SIZE...]

For each copy and size, one group is drawn around the copy and its source, and one of honest solutions alone.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

from kato_engine.evidence.weighing import Evidence
from tests.benchmarks.accuracy_truth import known_classes, print_table


class Counts(NamedTuple):
    groups: int  # of either kind
    caught: int
    falsely_flagged: int  # the honest groups with a flag


def measure(classes, size):
    caught, falsely_flagged = [], []
    for group in (group for known in classes for group in known.groups(size)):
        missed, false = group.missed_and_false(Evidence(group.read()))
        if group.copy_in:
            caught.append(not missed)
        else:
            falsely_flagged.append(bool(false))
    return Counts(len(caught), sum(caught), sum(falsely_flagged))


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--sizes", nargs="+", type=int, default=[2, 4, 6, 11])
    given = parser.parse_args(arguments)
    classes = known_classes(given.folders)
    print_table(
        ("Students", "Groups of each kind", "Copies flagged", "Honest groups with a flag"),
        [(size, *measure(classes, size)) for size in given.sizes],
    )


if __name__ == "__main__":
    main()
