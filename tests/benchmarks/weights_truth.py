"""Checks that the weights of a pair's matches tell the truth.

usage: python -m tests.benchmarks.weights_truth FOLDER...

For each flagged pair of each class in the folders, it deletes the heaviest third of the matched rules from
one of the two, and then the lightest third, and counts how often the first lowers the evidence more.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from kato_engine.intake.settings import options_for
from kato_engine.model.report import BEST
from kato_engine.run import Run
from kato_engine.scoring.analysis import Analysis


def evidence_without(run, a, b, matches):
    gone = {(match.b.path, match.b.span) for match in matches}
    submissions = list(run.class_.submissions)
    files = tuple(
        replace(file, statements=tuple(s for s in file.statements if (s.path, s.span) not in gone))
        for file in submissions[b].files
    )
    submissions[b] = replace(submissions[b], files=files)
    class_ = replace(run.class_, submissions=tuple(submissions))
    return Analysis(class_, run.options.teams).evidence.of_pair(a, b)[0]


def truths(source):
    run = Run(options_for(source, techniques=("t1",), tests=(), no_cache=True))
    ranking, submissions = run.ranking, run.summary.submissions
    for row in np.flatnonzero(ranking.flagged()):
        a, b = int(ranking.a[row]), int(ranking.b[row])
        matches = sorted(
            run.explain(submissions[a].id, submissions[b].id, BEST).matches, key=lambda m: m.weight
        )
        third = max(len(matches) // 3, 1)
        yield evidence_without(run, a, b, matches[-third:]) < evidence_without(run, a, b, matches[:third])


if __name__ == "__main__":
    for folder in map(Path, sys.argv[1:]):
        found = [truth for each in sorted(folder.iterdir()) if each.is_dir() for truth in truths(each)]
        print(f"{folder.name}: the heaviest third matters more in {sum(found)} of {len(found)} flagged pairs")
