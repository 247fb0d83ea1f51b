"""Team mates count once for rarity, in evidence and in confidence alike."""

from collections.abc import Iterable, Sequence

import numpy as np

from kato_engine.base.hashes import Indices


def parties(ids: Sequence[str], teams: Sequence[Sequence[str]]) -> Indices:
    """Gives each submission a number, the same for team mates. Teams that share a member are one."""
    index_of = {id_: index for index, id_ in enumerate(ids)}
    return merged(np.arange(len(ids)), ([index_of[id_] for id_ in team if id_ in index_of] for team in teams))


def merged(numbers: Indices, groups: Iterable[Sequence[int]]) -> Indices:
    """Numbers the submissions anew, so that those in one of the `groups` of indices have one number too."""
    numbers = numbers.copy()
    for group in groups:
        members = numbers[list(group)]
        numbers[np.isin(numbers, members)] = members.min(initial=len(numbers))
    return np.unique(numbers, return_inverse=True)[1]
