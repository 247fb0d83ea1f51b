"""Chooses the constants of the evidence formula by leaving one assignment out.

usage: python -m tests.benchmarks.accuracy_constants FOLDER... [--labelled FOLDER...]
           [--only NAME...] [--groups SIZE...]

Each constant is tried a step lower and a step higher. For each assignment, the value with fewest mistakes on
the others is chosen, and its mistakes on that assignment are counted. A constant should take the value that
most of these trials choose, if the trials make fewer mistakes than the present value. Repeat until none
should change. A missed copy is one mistake, and a flagged honest pair is two.
"""

import argparse
import copy
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from kato_engine.evidence.constants import Constants
from kato_engine.evidence.weighing import Evidence
from tests.benchmarks.accuracy_truth import known_classes, labelled_classes, print_table

STEP = 1.4
FALSE_FLAG = 2  # mistakes
LOOKS = ("main", "restructured", "padded")
# The cut is a convention, and the second only stretches the scale above it.
NOT_CHOSEN = ("cut", "halfway")


def knobs(constants):
    """By name: each constant's value, what makes the constants with another, and whether it sizes traits."""

    def with_field(name, value):
        return replace(constants, **{name: value})

    def with_look(index, name, value):
        looks = list(constants.looks)
        looks[index] = looks[index]._replace(**{name: value})
        return with_field("looks", tuple(looks))

    def of_field(name, value, change, sizes_traits):
        if isinstance(value, dict):
            for sort, size in value.items():
                yield (
                    f"{name}.{sort.name.lower()}",
                    (size, lambda new, at=sort: change(value | {at: new}), True),
                )
        elif value:
            yield name, (value, change, sizes_traits)

    found = {}
    for name, value in vars(constants).items():
        if name not in (*NOT_CHOSEN, "looks"):
            found.update(of_field(name, value, partial(with_field, name), name in ("comment", "table")))
    for index, look in enumerate(constants.looks):
        for name, value in look._asdict().items():
            found.update(of_field(f"{LOOKS[index]}.{name}", value, partial(with_look, index, name), False))
    return found


def steps(name, value):
    """The values to try beside this one."""
    if name.endswith(("ring", "overlap")):  # a share
        return round(value - 0.05, 2), min(round(value + 0.05, 2), 1)
    if isinstance(value, int):
        return round(value / STEP), round(value * STEP)
    return float(f"{value / STEP:.2g}"), float(f"{value * STEP:.2g}")


def outcomes(names, known):
    """One class's missed copies and false flags: as it is (under None), and for each other value."""
    class_ = known.read()
    present = Evidence(class_)
    traits = present.describer.describe_all()
    found = {None: known.missed_and_false(present)}
    for name, (value, change, sizes_traits) in knobs(present.constants).items():
        for other in steps(name, value) if name in names else ():
            if sizes_traits:
                evidence = Evidence(class_, (), present.rewriting, change(other))
            else:
                evidence = copy.copy(present)
                evidence.constants = change(other)
                evidence = evidence.reweighed(traits, ())
            found[name, other] = known.missed_and_false(evidence)
    return found


def mistakes(outcome):
    return int(outcome @ (1, FALSE_FLAG))


def left_out(name, value, by_assignment):
    """One row of the table. Of equally good values, the present one is kept."""
    choices = [None, *((name, other) for other in steps(name, value))]
    everywhere = {choice: sum(own[choice] for own in by_assignment.values()) for choice in choices}
    chosen, tried = Counter(), np.zeros(2, int)
    for own in by_assignment.values():
        best = min(choices, key=lambda choice: mistakes(everywhere[choice] - own[choice]))
        chosen[best[1] if best else value] += 1
        tried += own[best]
    usual, votes = chosen.most_common(1)[0]
    changes = 2 * votes > len(by_assignment) and mistakes(tried) < mistakes(everywhere[None])
    trials = ", ".join(f"{each:g} in {count}" for each, count in chosen.most_common())
    return name, value, trials, *tried, f"{usual:g}" if changes and usual != value else ""


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--labelled", nargs="+", type=Path, default=[], help="folders of classes as found")
    parser.add_argument("--only", nargs="+", choices=knobs(Constants()), metavar="NAME")
    parser.add_argument("--groups", nargs="+", type=int, default=[], help="also draw groups of these sizes")
    given = parser.parse_args(arguments)
    classes = known_classes(given.folders)
    classes += [group for known in classes for size in given.groups for group in known.groups(size)]
    classes += labelled_classes(given.labelled)
    if len({known.assignment for known in classes}) < 2:
        parser.error("leaving one assignment out takes at least two")
    values = {name: each[0] for name, each in knobs(Constants()).items() if name in (given.only or [name])}
    by_assignment = defaultdict(Counter)
    with ProcessPoolExecutor() as pool:
        for known, found in zip(classes, pool.map(partial(outcomes, values), classes), strict=True):
            for choice, outcome in found.items():
                by_assignment[known.assignment][choice] += outcome
    missed, false = sum(own[None] for own in by_assignment.values())
    print(f"{len(by_assignment)} assignments. The present values miss {missed}, with {false} false flags.\n")
    print_table(
        ("Constant", "Value", "Chosen", "Missed", "False flags", "Change to"),
        [left_out(name, value, by_assignment) for name, value in values.items()],
    )


if __name__ == "__main__":
    main()
