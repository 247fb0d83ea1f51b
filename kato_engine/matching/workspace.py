"""Calls the compiled code."""

import numpy as np

from kato_engine.matching import arrays
from kato_engine.matching.arrays import Floats, Ints, Longs, Programs
from kato_engine.matching.machine_code import compiled_work


class Workspace:
    """The arrays that one thread's calls of the compiled code work in."""

    def __init__(self, programs: Programs, renames: bool = False) -> None:
        self._renames = renames
        self.search = arrays.search_workspace(programs)
        self.sweep = arrays.sweep_workspace(programs)
        self._arrays = (programs, self.search, self.sweep, arrays.climb_workspace(programs, renames))
        self._listings = [listing_of(group) for group in self._arrays]
        self._addresses = [listing.ctypes.data for listing in self._listings]
        self._one = arrays.Job(
            np.zeros((1, 2), np.int32), np.zeros((1, 2), np.int32), np.zeros(0, np.int32), np.zeros((1, 3))
        )
        self._one_listing = listing_of(self._one)

    def score_pairs(self, pairs: Ints, effort: int, holders: Ints) -> Floats:
        """Returns a row for each pair of programs: S both ways, and the holders of the rarest common rule."""
        assert self._renames or not effort, "the search would write beyond its arrays"
        return self._run(arrays.SCORE_PAIRS, effort, pairs[:0], pairs, holders)

    def shared_literals(
        self, left_rules: Ints, right_rules: Ints, program_of_rule: Ints, naming: int
    ) -> Ints:
        rules = np.column_stack((left_rules, right_rules))
        output = self._run(arrays.MATCH_RULES, naming, rules, program_of_rule[rules], program_of_rule[:0])
        return output[:, 0].astype(np.int32)

    def match_two(self, rules: tuple[int, int], programs: tuple[int, int]) -> int:
        """Matches two rules under the present renaming, and counts the literals that they share.

        An open pair asks this for each of its matches, so the job is made only once.
        """
        self._one.rules[0], self._one.programs[0] = rules, programs
        compiled_work()(
            *self._addresses, self._one_listing.ctypes.data, arrays.MATCH_RULES, arrays.GIVEN_NAMES
        )
        return int(self._one.output[0, 0])

    def _run(self, task: int, setting: int, rules: Ints, programs: Ints, holders: Ints) -> Floats:
        rules, programs = (np.ascontiguousarray(rows, np.int32) for rows in (rules, programs))
        job = arrays.Job(rules, programs, holders, np.zeros((len(programs), 3)))
        listing = listing_of(job)
        compiled_work()(*self._addresses, listing.ctypes.data, task, setting)
        return job.output


def listing_of(group: tuple[np.ndarray, ...]) -> Longs:
    """Lists the arrays' addresses and lengths, as kernels/listing.py reads them."""
    for array, (name, (item, columns)) in zip(group, arrays.layouts_of(type(group)).items(), strict=True):
        if (
            array.dtype != item
            or array.shape[1:] != (columns,) * bool(columns)
            or not array.flags.c_contiguous
        ):
            raise TypeError(f"The compiled code would misread {name}.")
    return np.array([(array.ctypes.data, len(array)) for array in group], np.int64)
