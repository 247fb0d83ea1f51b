"""What the plain commands print with: results to standard output, progress and warnings to standard error."""

import sys
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import TYPE_CHECKING

import click

from kato_engine.base.wording import counted
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.techniques import label_of
from kato_tui.safe_text import visible

if TYPE_CHECKING:
    from kato_engine.model.events import Progress
    from kato_engine.model.ranking import Ranking
    from kato_engine.names.pseudonyms import Mask
    from kato_engine.run import Run
    from kato_engine.store.verdicts import Verdicts

_STAGES = {
    "read": "Reading the class",
    "evidence": "Weighing the evidence",
    **{name: test.title for name, test in TEXT_TESTS.items()},
}


def warn(text: str) -> None:
    click.echo(visible(text), err=True)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a table, with columns of numbers set to the right."""
    table = [[visible(str(cell)) for cell in row] for row in (headers, *rows)]
    columns = list(zip(*table, strict=True))
    widths = [max(map(_width, column)) for column in columns]
    numeric = [all(cell.replace(".", "").isdigit() for cell in column[1:] if cell) for column in columns]
    for row in table:
        cells = []
        for cell, width, right in zip(row, widths, numeric, strict=True):
            padding = " " * (width - _width(cell))
            cells.append(padding + cell if right else cell + padding)
        sys.stdout.write("  ".join(cells).rstrip() + "\n")


class ProgressLine:
    """One line that rewrites itself, on a terminal only."""

    def __init__(self) -> None:
        self._shown = ""
        self._on_terminal = sys.stderr.isatty()

    def show(self, progress: "Progress") -> None:
        stage = _STAGES.get(progress.stage) or label_of(progress.stage)
        self.write(
            f"{stage} {100 * progress.done // progress.total}%" if progress.total > 1 else f"{stage} ..."
        )

    def write(self, text: str) -> None:
        if self._on_terminal and text != self._shown:
            click.echo(f"\r{text:{len(self._shown)}}\r", err=True, nl=False)
            self._shown = text


def finish(run: "Run") -> "Ranking":
    """Runs every test, and says what was left out."""
    from kato_engine.model.events import Progress
    from kato_engine.names.pseudonyms import Mask

    line = ProgressLine()
    try:
        with closing(run.events()) as events:
            for event in events:
                if isinstance(event, Progress):
                    line.show(event)
    finally:
        line.write("")
    mask = Mask(run.summary, run.options.anonymous)
    for notice in (*run.summary.notices, *run.notices):
        warn(mask.free_text(notice))
    if gaps := run.summary.gaps:
        warn(gaps)
    if ids := sorted(mask.id(s.id) for s in run.summary.submissions if s.not_checked):
        warn(f"{counted(len(ids), 'submission')} not checked, as a part could not be read: {', '.join(ids)}.")
    return run.ranking


def warn_of_lookalike(verdicts: "Verdicts") -> None:
    """Names a class that this one resembles, and says how to carry its verdicts over."""
    from kato_engine.names.pseudonyms import Mask

    reviewed = verdicts.reviewed
    if reviewed.summary and (notice := verdicts.lookalike_notice()):
        warn(Mask(reviewed.summary, reviewed.options.anonymous).free_text(notice))


def warn_of_other_verdicts(verdicts: "Verdicts") -> None:
    """Points to verdicts that are not listed: those of a class like this one, and of other exercises."""
    warn_of_lookalike(verdicts)
    if others := verdicts.other_exercises():
        ways = (f"with --exercise {name}" if name else "without --exercise" for name in others)
        warn(f"This class has other verdicts, listed {' and '.join(ways)}.")


def warn_of_unread(run: "Run", mask: "Mask") -> None:
    """Prints every notice, skipped file and parse problem. For two programs the list is short enough."""
    summary = mask.summary()
    for notice in (*summary.notices, *run.notices):
        warn(notice)
    for skipped in summary.skipped:
        warn(f"Skipped {skipped.path}: {skipped.reason}")
    for submission in summary.submissions:
        for problem in submission.problems:
            warn(f"{submission.id}: {problem.path}, line {problem.line}: {problem.message}")
        if submission.not_checked:
            warn(f"{submission.id} is not checked: {submission.not_checked}.")
        elif not submission.rules:
            warn(f"{submission.id} has no rules of its own.")


def arrows(renaming: Iterable[tuple[str, str]]) -> str:
    return "  ".join(f"{old}→{new}" for old, new in renaming)
