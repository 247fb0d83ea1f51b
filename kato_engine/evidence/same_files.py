"""Finds one copied file among other coursework.

Where a class hands in several exercises, chance likeness in the others can outweigh a whole file. So a file
that a few have, with the same rules under any names, is looked at again by itself.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kato_engine.base.hashes import Hashes, distinct_sum_by
from kato_engine.evidence.constants import Constants
from kato_engine.evidence.formula import standing_out
from kato_engine.evidence.material import Role
from kato_engine.evidence.neighbours import Groups
from kato_engine.evidence.overlap import View
from kato_engine.evidence.parts import Parts
from kato_engine.evidence.traits import Describer, Description
from kato_engine.rewrites.occurrences import batches
from kato_engine.rewrites.program import Clause, Program
from kato_engine.rewrites.walk import is_fact

_FEWEST_RULES = 4
_MOST_HOLDERS = 8  # of one file; more are a ring, or were given it
_LEAST_LEAD = 1.0  # short files of honest students agree by chance, and a class has many files

_File = tuple[int, str]  # a submission and a path


class SameFile(NamedTuple):
    """A file of the answer that is the smaller part of each submission that has it."""

    paths: Mapping[int, str]  # by submission
    rules: Hashes  # the traits that it has in all of them
    wording: Hashes


class LoneFile(NamedTuple):
    """The evidence that such a file gives by itself."""

    by_rules: float  # as in Measures
    by_wording: float  # the part of the distance to 1 that its wording closes
    paths: Mapping[int, str]

    @property
    def lead(self) -> float:
        return self.by_rules + (1 - self.by_rules) * self.by_wording


def same_files(describer: Describer, programs: Sequence[Program]) -> list[SameFile]:
    """Lists the files that a few submissions have with the same rules."""
    holders: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for batch in batches(programs):
        files = [
            each for at in range(len(programs))[batch] for each in _lesser_files(describer, at, programs)
        ]
        if files:
            shapes = Parts([clause.rule for *_, clauses in files for clause in clauses]).shapes
            file_of = np.repeat(np.arange(len(files)), [len(clauses) for *_, clauses in files])
            keys = distinct_sum_by(file_of, shapes, len(files)).tolist()
            for key, (at, path, _) in zip(keys, files, strict=True):
                holders[key].setdefault(at, path)
    few = [paths for paths in holders.values() if 1 < len(paths) <= _MOST_HOLDERS]
    rules, wording = _traits(describer, programs, {each for paths in few for each in paths.items()})
    return [SameFile(paths, _common(rules, paths), _common(wording, paths)) for paths in few]


def lone_files(
    files: Sequence[SameFile], rules: View, wording: View, groups: Groups, constants: Constants
) -> dict[tuple[int, int], LoneFile]:
    """Gives the pairs, lower index first, in which one file stands out from what the others have of it."""
    found: dict[tuple[int, int], LoneFile] = {}
    for file in files:
        shared, level = _weighed(file.rules, rules, [*file.paths], groups, constants)
        words, words_level = _weighed(file.wording, wording, [*file.paths], groups, constants)
        by_wording = max(words - words_level, 0) / (words + constants.wording_chance)
        by_rules = 0.0
        if shared > level:
            whole, others = np.array([[shared], [level]], np.float32)
            by_rules = standing_out(whole, whole, others, 0, constants.second_source, constants).item()
        if by_rules or by_wording:
            lone = LoneFile(by_rules, by_wording, file.paths)
            for pair in combinations(file.paths, 2):
                found[pair] = max(found.get(pair, lone), lone, key=lambda each: each.lead)
    return found


def _weighed(
    traits: Hashes, view: View, having: list[int], groups: Groups, constants: Constants
) -> tuple[float, float]:
    """Gives the weight of a file's traits, and the level that it must pass."""
    _, bundles, sizes = view.holdings.find(traits)
    weights = sizes * view.rarity[bundles]
    entry, holders = view.holdings.holders.of(bundles)
    shared = np.bincount(holders, weights[entry], len(groups.of))
    by_group = np.zeros(groups.count + constants.neighbours)
    np.maximum.at(by_group, groups.of, shared)
    by_group[groups.of[having]] = 0
    level = np.sort(by_group)[-constants.neighbours :].mean() + _LEAST_LEAD
    return float(shared[having].min()), float(level)


def _lesser_files(
    describer: Describer, at: int, programs: Sequence[Program]
) -> Iterator[tuple[int, str, Program]]:
    """Lists the rules of each file of the answer that has at most half of the rules that count."""
    roles = describer.material.roles[at]
    if len(roles) > 1:
        rules = [each for each in describer.material.split(at, programs[at])[0] if not is_fact(each.rule)]
        for path, count in Counter(each.origin.path for each in rules).items():
            if roles[path] is Role.ANSWER and _FEWEST_RULES <= count <= len(rules) / 2:
                yield at, path, [each for each in rules if each.origin.path == path]


def _traits(
    describer: Describer, programs: Sequence[Program], files: set[_File]
) -> tuple[dict[_File, set[int]], dict[_File, set[int]]]:
    """Gives for each of these files the traits of the first look, and those of wording."""
    rules: dict[_File, set[int]] = {each: set() for each in files}
    wording: dict[_File, set[int]] = {each: set() for each in files}
    holders = sorted({at for at, _ in files})
    for batch in batches([programs[at] for at in holders]) if holders else ():
        described = Description(describer, holders[batch])
        for traits, sorts in ((rules, described.look(0)), (wording, described.wording())):
            for _, own, places, place in sorts:
                paths = [(each.origin if isinstance(each, Clause) else each).path for each in places]
                for at, where, trait in zip(
                    own.holder.tolist(), place.tolist(), own.hash.tolist(), strict=True
                ):
                    if (at, paths[where]) in traits:
                        traits[at, paths[where]].add(trait)
    return rules, wording


def _common(traits: Mapping[_File, set[int]], paths: Mapping[int, str]) -> Hashes:
    return np.array(sorted(set.intersection(*(traits[each] for each in paths.items()))), np.uint64)
