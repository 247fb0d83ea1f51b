"""Graders in processes of their own, which acknowledge each verdict only after it is saved.

Usage: writer.py kill|crowd SOURCE STORE. Prints the acknowledged notes. It forks from a small process
without threads, which keeps 50 deaths quick.
"""

import itertools
import os
import random
import signal
import sys
import time
from pathlib import Path

from kato_engine import intake
from kato_engine.model.options import Options
from kato_engine.store.verdicts import Verdicts

KILLS, GRADERS, VERDICTS_EACH = 50, 8, 25
GROUP = [("ada", "ben"), ("ada", "cleo"), ("ben", "cleo")]


def start_grader(source, store, summary, name, numbers):
    """Gives the process id, and a pipe that closes when it has said that it is about to write."""
    started, starting = os.pipe()
    if process := os.fork():
        os.close(starting)
        return process, started
    try:
        verdicts = Verdicts.open(Options(source=source, store=store, reviewer=name), summary)
        os.close(starting)
        for number in numbers:
            verdicts.record(GROUP, "confirmed", f"{name}-{number}")
            os.write(sys.stdout.fileno(), f"{name}-{number}\n".encode())
    except Exception as error:
        print(error, file=sys.stderr, flush=True)
        os._exit(1)
    os._exit(0)


def main(scenario, source, store):
    options = Options(source=source)
    summary = intake.summarize(intake.read_class(options, intake.gather(options)))
    if scenario == "crowd":
        graders = [
            start_grader(source, store, summary, f"g{n}", range(VERDICTS_EACH)) for n in range(GRADERS)
        ]
        return any([os.waitpid(process, 0)[1] for process, _ in graders])  # noqa: C419 - waits for all
    moments = random.Random(5)
    for round_ in range(KILLS):
        process, started = start_grader(source, store, summary, f"g{round_}", itertools.count())
        os.read(started, 1)
        time.sleep(moments.uniform(0, 0.04))
        os.kill(process, signal.SIGKILL)
        if os.waitpid(process, 0)[1] != signal.SIGKILL:
            return True
    return False


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])))
