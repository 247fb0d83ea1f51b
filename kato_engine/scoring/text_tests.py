"""Runs the LCS and fingerprint tests on many pairs at once."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from kato_engine.matching.subsequences import common_lengths
from kato_engine.model.columns import FINGERPRINT, LCS_COMMENTS, LCS_PROGRAM, TEXT_TESTS, stage_fields
from kato_engine.model.submissions import Class
from kato_engine.scoring import lcs
from kato_engine.scoring.fingerprint import attributes

Indices = NDArray[np.int32]
Column = NDArray[np.float64]

_BATCH = 2048  # rapidfuzz copies a batch's sequences


class TextTests:
    """Scores pairs by their text. A submission is prepared once, and threads may share it."""

    def __init__(self, class_: Class) -> None:
        self._submissions = class_.submissions
        # A counter hands out each number once, also to several threads.
        self._numbers: dict[Hashable, int] = defaultdict(count().__next__)
        self._characters = cache(lambda index: lcs.cleansed_text(self._submissions[index]))
        self._statements = cache(lambda index: self._numbered(lcs.statements(self._submissions[index])))
        self._words = cache(lambda index: self._numbered(lcs.comment_words(self._submissions[index])))
        self._fingerprint = cache(self._fingerprint_of)

    def score(self, test: str, a: Indices, b: Indices) -> dict[str, Column]:
        """Works out the test's columns for each pair (a[i], b[i])."""
        columns = {
            LCS_PROGRAM: lambda: self._programs(a, b),
            LCS_COMMENTS: lambda: _lcs_shares(self._words, a, b),
            FINGERPRINT: lambda: self._equal_attributes(a, b)[np.newaxis],
        }[TEXT_TESTS[test]]()
        return dict(zip(stage_fields(test), columns, strict=True))

    def prepare(self, test: str) -> None:
        """Reads what the test needs of every submission, which `score` would do as it goes."""
        needs = {LCS_PROGRAM: self._characters, LCS_COMMENTS: self._words, FINGERPRINT: self._fingerprint}
        for index in range(len(self._submissions)):
            needs[TEXT_TESTS[test]](index)

    def _programs(self, a: Indices, b: Indices) -> Column:
        long = np.maximum(self._lengths(a), self._lengths(b)) > lcs.MOST_CHARACTERS
        shares = np.zeros((2, len(a)))
        shares[:, ~long] = self._character_shares(a[~long], b[~long])
        shares[:, long] = _lcs_shares(self._statements, a[long], b[long])
        return np.vstack((shares, long))

    def _character_shares(self, a: Indices, b: Indices) -> Column:
        needed, rows = np.unique(np.concatenate((a, b)), return_inverse=True)
        common = common_lengths(list(map(self._characters, needed.tolist())), rows[: len(a)], rows[len(a) :])
        return np.asarray(common / np.maximum(self._lengths(needed)[rows], 1).reshape(2, -1), np.float64)

    def _equal_attributes(self, a: Indices, b: Indices) -> Column:
        if not len(a):
            return np.zeros(0)
        needed, rows = np.unique(np.concatenate((a, b)), return_inverse=True)
        table = np.array([self._fingerprint(index) for index in needed.tolist()], np.int32)
        shares = (table[rows[: len(a)]] == table[rows[len(a) :]]).mean(axis=1)
        return np.where(np.minimum(self._lengths(a), self._lengths(b)) > 0, shares, 0.0)

    def _lengths(self, indices: Indices) -> NDArray[np.int64]:
        return _lengths(self._characters, indices)

    def _fingerprint_of(self, index: int) -> list[int]:
        return [self._numbers[value] for _, value in attributes(self._submissions[index])]

    def _numbered(self, units: Iterable[lcs.Unit]) -> Sequence[int]:
        return array("I", (self._numbers[unit.text] for unit in units))


def _lengths(sequence_of: Callable[[int], Sequence[Hashable]], indices: Indices) -> NDArray[np.int64]:
    needed, rows = np.unique(indices, return_inverse=True)
    return np.array([len(sequence_of(index)) for index in needed.tolist()], np.int64)[rows]


def _lcs_shares(sequence_of: Callable[[int], Sequence[Hashable]], a: Indices, b: Indices) -> Column:
    """Gives two rows: the length of the LCS over that of a, and over that of b."""
    shares = np.zeros((2, len(a)))
    rows = np.flatnonzero(np.minimum(_lengths(sequence_of, a), _lengths(sequence_of, b)))
    for start in range(0, len(rows), _BATCH):
        from rapidfuzz import process  # slow to load, and programs without comments never need it
        from rapidfuzz.distance import LCSseq

        batch = rows[start : start + _BATCH]
        sides = [[sequence_of(index) for index in side[batch].tolist()] for side in (a, b)]
        common = process.cpdist(*sides, scorer=LCSseq.similarity, dtype=np.int32)
        shares[:, batch] = common / np.array([list(map(len, side)) for side in sides])
    return shares
