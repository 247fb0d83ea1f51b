"""Finds which submissions belong together: team mates, and a repeater's own work of an earlier year."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.model.owners import Person, key_of, plain_code
from kato_engine.model.submissions import RawSubmission
from kato_engine.names.spellings import folded

# Ids that a platform or a grader deals out anew each year, unlike a name or a matriculation number.
_RUNNING_NUMBER = lazy_regex(
    r"\w?|[a-z]{0,3}[-_ ]?\d{1,4}|anon.*|default team|(.*[\W_])?"
    r"(student|stud|group|grp|gruppe|team|submission|abgabe|user|participant|teilnehmer\w*)[-_ ]?(\d+|\w)?"
    r"|(solution|program|encoding|main|late|model)\d*",
    re.IGNORECASE,
)


def with_team_mates(submissions: Sequence[RawSubmission]) -> tuple[RawSubmission, ...]:
    """Adds to each owner's `mates`."""
    members: dict[Hashable, list[str]] = defaultdict(list)
    for submission in submissions:
        for team in _teams(submission):
            members[submission.archive, team].append(submission.id)
    related = []
    for s in submissions:
        mates = {*s.owner.mates, *(id_ for team in _teams(s) for id_ in members[s.archive, team])} - {s.id}
        related.append(replace(s, owner=replace(s.owner, mates=tuple(sorted(mates)))) if mates else s)
    return tuple(related)


def _teams(submission: RawSubmission) -> Iterator[Hashable]:
    """Gives the keys that a submission shares with its team mates.

    Two submissions that name one person belong together too.
    """
    owner = submission.owner
    if owner.team:
        yield "team", owner.group, owner.team
    for person in owner.listed:
        yield "listed", key_of(person)
        if person.team:
            yield "listed team", person.team
    yield from (("email", person.email.lower()) for person in owner.people if person.email)


def with_repeaters(
    submissions: Sequence[RawSubmission], namesakes: Collection[str]
) -> tuple[RawSubmission, ...]:
    """Adds to `same_student` in the earlier years. Team mates count, who hand in what one of them wrote."""
    current = {submission.id: submission for submission in submissions if not submission.archive}
    if len(current) == len(submissions):
        return tuple(submissions)
    authors, related = _Authors([s for s in current.values() if s.id not in namesakes]), []
    for s in submissions:
        own = authors.of(s) if s.earlier_year else set()
        same = {*s.owner.same_student, *own, *(mate for id_ in own for mate in current[id_].owner.mates)}
        related.append(replace(s, owner=replace(s.owner, same_student=tuple(sorted(same)))) if same else s)
    return tuple(related)


class _Authors:
    """The current class, by everything that tells a person from all others across years."""

    def __init__(self, current: Sequence[RawSubmission]) -> None:
        self._known: dict[Hashable, list[RawSubmission]] = defaultdict(list)
        for submission in current:
            for sign in {*_signs(submission), ("id", folded(submission.id))}:
                self._known[sign].append(submission)

    def of(self, earlier: RawSubmission) -> set[str]:
        """The ids in the current class of whoever wrote this."""
        found = {submission.id for sign in _signs(earlier) for submission in self._known.get(sign, ())}
        id_ = earlier.id.removeprefix(f"{earlier.archive}/")
        same_id = self._known.get(("id", folded(id_)), ())
        if (
            not found
            and len(same_id) == 1
            and _is_personal(id_, earlier)
            and not _differ(earlier, same_id[0])
        ):
            return {same_id[0].id}
        return found


def _signs(submission: RawSubmission) -> Iterator[tuple[str, str]]:
    owner = submission.owner
    yield from (("listed", key_of(person)) for person in owner.listed)
    for person in owner.people:
        yield from ((kind, value) for kind, value in _identifiers(person, owner.platform).items() if value)


def _identifiers(person: Person, platform: str) -> dict[str, str]:
    account = person.account if platform != "Moodle" else ""  # Moodle numbers each assignment anew
    return {
        "number": plain_code(person.number),
        "email": plain_code(person.email),
        f"{platform} login": plain_code(person.login),
        f"{platform} account": account,
    }


def _is_personal(id_: str, submission: RawSubmission) -> bool:
    owner = submission.owner
    is_blind = owner.platform == "Moodle" and not any(person.name for person in owner.people)
    return not _RUNNING_NUMBER.fullmatch(id_) and id_ != owner.team and not is_blind


def _differ(a: RawSubmission, b: RawSubmission) -> bool:
    """Whether they are namesakes: both have a number, say, and nothing of that kind was found equal."""
    kinds = [{kind for kind, _ in _signs(submission)} for submission in (a, b)]
    return bool(kinds[0] & kinds[1])
