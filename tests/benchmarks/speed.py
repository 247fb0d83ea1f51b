"""Times `kato scan` in turn with copydetect, as whole processes, and prints medians and ratios.

    python tests/benchmarks/speed.py CLASS... [--repeats 3] [--exhaustive] [--no-peer]

Each CLASS is a folder of submissions with .lp files. Needs the extra `benchmark`.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PROGRAMS = Path(sys.executable).parent


def timed(command, folder):
    """Seconds on the clock, and the peak memory of the largest process in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def commands(source, arguments):
    scan = [PROGRAMS / "kato", "scan", source, "--no-cache", "--top", "50000", "--format", "csv"]
    if not arguments.no_peer:
        yield (
            "copydetect",
            [PROGRAMS / "copydetect", "-t", source, "-e", "lp", "-o", "prolog", "-a", "-d", "1"],
        )
    yield "kato", scan
    if arguments.exhaustive:
        yield "kato --exhaustive", [*scan, "--exhaustive"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("classes", nargs="+", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--exhaustive", action="store_true", help="also time --exhaustive")
    parser.add_argument(
        "--no-peer", action="store_true", help="leave out copydetect, whose time is quadratic"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        print(f"{'submissions':>11}  {'command':18} {'median s':>9} {'of peer':>8} {'peak MB':>8}")
        for source in arguments.classes:
            runs = {}
            for _ in range(arguments.repeats):
                for name, command in commands(source.resolve(), arguments):
                    runs.setdefault(name, []).append(timed(command, scratch))
            medians = {
                name: statistics.median(seconds for seconds, _ in found) for name, found in runs.items()
            }
            for name, median in medians.items():
                ratio = f"{median / medians['copydetect']:.2f}" if "copydetect" in medians else ""
                peak = max(memory for _, memory in runs[name])
                print(
                    f"{len(list(source.iterdir())):11}  {name:18} {median:9.2f} {ratio:>8} {peak:8.0f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
