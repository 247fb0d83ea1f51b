"""Finds the rows of a roster that a submission's authors are. It never chooses between namesakes."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kato_engine.base.lazy_regex import lazy_regex
from kato_engine.intake.roster.reading import Roster, Row
from kato_engine.model.owners import Person, plain_code
from kato_engine.model.submissions import RawSubmission
from kato_engine.names.spellings import run_together

_TEAM_WORD = lazy_regex(r"^(team|group|gruppe)0*")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


class Found(NamedTuple):
    rows: tuple[Row, ...]  # several where there are namesakes
    by: str = ""  # "name", "team", "id", or "assignment" where the row is about this very submission


class Finder:
    """A roster, by everything that its students can be looked up by."""

    def __init__(self, roster: Roster) -> None:
        self._platform = roster.platform
        self._rows: dict[tuple[str, str], dict[Row, None]] = defaultdict(dict)
        for row in roster.rows:
            for kind, value in _entries(row):
                if value:
                    self._rows[kind, value][row] = None

    def authors(self, submission: RawSubmission) -> list[Found]:
        """Looks up each author of a submission. One who is not on the roster has no rows."""
        owner, id_ = submission.owner, submission.id.removeprefix(f"{submission.archive}/")
        if len(owner.people) > 1:
            return [self._person(person, "", submission) for person in owner.people]
        person = owner.people[0] if owner.people else Person()
        # In Moodle's download of teams, the number is the team's and may be some student's too.
        team = () if submission.archive else self._team(id_, submission)
        if team and owner.platform == "Moodle":
            return [Found((row,), "team") for row in team]
        found = self._person(person, id_, submission)
        if found.rows:
            return [found]
        numbers = re.findall(r"(?<!\d)\d{5,}(?!\d)", id_) if not owner.platform else []  # 1234567_lamps
        members = [
            Found(rows, "id") for number in numbers if (rows := self._with("number", plain_code(number)))
        ]
        return members or [Found((row,), "team") for row in team] or [found]

    def _with(self, kind: str, *values: str) -> tuple[Row, ...]:
        return tuple({row: None for value in values for row in self._rows.get((kind, value), ())})

    def _team(self, id_: str, submission: RawSubmission) -> tuple[Row, ...]:
        """The members of the team after which the submission is named. Platforms call a team a group."""
        names = [run_together(id_), run_together(submission.name)]
        names += [_TEAM_WORD.sub("", name) for name in names]
        return self._with("team", *names) or (
            self._with("group", *names[:2]) if submission.owner.platform else ()
        )

    def _person(self, person: Person, id_: str, submission: RawSubmission) -> Found:
        found = next((found for found in self._candidates(person, id_, submission) if found.rows), Found(()))
        in_group = tuple(row for row in found.rows if row.person.group == submission.owner.group != "")
        return found._replace(rows=in_group) if len(in_group) == 1 else found

    def _candidates(self, person: Person, id_: str, submission: RawSubmission) -> Iterator[Found]:
        """Gives the rows that each sign points to, from the surest sign to the least sure."""
        platform, is_current = submission.owner.platform, not submission.archive
        names = [plain_code(id_), plain_code(person.login)]
        if id_ and is_current:
            yield Found(self._with("file", *_places(submission)), "assignment")
        yield Found(self._with("number", plain_code(person.number)), "id")
        yield Found(self._with("email", plain_code(person.email), *names), "id")
        yield Found(self._with("id", *names) or self._with("number", *names), "id")
        account = plain_code(person.account)
        if platform == self._platform == "Canvas":
            yield Found(self._with("account", account), "id")
        elif platform == self._platform and is_current:  # Moodle numbers each assignment anew
            yield Found(_not_named_otherwise(self._with("account", account), person.name), "assignment")
        name = person.name or (id_ if platform != "Moodle" else "")
        if is_current or platform != "Moodle":
            yield Found(_not_named_otherwise(self._with("id", account), name), "id")
        # A platform's user name is the start of the address. A folder called ada may be any Ada's.
        yield Found(_not_named_otherwise(self._with("mailbox", plain_code(person.login)), person.name), "id")
        for kind, spellings in (
            ("name", [run_together(name)]),
            ("loose name", _loose(name)),
            ("name", [run_together(short) for short in _without_middle_names(name)]),
            ("mailbox", names),
        ):
            rows = self._with(kind, *spellings)
            yield Found(
                tuple(row for row in rows if not self._is_another(row.person, person, platform)), "name"
            )

    def _is_another(self, listed: Person, person: Person, platform: str) -> bool:
        """Whether their numbers show that they only share a name."""
        pairs = [(listed.number, person.number)]
        if platform == self._platform == "Canvas":
            pairs.append((listed.account, person.account))
        return any(a and b and plain_code(a) != plain_code(b) for a, b in pairs)


def _entries(row: Row) -> Iterator[tuple[str, str]]:
    person = row.person
    yield from (("number", plain_code(person.number)), ("account", plain_code(person.account)))
    yield from (("email", plain_code(person.email)), ("mailbox", plain_code(person.email.partition("@")[0])))
    yield from (("id", plain_code(id_)) for id_ in row.ids)
    yield from (("file", plain_code(path.removeprefix("./").strip("/"))) for path in row.files)
    yield from (("team", run_together(person.team)), ("group", run_together(person.group)))
    yield from (("group", run_together(group)) for group in person.group.split(","))
    for order in _orders(person.name):
        yield "name", run_together(order)
        yield from (("loose name", spelling) for spelling in _loose(order))
    yield from (("loose name", run_together(order)) for order in _without_middle_names(person.name))


def _without_middle_names(name: str) -> list[str]:
    """The first and the last name in both orders, or nothing if the name has no more."""
    words = " ".join(reversed(name.split(","))).split()
    return _orders(f"{words[0]} {words[-1]}") if len(words) > 2 else []


def _places(submission: RawSubmission) -> Iterator[str]:
    """Its files' paths as a list beside them would give them: the whole path, or an end with the id in it."""
    for file in submission.files:
        parts = (file.origin or f"{submission.id}/{file.path}").split("/")
        tails = ("/".join(parts[start:]) for start in range(len(parts)))
        yield from (plain_code(tail) for tail in tails if tail == file.origin or submission.id in tail)


def _orders(name: str) -> list[str]:
    """Gives every rotation of a name's words, so that the last name comes first and last."""
    words = name.replace(",", " ").split()[:12]
    return [" ".join(words[start:] + words[:start]) for start in range(len(words))]


def _loose(name: str) -> list[str]:
    """Gives a name as platforms spell it in ASCII: Mueller for Müller, and Y__lmaz for Yılmaz."""
    without_accented = run_together(name.encode("ascii", "ignore").decode())
    spellings = [run_together(name), run_together(name.lower().translate(_SPELT_OUT))]
    return [*spellings, without_accented] if len(without_accented) * 2 > len(name) else spellings


def _not_named_otherwise(rows: Iterable[Row], name: str) -> tuple[Row, ...]:
    """Keeps the rows whose name has a word in common with this one, where both are known.

    Small numbers alone are equal by chance.
    """
    if not name or name.startswith("anon_"):
        return tuple(rows)
    spellings = _loose(name)
    return tuple(
        row
        for row in rows
        if not row.person.name
        or any(
            part and part in whole
            for word in row.person.name.split()
            for part in _loose(word)
            for whole in spellings
        )
    )
