"""Decides who may be named as a member of a pair's ring.

Evidence counts a group of close submissions as one holder, and some such groups are honest solutions around
one textbook answer. To be named in a ring is an accusation, so it takes pairs that stand out.
"""

from collections.abc import Sequence

import numpy as np

from kato_engine.evidence.weighing import Evidence


def ring_of(evidence: Evidence, a: int, b: int, group: Sequence[int]) -> tuple[int, ...]:
    """Gives the others of the group whom pairs that reach the cut link with both a and b."""
    members = np.array(sorted({a, b, *group}))
    if len(members) == 2:
        return ()
    links = evidence.reach_the_cut(members)[:, members]
    reached = members == a
    while (more := links[reached].any(axis=0) & ~reached).any():
        reached |= more
    linked = members[reached].tolist()
    return tuple(at for at in linked if at not in (a, b)) if b in linked else ()
