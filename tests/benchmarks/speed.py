"""Times `kato scan` in turn with a peer, as whole processes, and prints medians and ratios.

    python tests/benchmarks/speed.py CLASS... [--repeats 3] [--peer compare50|copydetect|none] [--facts]

Each CLASS has one folder of .lp files for each submission. The peers need the extra `benchmark`.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

KATO = [sys.executable, "-P", "-m", "kato_tui"]
TOP_ROWS = ["--no-cache", "--top", "50000", "--format", "csv"]
# For --facts: the number of facts in a file, and how many submissions hold it; None is all.
FACT_FILES = {
    "20 KB instance": (1_450, None),
    "200 KB instance": (14_500, None),
    "900,000 facts": (900_000, 1),
}


class Cost(NamedTuple):
    processor: float
    wall: float
    megabytes: float


def timed(command, scratch):
    """Runs the command without saved results or verdicts."""
    with tempfile.TemporaryDirectory(dir=scratch) as home:
        folders = {f"XDG_{kind}_HOME": f"{home}/{kind}" for kind in ("DATA", "CACHE", "CONFIG", "STATE")}
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=home, env=os.environ | folders, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    return Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024)


def peer_command(peer, source, python=sys.executable):
    if peer == "compare50":
        return [python, Path(__file__).resolve().with_name("compare50_scores.py"), source]
    return [Path(python).with_name(peer), "-t", source, "-e", "lp", "-o", "prolog", "-a", "-d", "1"]


def with_facts(source, copy, count, holders):
    """Copies the class, and adds one file of facts to its first `holders` submissions."""
    shutil.copytree(source, copy)
    name, side = ("edge", 300) if holders is None else ("e", 950)  # the largest stays under 10 MB
    cells = random.Random(count).sample(range(side * side), count)
    text = "".join(f"{name}({cell // side},{cell % side})." + "\n" * (holders is None) for cell in cells)
    for submission in sorted(copy.iterdir())[:holders]:
        (submission / "instance.lp").write_text(text)
    return copy


def commands_for(source, arguments, scratch):
    """Names the commands to time. The first is the one that the others are measured by."""
    commands = {}
    if arguments.peer != "none" and not arguments.facts:
        commands[arguments.peer] = peer_command(arguments.peer, source, arguments.peer_python)
    commands["kato"] = [*KATO, "scan", source, *TOP_ROWS]
    if arguments.facts:
        for name, (count, holders) in FACT_FILES.items():
            copy = with_facts(source, Path(scratch, name), count, holders)
            commands[f"kato, {name}"] = [*KATO, "scan", copy, *TOP_ROWS]
    elif arguments.peer != "none":
        commands["kato, 25 rows"] = [*KATO, "scan", source]
    if arguments.exhaustive:
        commands["kato --exhaustive"] = [*commands["kato"], "--exhaustive"]
    return commands


def print_rows(size, runs):
    medians = {name: Cost(*map(statistics.median, zip(*costs, strict=True))) for name, costs in runs.items()}
    first = next(iter(medians.values()))
    for name, (processor, wall, megabytes) in medians.items():
        print(
            f"{size:11}  {name:22} {processor:11.2f} {processor / first.processor:6.2f} "
            f"{wall:7.2f} {wall / first.wall:6.2f} {megabytes:8.0f}",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("classes", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peer", choices=("compare50", "copydetect", "none"), default="compare50")
    parser.add_argument("--peer-python", default=sys.executable, help="the Python that has the peer")
    parser.add_argument("--exhaustive", action="store_true", help="also time --exhaustive")
    parser.add_argument("--facts", action="store_true", help="time the class against itself with large files")
    arguments = parser.parse_args()
    print(f"submissions  {'command':22} processor s  ratio  wall s  ratio  peak MB")
    for source in arguments.classes:
        with tempfile.TemporaryDirectory() as scratch:
            commands = commands_for(source.resolve(), arguments, scratch)
            runs = {name: [] for name in commands}
            for _ in range(arguments.repeats):
                for name, command in commands.items():
                    runs[name].append(timed(command, scratch))
        print_rows(len(list(source.iterdir())), runs)


if __name__ == "__main__":
    main()
