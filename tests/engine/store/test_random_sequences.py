"""Seeded sequences of copy, move, edit, judge, merge and forget, over assignments of the same students."""

import random
import shutil
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import pytest

from kato_engine.errors import KatoError
from kato_engine.intake import gather
from kato_engine.model.options import Options
from kato_engine.store.forgetting import erase, find_traces
from kato_engine.store.merging import carry_over, merge_stores
from kato_engine.store.reviewed_class import ReviewedClass
from kato_engine.store.verdicts import Verdicts
from tests.engine.store.classes import TWELVE, one_rule_edited, program, second_files, twelve

STEPS = 25
ASSIGNMENTS = {
    "first": twelve(),
    "extended": twelve() | second_files(),
    "extended again": twelve() | second_files() | second_files(TWELVE[:2] + TWELVE[5:], "time", 1),
    "unrelated": twelve("colour"),
}


@dataclass
class Folder:
    path: Path
    assignment: str

    @property
    def students(self):
        return sorted(path.name for path in self.path.iterdir())


class Course:
    """Folders of several assignments. A step gives the assignment that it names, and the students."""

    def __init__(self, seed, root, write_class):
        self.random, self.root, self.numbers = random.Random(seed), root, count()
        self.write_class, self.vacated = write_class, []
        self.folders = [Folder(write_class(files, name), name) for name, files in ASSIGNMENTS.items()]
        # Never touched by a step, so each always shows what its assignment's verdicts are.
        self.witnesses = {name: write_class(files, f"kept {name}") for name, files in ASSIGNMENTS.items()}
        for folder in self.folders:
            self.store(folder.path).record([("s01", "s02"), ("s07", "s08")], "confirmed", folder.assignment)

    def store(self, path, **settings):
        options = Options(source=path, **settings)
        return Verdicts(ReviewedClass(options, None, gather(options)))

    def verdicts(self):
        """Each assignment's verdicts, and the cases that were given to a grader."""
        stores = {name: self.store(path) for name, path in self.witnesses.items()}
        return {
            name: {(row.a, row.b, row.reviewer, row.verdict, row.note) for row in store.current()}
            | {(*each.members, each.uid) for each in store.arranged}
            for name, store in stores.items()
        }

    def free_path(self):
        if self.vacated and self.random.random() < 0.7:
            return self.vacated.pop()
        return self.root / f"folder{next(self.numbers)}"

    def copy(self, folder):
        target = Path(shutil.copytree(folder.path, self.free_path()))
        self.folders.append(Folder(target, folder.assignment))

    def copy_a_group(self, folder):
        self.copy(folder)
        copy = self.folders[-1]
        if len(copy.students) == len(TWELVE):
            # With s03, s04 and s05 a group holds work that only its own assignment has.
            for student in set(TWELVE[5:]) - set(self.random.sample(TWELVE, 2)):
                shutil.rmtree(copy.path / student)

    def move(self, folder):
        old, folder.path = folder.path, folder.path.rename(self.free_path())
        self.vacated.append(old)

    def edit(self, folder):
        path = folder.path / self.random.choice(folder.students) / "main.dl"
        path.write_text(path.read_text() + program(f"e{next(self.numbers)}", rules=1))

    def edit_everyone(self, folder):
        files = {path: path.read_text() for path in folder.path.glob("*/main.dl")}
        for path, text in one_rule_edited(files).items():
            path.write_text(f"{text}% {folder.assignment}\n")

    def judge(self, folder, store=None):
        verdicts = self.store(folder.path, reviewer=self.random.choice(["kim", "lee"]), store=store)
        verdict = self.random.choice(["confirmed", "cleared", "open"])
        pair = tuple(self.random.sample(folder.students, 2))
        verdicts.record([pair], verdict, folder.assignment)
        verdicts.give(pair, "kim")
        return folder.assignment, folder.students

    def merge_a_store(self, folder):
        store = self.root / f"store{next(self.numbers)}.db"
        named = self.judge(folder, store)
        merge_stores([store], self.store(folder.path).path)
        return named

    def carry_over(self, folder):
        old = self.random.choice([each for each in self.folders if each.assignment == folder.assignment])
        try:
            carry_over(Options(source=old.path), Options(source=folder.path))
        except KatoError:  # it has no verdicts
            return None
        return folder.assignment, folder.students

    def forget(self, folder):
        erase(find_traces(Options(source=folder.path)))
        return folder.assignment, folder.students

    def delete_and_forget(self, folder):
        if len(self.folders) > 1:
            named = self.judge(folder)
            shutil.rmtree(folder.path)
            self.folders.remove(folder)
            self.vacated.append(folder.path)
            erase(find_traces(Options(source=folder.path)))
            return named
        return None


KINDS = "copy copy_a_group move move edit edit_everyone judge judge merge_a_store carry_over forget"


@pytest.mark.parametrize("seed", range(12))
def test_no_verdict_of_an_assignment_that_was_not_named_ever_changes(seed, tmp_path, write_class):
    course, done = Course(seed, tmp_path, write_class), []
    before = course.verdicts()
    for _ in range(STEPS):
        kind = course.random.choice([*KINDS.split(), "delete_and_forget"])
        folder = course.random.choice(course.folders)
        done.append((kind, folder.path.name, folder.assignment))
        named = getattr(course, kind)(folder)
        if named:
            (assignment, students), after = named, course.verdicts()
            for name in ASSIGNMENTS:
                changed = {row[:2] for row in before[name] ^ after[name]}
                assert not changed or name == assignment, str(done)
                assert "forget" not in kind or all({*pair} <= {*students} for pair in changed), str(done)
            before = after
