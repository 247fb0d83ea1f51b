"""What the reviewer shows of references: how many are flagged with them, and who holds how much."""

import numpy as np

from kato_engine.base.wording import counted
from kato_engine.model.columns import technique_fields
from kato_engine.model.ranking import Caveat
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line
from kato_tui.look.words import share
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import RankedClass
from kato_tui.views.pair_table import Column, PairTable, bar, evidence_column, verdict_words

_BAR = 8
_BESIDE_THE_NAMES = 44  # for the share, the evidence and the verdict
_LEAST_VERDICT = len("confirmed, stale")


def tallies(ranked: RankedClass) -> str:
    """Says how many submissions are flagged with a reference."""
    references, rows = ranked.summary.references, np.flatnonzero(ranked.flagged)
    a, b = ranked.ranking.a[rows], ranked.ranking.b[rows]
    count = len(np.union1d(a[np.isin(b, references)], b[np.isin(a, references)]))
    which = ranked.ids[references[0]] if len(references) == 1 else "a reference"
    of_all = f"{count or 'None'} of {counted(ranked.class_size, 'submission')}"
    return f"{of_all} {'are' if count > 1 else 'is'} flagged with {which}."


class ReferenceTable(PairTable):
    """A table of pairs of a student with a reference."""

    def _columns(
        self, pairs: PairList, tests: tuple[str, ...], width: int, name_width: int, gap: str
    ) -> list[Column]:
        ranked, fields = pairs.ranked, technique_fields(pairs.level)
        references = ranked.summary.references

        def leads(row: int) -> bool:
            """Says whether the reference is the pair's first."""
            return ranked.ranking.a[row] in references

        def holds(row: int) -> Line:
            value = ranked.ranking.score(fields.ab if leads(row) else fields.ba, row)
            return Line(bar(value or 0, _BAR) + " ", "accent").add(f"{share(value):>4}")

        def name(heading: str, of_reference: bool) -> Column:
            own = (label for at, label in enumerate(ranked.labels) if (at in references) == of_reference)
            widest = max(len(heading), max((Line(label).width for label in own), default=0))
            room = min(widest, max((width - _BESIDE_THE_NAMES) // min(len(references), 2), len(heading)))
            return Column(
                "",
                heading,
                room,
                lambda row: ranked.short_label(ranked.pair(row)[leads(row) != of_reference], room),
                False,
            )

        columns = [name("Submission", False), *([name("Reference", True)] if len(references) > 1 else [])]
        columns.append(Column("", f"Holds at {label_of(pairs.level)}", _BAR + 5, holds))
        columns.append(evidence_column(ranked, roomy=len(gap) > 1))
        room = width - sum(column.width + len(gap) for column in columns)
        caveat_width = max(len(caveat.label) for caveat in Caveat)
        if room - caveat_width - len(gap) >= _LEAST_VERDICT:
            room -= caveat_width + len(gap)
            why = Column(
                "", "Not flagged", caveat_width, lambda row: Line(ranked.caveat(row).label, "muted"), False
            )
            columns.append(why)
        verdict = Column("verdict", "Verdict", room, lambda row: verdict_words(ranked, row, room), False)
        return [*columns, verdict]
