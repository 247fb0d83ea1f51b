"""Joins the results of the assignments by student, and by pair of students."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from kato_engine.model.course import AssignmentResult, Finding, Workload
from kato_engine.model.owners import Person, key_of
from kato_engine.model.submissions import ClassSummary, SubmissionSummary
from kato_engine.model.verdicts import CONFIRMED
from kato_engine.names.pseudonyms import Mask


class Role(Enum):
    STUDENT = auto()
    EARLIER = auto()  # a submission of an earlier year
    REFERENCE = auto()


@dataclass(eq=False)
class Author:
    """Whoever is behind submissions. In anonymous mode, only `key` and `ids` say who that is."""

    key: str  # the same in both modes, and never shown
    role: Role = Role.STUDENT
    student: str = ""  # the roster's number, or else the id
    label: str = ""  # what a screen calls them
    person: Person = field(default_factory=Person)
    ids: dict[str, list[str]] = field(default_factory=dict)  # of their submissions, by assignment
    absent: set[str] = field(default_factory=set)  # the assignments whose roster misses their hand-in
    unlisted: dict[str, str] = field(default_factory=dict)  # why no row of the roster fits, by assignment
    links: list["Link"] = field(default_factory=list)

    def links_in(self, assignment: str) -> list["Link"]:
        return [link for link in self.links if link.finding.assignment == assignment]


class Link(NamedTuple):
    """A finding, as one of its two sides sees it."""

    finding: Finding
    partner: Author


@dataclass(eq=False)
class Pairing:
    """Two authors, with all their findings across the term. The first is a student where either is."""

    a: Author
    b: Author
    findings: list[Finding] = field(default_factory=list)

    @property
    def times(self) -> int:
        """In how many assignments they were flagged or confirmed."""
        return len({f.assignment for f in self.findings if f.flagged or f.stands})

    @property
    def is_repeated(self) -> bool:
        return self.times > 1 and self.b.role is not Role.REFERENCE


class Overview:
    """The students and pairs of a course, those who need most attention first."""

    def __init__(self, results: Sequence[AssignmentResult], anonymous: bool) -> None:
        self.results, self.anonymous = results, anonymous
        self._references = {id_ for result in results for id_ in result.judged_references}
        self.masks = {
            r.name: Mask(r.summary or ClassSummary(r.name, ()), anonymous, references=r.judged_references)
            for r in results
        }
        self.authors: dict[str, Author] = {}
        self._behind: dict[tuple[str, str], list[Author]] = {}  # by assignment and id
        self._own_id: dict[Author, tuple[str, str]] = {}  # their first submission that is not a team's
        self._pairings: dict[frozenset[Author], Pairing] = {}
        self._join_students()
        self._join_findings()
        self._name_authors()
        # Who never handed in has no pseudonym, and being listed would give the roster away.
        students = (a for a in self.authors.values() if a.role is Role.STUDENT and (a.ids or not anonymous))
        self.repeated: dict[Author, list[Pairing]] = {}
        self.pairings = sorted(map(_in_order, self._pairings.values()), key=_pairing_order)
        repeats = [pairing for pairing in self.pairings if pairing.is_repeated]
        self.repeats = len(repeats)
        for pairing in repeats:
            for author in (pairing.a, pairing.b):
                self.repeated.setdefault(author, []).append(pairing)
        self.students = sorted(students, key=self._student_order)

    @property
    def findings(self) -> list[Finding]:
        return [finding for result in self.results for finding in result.findings]

    @property
    def graders(self) -> list[str]:
        return list(dict.fromkeys(grader for result in self.results for grader in result.graders))

    @property
    def has_references(self) -> bool:
        return any(author.role is Role.REFERENCE for author in self.authors.values())

    def workloads(self, findings: Sequence[Finding]) -> dict[str, Workload]:
        """Gives each grader's part of the findings."""
        return {grader: Workload.of(f for f in findings if f.grader == grader) for grader in self.graders}

    def size_of(self, result: AssignmentResult) -> int:
        """Counts the submissions of this year's students."""
        return sum(_role_of(s) is Role.STUDENT for s in result.summary.submissions) if result.summary else 0

    def holders_of_references(self, assignment: str) -> list[Author]:
        """Lists the students who are flagged or confirmed with a reference, and not cleared."""
        return [
            student
            for student in self.students
            if any(p.role is Role.REFERENCE and f.stands for f, p in student.links_in(assignment))
        ]

    def behind(self, assignment: str, id_: str) -> list[Author]:
        """Lists the authors of a submission."""
        return self._behind.get((assignment, id_), [])

    def pairing_of(self, a: Author, b: Author) -> Pairing:
        return self._pairings.get(frozenset((a, b))) or _in_order(Pairing(a, b))

    def elsewhere(self, assignment: str, exercise: str, a: str, b: str) -> list[Finding]:
        """Lists what the authors of two submissions have together in other assignments and exercises."""
        pairs = product(self.behind(assignment, a), self.behind(assignment, b))
        found = (finding for one, other in pairs for finding in self.pairing_of(one, other).findings)
        return list(dict.fromkeys(f for f in found if (f.assignment, f.exercise) != (assignment, exercise)))

    def why_no_finding(self, authors: Sequence[Author], result: AssignmentResult) -> str:
        """Says what there is to say of a student or a pair in an assignment without a finding."""
        if result.summary is None:
            return "The assignment could not be read." if result.error else "The assignment is not read yet."
        ids = [author.ids.get(result.name, []) for author in authors]
        if not all(ids):
            return "No submission was found." if len(authors) == 1 else "Not both have a submission."
        if any(id_ in result.not_checked for own in ids for id_ in own):
            return "Not checked, as a part could not be read."
        if len(ids) == 1:
            return "Handed in, and not flagged."
        return "Handed in as one team." if ids[0] == ids[1] else "Not flagged together."

    def notices(self, result: AssignmentResult) -> list[str]:
        """Gives all that the grader should know about how an assignment was read."""
        mask = self.masks[result.name]
        texts = [mask.free_text(text) for text in (result.error, *result.notices) if text]
        if result.not_checked:
            ids = ", ".join(sorted(map(mask.id, result.not_checked)))
            texts.append(f"Not checked, as a part could not be read: {ids}.")
        return texts

    def _join_students(self) -> None:
        submissions = [(r, s) for r in self.results if r.summary for s in r.summary.submissions]
        unlisted = {result.name: dict(result.unlisted) for result in self.results}
        # An id that one assignment's roster explains means the same student where there is no roster.
        listed: dict[str, set[Person]] = {}
        for _, submission in submissions:
            if len(submission.owner.listed) == 1:
                listed.setdefault(submission.id, set()).update(submission.owner.listed)
        for result, submission in submissions:
            role, owner, id_ = _role_of(submission), submission.owner, submission.id
            people = owner.listed if role is Role.STUDENT else ()
            if role is Role.STUDENT and not people and id_ not in unlisted[result.name]:
                known = {key_of(person): person for person in listed.get(id_, ())}
                people = tuple(known.values()) if len(known) == 1 else ()
            authors = [self._author(key_of(person), person) for person in people]
            if not authors:
                name = submission.name if submission.name != id_ and role is Role.STUDENT else ""
                authors = [self._author(f"id:{id_}", Person(name, group=owner.group, login=id_), role)]
            for author in authors:
                author.ids.setdefault(result.name, []).append(id_)
                author.person = author.person._replace(group=author.person.group or owner.group)
            if not people and (why := unlisted[result.name].get(id_)):
                authors[0].unlisted[result.name] = f"the submission {why}"
            if len(authors) == 1:
                self._own_id.setdefault(authors[0], (result.name, id_))
            self._behind[result.name, id_] = authors
        for result in self.results:
            for person in result.not_handed_in:
                self._author(key_of(person), person).absent.add(result.name)

    def _author(self, key: str, person: Person, role: Role = Role.STUDENT) -> Author:
        return self.authors.setdefault(key, Author(key, role, person=person))

    def _join_findings(self) -> None:
        for finding in self.findings:
            sides = (self._behind_or_gone(finding.assignment, id_) for id_ in (finding.a, finding.b))
            for one, other in product(*sides):
                if one is not other:
                    one.links.append(Link(finding, other))
                    other.links.append(Link(finding, one))
                    pairing = self._pairings.setdefault(frozenset((one, other)), Pairing(one, other))
                    pairing.findings.append(finding)

    def _behind_or_gone(self, assignment: str, id_: str) -> list[Author]:
        """Finds the authors, also of a judged submission that is no longer in the download."""
        if known := self.behind(assignment, id_):
            return known
        others = {author for (_, each), authors in self._behind.items() if each == id_ for author in authors}
        if len(others) != 1:
            role = Role.REFERENCE if id_ in self._references else Role.EARLIER if "/" in id_ else Role.STUDENT
            others = {self._author(f"id:{id_}", Person(login=id_), role)}
        for author in others:
            self._own_id.setdefault(author, (assignment, id_))
        return list(others)

    def _name_authors(self) -> None:
        authors = self.authors.values()
        any_mask = Mask(ClassSummary("", ()), self.anonymous)
        for author in authors:
            assignment, id_ = self._own_id.get(author, ("", author.person.code or author.key))
            if self.anonymous:
                author.person, author.student = Person(), self.masks.get(assignment, any_mask).id(id_)
            else:
                author.student = author.person.number or id_
        for author in _sharing(authors, "student"):
            author.student = any_mask.id(author.key.removeprefix("id:"))
        for author in authors:
            author.label = author.person.name or author.student
        for author in _sharing(authors, "label"):
            author.label += f" ({author.student})" * (author.label != author.student)

    def _student_order(self, student: Author) -> tuple[object, ...]:
        """Puts first who stands in most assignments, then with the same partner, then has most to judge."""
        standing = [link.finding for link in student.links if link.finding.stands]
        repeats = (_standing_in(pairing.findings) for pairing in self.repeated.get(student, ()))
        return (
            -_standing_in(standing),
            -max(repeats, default=0),
            not any(finding.is_waiting for finding in standing),
            *_weight(standing),
            not student.links,
            student.label.casefold(),
        )


def _role_of(submission: SubmissionSummary) -> Role:
    if submission.is_reference:
        return Role.REFERENCE
    return Role.EARLIER if submission.archive else Role.STUDENT


def _sharing(authors: Iterable[Author], attribute: str) -> list[Author]:
    """Lists the authors who have the same value as another."""
    listed = list(authors)
    counts = Counter(getattr(author, attribute) for author in listed)
    return [author for author in listed if counts[getattr(author, attribute)] > 1]


def _standing_in(findings: Iterable[Finding]) -> int:
    return len({finding.assignment for finding in findings if finding.stands})


def _weight(findings: Sequence[Finding]) -> tuple[int, float]:
    confirmed = {finding.assignment for finding in findings if finding.verdict == CONFIRMED}
    return -len(confirmed), -max((finding.evidence or 0 for finding in findings), default=0)


def _in_order(pairing: Pairing) -> Pairing:
    pairing.a, pairing.b = sorted((pairing.a, pairing.b), key=lambda a: (a.role.value, a.label.casefold()))
    return pairing


def _pairing_order(pairing: Pairing) -> tuple[object, ...]:
    findings = pairing.findings
    names = pairing.a.label.casefold(), pairing.b.label.casefold()
    return not pairing.is_repeated, -_standing_in(findings), -pairing.times, *_weight(findings), names
