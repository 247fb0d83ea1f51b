"""Calls the compiled code."""

import numpy as np

from kato_engine.matching import arrays
from kato_engine.matching.arrays import Floats, Ints, Longs, Programs
from kato_engine.matching.machine_code import compiled_work


class Workspace:
    """The arrays that one thread's calls of the compiled code work in."""

    def __init__(self, programs: Programs) -> None:
        self.search = arrays.search_workspace(programs)
        self.sweep = arrays.sweep_workspace(programs)
        self._arrays = (programs, self.search, self.sweep, arrays.climb_workspace(programs))
        self._listings = [_listing(group) for group in self._arrays]

    def run(self, task: int, setting: int, rows: Ints, holders: Ints) -> Floats:
        job = arrays.Job(np.ascontiguousarray(rows, np.int32), holders, np.zeros((len(rows), 3)))
        listings = [*self._listings, _listing(job)]
        compiled_work()(*(listing.ctypes.data for listing in listings), task, setting)
        return job.output

    def shared_literals(
        self, left_rules: Ints, right_rules: Ints, program_of_rule: Ints, naming: int
    ) -> Ints:
        programs = program_of_rule[left_rules], program_of_rule[right_rules]
        rows = np.column_stack((left_rules, right_rules, *programs))
        return self.run(arrays.MATCH_RULES, naming, rows, program_of_rule)[:, 0].astype(np.int32)


def _listing(group: tuple[np.ndarray, ...]) -> Longs:
    """See kernels/listing.py."""
    for array, (name, (item, dimensions)) in zip(group, arrays.layouts_of(type(group)).items(), strict=True):
        if array.dtype != item or array.ndim != dimensions or not array.flags.c_contiguous:
            raise TypeError(f"The compiled code would misread {name}.")
    return np.array([(array.ctypes.data, len(array), array.shape[-1]) for array in group], np.int64)
