"""The paper's three other tests for one pair: the common text, the common comments, the fingerprints."""

from kato_engine.base.wording import percent
from kato_engine.model.columns import BY_STATEMENT, FINGERPRINT, LCS_COMMENTS, LCS_PROGRAM, TEXT_TESTS
from kato_tui.look.line import Line, joined, spread
from kato_tui.review.ranked_class import Pair
from kato_tui.review.session import Session
from kato_tui.screens.in_class import ClassScreen
from kato_tui.views.common_text import CommonTextPanes
from kato_tui.views.header import class_line
from kato_tui.worker.messages import CommonText, Fingerprints, Question, Sources

Attributes = list[tuple[str, int | str]]


class DetailScreen(ClassScreen):
    PLACE = "detail"
    LEGEND = (("underlined", "Text that both have, in the same order"), ("=", "An attribute that is equal"))

    def __init__(self, session: Session, pair: Pair) -> None:
        super().__init__(session)
        self._pair, self.test = pair, LCS_PROGRAM
        self.panes: CommonTextPanes | None = None
        self._showing: tuple[object, ...] = ()
        self._top = 0

    @property
    def pair(self) -> Pair:
        return self.ranked.in_order(self._pair)

    def case(self) -> tuple[str, ...]:
        return self.pair

    def header(self, width: int) -> list[Line]:
        tabs = joined(
            (
                Line(f" {test.title} ", "accent strong reverse" if test == self.test else "")
                for test in TEXT_TESTS.values()
            ),
            " ",
        )
        return [class_line(self.session, width), spread(Line(" ") + tabs, Line(), width).on("bar")]

    def body(self, width: int, height: int) -> list[Line]:
        reports = self.session.reports
        questions: list[Question] = [Fingerprints(*self.pair)]
        if self.test != FINGERPRINT:
            questions = [Sources(*self.pair), CommonText(*self.pair, self.test.name)]
        if self.session.attempt.shown and self.app.screen is self:
            reports.want(*questions)
        answers = [reports.get(question) for question in questions]
        if any(answer is None for answer in answers):
            error = self.ranked.mask.free_text(
                "".join(reports.error(question) for question in questions[-1:])
            )
            return Line(f" {error or 'Comparing…'}", "warning" if error else "muted").wrap(width, 1)
        if self.test == FINGERPRINT:
            return self._fingerprints(answers[0][0], answers[0][1], width, height)
        if self.panes is None or self._showing != (self.test, self.ranked.mask):
            self._showing = (self.test, self.ranked.mask)
            self.panes = CommonTextPanes(answers[0], self.ranked.mask, answers[1])
        a, b = (Line(self.ranked.label(id_), "accent strong") for id_ in self.pair)
        return self.panes.draw(width, height, (a, b))

    def _fingerprints(self, a: Attributes, b: Attributes, width: int, height: int) -> list[Line]:
        first = max(len(name) for name, _ in a) + 2
        side = min(max((width - first - 4) // 2, 4), 24)

        def row(name: str, left: Line, sign: str, right: Line) -> Line:
            return (
                Line(f" {name}").fit(first)
                + left.right(side)
                + Line(f" {sign} ", "flagged strong")
                + right.fit(side)
            )

        lines = [
            row(name, Line(str(mine), role), "=" if role else " ", Line(str(theirs), role))
            for (name, mine), (_, theirs) in zip(a, b, strict=True)
            for role in ["flagged" if mine == theirs else ""]
        ]
        left, right = (Line(self.ranked.label(id_), "accent strong") for id_ in self.pair)
        self._top = max(0, min(self._top, len(lines) - height + 1))
        return [row("", left, " ", right), *lines[self._top :]]

    def hint(self, width: int) -> Line:
        ranked = self.ranked
        row = ranked.row_of(self.pair)
        values = [] if row is None else ranked.both_ways(self.test.name, row)
        shares = [percent(value) for value in values if value is not None]
        if not shares:
            return Line("This test has not scored the pair.", "muted")
        if self.test == FINGERPRINT:
            return Line(f"{shares[0]} of the attributes are equal.")
        a, b = map(ranked.label, self.pair)
        how = "hidden in anonymous mode" if ranked.anonymous and self.test == LCS_COMMENTS else "underlined"
        if self.test == LCS_PROGRAM and row is not None and ranked.ranking.score(BY_STATEMENT, row):
            how += ", by whole statements"
        return Line(f"The common text ({how}) is {shares[0]} of {a} and {shares[1]} of {b}.")

    def do_move(self, lines: int) -> None:
        if self.test == FINGERPRINT:
            self._top = max(self._top + lines, 0)
        elif self.panes:
            self.panes.scroll(lines)

    def do_next_test(self) -> None:
        tests = list(TEXT_TESTS.values())
        self.test = tests[(tests.index(self.test) + 1) % len(tests)]
