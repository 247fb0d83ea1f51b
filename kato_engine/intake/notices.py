"""The notices that are worked out anew when a saved run is read again, and so must not be taken over.

A saved run holds its notices as text, and they are known again by their first sentence. So when that
sentence is reworded, the released one must stay here as a member of its own.
"""

import re
from collections.abc import Iterable
from enum import Enum


class Wording(Enum):
    """What a notice states, with {} for each value, and what it advises."""

    def __init__(self, fact: str, advice: str = "") -> None:
        self.fact, self.advice = fact, advice

    def of(self, *values: str) -> str:
        return f"{self.fact.format(*values)} {self.advice}".rstrip()


class OnRoster(Wording):
    """These hold as long as the same roster does."""

    LARGE_TEAM = (
        "A team in the roster has {} members, and team mates are never flagged with each other.",
        "If it is a tutorial group, call that column group.",
    )
    ABSENT = "{} of {} did not hand in.", "`kato check` with the roster lists who."
    STRANGERS = "Kato found nobody in {} for {}: {}.", ""
    NAMESAKES = (
        "Kato does not guess between namesakes, so it has no row of {} for {}.",
        "Give the roster a column id with the submissions' ids. `kato check` lists the ids.",
    )


class OnReading(Wording):
    """These follow from the settings, and from the files that a saved run holds."""

    UNKNOWN_ID = "The setting {} names {}, but no submission has that id.", "`kato check` lists the ids."
    IDLE_GLOB = "No file that was read matches {}.", ""
    COVERED_REFERENCE = (
        "All of {} is starter code too, so no copy of it can be found.",
        "Do not give a solution as a template.",
    )
    UNREAD_REFERENCE = "Part of {} is not compared: {}.", ""
    COMMON_FACTS = (
        "Files of facts that most of the class holds are left out of the text tests: {}.",
        "Use --all-facts to include them.",
    )


def without(kind: type[Wording], notices: Iterable[str]) -> tuple[str, ...]:
    """Leaves out the notices of one kind."""
    return tuple(text for text in notices if not any(_states(each.fact, text) for each in kind))


def _states(fact: str, notice: str) -> bool:
    # Each gap is taken up to the first fit and never tried again, so a long notice takes linear time.
    start, *rest = map(re.escape, fact.split("{}"))
    return bool(re.match(start + "".join(f"(?>.+?{part})" for part in rest), notice, re.DOTALL))
