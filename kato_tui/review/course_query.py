"""The filter of a course's tables: words that must all hold, such as `unjudged group:mon`."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from kato_engine.course.overview import Author, Link, Overview, Pairing, Role
from kato_engine.model.verdicts import CLEARED, CONFIRMED, DISPUTED
from kato_tui.review.query import as_searched

_WORD = re.compile(r'(?:[^\s"]|"[^"]*"?)+')


class Row(NamedTuple):
    """A student or a pair of students, as a table lists it."""

    authors: tuple[Author, ...]
    links: Sequence[Link]
    repeated: Sequence[Pairing]

    @property
    def key(self) -> frozenset[str]:
        return frozenset(author.key for author in self.authors)


def student_row(overview: Overview, student: Author) -> Row:
    return Row((student,), student.links, overview.repeated.get(student, ()))


def pair_row(pairing: Pairing) -> Row:
    links = [Link(finding, pairing.b) for finding in pairing.findings]
    return Row((pairing.a, pairing.b), links, [pairing] * pairing.is_repeated)


def _with_verdict(verdict: str) -> Callable[[Row], bool]:
    return lambda row: any(link.finding.verdict == verdict for link in row.links)


KEYWORDS: dict[str, Callable[[Row], bool]] = {
    "repeated": lambda row: bool(row.repeated),
    "reference": lambda row: any(p.role is Role.REFERENCE and f.stands for f, p in row.links),
    "archive": lambda row: any(link.partner.role is Role.EARLIER for link in row.links),
    "flagged": lambda row: any(link.finding.flagged for link in row.links),
    "unjudged": lambda row: any(link.finding.is_waiting for link in row.links),
    **{verdict: _with_verdict(verdict) for verdict in (CONFIRMED, CLEARED, DISPUTED)},
    "missing": lambda row: any(author.absent for author in row.authors),
    "unlisted": lambda row: any(author.unlisted for author in row.authors),
}


def matching(query: str, rows: Sequence[Row]) -> list[Row]:
    words = _WORD.findall(as_searched(query))
    return [row for row in rows if all(_holds(word, row) for word in words)]


def without_names(query: str) -> str:
    return " ".join(word for word in _WORD.findall(as_searched(query)) if word in KEYWORDS)


def _holds(word: str, row: Row) -> bool:
    if word in KEYWORDS:
        return KEYWORDS[word](row)
    word = word.replace('"', "")
    field, colon, value = word.partition(":")
    if colon and field == "group":
        groups = (group for author in row.authors for group in as_searched(author.person.group).split(", "))
        return any(_is_named(group, value) for group in groups)
    if colon and field == "grader":
        return any(f.is_waiting and _is_named(as_searched(f.grader), value) for f, _ in row.links)
    return any(word in as_searched(f"{author.label} {author.student}") for author in row.authors)


def _is_named(name: str, typed: str) -> bool:
    """Tells whether a word of the name begins with what was typed.

    A number must be whole: group 1 is not group 12.
    """
    return bool(name) and re.search(rf"(?<!\w){re.escape(typed)}(?!(?<=\d)\d)", name) is not None
