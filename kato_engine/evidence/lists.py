"""A list of values for each key, held in one array."""

import numpy as np

from kato_engine.base.hashes import Indices


class Lists:
    """The keys are the numbers below `count`."""

    def __init__(self, keys: Indices, values: Indices, count: int) -> None:
        self._values = values[np.argsort(keys, kind="stable")]
        self._lengths = np.bincount(keys, minlength=count)
        self._starts = np.cumsum(self._lengths) - self._lengths

    def of(self, keys: Indices) -> tuple[Indices, Indices]:
        """Gives every value of these keys, each after the place of its key in `keys`."""
        lengths = self._lengths[keys]
        places = np.repeat(np.arange(len(keys)), lengths)
        offsets = self._starts[keys] - (np.cumsum(lengths) - lengths)
        return places, self._values[offsets[places] + np.arange(len(places))]

    def of_one(self, key: int) -> Indices:
        start = self._starts[key]
        return self._values[start : start + self._lengths[key]]
