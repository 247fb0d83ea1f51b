"""Team mates count once for rarity, in evidence and in confidence alike."""

from collections.abc import Sequence

import numpy as np

from kato_engine.base.hashes import Indices


def parties(ids: Sequence[str], teams: Sequence[Sequence[str]]) -> Indices:
    """A number for each submission, the same for team mates. Teams that share a member are one."""
    index_of = {id_: index for index, id_ in enumerate(ids)}
    party = np.arange(len(ids))
    for team in teams:
        members = party[[index_of[id_] for id_ in team if id_ in index_of]]
        party[np.isin(party, members)] = members.min(initial=len(ids))
    return np.unique(party, return_inverse=True)[1]
