"""One student or one pair across the term: a line for each finding, and for each assignment without one."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from kato_engine.base.wording import rounded_down
from kato_engine.course.overview import Author, Role
from kato_engine.model.course import AssignmentResult, Finding
from kato_tui.look.line import Line, joined
from kato_tui.look.words import share
from kato_tui.review.course import CourseReview
from kato_tui.screens.dialogs import Item, Menu
from kato_tui.screens.in_course import InCourse
from kato_tui.views.course_tables import mark_of, with_cursor
from kato_tui.views.viewport import Viewport

_EVIDENCE = "Evidence"


class Entry(NamedTuple):
    result: AssignmentResult
    finding: Finding | None = None
    partner: Author | None = None

    @property
    def key(self) -> tuple[object, ...]:
        return self.result.name, self.finding and self.finding[:4], self.partner and self.partner.key

    @property
    def place(self) -> str:
        return self.finding.place if self.finding else self.result.name


class TermScreen(InCourse):
    PLACE = "term"

    def __init__(self, review: CourseReview, authors: Sequence[Author]) -> None:
        super().__init__(review)
        self._keys = [author.key for author in authors]
        self._viewport = Viewport()
        entries = self.entries
        self._at = next((entry for entry in entries if entry.finding), entries[0]).key

    @property
    def subjects(self) -> list[Author]:
        """The student, or the pair. Empty if one of them has left the course since."""
        authors = self.overview.authors
        return [authors[key] for key in self._keys] if authors.keys() >= set(self._keys) else []

    @property
    def entries(self) -> list[Entry]:
        first, *others = self.subjects or [Author("")]
        entries = []
        for result in self.overview.results:
            links = [link for link in first.links_in(result.name) if not others or link.partner in others]
            entries += [Entry(result, *link) for link in links] or [Entry(result)]
        return entries

    @property
    def position(self) -> int:
        keys = [entry.key for entry in self.entries]
        same_assignment = (at for at, key in enumerate(keys) if key[0] == self._at[0])
        return keys.index(self._at) if self._at in keys else next(same_assignment, 0)

    @property
    def entry(self) -> Entry:
        return self.entries[self.position]

    def authors(self) -> Sequence[Author]:
        return self.subjects

    def findings(self) -> Iterable[Finding]:
        return (entry.finding for entry in self.entries if entry.finding)

    def body(self, width: int, height: int) -> list[Line]:
        if not self.subjects:
            return [Line(), Line(" They are no longer in the course. q goes back.", "muted")]
        entries, position = self.entries, self.position
        places = min(max(len("Assignment"), *(Line(entry.place).width for entry in entries)), width // 4)
        names = min(max((Line(e.partner.label).width for e in entries if e.partner), default=0), width // 3)
        names = max(names, len("With")) if len(self._keys) == 1 else 0
        headings = (Line("Assignment").fit(places), Line("With").fit(names), Line(_EVIDENCE), Line("Verdict"))
        lines = [
            *map(_caption, self.subjects),
            Line(),
            with_cursor(joined(headings).on("muted"), False, width),
        ]
        for at in self._viewport.around(position, len(entries), max(height - len(lines), 1)):
            entry = entries[at]
            parts = [Line(entry.place, "strong").fit(places)]
            if entry.finding and entry.partner:
                evidence = entry.finding.evidence
                figure = Line("" if evidence is None else share(rounded_down(evidence)))
                parts += (
                    Line(entry.partner.label).fit(names),
                    figure.right(len(_EVIDENCE)),
                    _verdict(entry.finding),
                )
            else:
                parts.append(Line(self.overview.why_no_finding(self.subjects, entry.result), "muted"))
            lines.append(with_cursor(joined(parts), at == position, width))
        return lines

    def hint(self, width: int) -> Line:
        entry = self.entry
        judgements = entry.finding.judgements if entry.finding else ()
        masked = self.overview.masks[entry.result.name].free_text
        notes = (Line(f"{each.grader}: ", "muted").add(masked(each.note)) for each in judgements if each.note)
        return joined(notes).fit(width)

    def do_move(self, lines: int) -> None:
        entries = self.entries
        self._at = entries[max(0, min(self.position + lines, len(entries) - 1))].key

    def do_open(self) -> None:
        """Opens the pair, or where there is no finding what the student or the two handed in."""
        entry = self.entry
        name = entry.result.name
        if entry.finding:
            self.open_finding(entry.finding)
        elif self.subjects and all(name in author.ids for author in self.subjects):
            self.kato.open_assignment(name, None, tuple(dict.fromkeys(a.ids[name][0] for a in self.subjects)))
        else:
            self.kato.say(f"There is nothing to open in {name}.")

    def do_partner(self) -> None:
        """Goes from a student to the pair under the cursor, and from a pair to either student."""
        subjects, partner = self.subjects, self.entry.partner
        if len(subjects) == 1 and partner:
            self.kato.open(TermScreen(self.review, (*subjects, partner)))
        elif len(subjects) == 1:
            self.kato.say("Move to a line with a partner first.")
        else:
            items = [
                Item(author.label, partial(self._open_student, author), key)
                for author, key in zip(subjects, "ab", strict=False)
                if author.role is Role.STUDENT
            ]
            self.kato.open(Menu("Which student?", items))

    def _open_student(self, student: Author) -> None:
        self.kato.open(TermScreen(self.review, (student,)))


def _caption(author: Author) -> Line:
    person = author.person
    facts = (author.student * (author.student != author.label), person.group, person.email)
    line = Line(f" {author.label}", "accent strong").add("  " + "  ".join(filter(None, facts)), "muted")
    return line.add(next(iter(author.unlisted.values()), ""), "warning")


def _verdict(finding: Finding) -> Line:
    sign, role = mark_of(finding)
    if finding.state == "flagged":
        return Line(f"{sign} to be judged", role).add(f" by {finding.grader}" * bool(finding.grader))
    graders = [each.grader for each in finding.deciding]
    line = Line(f"{sign} {finding.verdict}", role).add(f" by {', '.join(graders)}")
    return line.add(", stale" * finding.stale, "warning").add(
        ", not flagged" * (not finding.flagged), "muted"
    )
