"""Prints compare50's score for every pair of a class as CSV: the work that `speed.py` sets Kato against.

    python tests/benchmarks/compare50_scores.py CLASS

It calls the library, since compare50's command goes online to look for a newer version. The pass `structure`
runs on one core, with the Prolog lexer, on text without comments, and with matches of 25 tokens.
"""

import csv
import itertools
import re
import sys
import tempfile
from pathlib import Path

import compare50
from compare50 import _api, _data, comparators, passes

TOKENS = 25
COMMENT = re.compile(r"%\*.*?\*%|%.*?$", re.DOTALL | re.MULTILINE)


def scores_of(folders, scratch):
    """Maps the numbers of two folders, the lower first, to their score."""
    _api.Executor = _api.FauxExecutor
    passes.structure.comparator = comparators.Winnowing(k=TOKENS, t=TOKENS)
    preprocessor = _data.Preprocessor(passes.structure.preprocessors)
    submissions = []
    for folder in folders:
        text = "\n".join(path.read_text(errors="replace") for path in sorted(folder.rglob("*.lp")))
        copy = scratch / folder.name
        copy.mkdir()
        (copy / "all.prolog").write_text(COMMENT.sub(" ", text))  # the suffix picks the lexer
        submissions.append(compare50.Submission(copy, ["all.prolog"], preprocessor=preprocessor))
    number = {submission.id: index for index, submission in enumerate(submissions)}
    with _api.progress_bar("", disable=True):
        found = _api.rank(submissions, [], set(), passes.structure, n=len(folders) ** 2)
    return {tuple(sorted((number[each.sub_a.id], number[each.sub_b.id]))): each.score for each in found}


def main():
    folders = sorted(path for path in Path(sys.argv[1]).iterdir() if path.is_dir())
    with tempfile.TemporaryDirectory() as scratch:
        scores = scores_of(folders, Path(scratch))
    names = [folder.name for folder in folders]
    with open(sys.stdout.fileno(), "w", closefd=False) as output:  # buffered, whatever the environment says
        csv.writer(output).writerows(
            (names[a], names[b], f"{scores.get((a, b), 0):.4f}")
            for a, b in itertools.combinations(range(len(names)), 2)
        )


if __name__ == "__main__":
    main()
