"""Checks the constants of the evidence formula by leaving one assignment out.

usage: python -m tests.benchmarks.accuracy_constants FOLDER...

One constant at a time, the value and the cut that make fewest mistakes on the other assignments are tried on
the one that was left out. A row adds up those trials. A mistake is a missed copy or a flagged honest pair.
"""

import argparse
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from kato_engine import intake
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.weighing import Evidence
from kato_engine.intake.settings import options_for
from kato_engine.model.ranking import NEVER_FLAGGED, Caveat
from kato_engine.rewrites import Rewriting
from tests.benchmarks.accuracy_truth import known_classes, on_top, print_table, share

CUTS = np.arange(11, 51) / 100
CANDIDATES = {
    "errors": (2.3, 2.9, 3.5),
    "least_error": (0.4, 0.8, 1.2),
    "against": (0.025, 0.05, 0.1),
    "neighbours": (1, 2, 3),
    "ring": (0.8, 0.9, 1.0),
    "alike": (2.0, 5.0, 8.0),
}


def outcomes(classes, constants):
    """By assignment, a row for each cut: copies, copies on top, copies flagged, honest pairs flagged."""
    totals = defaultdict(lambda: np.zeros((len(CUTS), 4), int))
    for known, class_, rewriting in classes:
        ranking = Evidence(class_, (), rewriting, constants).rank()
        true = known.disguises(ranking, class_.submissions) != ""
        # The other caveats only explain a score below the cut, so they move with it.
        eligible = ~np.isin(ranking.caveat, (*NEVER_FLAGGED, Caveat.TOO_SHORT, Caveat.NOT_CHECKED))
        first = on_top(ranking.evidence, true).sum()
        for row, cut in zip(totals[known.assignment], CUTS, strict=True):
            flagged = eligible & (ranking.evidence >= cut)
            row += len(known.copies), first, (flagged & true).sum(), (flagged & ~true).sum()
    return totals


def left_out(name, by_value):
    """`by_value` holds the outcomes of each candidate. Of equally good choices, the middle one is taken."""
    total, chosen = np.zeros(4, int), []
    for assignment in next(iter(by_value.values())):
        mistakes = {}
        for value, totals in by_value.items():
            copies, _, caught, false = sum(rows for other, rows in totals.items() if other != assignment).T
            mistakes |= {(value, cut): count for cut, count in enumerate(copies - caught + false)}
        best = [choice for choice, count in mistakes.items() if count == min(mistakes.values())]
        value, cut = best[len(best) // 2]
        total += by_value[value][assignment][cut]
        chosen.append(f"{value} at {CUTS[cut]:.2f}" if len(by_value) > 1 else f"{CUTS[cut]:.2f}")
    copies, first, caught, false = total
    figures = share(first, copies), share(caught, caught + false), share(caught, copies)
    return name, getattr(Constants(), name), ", ".join(chosen), *figures


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    classes = []
    for known in known_classes(parser.parse_args(arguments).folders):
        options = options_for(known.folder, no_cache=True)
        class_ = intake.read_class(options, intake.gather(options))
        classes.append((known, class_, Rewriting(class_)))
    if len({known.assignment for known, _, _ in classes}) < 2:
        parser.error("leaving one assignment out takes at least two")
    rows = [left_out("cut", {None: outcomes(classes, Constants())})]
    for name, values in CANDIDATES.items():
        rows.append(
            left_out(
                name, {value: outcomes(classes, replace(Constants(), **{name: value})) for value in values}
            )
        )
    print_table(
        ("Constant", "Default", "Chosen without each assignment", "On top", "Precision", "Recall"), rows
    )


if __name__ == "__main__":
    main()
