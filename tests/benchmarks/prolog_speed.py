"""Times `kato scan` on Prolog classes, each beside an ASP class with as many submissions and literals.

    python tests/benchmarks/prolog_speed.py PROLOG_CLASS... --asp ASP_CLASS... [--repeats 3]

Each ASP submission is put together from programs of the ASP classes in turn, until it has as
many literals as its Prolog counterpart. Starter code counts like any other. Times are processor times.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from kato_engine.canonical import flatten
from kato_engine.syntax import PROGRAM_SUFFIXES, parse

KATO = Path(sys.executable).with_name("kato")


def submissions_of(folder):
    """For each submission, the text of its programs."""
    for entry in sorted(folder.iterdir()):
        if not entry.name.startswith(("_", ".")):
            files = sorted(entry.rglob("*")) if entry.is_dir() else [entry]
            yield "\n".join(f.read_text(errors="replace") for f in files if f.suffix in PROGRAM_SUFFIXES)


def cut_to(text, wanted, dialect=None):
    """The start of a text that has about `wanted` literals, and their number."""
    count = 0
    for statement in parse(text, dialect=dialect).statements:
        count += len(flatten(statement.rule))
        if count >= wanted:
            return text[: statement.span.end], count
    return text, count


def write_classes(prolog_class, asp_classes, scratch):
    """Writes both classes, and gives the literals in each."""
    totals = {"prolog": 0, "asp": 0}
    for index, text in enumerate(submissions_of(prolog_class)):
        wanted = cut_to(text, sys.maxsize, "prolog")[1]
        totals["prolog"] += wanted
        files = {f"prolog/s{index}/p.pl": text}
        for turn, programs in enumerate(itertools.cycle(asp_classes)):
            if wanted <= 0:
                break
            part, count = cut_to(programs[(index + 7 * (turn // len(asp_classes))) % len(programs)], wanted)
            files[f"asp/s{index}/p{turn}.lp"] = part
            wanted -= count
            totals["asp"] += count
        for path, part in files.items():
            (scratch / path).parent.mkdir(parents=True, exist_ok=True)
            (scratch / path).write_text(part)
    return totals


def processor_time(folder):
    process = subprocess.Popen(
        [KATO, "scan", folder, "--no-cache", "--all", "--format", "csv"],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"kato scan {folder} ended with status {process.returncode}")
    return usage.ru_utime + usage.ru_stime


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("classes", nargs="+", type=Path)
    parser.add_argument("--asp", nargs="+", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    asp_classes = [list(submissions_of(folder)) for folder in arguments.asp]
    print(f"{'class':12} {'literals':>9} {'in ASP':>9} {'Prolog s':>9} {'ASP s':>9} {'ratio':>6}")
    for folder in arguments.classes:
        with tempfile.TemporaryDirectory() as scratch:
            totals = write_classes(folder, asp_classes, Path(scratch))
            runs = [
                [processor_time(Path(scratch, name)) for name in totals] for _ in range(arguments.repeats)
            ]
        prolog, asp = map(statistics.median, zip(*runs, strict=True))
        counts = f"{totals['prolog']:9} {totals['asp']:9}"
        print(f"{folder.name:12} {counts} {prolog:9.2f} {asp:9.2f} {prolog / asp:6.2f}", flush=True)


if __name__ == "__main__":
    main()
