"""Small classes, and runs with made-up scores: the stores and writers do not care how scores arise."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from kato_engine import intake
from kato_engine.intake.settings import options_for
from kato_engine.model.columns import score_fields
from kato_engine.model.options import Options
from kato_engine.model.ranking import HISTOGRAM_BINS, Ranking
from kato_engine.model.submissions import Class, ClassSummary, Handin
from kato_engine.store.verdicts import Verdicts

STUDENTS = ("ada", "ben", "cleo", "dan")


def program(student, topic="route", rules=4):
    return "".join(f"{topic}_{student}{n}(X) :- {topic}(X,Y), Y > {n}.\n" for n in range(rules))


def assignment(topic="route", students=STUDENTS):
    return {f"{student}/main.dl": program(student, topic) for student in students}


@dataclass
class MadeUpRun:
    options: Options
    handin: Handin
    class_: Class
    summary: ClassSummary
    ranking: Ranking

    def verdicts(self):
        return Verdicts.open(self.options, self.summary)


def made_up_ranking(size, tested=None, techniques=("t1", "t4")):
    pairs = np.array(list(combinations(range(size), 2)), np.int32).reshape(-1, 2)
    tested = len(pairs) if tested is None else tested
    evidence = np.linspace(0.9, 0.1, len(pairs))
    random = np.random.default_rng(1)
    return Ranking(
        a=pairs[:, 0].copy(),
        b=pairs[:, 1].copy(),
        evidence=evidence,
        caveat=np.zeros(len(pairs), np.uint8),
        histogram=np.histogram(evidence, HISTOGRAM_BINS, (0, 1))[0],
        cut=0.7,
        techniques=techniques,
        tested=tested,
        scores={name: random.random(tested) for name in score_fields(techniques)},
    )


def run_on(source, tested=None, **settings):
    options = options_for(source, **settings)
    handin = intake.gather(options)
    class_ = intake.read_class(options, handin)
    summary = intake.summarize(class_)
    return MadeUpRun(options, handin, class_, summary, made_up_ranking(len(summary.submissions), tested))


def opened(source, **settings):
    return run_on(source, **settings).verdicts()


def listed(source, **settings):
    return [(row.a, row.b, row.verdict, row.stale) for row in opened(source, **settings).current()]


def judged(source, pair=("ada", "ben"), verdict="confirmed", note=None, **settings):
    opened(source, **settings).record([pair], verdict, note)
    return source


def files_under(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


TWELVE = tuple(f"s{number:02}" for number in range(1, 13))


def twelve(topic="route"):
    """Twelve students with six rules each."""
    return {f"{student}/main.dl": program(student, topic, 6) for student in TWELVE}


def second_files(students=TWELVE[3:], topic="cost", rules=6):
    """Next week's work, as it arrives in the same repositories."""
    return {f"{student}/{topic}.dl": program(student, topic, rules) for student in students}


def one_rule_edited(files):
    return {path: text.replace("> 0", ">= 0") for path, text in files.items()}


def among(files, students):
    return {path: text for path, text in files.items() if path.partition("/")[0] in students}


def verdicts_of(source, **settings):
    return {pair: found.verdict for pair, found in opened(source, **settings).by_pair().items()}
