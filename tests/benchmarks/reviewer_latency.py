"""How soon the reviewer shows its first rows, answers a key and opens a pair, on a real pseudo-terminal.

usage: python -m tests.benchmarks.reviewer_latency SMALL_CLASS LARGE_CLASS [--repeats N]

The small class should have about 109 submissions and the large one about 1,000. A time runs from writing the
key to reading the bytes that answer it. Nothing is judged, and no saved result is used.
"""

import argparse
import itertools
import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.speed import peer_command, timed
from tests.tui.reviewer.terminal import Terminal

SIZE = (160, 45)
PAUSE_SECONDS = 0.03  # as fast as a held key repeats
KEYS_PER_PAIR = 12
_STYLE = re.compile(rb"\x1b\[[\d;]*m")


def seconds_until(terminal, pattern, keys=""):
    """Reads raw bytes: an emulator would take longer than what is being measured."""
    terminal.output, start = b"", time.perf_counter()
    terminal.send(keys)
    while not re.search(pattern.encode(), _STYLE.sub(b"", terminal.output)):
        if not terminal.read(120):
            raise SystemExit(
                f"No {pattern!r} after {keys!r}:\n{terminal.output.decode(errors='replace')[-2000:]}"
            )
    return time.perf_counter() - start


def rest(terminal):
    """Whether the run's end has shown since the last key."""
    end = time.perf_counter() + PAUSE_SECONDS
    while (left := end - time.perf_counter()) > 0:
        terminal.read(left)
    return "text ✓".encode() in _STYLE.sub(b"", terminal.output)


def first_rows_seconds(source):
    with Terminal(source, "--no-cache", size=SIZE) as terminal:
        return seconds_until(terminal, "Evidence")


def during_a_run(source):
    """A pair is opened as soon as the cursor reaches it, so that it has not been fetched ahead."""
    keys, pairs = [], []
    with (
        tempfile.TemporaryDirectory() as state,
        Terminal(source, "--no-cache", size=SIZE, XDG_STATE_HOME=state) as terminal,
    ):
        seconds_until(terminal, "Evidence")
        positions, ended = itertools.count(2), False
        while not ended:
            for _ in range(KEYS_PER_PAIR):
                keys.append(seconds_until(terminal, f" {next(positions):,} of ", "j"))
                ended |= rest(terminal)
            next(positions)
            sources = seconds_until(terminal, "─┬─", "j\r")
            is_matched = b"% matched" in terminal.output
            pairs.append((sources, sources + (0 if is_matched else seconds_until(terminal, "% matched"))))
            ended |= rest(terminal)
            keys.append(seconds_until(terminal, "Enter open", "q"))
            ended |= rest(terminal)
    return keys, pairs


def spread(seconds):
    ordered = sorted(1000 * each for each in seconds)
    percentile = ordered[-(-len(ordered) * 95 // 100) - 1]
    median, worst = statistics.median(ordered), ordered[-1]
    return f"median {median:.0f} ms, 95% {percentile:.0f} ms, worst {worst:.0f} ms ({len(ordered)} times)"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("small", type=Path)
    parser.add_argument("large", type=Path)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--large-repeats", type=int, default=3)
    parser.add_argument("--peer-python", default=sys.executable, help="the Python that has compare50")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(
            {f"XDG_{kind}_HOME": f"{home}/{kind}" for kind in ("DATA", "CACHE", "CONFIG", "STATE")}
        )
        peer = peer_command("compare50", arguments.small.resolve(), arguments.peer_python)
        rounds = [
            (timed(peer, home).wall, first_rows_seconds(arguments.small)) for _ in range(arguments.repeats)
        ]
        whole, rows = map(statistics.median, zip(*rounds, strict=True))
        print(f"compare50              {whole:.2f} s")
        print(f"first rows             {rows:.2f} s, {rows / whole:.2f} of that", flush=True)
        runs = [during_a_run(arguments.large) for _ in range(arguments.large_repeats)]
        print(f"a key during a run     {spread([each for keys, _ in runs for each in keys])}")
        sources, matches = zip(*(each for _, pairs in runs for each in pairs), strict=True)
        print(f"a pair's sources       {spread(sources)}")
        print(f"a pair's matches       {spread(matches)}")


if __name__ == "__main__":
    main()
