"""An open pair: the reasons, both sources, and the facts about the current match."""

from typing import Any

from kato_engine.base.wording import percent, rounded_down
from kato_engine.model.report import BEST, PairReport
from kato_engine.model.techniques import label_of
from kato_tui.keys import Key
from kato_tui.look.line import Line, filled, joined, spread
from kato_tui.look.words import share
from kato_tui.review import stops
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import Pair
from kato_tui.review.session import Session
from kato_tui.screens import handed_out, listings
from kato_tui.screens.detail import DetailScreen
from kato_tui.screens.dialogs import Text
from kato_tui.screens.in_class import OnAPair
from kato_tui.screens.prompt import Prompt
from kato_tui.views.course_tables import where_found
from kato_tui.views.finds import Find, Finds, search
from kato_tui.views.header import class_line, progress
from kato_tui.views.match_facts import match_facts
from kato_tui.views.pair_table import PairTable, verdict_words
from kato_tui.views.panes import Panes
from kato_tui.views.why import why
from kato_tui.worker.messages import Explain, Sources

TALL = 36
SLOW_SECONDS = 0.06
_LEVELS_OF_ONE_MARK = ("t1", "t2", "t3")  # a mark finds its rule under these, as a template does


class PairScreen(OnAPair):
    PLACE = "pair"
    LEGEND = (
        ("12┃  =", "Match 12: the two rules are the same at this level"),
        ("12┆  ≈", "A partial match; the literals that differ are underlined"),
        ("12·", "A rule that is common in this class and adds little, dimmed"),
        ("×", "Differs in form only; a literal that changes nothing is struck out"),
        ("▐ · ◆", "At the right edge: where telling matches, common ones and hits lie"),
        ("░   !", "Starter code, dimmed; a statement that was not parsed"),
        ("σ .80 / .67", "How much of the left rule is in the right, and the reverse"),
        ("confidence", "The paper's rarity figure; not a probability of copying"),
    )

    def __init__(self, session: Session, pairs: PairList | None) -> None:
        super().__init__(session, pairs)
        self.panes: Panes | None = None
        self.report: PairReport | None = None
        self.heaviest_first = self.enlarged = False
        self._level: tuple[Pair | None, str] = (None, BEST)  # one that the grader chose, for that pair
        self._sought = ""
        self._reason: int | None = None  # whose lines are marked
        self._table = PairTable()
        self._slow: Pair | None = None
        self._showing: tuple[Any, ...] = ()
        self._stops: list[stops.Stop] = []

    @property
    def sides(self) -> Pair | None:
        pair = self.pairs.pair
        return pair and self.ranked.in_order(pair)

    @property
    def question(self) -> Explain:
        assert self.sides
        chosen_for, level = self._level
        return (
            Explain(*self.sides, level) if chosen_for == self.sides else self.session.opening_of(self.sides)
        )

    def _catch_up(self) -> None:
        """Asks for what the cursor's pair needs, and takes in what has arrived."""
        session, pairs = self.session, self.pairs
        pair = self.sides
        if pair is None:
            self.panes = self.report = None
            return
        explain, sources = self.question, Sources(*pair)
        report = session.reports.get(explain)
        if session.attempt.shown and self.app.screen is self:
            following = [int(row) for row in pairs.order[pairs.position + 1 : pairs.position + 2]]
            ahead = [session.opening_of(self.ranked.pair(row)) for row in following]
            session.reports.want(explain, *(ahead if report else [sources]))
            if report is None and self._slow != pair:
                self.kato.later(SLOW_SECONDS, self._give_up_waiting)
        same_view = (pair, self.ranked.anonymous) == self._showing[:2]
        if report is None and self.report and same_view and not session.reports.error(explain):
            return  # after a change of level or a new run, the old matches stay up until the new ones arrive
        bare = session.reports.get(sources) if self._slow == pair else None
        both = (report.a, report.b) if report else bare
        showing = (pair, self.ranked.anonymous, id(report), both is None)
        if showing == self._showing:
            return
        if not self._showing or set(pair) != set(self._showing[0]):
            self._sought = ""
        before = self.panes if self.report and self._showing[0] == pair else None
        self._showing, self.report = showing, report
        self._stops = stops.stops_of(report) if report else []
        self.panes = (
            Panes(both, self.ranked.mask, self._stops, report.disguises if report else ()) if both else None
        )
        if self.panes:
            self.panes.matches_only = before.matches_only if before else bool(report and report.shuffled)
            self.heaviest_first = self.heaviest_first if before else self.panes.matches_only
        self._order_stops(
            stops.at_or_after(self._stops, before.current) if before and before.current else None
        )
        self._search(self._sought)

    def _give_up_waiting(self) -> None:
        """Shows the bare sources. Only if the matches are slow, or every pair would open with a flicker."""
        if self.session.ranked and self.app.screen is self:
            self._slow = self.sides
            self.kato.redraw()

    def _order_stops(self, stop: stops.Stop | None) -> None:
        if panes := self.panes:
            panes.stops = stops.heaviest_first(self._stops) if self.heaviest_first else self._stops
            panes.show(stop or stops.opening(self._stops))

    def perform(self, key: Key) -> None:
        if self.session.ranked:
            self._catch_up()
        super().perform(key)

    def draw(self, width: int, height: int) -> list[Line]:
        if self.session.ranked:
            self._catch_up()
        return super().draw(width, height)

    def header(self, width: int) -> list[Line]:
        if self.app.size.height >= TALL and not self.enlarged:
            return super().header(width)
        return [class_line(self.session, width), self._pair_line(width)]

    def _pair_line(self, width: int) -> Line:
        ranked, row, attempt = self.ranked, self.pairs.row, self.session.attempt
        if row is None:
            return Line()
        flag = (
            Line("● flagged", "flagged")
            if ranked.flagged[row]
            else Line(ranked.caveat(row).label or "not flagged", "muted")
        )
        scores = Line(f"evidence {share(rounded_down(float(ranked.ranking.evidence[row])))}")
        level = Line(label_of(self.report.technique) if self.report else "", "accent strong")
        facts = (scores, flag, level, verdict_words(ranked, row, 24))
        right = joined(facts) if attempt.shown and not attempt.stopped else progress(attempt)
        right = Line("  ") + right.fit(min(right.width, width * 2 // 3)).add(" ")
        rank = Line(f" {row + 1}  ", "muted")
        room = (width - right.width - rank.width - len(" and ")) // 2
        names = (ranked.short_label(id_, room, "strong") for id_ in ranked.in_order(ranked.pair(row)))
        return spread(rank + joined(names, " and "), right, width).on("bar")

    def body(self, width: int, height: int) -> list[Line]:
        if self.pairs.pair is None:
            return [Line(), Line(" This pair is no longer in the class. q goes back.", "muted")]
        tall = self.app.size.height >= TALL
        context = self._elsewhere(width)
        above = (
            [] if self.enlarged else context + self._reasons(width, max(height // 3 + 1 - len(context), 3))
        )
        if tall and not self.enlarged:
            above = [
                *self._table.draw(self.pairs, self.session.options.tests, width, 4),
                Line(),
                *above,
            ]
        below = [Line("─" * width, "muted")] * tall + self._facts(width, 1 if self.enlarged else 2)
        room = max(height - len(above) - len(below), 2)
        panes = self.panes.draw(width, room, self._titles(width)) if self.panes else []
        return above + filled(panes, room) + below

    def _elsewhere(self, width: int) -> list[Line]:
        """Says what the two have together in the rest of a course. It plays no part in the evidence."""
        course, pair, options = self.kato.course, self.pairs.pair, self.session.options
        if course is None or pair is None:
            return []
        found = where_found(course.overview.elsewhere(options.assignment, options.exercise or "", *pair))
        return (
            [(Line(" These two are also ") + found.add(".")).on("strong").fit(width)] if found.width else []
        )

    def _reasons(self, width: int, most: int) -> list[Line]:
        if self.report:
            return why(self.ranked, self.report, self._reason, width, most)
        error = self.session.reports.error(self.question)
        line = (
            Line(self.ranked.mask.free_text(error), "warning")
            if error
            else Line("Finding the matches…", "muted")
        )
        return filled([Line(" ") + part for part in line.wrap(width - 2)], 3)

    def _titles(self, width: int) -> tuple[Line, Line]:
        assert self.sides
        shares = (self.report.similarity_ab, self.report.similarity_ba) if self.report else (None, None)
        titles = []
        for id_, value in zip(self.sides, shares, strict=True):
            matched = Line("" if value is None else f" {percent(value)} matched", "strong")
            room = width // 2 - 6 - matched.width
            titles.append(self.ranked.short_label(id_, room, "accent strong") + matched)
        return titles[0], titles[1]

    def _facts(self, width: int, height: int) -> list[Line]:
        stop = self.panes.current if self.panes else None
        if self.report is None or stop is None:
            level = label_of(self.report.technique) if self.report else ""
            none = f" No rule matches under {level}. 1 to 5 change the level."
            return filled([Line(none if level else "", "muted")], height)
        total = sum(each.kind == stop.kind for each in self._stops)
        lines = match_facts(self.ranked, self.report, stop, total, width, height)
        return [line.fit(width).on("bar") for line in lines]

    def hint(self, width: int) -> Line:
        row = self.pairs.row
        if row is None:
            return Line()
        if self.panes and (self._sought or self._reason is not None):
            finds = self.panes.finds
            if not finds.steps:
                return Line(f"Neither source holds {self._sought}. Esc drops the search.", "warning")
            what = f"with {self._sought}" if self._sought else "for this reason"
            return Line(f"Place {finds.position + 1:,} of {len(finds.steps):,} {what}. n goes on; Esc ends.")
        parts = []
        if self.report:
            bound = " (lower bounds)" * self.report.lower_bound
            names = [self.ranked.label(side.id) for side in (self.report.a, self.report.b)]
            for a, b in (names, ("the left", "the right")):
                shares = listings.containment(self.report, a, b)
                parts = [Line(f"At {label_of(self.report.technique)}, {shares}{bound}.")]
                if parts[0].width <= width:
                    break
        standing = listings.standing(self.ranked, row)
        both = joined((*parts, standing))
        if both.width <= width:
            return both
        verdict = self.ranked.verdicts.get(self.ranked.pair(row))
        is_telling = verdict and (verdict.stale or len(verdict.rows) > 1 or verdict.rows[0].note)
        return standing if is_telling else joined(parts)  # the panes' titles have the two shares as well

    def page_height(self) -> int:
        return self.panes.page if self.panes else 1

    def do_move(self, lines: int) -> None:
        if self.panes:
            self.panes.scroll(lines)

    def do_step(self, step: int) -> None:
        panes = self.panes
        if panes and panes.finds.steps:
            panes.finds.step(step)
            panes.show_finds(panes.finds)
        elif panes and panes.current:
            following = panes.stops[(panes.stops.index(panes.current) + step) % len(panes.stops)]
            panes.show((None if self.heaviest_first else panes.first_in_view()) or following)

    def do_step_pair(self, step: int) -> None:
        if not self.pairs.move_to(self.pairs.position + step):
            self.kato.say(f"This is the {'last' if step > 0 else 'first'} pair of the list.")

    def do_level(self, level: str) -> None:
        self._level = self.sides, level
        super().do_level(level)

    def do_best_level(self) -> None:
        self._level = self.sides, BEST

    def do_matches_only(self) -> None:
        if panes := self.panes:
            panes.matches_only = not panes.matches_only
            panes.show(panes.current)
            self.kato.say(
                "Each rule stands beside its match. a shows the sources as typed."
                if panes.matches_only
                else "These are the sources as typed. a sets each rule beside its match."
            )

    def do_heaviest_first(self) -> None:
        self.heaviest_first = not self.heaviest_first
        self._order_stops(None)
        self.kato.say(
            f"n walks the matches {'heaviest first' if self.heaviest_first else 'in the order typed'}."
        )

    def do_next_reason(self) -> None:
        reasons = self.report.placed_reasons if self.report else ()
        placed = [at for at, reason in enumerate(reasons) if reason.a or reason.b]
        if not (self.panes and placed):
            self.kato.say("No reason speaks of particular lines.")
            return
        self._sought = ""
        self._reason = next((at for at in placed if self._reason is None or at > self._reason), placed[0])
        sides = reasons[self._reason].a, reasons[self._reason].b
        finds = [Find(side, place.path, place.span) for side in (0, 1) for place in sides[side]]
        # The two rules of a match are one step.
        steps = {id(self.panes.stop_with(find) or find): find for find in finds}
        self.panes.show_finds(Finds(finds, list(steps.values())))

    def do_search(self) -> None:
        advice = "Case counts only if you type a capital. n and N then go from hit to hit."
        self.kato.open(
            Prompt("Search", "", self._search, advice=advice, changed=self._search, cancelled=self._search)
        )

    def _search(self, text: str = "") -> None:
        self._sought, self._reason = text, None
        if self.panes:
            self.panes.show_finds(search(self.panes.sources, text))

    def do_escape(self) -> None:
        if self._sought or self._reason is not None:
            self._search()
        else:
            super().do_escape()

    def do_enlarge(self) -> None:
        self.enlarged = not self.enlarged

    def do_reasons(self) -> None:
        if self.report and (row := self.pairs.row) is not None:
            ranked = self.ranked
            self.kato.open(
                Text(ranked.title(ranked.pair(row)), listings.everything(ranked, row, self.report))
            )

    def do_holders(self) -> None:
        match = self.panes.current.match if self.panes and self.panes.current else None
        if match is None or self.report is None:
            self.kato.say("Go to a matched rule with n first.")
            return
        self.kato.open(Text("Who else has this rule", listings.holders(self.ranked, self.report, match)))

    def do_hand_out(self) -> None:
        stop = self.panes.current if self.panes else None
        place = stop.places[0] if stop and not stop.disguise else None
        if stop is None or place is None or self.report is None:
            self.kato.say("Go to a matched rule or a shared comment with n first.")
            return
        if self.ranked.is_saved_case:
            self.kato.say("A saved case cannot be ranked again. Open the whole class for that.")
            return
        typed = next(file.text for file in self.report.a.files if file.path == place.path)
        match = stop.match
        spellings = [match.a.text if match else typed[place.span.start : place.span.end]]
        if match and match.full and match.first_level not in _LEVELS_OF_ONE_MARK:
            spellings.append(match.b.text)
        handed_out.mark(self.kato, self.session, spellings, "rule" if match else "comment")

    def do_details(self) -> None:
        if pair := self.pairs.pair:
            self.kato.open(DetailScreen(self.session, pair))
