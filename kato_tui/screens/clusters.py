"""Groups of submissions that flagged pairs link, each drawn as a matrix."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from kato_engine.base.wording import counted
from kato_engine.model.ranking import Caveat
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line, filled, spread
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import Pair
from kato_tui.review.session import Session
from kato_tui.screens.dialogs import Item, Menu
from kato_tui.screens.in_class import ClassScreen
from kato_tui.screens.table import TableScreen
from kato_tui.views.matrix import matrix
from kato_tui.views.viewport import Viewport


class ClustersScreen(ClassScreen):
    PLACE = "clusters"
    LEGEND = (
        (".93", "How much of the row's submission is in the column's"),
        ("░ ▒ ▓ █", "The same in quarters, where numbers do not fit"),
        ("●  ✓  –  !", "Flagged, confirmed, cleared, disputed"),
    )

    def __init__(self, session: Session, near: tuple[str, ...]) -> None:
        """Opens at the cluster of one of the submissions `near`."""
        super().__init__(session)
        self._groups: list[tuple[int, ...]] = []
        self._rows: list[NDArray[np.intp]] = []
        self._made_from: tuple[object, NDArray[np.bool_]] | None = None
        self._near, self.position = near, 0
        self._viewport = Viewport()
        self._last_judged: tuple[list[Pair], str] | None = None

    @property
    def groups(self) -> list[tuple[int, ...]]:
        ranked = self.ranked
        if (
            not self._made_from
            or self._made_from[0] is not ranked
            or not np.array_equal(self._made_from[1], ranked.flagged)
        ):
            self._made_from = ranked, ranked.flagged
            self._groups = ranked.clusters()
            group_of = np.full(len(ranked.ids), -1, np.int32)
            for number, group in enumerate(self._groups):
                group_of[list(group)] = number
            of_a = group_of[ranked.ranking.a]
            inside = np.flatnonzero((of_a >= 0) & (of_a == group_of[ranked.ranking.b]))
            self._rows = [inside[of_a[inside] == number] for number in range(len(self._groups))]
            self.position = int(next((n for n in group_of[ranked.members(self._near)] if n >= 0), 0))
        return [tuple(sorted(group, key=ranked.shown_ids.__getitem__)) for group in self._groups]

    def case(self) -> tuple[str, ...]:
        groups = self.groups
        self._near = tuple(self.ranked.ids[member] for member in groups[self.position]) if groups else ()
        return self._near

    def body(self, width: int, height: int) -> list[Line]:
        ranked, groups = self.ranked, self.groups
        if not groups:
            return [Line(), Line(" No pair is flagged, so there is no cluster.", "muted")]
        listed = min(len(groups), max(height // 4, 2, height - len(groups[self.position]) - 4))
        lines = [Line(f" {counted(len(groups), 'cluster')}", "strong")]
        for at in self._viewport.around(self.position, len(groups), listed):
            rows = self._rows[at]
            names = ", ".join(ranked.labels[member] for member in groups[at])
            line = Line("›" if at == self.position else " ").add(f"{at + 1:>3} ", "muted")
            line.add(f"{len(groups[at]):>3} submissions  ", "strong").add(names)
            tally = Line(
                f"  {np.count_nonzero(~ranked.unjudged()[rows])} of {counted(len(rows), 'pair')} judged "
            )
            if graders := ranked.graders_of(tuple(ranked.ids[member] for member in groups[at])):
                tally = Line(f"  {' and '.join(map(ranked.whose, graders))}", "accent") + tally
            line = spread(line, tally, width)
            lines.append(line.on("cursor") if at == self.position else line)
        level = self.session.level
        caption = f" How much of the row is in the column, under {label_of(level)} "
        lines.append(Line("─", "muted").add(caption).fit(width, "─", "muted"))
        drawn = matrix(
            ranked, groups[self.position], self._rows[self.position], level, width - 1, height - len(lines)
        )
        return filled(lines + [Line(" ") + line for line in drawn], height)

    def hint(self, width: int) -> Line:
        if not self.groups:
            return Line()
        flagged = np.count_nonzero(self.ranked.flagged[self._rows[self.position]])
        return Line(
            f"● {flagged} flagged. c and x judge its {counted(len(self._pairs()), 'pair')} at once.",
            "muted",
        )

    def _pairs(self) -> list[Pair]:
        """Gives the pairs that a verdict on the cursor's cluster covers.

        Team mates may share, and two earlier submissions are not compared, so neither is judged.
        """
        ranked, rows = self.ranked, self._rows[self.position]
        teams = {ranked.pair(row) for row in rows[ranked.ranking.caveat[rows] == Caveat.TEAM]}
        members = sorted(
            (ranked.summary.submissions[member] for member in self.groups[self.position]), key=lambda s: s.id
        )
        pairs = [(a.id, b.id) for a, b in combinations(members, 2) if not (a.archive and b.archive)]
        return [pair for pair in pairs if pair not in teams]

    def do_move(self, lines: int) -> None:
        self.position = max(0, min(self.position + lines, len(self.groups) - 1))
        self.case()

    def do_judge(self, verdict: str) -> None:
        """Judges the cluster but for pairs that were judged otherwise; a second time, offers those too."""
        if not self.groups:
            return
        pairs, judging = self._pairs(), self.session.judging
        opposed = judging.opposed(pairs, verdict) if verdict != "open" else []
        if opposed and (len(opposed) == len(pairs) or self._last_judged == (pairs, verdict)):
            items = [
                Item("Leave them as they are", lambda: None, "n"),
                Item(f"Give them the verdict {verdict} too", lambda: judging.judge(opposed, verdict), "y"),
            ]
            listed = (f"{self.ranked.title(pair)}: {self.ranked.verdicts[pair].verdict}" for pair in opposed)
            self.kato.open(
                Menu(f"{counted(len(opposed), 'pair')} judged otherwise", items, "\n".join(listed))
            )
        else:
            self._last_judged = pairs, verdict
            judging.judge(pairs, verdict, leave_opposed=verdict != "open")

    def do_undo(self) -> None:
        self._last_judged = None
        super().do_undo()

    def do_open(self) -> None:
        if members := self.case():
            pairs = PairList(self.ranked, self.session.level, among=members)
            caption = f"The pairs of cluster {self.position + 1}"
            self.kato.open(TableScreen(self.session, pairs, caption))
