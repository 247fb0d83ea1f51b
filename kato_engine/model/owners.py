"""Whose a submission is: what the download says about its authors, and what the roster adds."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Protocol

from kato_engine.base.json_values import texts, typed


class Person(NamedTuple):
    """A student, as a platform or a roster describes them. What is not known is empty."""

    name: str = ""
    number: str = ""  # the matriculation number
    email: str = ""
    login: str = ""  # a user name, or the roster's column `id`
    account: str = ""  # the platform's own number
    group: str = ""  # the tutorial group
    team: str = ""

    @property
    def code(self) -> str:
        """The surest of their number, user name and address, as it is written."""
        return self.number or self.login or self.email


@dataclass(frozen=True)
class Owner:
    """What is known about a submission besides its files. A plain folder tells none of it."""

    platform: str = ""
    people: tuple[Person, ...] = ()  # as the download names them; several where a team handed in once
    listed: tuple[Person, ...] = ()  # the roster's rows for those people
    handed_in: str = ""  # "2025-03-01 10:00:00", perhaps without seconds or with a zone, as the platform says
    late: bool = False
    group: str = ""  # the tutorial group
    team: str = ""  # for display; `mates` is what counts
    mates: tuple[str, ...] = ()  # the ids of the submissions of its team mates
    same_student: tuple[str, ...] = ()  # in an earlier year: the ids of its author in the current class
    other_ids: tuple[str, ...] = ()  # ids that it has with or without a namesake, or in an unread layout

    @property
    def number(self) -> str:
        """The matriculation number; for a team, those of its members."""
        return _listing(person.number for person in self.listed or self.people)

    @property
    def email(self) -> str:
        return _listing(person.email for person in self.listed or self.people)

    @property
    def account(self) -> str:
        """The platform's own number for the student; for a team, those of its members."""
        return _listing(person.account for person in self.people)

    def anonymous(self, pseudonym: Callable[[str], str]) -> "Owner":
        """Keeps only which submissions belong together, under their pseudonyms."""
        return Owner(
            mates=tuple(sorted(map(pseudonym, self.mates))),
            same_student=tuple(sorted(map(pseudonym, self.same_student))),
        )

    def among(self, ids: Collection[str]) -> "Owner":
        """Gives a copy that mentions no other submissions than these."""
        return replace(
            self,
            mates=tuple(id_ for id_ in self.mates if id_ in ids),
            same_student=tuple(id_ for id_ in self.same_student if id_ in ids),
        )

    def to_data(self) -> dict[str, Any]:
        """The fields that say something, for JSON."""
        data = {field.name: value for field in fields(self) if (value := getattr(self, field.name))}
        for name in data.keys() & {"people", "listed"}:
            data[name] = [{key: text for key, text in one._asdict().items() if text} for one in data[name]]
        return data

    @classmethod
    def from_data(cls, data: Any) -> "Owner":
        """The reverse of `to_data`. Raises ValueError where a value is of the wrong type."""
        values: dict[str, Any] = {}
        for field in fields(cls):
            if field.name not in typed(data, dict):
                continue
            value = data[field.name]
            if field.name in ("people", "listed"):
                values[field.name] = tuple(map(_person_from, typed(value, list)))
            elif isinstance(field.default, tuple):
                values[field.name] = texts(value)
            else:
                values[field.name] = typed(value, type(field.default))
        return cls(**values)


UNKNOWN = Owner()


class Owned(Protocol):
    """A submission at any of its stages."""

    @property
    def id(self) -> str: ...
    @property
    def owner(self) -> Owner: ...


def teams_of(submissions: Iterable[Owned]) -> tuple[tuple[str, ...], ...]:
    """The teams that a platform or the roster reveals, in the form of the setting `teams`."""
    return tuple(sorted({tuple(sorted((s.id, *s.owner.mates))) for s in submissions if s.owner.mates}))


def same_student_pairs(submissions: Sequence[Owned]) -> list[tuple[int, int]]:
    """The indices, lower first, of each submission and its author's own work of an earlier year."""
    index_of = {submission.id: index for index, submission in enumerate(submissions)}
    return sorted(
        (min(index, index_of[id_]), max(index, index_of[id_]))
        for index, submission in enumerate(submissions)
        for id_ in submission.owner.same_student
        if id_ in index_of
    )


def key_of(person: Person) -> str:
    """What a roster's row is known by, however it is written and whether or not that student handed in."""
    in_words = " ".join(filter(None, (person.name, person.account or person.group)))
    return plain_code(person.code) or in_words


def plain_code(text: str) -> str:
    """An id, number or address, without letter case and the leading zeros that a spreadsheet drops."""
    return text.lstrip("0") or text if text.isdigit() else text.casefold()


def _listing(values: Iterable[str]) -> str:
    return ", ".join(filter(None, values))


def _person_from(data: Any) -> Person:
    return Person(*(typed(typed(data, dict).get(name, ""), str) for name in Person._fields))
