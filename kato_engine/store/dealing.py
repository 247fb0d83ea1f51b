"""Deals the flagged cases of a class out to its graders.

A pair that has a grader keeps them, whatever is handed in later. Only what is new is dealt, and the result
depends on nothing but the cases and the store, so that every grader works out the same.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from kato_engine.model.verdicts import CLEARED, CONFIRMED, OPEN
from kato_engine.store.arrangements import Arrangement, Kind
from kato_engine.store.standing import Pair, PairVerdict

if TYPE_CHECKING:
    from kato_engine.model.ranking import Ranking
    from kato_engine.model.submissions import ClassSummary


class Case(NamedTuple):
    """What one grader gets as a whole: a cluster, or a flagged pair that links two clusters."""

    members: tuple[str, ...]
    pairs: tuple[Pair, ...]  # the flagged ones


class Turn(NamedTuple):
    """The pairs among these members go to this grader."""

    kind: Kind
    members: tuple[str, ...]
    grader: str


class Share(NamedTuple):
    grader: str
    judged: int  # of their flagged pairs, by anyone; a disputed pair is not judged
    flagged: int


def cases_of(summary: "ClassSummary", ranking: "Ranking") -> list[Case]:
    """Sorts the flagged pairs into cases."""
    from kato_engine.evidence.clusters import clusters

    ids, flagged = [submission.id for submission in summary.submissions], ranking.flagged()
    found = clusters(ranking, flagged, summary.references)
    groups = [tuple(sorted(ids[index] for index in group)) for group in found]
    group_of = {member: number for number, group in enumerate(groups) for member in group}
    inside: dict[int, list[Pair]] = defaultdict(list)
    links = []
    for a, b in zip(ranking.a[flagged].tolist(), ranking.b[flagged].tolist(), strict=True):
        pair = min(ids[a], ids[b]), max(ids[a], ids[b])
        number = group_of.get(pair[0])
        if number is not None and number == group_of.get(pair[1]):
            inside[number].append(pair)
        else:
            links.append(Case(pair, (pair,)))
    return [*(Case(groups[number], tuple(pairs)) for number, pairs in inside.items()), *links]


def name_among(graders: Iterable[str], name: str) -> str:
    """Spells a name as the list of graders does, if it is there in any letter case."""
    return next((each for each in graders if each.casefold() == name.casefold()), name)


class Deal:
    """Whose each pair is. `unsaved` holds the turns that the store does not have yet."""

    def __init__(self, graders: Sequence[str], cases: Sequence[Case], stored: Iterable[Turn] = ()) -> None:
        self.graders = tuple(dict.fromkeys(name_among(graders, name) for name in graders))
        self.cases = cases
        self.unsaved: list[Turn] = []
        self._turns: list[Turn] = []
        self._turns_of: dict[str, set[int]] = defaultdict(set)  # by member
        for turn in stored:
            self._add(turn._replace(grader=name_among(graders, turn.grader)))

    @property
    def members(self) -> tuple[str, ...]:
        """Everyone who is in a case that was dealt."""
        return tuple(self._turns_of)

    def members_for(self, grader: str) -> set[str]:
        """Gives everyone in the cases that are this grader's, whether or not this class has them."""
        return {member for member, holder in self._grader_by_member().items() if holder == grader}

    def grader_of(self, pair: Pair) -> str:
        """Names the pair's grader, or nobody. A pair inside a case is its grader's even if not flagged."""
        turn = self._turn_of(pair)
        return turn.grader if turn else ""

    def case_of(self, pair: Pair) -> tuple[str, ...]:
        """Gives the members of the pair's case; the two alone if they are in none."""
        return next((case.members for case in self.cases if set(pair) <= set(case.members)), pair)

    def shares(self, verdicts: Mapping[Pair, PairVerdict]) -> list[Share]:
        """Counts each grader's progress. Those who hold a case without being listed come last."""
        held = [(self.grader_of(pair), pair) for case in self.cases for pair in case.pairs]
        flagged = Counter(grader for grader, _ in held if grader)
        judged = Counter(grader for grader, pair in held if _is_judged(verdicts.get(pair)))
        names = (*self.graders, *sorted(flagged.keys() - self.graders))
        return [Share(name, judged[name], flagged[name]) for name in names]

    def fill_in(self, verdicts: Mapping[Pair, PairVerdict]) -> None:
        """Deals the pairs that are nobody's. A case goes to whoever has part of it, or has begun it."""
        fresh, earlier = [], self._grader_by_member()
        for case in self.cases:
            if not (new := tuple(pair for pair in case.pairs if not self.grader_of(pair))):
                continue
            claims = (
                map(self.grader_of, case.pairs),
                self._judges(case, verdicts),
                (earlier.get(member, "") for member in case.members),
            )
            if grader := next(filter(None, map(self._commonest, claims)), ""):
                self._deal(Turn(Kind.DEALT, case.members, grader))
            else:
                fresh.append(Case(case.members, new))
        self._spread(fresh, Kind.DEALT)

    def deal_again(self, verdicts: Mapping[Pair, PairVerdict]) -> None:
        """Deals anew the unfinished cases, but for those that a listed grader has begun or was given."""

        def is_free(case: Case) -> bool:
            if all(_is_judged(verdicts.get(pair)) for pair in case.pairs):
                return False
            turns = [turn for turn in map(self._turn_of, case.pairs) if turn and turn.grader in self.graders]
            is_begun = bool(turns and self._judges(case, verdicts))
            return not is_begun and all(turn.kind is not Kind.GIVEN for turn in turns)

        self._spread(list(filter(is_free, self.cases)), Kind.DEALT_AGAIN)

    def is_for_other_graders(self, verdicts: Mapping[Pair, PairVerdict]) -> bool:
        """Whether dealing again would relieve someone who has left the list, or reach one who has joined."""
        again = Deal(self.graders, self.cases, self._turns)
        again.deal_again(verdicts)
        joined = {turn.grader for turn in again.unsaved} - {turn.grader for turn in self._turns}
        waiting = (p for case in self.cases for p in case.pairs if not _is_judged(verdicts.get(p)))
        dealt = (turn for turn in map(self._turn_of, waiting) if turn and turn.kind is not Kind.GIVEN)
        return bool(joined) or any(turn.grader not in self.graders for turn in dealt)

    def _spread(self, cases: Sequence[Case], kind: Kind) -> None:
        """Gives each case, the largest first, to the grader with the fewest flagged pairs."""
        if not (cases and self.graders):
            return
        moving = {pair for case in cases for pair in case.pairs}
        loads = Counter(self.grader_of(p) for case in self.cases for p in case.pairs if p not in moving)
        ordered = sorted(cases, key=lambda case: (-len(case.pairs), case.members))
        # Ties start somewhere else in each class, or one grader would get every assignment's largest case.
        names = sorted(self.graders, key=str.casefold)
        first = zlib.crc32(ascii(ordered[0].members).encode()) % len(names)
        names = names[first:] + names[:first]
        for case in ordered:
            grader = min(names, key=loads.__getitem__)
            loads[grader] += len(case.pairs)
            if any(self.grader_of(pair) != grader for pair in case.pairs):
                self._deal(Turn(kind, case.members, grader))

    def _grader_by_member(self) -> dict[str, str]:
        return {member: turn.grader for turn in self._turns for member in turn.members}

    def _judges(self, case: Case, verdicts: Mapping[Pair, PairVerdict]) -> list[str]:
        rows = (row for pair in case.pairs if pair in verdicts for row in verdicts[pair].rows)
        return [name_among(self.graders, row.reviewer) for row in rows if row.verdict != OPEN]

    def _commonest(self, names: Iterable[str]) -> str:
        counts = Counter(name for name in names if name in self.graders)
        return min(counts, key=lambda name: (-counts[name], name.casefold()), default="")

    def _turn_of(self, pair: Pair) -> Turn | None:
        """Finds the last turn that moved the pair, or else the first that dealt it."""
        numbers = self._turns_of.get(pair[0], set()) & self._turns_of.get(pair[1], set())
        moves = [number for number in numbers if self._turns[number].kind is not Kind.DEALT]
        return self._turns[max(moves) if moves else min(numbers)] if numbers else None

    def _deal(self, turn: Turn) -> None:
        self._add(turn)
        self.unsaved.append(turn)

    def _add(self, turn: Turn) -> None:
        for member in turn.members:
            self._turns_of[member].add(len(self._turns))
        self._turns.append(turn)


def deal(
    graders: Sequence[str],
    cases: Sequence[Case],
    arrangements: Iterable[Arrangement],
    verdicts: Mapping[Pair, PairVerdict],
    exercise: str = "",
) -> Deal:
    """Gives the stored deal of an exercise, with the new cases dealt too. Without graders there is none."""
    if not graders:
        return Deal((), ())
    stored = (
        Turn(each.kind, tuple(each.members), each.grader)
        for each in arrangements
        if each.exercise == exercise and not each.is_about_a_mark
    )
    dealt = Deal(graders, cases, stored)
    dealt.fill_in(verdicts)
    return dealt


def _is_judged(found: PairVerdict | None) -> bool:
    return found is not None and found.verdict in (CONFIRMED, CLEARED)
