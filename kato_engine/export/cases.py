"""Which submissions make up a case."""

from collections.abc import Iterable, Sequence

from kato_engine.errors import KatoError, OptionError
from kato_engine.model.verdicts import CLEARED, CONFIRMED, DISPUTED
from kato_engine.names.pseudonyms import Mask
from kato_engine.run import Run
from kato_engine.store.verdicts import Verdicts


def cluster_of(run: Run, member: str) -> tuple[str, ...]:
    """Gives the ids of the cluster that this submission belongs to."""
    from kato_engine.evidence.clusters import clusters

    index = run.index_of(member)
    for cluster in clusters(run.ranking, references=run.summary.references):
        if index in cluster:
            return tuple(run.summary.submissions[other].id for other in cluster)
    raise KatoError(f"{shown(run, member)} is in no cluster of flagged pairs. Name a pair with --pair A B.")


def partners_of(run: Run, verdicts: Verdicts, student: str) -> list[str]:
    """Lists those with whom the student forms a pair that is confirmed, disputed, or flagged and open."""
    ranking, index = run.ranking, run.index_of(student)
    rows = ranking.flagged() & ((ranking.a == index) | (ranking.b == index))
    partners = {run.summary.submissions[other].id for other in (ranking.a[rows] + ranking.b[rows] - index)}
    for pair, found in verdicts.by_pair().items():
        if student in pair and found.verdict == CLEARED:
            partners -= set(pair)
        elif student in pair and found.verdict in (CONFIRMED, DISPUTED):
            partners |= set(pair) & run.summary.index_of.keys()
    if not partners - {student}:
        raise KatoError(
            f"{shown(run, student)} is in no pair that is confirmed, or flagged and not cleared. "
            "Name a pair with --pair A B."
        )
    return sorted(partners - {student})


def linked_groups(pairs: Iterable[tuple[str, str]]) -> list[list[str]]:
    """Groups the submissions that these pairs link, directly or through others."""
    group_of: dict[str, frozenset[str]] = {}
    for pair in pairs:
        joined = frozenset(pair).union(*(group_of.get(member, ()) for member in pair))
        group_of.update(dict.fromkeys(joined, joined))
    return sorted(map(sorted, set(group_of.values())))


def checked_case(run: Run, case: Sequence[str], student: str | None) -> list[str]:
    members = sorted(set(case), key=run.index_of)
    if len(members) < 2:
        raise OptionError("A case needs two different submissions. Name another.")
    if student is not None and student not in members:
        raise OptionError(f"{shown(run, student)} is not in this case. Name one of its submissions.")
    return members


def shown(run: Run, member: str) -> str:
    return Mask(run.summary, run.options.anonymous).id(member)
