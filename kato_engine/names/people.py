"""Collects the texts by which each person of a class can be recognised."""

from collections.abc import Iterable, Iterator

from kato_engine.model.owners import Person
from kato_engine.model.submissions import ClassSummary, RawSubmission, SubmissionSummary

_SHORTEST_ACCOUNT = 5  # a platform's shorter numbers cannot be told from the numbers in a program


def people_of(summary: ClassSummary) -> dict[str, set[str]]:
    """Everyone whom a class names, by id: its students, its staff, and those who handed nothing in."""
    people = {skipped.submission: {skipped.submission} for skipped in summary.skipped if skipped.submission}
    for texts in summary.mentioned:
        people.setdefault(texts[0], set()).update(texts)
    for submission in summary.submissions:
        if submission.is_reference:
            people.pop(submission.id, None)
        else:
            people.setdefault(submission.id, set()).update(texts_of(submission))
    return people


def names_of_nobody(summary: ClassSummary) -> list[str]:
    """The class's name where an earlier year has it too, as in `hw1/s003`, and it would seem a student's."""
    return [summary.name] * any(summary.name in each.archive.split("/") for each in summary.submissions)


def mentioned_in(
    staff: Iterable[str], teams: Iterable[Iterable[str]], absent: Iterable[Person] = ()
) -> tuple[tuple[str, ...], ...]:
    """The people whom notices on the settings or the roster may name, as a summary keeps them."""
    named = [(id_,) for id_ in sorted({*staff, *(id_ for team in teams for id_ in team)})]
    return tuple(texts for texts in (*named, *map(texts_of_person, absent)) if texts)


def texts_of(submission: RawSubmission | SubmissionSummary) -> Iterator[str]:
    """The ids, names, numbers and e-mail addresses of a submission's authors."""
    owner = submission.owner
    yield from (submission.id, submission.name, *owner.other_ids)
    for person in (*owner.people, *owner.listed):
        yield from texts_of_person(person)


def texts_of_person(person: Person) -> tuple[str, ...]:
    """What a platform or a roster knows a person by, the most personal first."""
    account = person.account if len(person.account) >= _SHORTEST_ACCOUNT else ""
    return tuple(filter(None, (person.number, person.login, person.email, person.name, account)))
