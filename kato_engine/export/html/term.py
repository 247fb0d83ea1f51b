"""The document on one student or one pair across the term, and its version for the student concerned."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import groupby
from typing import NamedTuple

from kato_engine.course.overview import Author, Link, Role
from kato_engine.course.reading import Term
from kato_engine.export.html.audience import Audience
from kato_engine.export.html.comparison import Comparison
from kato_engine.export.html.document import Document
from kato_engine.export.html.frame import Frame, spelt_out
from kato_engine.export.html.page import render
from kato_engine.export.html.provenance import Provenance, provenance
from kato_engine.model.course import Finding
from kato_engine.model.report import BEST
from kato_engine.model.verdicts import CONFIRMED, OPEN
from kato_engine.names.people import names_of_nobody, people_of
from kato_engine.names.redaction import Redactor
from kato_engine.run import Run

_MOST_COMPARED = 2  # pairs for each assignment, unless the document is full


class Row(NamedTuple):
    """A finding, or an assignment without one, which has only a remark."""

    place: str
    remark: str = ""
    finding: Finding | None = None
    partner: str = ""
    decided: str = ""  # by whom and when
    notes: Sequence[tuple[str, str]] = ()


class Section(NamedTuple):
    row: Row
    comparison: Comparison
    class_size: int
    provenance: Provenance


def term_document(term: Term, authors: Sequence[Author], for_student: bool) -> Document:
    """Lists every assignment, then shows what the pairs that were not cleared have in common."""
    overview, first = term.overview, authors[0]
    links = [link for link in first.links if len(authors) == 1 or link.partner is authors[1]]
    writer = _Writer(term, authors, links, for_student)
    rows = []
    for result in overview.results:
        own = [writer.row(link) for link in links if link.finding.assignment == result.name]
        # Whether the other has a submission is no business of the student's.
        is_private = for_student and len(authors) > 1 and result.summary
        remark = "Not flagged together." if is_private else overview.why_no_finding(authors, result)
        rows += own or [Row(result.name, remark)]
    standing = [link for link in links if link.finding.stands]
    sections = list(writer.sections(standing))
    states = {(link.finding.state, link.finding.assignment): None for link in links}
    html = partial(
        render,
        "term.html",
        frame=Frame(
            term.agreed("title").strip(),
            ", ".join(result.name for result in overview.results),
            spelt_out(date.today()),
            term.agreed("contact").strip(),
            writer.prose(term.agreed("statement").strip()),
            term.agreed("full"),
        ),
        titles=list(map(writer.title, authors)),
        for_student=for_student,
        hides_comments=for_student or overview.anonymous,
        next_steps=term.agreed("next_steps").strip(),
        assignments_in={state: [name for each, name in states if each == state] for state, _ in states},
        has_unlisted=any(author.unlisted and len(author.ids) > 1 for author in authors),
        rows=rows,
        sections=sections,
        not_compared=len(standing) - len(sections),
        provenance=_joined(sections),
        most=None,
    )
    return Document(lambda _items: html())


class _Writer:
    """Knows whom the document may name, and what it calls the others."""

    def __init__(
        self, term: Term, authors: Sequence[Author], links: Sequence[Link], for_student: bool
    ) -> None:
        self._term, self._first, self._for_student = term, authors[0], for_student
        overview = term.overview
        partners = list(dict.fromkeys((*authors[1:], *(link.partner for link in links))))
        self._unnamed = [each for each in partners if for_student and each.role is Role.STUDENT]
        named = [] if overview.anonymous else [self._first, *([] if for_student else partners)]
        hidden, shown = [], [author.label for author in overview.authors.values() if overview.anonymous]
        for result in overview.results:
            own = {id_ for author in named for id_ in author.ids.get(result.name, ())}
            for id_, texts in (people_of(result.summary) if result.summary else {}).items():
                hidden += [] if id_ in own else [texts]
                shown += texts if id_ in own else []
            shown += names_of_nobody(result.summary) if result.summary else []
        self._redactor = Redactor(hidden, shown)

    def prose(self, text: str) -> str:
        return self._redactor.prose(text)

    def title(self, author: Author) -> str:
        if author in self._unnamed:
            number = self._unnamed.index(author) + 1
            return "another student" if len(self._unnamed) == 1 else f"other student {number}"
        if author.role is Role.EARLIER:
            return (
                "an earlier year’s submission" if self._for_student else f"{author.label} (an earlier year)"
            )
        if author.role is Role.REFERENCE:
            return f"{author.label} (a known source)"
        return author.label if author.student in author.label else f"{author.label} ({author.student})"

    def row(self, link: Link) -> Row:
        finding = link.finding
        row = Row(finding.place, "", finding, self.title(link.partner))
        if finding.verdict != OPEN:
            day = spelt_out(date.fromisoformat(max(each.time for each in finding.deciding)[:10]))
            graders = " and ".join(each.grader for each in finding.deciding)
            row = row._replace(decided=f"on {day}" if self._for_student else f"by {graders}, {day}")
        masked = self._term.overview.masks[finding.assignment].free_text
        notes = [(each.grader, self.prose(masked(each.note))) for each in finding.judgements if each.note]
        return row if self._for_student else row._replace(notes=notes)

    def sections(self, links: Sequence[Link]) -> Iterator[Section]:
        """Compares the pairs that still can be, in each assignment the confirmed and strongest first."""
        for (assignment, exercise), group in groupby(links, lambda link: link.finding[:2]):
            options = next((each for each in self._term.options if each.assignment in ("", assignment)), None)
            if options is None or (exercise and exercise not in dict(options.exercises)):
                continue
            run = Run(replace(options, exercise=exercise or None, anonymous=self._term.overview.anonymous))
            there = [
                link for link in group if {link.finding.a, link.finding.b} <= run.summary.index_of.keys()
            ]
            there.sort(key=lambda link: link.finding.verdict != CONFIRMED)
            if there:
                run.complete()
            yield from (
                self._section(run, link) for link in there[: None if options.full else _MOST_COMPARED]
            )

    def _section(self, run: Run, link: Link) -> Section:
        finding = link.finding
        own_ids = self._first.ids.get(finding.assignment, ())
        own, other = sorted((finding.a, finding.b), key=lambda id_: id_ not in own_ids)
        audience = Audience(run, (), (own, other), own if self._for_student else None)
        comparison = Comparison(run.explain(own, other, BEST), audience, {own, other}, full=False)
        return Section(self.row(link), comparison, run.summary.size, provenance(run, audience, (own, other)))


def _joined(sections: Sequence[Section]) -> Provenance:
    """Lists the settings that all compared assignments have once, and the others by assignment."""
    by_place = {section.row.place: section.provenance.settings for section in sections}
    uses = Counter(setting for settings in by_place.values() for setting in settings)
    settings = [setting for setting, count in uses.items() if count == len(by_place)] + [
        (f"In {place}, {name.lower()}", value)
        for place, own in by_place.items()
        for name, value in own
        if uses[name, value] < len(by_place)
    ]
    hashes = ((f"{s.row.place}: {whose}", *rest) for s in sections for whose, *rest in s.provenance.hashes)
    return Provenance(settings, [(whose, path, sha256) for whose, path, sha256 in dict.fromkeys(hashes)])
