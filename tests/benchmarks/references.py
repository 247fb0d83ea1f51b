"""Measures --reference on classes with a truth file, by making one solution the reference.

usage: python -m tests.benchmarks.references FOLDER... [--every N]

The reference is taken out of the class, and so are all copies but its own. "None" tries every honest solution
of each assignment's first class as the reference, also against seven of its classmates.
"One" leaves a known copy in. "A few" and "most" add
verbatim and generated copies to that one, up to five copies or to three fifths of the class.
"""

import argparse
import csv
import itertools
import random
from collections import Counter, defaultdict
from dataclasses import replace

from kato_engine import intake
from kato_engine.evidence.references import evidence_for
from kato_engine.model.options import Options
from kato_engine.model.submissions import REFERENCE, Submission
from tests.benchmarks.accuracy_copies import DISGUISES, disguised
from tests.benchmarks.accuracy_truth import SUFFIX, known_classes, print_table
from tests.engine.evidence.programs import source_file

KNOWN, ADDED = "known copy", "added copy"
SMALL = 7


def added_copies(source, count, rng):
    """The generator writes only answer-set programs, so a Prolog solution is copied verbatim."""
    is_prolog = any(file.dialect == "prolog" for file in source.files)
    kinds = ["verbatim"] if is_prolog else ["verbatim", *(each for each in DISGUISES if each != "partial")]
    for number, kind in enumerate(itertools.islice(itertools.cycle(rng.sample(kinds, len(kinds))), count)):
        files = source.files if kind == "verbatim" else (source_file("a.lp", disguised(source, kind, rng)),)
        yield Submission(f"{ADDED} {number}", "", files)


def trials(paths, every=1):
    """Gives the name of a row, and a class with a reference."""
    seen, rng, numbers = set(), random.Random(1), itertools.count()
    for known in known_classes(paths):
        with known.folder.with_name(known.folder.name + SUFFIX).open(newline="") as stream:
            rows = list(csv.DictReader(stream))
        options = Options(source=known.folder)
        class_ = intake.read_class(options, intake.gather(options))
        by_id = {each.id: each for each in class_.submissions}
        honest = [each for each in class_.submissions if all(each.id != row["copy"] for row in rows)]

        def with_reference(source, copies=(), class_=class_, honest=honest):
            others = (each for each in honest if each is not source)
            reference = replace(source, id="reference/model", archive=REFERENCE)
            return replace(class_, submissions=(reference, *copies, *others))

        if known.assignment not in seen:
            seen.add(known.assignment)
            yield from ((("none", known.assignment), with_reference(each)) for each in honest[::every])
            for each in honest[::every]:
                few = rng.sample(
                    [other for other in honest if other is not each], min(SMALL, len(honest) - 1)
                )
                yield ("none", f"{SMALL} students or fewer"), with_reference(each, honest=few)
        set_name = known.folder.parent.name  # such as written or planted
        for row in (row for row in rows if next(numbers) % every == 0):
            source, copy = by_id[row["source"]], replace(by_id[row["copy"]], id=KNOWN)
            for name, more in (("one", 0), ("a few", 4), ("most", len(honest) * 3 // 2 - 2)):
                yield (name, set_name), with_reference(source, [copy, *added_copies(source, more, rng)])


def count(evidence):
    ids, ranking = [each.id for each in evidence.submissions], evidence.rank()
    kinds = [next((kind for kind in (KNOWN, ADDED) if id_.startswith(kind)), "honest") for id_ in ids]
    counts = Counter(kinds[1:], trials=1)
    flagged = ranking.flagged()
    for a, b in zip(ranking.a[flagged].tolist(), ranking.b[flagged].tolist(), strict=True):
        if a == 0:
            counts[f"flagged {kinds[b]}"] += 1
        elif "honest" not in (kinds[a], kinds[b]):
            counts["pairs"] += 1
    copies = counts[KNOWN] + counts[ADDED]
    counts["possible pairs"] = copies * (copies - 1) // 2
    return counts


def print_counts(totals):
    def of(counts, part, whole):
        return f"{counts[part]:,} of {counts[whole]:,}" if counts[whole] else "-"

    print_table(
        ("Copies", "Input", "Trials", "Known copies", "Added copies", "Honest students", "Pairs of copies"),
        [
            (
                *row,
                counts["trials"],
                *(of(counts, f"flagged {kind}", kind) for kind in (KNOWN, ADDED, "honest")),
                of(counts, "pairs", "possible pairs"),
            )
            for row, counts in sorted(totals.items())
        ],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+")
    parser.add_argument("--every", type=int, default=1, help="make only every Nth trial")
    arguments = parser.parse_args()
    totals = defaultdict(Counter)
    for row, class_ in trials(arguments.folders, arguments.every):
        totals[row] += count(evidence_for(class_))
    print_counts(totals)


if __name__ == "__main__":
    main()
