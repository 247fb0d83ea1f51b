"""The score columns of a ranking, and the text tests that fill some of them. The names are released."""

from collections.abc import Sequence
from typing import NamedTuple


class TextTest(NamedTuple):
    """A test on the text of two submissions. scoring/text_tests.py computes it."""

    name: str
    title: str
    heading: str  # for a narrow column
    word: str  # in the reviewer's filter
    key: str  # in the reviewer's menus
    fields: tuple[str, ...]  # both directions, or one score without a direction
    remarks: tuple[str, ...] = ()  # further columns, which are not printed as scores


BY_STATEMENT = "lcs_by_statement"  # 1 where a program was too long to compare by character
LCS_PROGRAM = TextTest(
    "lcs_program", "LCS program", "LCS", "lcs", "l", ("lcs_program_ab", "lcs_program_ba"), (BY_STATEMENT,)
)
LCS_COMMENTS = TextTest(
    "lcs_comments", "LCS comments", "Comm.", "comments", "m", ("lcs_comments_ab", "lcs_comments_ba")
)
FINGERPRINT = TextTest("fingerprint", "Fingerprint", "Fing.", "fingerprint", "f", ("fingerprint",))
TEXT_TESTS = {test.name: test for test in (LCS_PROGRAM, LCS_COMMENTS, FINGERPRINT)}


class TechniqueFields(NamedTuple):
    ab: str
    ba: str
    confidence: str
    holders: str  # how many submissions hold the pair's rarest common rule; 0 if there is none


def technique_fields(technique: str) -> TechniqueFields:
    return TechniqueFields(*(f"{technique}_{part}" for part in TechniqueFields._fields))


def stage_fields(stage: str) -> tuple[str, ...]:
    """Lists the columns that a technique or text test fills. The first is never NaN once it has run."""
    test = TEXT_TESTS.get(stage)
    return (*test.fields, *test.remarks) if test else technique_fields(stage)


def similarity_fields(stage: str) -> tuple[str, ...]:
    """Lists the columns that say how alike a technique or text test finds a pair."""
    return TEXT_TESTS[stage].fields if stage in TEXT_TESTS else technique_fields(stage)[:2]


def score_fields(techniques: Sequence[str]) -> list[str]:
    """Lists the score columns of `kato scan`, in order."""
    of_techniques = [name for technique in techniques for name in technique_fields(technique)[:3]]
    return of_techniques + [name for test in TEXT_TESTS.values() for name in test.fields]


def other_way(field: str) -> str:
    """Gives the field that holds the same score when a and b change places."""
    return field[:-2] + field[:-3:-1] if field.endswith(("_ab", "_ba")) else field
