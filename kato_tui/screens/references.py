"""The students of a class against its references, those who stand out most first."""

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.references import with_reference
from kato_tui.look.line import Line
from kato_tui.review.pairs import PairList
from kato_tui.review.session import Session
from kato_tui.screens.table import TableScreen
from kato_tui.views.references import ReferenceTable, tallies


class _PairsWithAReference(PairList):
    def _listed(self) -> NDArray[np.bool_]:
        listed, own = super()._listed(), with_reference(self.ranked.summary, self.ranked.ranking)
        return own if listed is None else own & listed


class ReferencesScreen(TableScreen):
    LEGEND = (
        *TableScreen.LEGEND[:6],
        ("Holds", "How much of the reference is in the submission, at the chosen level."),
        ("", "Honest solutions hold much of a textbook answer too."),
        ("Evidence", "How far it stands out from the class in that"),
    )

    def __init__(self, session: Session) -> None:
        assert session.ranked
        super().__init__(session, _PairsWithAReference(session.ranked, session.level))
        self.table = ReferenceTable()

    def caption(self, width: int) -> list[Line]:
        return [Line(f" {tallies(self.ranked)}", "strong").fit(width)]
