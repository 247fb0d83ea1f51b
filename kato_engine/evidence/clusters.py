"""Groups of submissions that flagged pairs link."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.ranking import Ranking


def clusters(
    ranking: Ranking, flagged: NDArray[np.bool_] | None = None, references: Sequence[int] = ()
) -> list[tuple[int, ...]]:
    """Gives the groups as indices of students, that of the highest-ranked pair first.

    A lone submission joins the group of its strongest link. Two groups join only when at least half of the
    pairs between them are flagged, so that one link cannot chain two rings together.
    """
    rows = np.flatnonzero(ranking.flagged() if flagged is None else flagged)
    rows = rows[~np.isin(ranking.a[rows], references) & ~np.isin(ranking.b[rows], references)]
    links: list[tuple[int, int]] = list(zip(ranking.a[rows].tolist(), ranking.b[rows].tolist(), strict=True))
    partners = defaultdict(set)
    for a, b in links:
        partners[a].add(b)
        partners[b].add(a)
    group_of = {member: member for member in partners}
    members = {member: [member] for member in partners}
    between = {member: Counter(others) for member, others in partners.items()}

    def join(kept: int, gone: int) -> None:
        group_of.update(dict.fromkeys(members[gone], kept))
        members[kept] += members.pop(gone)
        for other, count in between.pop(gone).items():
            del between[other][gone]
            if other != kept:
                between[kept][other] += count
                between[other][kept] += count

    # Links that a third submission confirms go first, so that rings form before anything bridges them.
    waiting = sorted(links, key=lambda link: partners[link[0]].isdisjoint(partners[link[1]]))
    while True:
        groups = len(members)
        for link in waiting:
            small, large = sorted((group_of[end] for end in link), key=lambda group: len(members[group]))
            pairs = len(members[small]) * len(members[large])
            if small != large and (len(members[small]) == 1 or 2 * between[small][large] >= pairs):
                join(large, small)
        waiting = [(a, b) for a, b in waiting if group_of[a] != group_of[b]]
        if len(members) == groups:
            break
    order = dict.fromkeys(group_of[a] for a, b in links if group_of[a] == group_of[b])
    return [tuple(sorted(members[group])) for group in order]
