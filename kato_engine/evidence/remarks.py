"""What evidence saw in one pair, in plain sentences."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from kato_engine.evidence.traits import comments_of, is_fact, slips_of
from kato_engine.model.ranking import Caveat
from kato_engine.model.report import SharedComment
from kato_engine.model.submissions import Submission
from kato_engine.rewrites.walk import literals_in, names_in, parts_of

_MOST_NAMES_SHOWN = 5
_SHORTEST_NAME = 3  # X2 or Y1 may be rare, but only by chance
_CAVEATS = {
    Caveat.TEAM: "These two are team mates, so they are never flagged.",
    Caveat.TOO_SHORT: "One of the two is too short to tell a copy from chance.",
    Caveat.TOO_ORDINARY: "The two are alike, but in ways that are ordinary in this class.",
    Caveat.SHARED_DATA: "The two have facts in common, such as an instance file. Those count as one rule.",
}


class Standing(NamedTuple):
    likeness: float
    level: float  # of the neighbours
    ring_size: int


def standing_remarks(caveat: Caveat, standing: Standing | None, class_size: int) -> Iterator[str]:
    """There is no standing in a class that is too small."""
    if caveat in _CAVEATS:
        yield _CAVEATS[caveat]
    if standing is None:
        yield "Under ten submissions rarity cannot be judged, so only near-complete copies are flagged."
    elif standing.likeness >= 0.01:
        yield f"In what is rare among {class_size} submissions, the two are {standing.likeness:.0%} alike."
        closest = f"closest matches are {standing.level:.0%} alike."
        if standing.ring_size > 2:
            group = f"a group of {standing.ring_size} similar submissions"
            yield f"Both are in {group}; outside it, their {closest}"
        else:
            yield f"Their next {closest}"


class Wording:
    """The comments, names and slips of a class, counted when first asked for."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._submissions = submissions

    @cached_property
    def _comment_holders(self) -> Counter[str]:
        return Counter(key for each in self._submissions for key in {key for key, _, _ in comments_of(each)})

    @cached_property
    def _slip_holders(self) -> Counter[str]:
        return Counter(slip for each in self._submissions for slip in slips_of(each))

    def shared_comments(self, a: int, b: int) -> tuple[SharedComment, ...]:
        others = {key: (file, each) for key, file, each in reversed([*comments_of(self._submissions[b])])}
        shared = []
        for key, file, comment in comments_of(self._submissions[a]):
            if key in others:
                other_file, other = others.pop(key)
                places = file.path, comment.line, other_file.path, other.line
                shared.append(SharedComment(comment.text.strip(), *places, self._comment_holders[key]))
        return tuple(sorted(shared, key=lambda each: each.holders))

    def name_remarks(self, a: int, b: int, only_theirs: Callable[[str], bool]) -> Iterator[str]:
        shared = _names(self._submissions[a]) & _names(self._submissions[b])
        names = sorted(
            (name for name in shared if len(name) >= _SHORTEST_NAME and only_theirs(name)),
            key=lambda name: (-len(name), name),
        )
        if names:
            listed = ", ".join(names[:_MOST_NAMES_SHOWN]) + (" and more" if names[_MOST_NAMES_SHOWN:] else "")
            subject = "1 name occurs" if len(names) == 1 else f"{len(names)} names occur"
            yield f"{subject} in the rules of these two and no other: {listed}."

    def slip_remarks(self, a: int, b: int) -> Iterator[str]:
        shared = slips_of(self._submissions[a]) & slips_of(self._submissions[b])
        if count := sum(self._slip_holders[slip] == 2 for slip in shared):
            subject = "The same statement is" if count == 1 else f"The same {count} statements are"
            yield f"{subject} unreadable in these two and no other."


def _names(submission: Submission) -> set[str]:
    rules = [each.rule for each in submission.own_statements if not is_fact(each.rule)]
    literals = [literal for rule in rules for literal in literals_in(parts_of(rule))]
    predicates = {literal.atom.name for literal in literals if literal.predicate}
    return predicates | set(names_in(literal.atom for literal in literals))
