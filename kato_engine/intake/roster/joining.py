"""Puts the roster's names, numbers, groups and teams on the submissions. Their ids stay as they are."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from kato_engine.base.wording import counted
from kato_engine.intake.notices import OnRoster, without
from kato_engine.intake.roster.finding import Finder, Found
from kato_engine.intake.roster.reading import Roster, Row
from kato_engine.intake.students import some_of
from kato_engine.model.owners import Owner, Person
from kato_engine.model.submissions import Handin, RawSubmission

NOT_LISTED = "is not on the roster"
NAMESAKES = "cannot be told from a namesake"
PART_OF_TEAM = "has a member who is not on the roster, or cannot be told from a namesake"


def with_roster(handin: Handin, roster: Roster, staff: Collection[str] = ()) -> Handin:
    """Joins the roster to the submissions, and notes who did not hand in and what matches nobody."""
    finder = Finder(roster)
    before = _without_an_earlier_roster(handin.submissions)
    authors = {s.id: [] if s.id in staff or s.is_reference else finder.authors(s) for s in before}
    claims = Counter(
        (s.archive, row)
        for s in before
        for found in authors[s.id]
        if len(authors[s.id]) == 1
        for row in found.rows
    )
    submissions, unlisted = [], []
    for submission in before:
        own = authors[submission.id]
        sure = [found for found in own if _is_sure(found, len(own), claims, submission.archive)]
        submissions.append(_joined(submission, sure) if sure else submission)
        if len(sure) < len(own) and not submission.archive:
            unlisted.append(
                (submission.id, PART_OF_TEAM if sure else NAMESAKES if own[0].rows else NOT_LISTED)
            )
    # Whoever may have handed in, as one of two namesakes, is not said to be absent.
    possible = Counter(row for s in before if not s.archive for found in authors[s.id] for row in found.rows)
    absent = sorted(row.person for row in roster.rows if not possible[row])
    notices = (*without(OnRoster, handin.notices), *roster.notices, *_notices(roster.name, absent, unlisted))
    return replace(
        handin,
        submissions=tuple(submissions),
        notices=notices,
        not_handed_in=tuple(absent),
        unlisted=tuple(unlisted),
    )


def namesakes_in(handin: Handin) -> set[str]:
    """The ids of the submissions whose name several people have."""
    return {id_ for id_, why in handin.unlisted if why == NAMESAKES}


def _is_sure(found: Found, authors: int, claims: Counter[tuple[str, Row]], archive: str) -> bool:
    """Tells whether a look-up found one person for certain.

    A name is enough only if one row has it, and no other student's submission.
    """
    return len(found.rows) == 1 and (found.by != "name" or authors > 1 or claims[archive, found.rows[0]] == 1)


def _joined(submission: RawSubmission, sure: Sequence[Found]) -> RawSubmission:
    owner, listed = submission.owner, tuple(dict.fromkeys(found.rows[0].person for found in sure))
    if submission.archive:  # this year's groups and teams say nothing about an earlier year
        listed = tuple(person._replace(group="", team="") for person in listed)
    times = [found.rows[0].handed_in for found in sure if found.by == "assignment"]
    owner = replace(
        owner,
        listed=listed,
        group=owner.group or _shared(listed, "group"),
        team=owner.team or _shared(listed, "team"),
        handed_in=owner.handed_in or max(times, default=""),
    )
    names = ", ".join(person.name for person in listed if person.name)
    return replace(
        submission, name=names if names and len(listed) >= len(owner.people) else submission.name, owner=owner
    )


def _shared(people: Sequence[Person], field: str) -> str:
    return ", ".join(dict.fromkeys(filter(None, (getattr(person, field) for person in people))))


def _without_an_earlier_roster(submissions: Sequence[RawSubmission]) -> list[RawSubmission]:
    """Takes back what another roster added to a saved run. An earlier year keeps its own."""
    owners = {submission.id: submission.owner for submission in submissions}
    cleared = []
    for s in submissions:
        owner = s.owner
        if owner.listed and not s.archive:
            mates = tuple(
                id_ for id_ in owner.mates if not _are_listed_together(owner, owners.get(id_, owner))
            )
            group, team = (
                "" if getattr(owner, field) == _shared(owner.listed, field) else getattr(owner, field)
                for field in ("group", "team")
            )
            name = ", ".join(person.name for person in owner.people if person.name) or s.id
            s = replace(s, name=name, owner=replace(owner, listed=(), mates=mates, group=group, team=team))
        cleared.append(replace(s, owner=replace(s.owner, same_student=())) if owner.listed else s)
    return cleared


def _are_listed_together(a: Owner, b: Owner) -> bool:
    return any(one == other or one.team == other.team != "" for one in a.listed for other in b.listed)


def _notices(roster: str, absent: Sequence[Person], unlisted: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Gives the notices on absent students and on submissions that are not on the roster.

    They name nobody who is absent, since anonymous mode knows only those who handed in.
    """
    if absent:
        yield OnRoster.ABSENT.of(counted(len(absent), "student"), roster)
    if strangers := [id_ for id_, why in unlisted if why != NAMESAKES]:
        yield OnRoster.STRANGERS.of(roster, counted(len(strangers), "submission"), some_of(strangers))
    if namesakes := [id_ for id_, why in unlisted if why == NAMESAKES]:
        yield OnRoster.NAMESAKES.of(roster, some_of(namesakes))
