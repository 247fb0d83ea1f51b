"""Times the reopening of a course against that of its first assignment, in processor seconds.

usage: python tests/benchmarks/course_reopening.py COURSE
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from kato_engine.intake.settings import course_at

REPEATS = 7


def seconds(words, cache):
    before = os.times()
    command = [sys.executable, "-m", "kato_tui", *words]
    subprocess.run(command, env=os.environ | {"XDG_CACHE_HOME": cache}, capture_output=True, check=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def main(folder):
    course = ["overview", folder]
    one_class = ["scan", folder, "--assignment", next(iter(course_at(Path(folder)).assignments))]
    with tempfile.TemporaryDirectory() as cache:
        print(f"first overview: {seconds(course, cache):.2f}")
        seconds(one_class, cache)
        rounds = [(seconds(course, cache), seconds(one_class, cache)) for _ in range(REPEATS)]
    again, scan = map(median, zip(*rounds, strict=True))
    print(f"overview again: {again:.2f}\nscan of one assignment again: {scan:.2f}")


if __name__ == "__main__":
    main(sys.argv[1])
