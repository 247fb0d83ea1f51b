"""Where the scores lie, and where flagging begins."""

from dataclasses import replace

import numpy as np

from kato_engine.base.wording import counted
from kato_engine.model.ranking import HISTOGRAM_BINS, Ranking
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line
from kato_tui.review.ranked_class import Pair
from kato_tui.review.session import Session
from kato_tui.screens.in_class import ClassScreen
from kato_tui.views.bars import bars


class HistogramScreen(ClassScreen):
    """The histogram of evidence; or of similarity, where a threshold flags the pairs."""

    PLACE = "histogram"

    def __init__(self, session: Session, pair: Pair | None) -> None:
        super().__init__(session)
        self._pair = pair
        self._tried: float | None = None

    @property
    def _setting(self) -> str:
        return "cut" if self.ranked.ranking.threshold is None else "threshold"

    @property
    def cut(self) -> float:
        kept: float = getattr(self.ranked.ranking, self._setting)
        return kept if self._tried is None else self._tried

    def _with_cut(self) -> Ranking:
        ranking = self.ranked.ranking
        return (
            replace(ranking, cut=self.cut)
            if ranking.threshold is None
            else replace(ranking, threshold=self.cut)
        )

    def body(self, width: int, height: int) -> list[Line]:
        ranked, ranking = self.ranked, self.ranked.ranking
        row = ranked.row_of(self._pair) if self._pair else None
        if ranking.threshold is None:
            what, counts = "Evidence", ranking.histogram
            mark = None if row is None else float(ranking.evidence[row])
        else:
            last = ranking.techniques[-1]
            values = ranked.tested_values(last, last)
            what = f"Similarity under {label_of(last)}"
            counts = np.histogram(np.minimum(values[~np.isnan(values)], 1), HISTOGRAM_BINS, (0, 1))[0]
            mark = None if row is None else ranked.value(last, last, row)
        title = Line(f" {what} of {counted(int(counts.sum()), 'pair')}", "strong").add(
            "  logarithmic heights", "muted"
        )
        return [title, Line(), *bars(counts, self.cut, mark, width, height - 2)]

    def hint(self, width: int) -> Line:
        flagged = counted(int(np.count_nonzero(self._with_cut().flagged())), "pair")
        line = Line(f"The {self._setting} at {self.cut:.2f} flags {flagged}.", "strong")
        if self.cut != getattr(self.ranked.ranking, self._setting):
            line.add(
                f" Enter keeps it; q leaves it at {getattr(self.ranked.ranking, self._setting):.2f}.",
                "warning",
            )
        return line

    def do_nudge(self, hundredths: int) -> None:
        self._tried = max(1, min(round(self.cut * 100) + hundredths, 100)) / 100

    def do_keep(self) -> None:
        if self._tried is not None:
            self._choose(self._tried)
            self.kato.say(f"The {self._setting} is now {self._tried:.2f}.")
        self.do_back()

    def do_reset(self) -> None:
        self._tried = None
        self._choose(getattr(self.session.base, self._setting))

    def _choose(self, value: float | None) -> None:
        if self._setting == "cut":
            base = self.session.base
            version = self.ranked.ranking.evidence_version if self._tried else base.cut_version
            self.session.choose(cut=value, cut_version=version)
        else:
            self.session.choose(threshold=value)
