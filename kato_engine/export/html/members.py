"""The submissions of a case, as the table on its first page lists them."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from kato_engine.export.html.audience import Audience
from kato_engine.export.html.frame import spelt_out
from kato_engine.model.owners import Owner
from kato_engine.run import Run


class Member(NamedTuple):
    """One submission of a case. What is not known, or not for this reader, is empty."""

    title: str
    number: str = ""
    handed_in: str = ""


def listed_members(run: Run, audience: Audience, members: Sequence[str]) -> list[Member]:
    """Describes each member. A hand-in time could tell who someone is, so it goes only with a name."""
    listed = []
    for member in members:
        submission, title = run.summary.submissions[run.index_of(member)], audience.title(member)
        if submission.is_reference:
            listed.append(Member(title))
        elif run.options.anonymous or audience.student not in (None, member):
            listed.append(Member(title, handed_in="in an earlier year" if submission.archive else ""))
        else:
            year = f"in an earlier year ({submission.archive})" if submission.archive else ""
            listed.append(Member(title, submission.owner.number, year or _handed_in(submission.owner)))
    return listed


def _handed_in(owner: Owner) -> str:
    parts = [owner.handed_in]
    with suppress(ValueError):
        parts = [spelt_out(date.fromisoformat(owner.handed_in[:10])), owner.handed_in[11:]]
    return ", ".join(filter(None, [*parts, "late" if owner.late else ""]))
