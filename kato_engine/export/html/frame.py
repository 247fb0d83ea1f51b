"""What every document has at its head: the course, the date, a contact and the tutor's statement."""

from datetime import date
from typing import NamedTuple

from kato_engine.export.html.audience import Audience
from kato_engine.run import Run


class Frame(NamedTuple):
    title: str
    assignment: str
    date: str
    contact: str
    statement: str
    full: bool


def frame(run: Run, audience: Audience) -> Frame:
    """Gathers the head. Title and contact stand as typed, though the names of staff are hidden elsewhere."""
    options, summary = run.options, run.summary
    return Frame(
        options.title.strip(),
        ", ".join(audience.prose(part) for part in (summary.name, summary.exercise) if part),
        spelt_out(date.today()),
        options.contact.strip(),
        audience.note(options.statement.strip()),
        options.full,
    )


def spelt_out(day: date) -> str:
    """Writes a date so that it reads the same on both sides of the Atlantic."""
    return f"{day.day} {day:%B %Y}"
