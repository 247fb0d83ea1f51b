"""The ranked pairs: of the class, of one student, or inside one cluster."""

from functools import partial

from kato_engine.base.wording import counted
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line, joined, spread
from kato_tui.review import query
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import Pair
from kato_tui.review.session import Session
from kato_tui.screens.dialogs import Item, Menu
from kato_tui.screens.in_class import OnAPair
from kato_tui.screens.listings import standing
from kato_tui.screens.pair import PairScreen
from kato_tui.screens.prompt import Prompt
from kato_tui.views.pair_table import PairTable, name_room
from kato_tui.views.references import tallies
from kato_tui.worker.messages import Answer, Holding

DWELL_SECONDS = 0.12
_NOTICE_LINES = 4
_FILTER_ADVICE = (
    "A name, code:WORD, flagged, unflagged, unjudged, confirmed, cleared, disputed, stale, team, archive, "
    "reference, mine, grader:NAME, group:NAME, t2 (full at τ2), t4>.9, evidence>.5, rarest<4"
)


class TableScreen(OnAPair):
    PLACE = "table"
    LEGEND: tuple[tuple[str, str], ...] = (
        ("●", "Flagged"),
        ("○", "Not flagged for a reason that the line above the keys gives"),
        ("✓  –  !", "Confirmed, cleared, disputed between graders"),
        ("cleared*", "There is a note; the line above the keys shows it"),
        ("yours  NAME's", "Whose case the pair is, where the settings name graders"),
        ("stale", "A submission has changed since the verdict"),
        ("Evidence", "How much of what the two share is rare in this class"),
        ("τ1 … τ5", "Similarity: as typed; with variables renamed; with built-ins"),
        ("", "respelled; with predicates renamed; with rules rewritten"),
        ("Conf.", "The paper's rarity figure; not a probability of copying"),
        ("Rarest rule", "How many submissions hold the pair's rarest shared rule"),
        ("LCS  Comm.", "Longest common text of the programs, and of the comments"),
        ("Fing.", "Share of equal fingerprint attributes"),
    )

    def __init__(self, session: Session, pairs: PairList | None = None, caption: str = "") -> None:
        super().__init__(session, pairs)
        self.table, self._caption = PairTable(), caption
        self._rested_on: Pair | None = None
        self._notices_read = False

    def caption(self, width: int) -> list[Line]:
        if self._own_pairs is not None:
            return [Line(f" {self._caption}", "strong")] if self._caption else []
        lines = [] if self._notices_read else self._notices(width)
        if self.ranked.summary.references:
            lines.append(Line(f" {tallies(self.ranked)} ", "strong").add("S lists them.", "muted").fit(width))
        return lines

    def _notices(self, width: int) -> list[Line]:
        """Spells out the first notices on the class, since a misread download makes every row wrong."""
        texts = map(self.ranked.mask.free_text, self.ranked.summary.notices)
        lines = [
            Line(" ") + line for text in texts for line in Line(f"! {text}", "warning").wrap(width - 1, 2)
        ]
        closing = Line("   w shows all notices, and takes these away.", "muted")
        return [*lines[:_NOTICE_LINES], closing] if lines else []

    def do_warnings(self) -> None:
        self._notices_read = True
        super().do_warnings()

    def body(self, width: int, height: int) -> list[Line]:
        if self.session.ranked is None:
            return [Line(), Line(" The ranked pairs appear here as soon as the class is read.", "muted")]
        pairs, lines = self.pairs, self.caption(width)
        if pairs.query:
            lines.append(
                Line(" Filter: ", "muted")
                .add(pairs.query, "accent strong")
                .add(f"  {counted(len(pairs), 'pair')}; Esc drops it  ", "muted")
                .add(pairs.query_error, "warning")
            )
        lines += [self._holders_line(text, width) for text in query.code_words(pairs.query)]
        lines += self.table.draw(pairs, self.session.options.tests, width, height - len(lines))
        if not len(pairs):
            why = (
                "No pair passes the filter."
                if pairs.query
                else "There is no pair here. w lists what was skipped."
            )
            lines += [Line(), Line(f"   {why}", "muted")]
        elif self.app.screen is self:
            self.kato.later(DWELL_SECONDS, self._prepare)
        return lines

    def _holders_line(self, text: str, width: int) -> Line:
        """Names the submissions whose code holds a text of the filter, and asks for them if need be."""
        ranked = self.ranked
        holding = ranked.holding

        def take(answer: Answer) -> None:
            holding[text] = answer.value or ()
            if answer.error:
                self.kato.say(ranked.mask.free_text(answer.error), "warning")
            if self.session.ranked:
                self.pairs.arrange()
            self.kato.redraw()

        # One search at a time, or each letter typed would queue one.
        if text not in holding and None not in holding.values() and self.session.attempt.shown:
            holding[text] = None
            self.session.engine.ask(Holding(text, ranked.anonymous), take)
        if (ids := holding.get(text)) is None:
            return Line(" Searching the code…", "muted")
        line = Line(f" {text}", "accent").add(f" is in {counted(len(ids), 'submission')}")
        return line.add(f": {', '.join(sorted(map(ranked.label, ids)))}" if ids else ".").fit(width)

    def _prepare(self) -> None:
        """Asks for the report on the pair where the cursor rests, so that it is ready when it is opened."""
        session = self.session
        if not (session.ranked and session.attempt.shown and self.app.screen is self and self.pairs.pair):
            return
        if self.pairs.pair == self._rested_on:
            session.reports.want(session.opening_of(self.pairs.pair))
        else:
            self._rested_on = self.pairs.pair
            self.kato.later(DWELL_SECONDS, self._prepare)

    def hint(self, width: int) -> Line:
        if self.session.ranked is None or (row := self.pairs.row) is None:
            return Line()
        ranked, pairs = self.ranked, self.pairs
        total = f"{len(pairs):,}"
        if len(pairs) == len(ranked.ranking) < ranked.ranking.pair_count:
            total = f"the top {total}"
        title = ranked.title(ranked.pair(row))
        cut_short = max(Line(ranked.label(id_)).width for id_ in ranked.pair(row)) > name_room(width + 1)
        parts = (Line(title * cut_short, "strong"), standing(ranked, row))
        return spread(joined(parts), Line(f"  {pairs.position + 1:,} of {total} ", "muted"), width)

    def do_move(self, lines: int) -> None:
        self.pairs.move_to(self.pairs.position + lines)

    def do_shift(self, columns: int) -> None:
        self.table.shift += columns

    def do_open(self) -> None:
        if pair := self.pairs.pair:
            if self.session.attempt.shown:  # the engine can work while the screen is set up
                self.session.reports.want(self.session.opening_of(pair))
            self.kato.open(PairScreen(self.session, self._own_pairs))

    def do_escape(self) -> None:
        if self.session.ranked and self.pairs.query:
            self._set_filter("")
        else:
            super().do_escape()

    def do_filter(self) -> None:
        before, pair = self.pairs.query, self.pairs.pair

        def cancel() -> None:
            self._set_filter(before)
            if pair:
                self.pairs.go_to(pair)

        def advice() -> Line:
            error = self.pairs.query_error
            return Line(error, "warning") if error else Line(_FILTER_ADVICE, "muted")

        changed = self._set_filter
        self.kato.open(Prompt("Filter", before, changed, advice=advice, changed=changed, cancelled=cancel))

    def _set_filter(self, text: str) -> None:
        if self.session.ranked:
            self.pairs.query = text.strip()
            self.pairs.arrange()
            self.session.remember_soon()

    def do_sort(self) -> None:
        techniques = self.ranked.ranking.techniques
        orders = [
            ("evidence", "Evidence", "e"),
            *(
                (name, f"Similarity under {label_of(name)}", name[1:] if name[0] == "t" else "")
                for name in techniques
            ),
            ("confidence", "Confidence", "n"),
            ("holders", "Rarest shared rule", "r"),
            *((test, TEXT_TESTS[test].title, TEXT_TESTS[test].key) for test in self.session.options.tests),
            ("a", "Name of A", "A"),
            ("b", "Name of B", "B"),
            ("verdict", "Verdict", "v"),
        ]
        items = [
            Item(label, partial(self._sort, order), key, chosen=order == self.pairs.sort)
            for order, label, key in orders
        ]
        self.kato.open(Menu("Sort by", items, "The same one again turns the order round."))

    def _sort(self, order: str) -> None:
        pairs = self.pairs
        pairs.reverse, pairs.sort = order == pairs.sort and not pairs.reverse, order
        pairs.arrange()
        self.session.remember_soon()
        if pairs.position:
            self.kato.say("Sorted. The cursor stays on its pair; g goes to the top.")


class StudentScreen(TableScreen):
    def __init__(self, session: Session, student: str) -> None:
        assert session.ranked
        super().__init__(session, PairList(session.ranked, session.level, around=student))
        self._student = student

    def caption(self, width: int) -> list[Line]:
        ranked = self.ranked
        index = ranked.summary.index_of.get(self._student)
        if index is None:
            return [Line(" This submission is no longer in the class.", "warning")]
        submission = ranked.summary.submissions[index]
        partners = (ranked.ranking.a == index) | (ranked.ranking.b == index)
        facts = [
            counted(submission.rules, "rule"),
            *([f"{len(submission.problems)} unparsed"] if submission.problems else []),
            f"flagged with {ranked.flagged[partners].sum()} of {counted(int(partners.sum()), 'partner')}",
        ]
        shown_id = ranked.shown_ids[index]
        name = ranked.labels[index] + (f" ({shown_id})" if shown_id not in ranked.labels[index] else "")
        files = ", ".join(ranked.mask.path(submission.id, file.path) for file in submission.files) or "none"
        return [
            Line(f" {name}", "accent strong").add("  " + ", ".join(facts)),
            Line(f" Files: {files}", "muted"),
        ]


def screen_of(session: Session, ids: tuple[str, ...]) -> OnAPair | None:
    """Gives the screen of one submission, or the open pair of two, if the class lists that."""
    assert session.ranked
    if len(ids) == 1:
        return StudentScreen(session, ids[0])
    pairs = PairList(session.ranked, session.level)
    return PairScreen(session, pairs) if pairs.go_to((ids[0], ids[1])) else None
