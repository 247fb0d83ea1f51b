"""The screens of an open class, and the keys that work on all of them."""

from collections.abc import Callable, Sequence
from functools import partial

from kato_tui.keys import Key
from kato_tui.look.line import Line
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import RankedClass
from kato_tui.review.session import Session
from kato_tui.screens import exporting, graders, handed_out, listings, settings
from kato_tui.screens.dialogs import Item, Menu, Text
from kato_tui.screens.frame import Frame
from kato_tui.screens.prompt import Prompt
from kato_tui.views.header import class_line, run_line

_BEFORE_THE_RANKING = ("back", "escape", "help", "palette", "themes", "suspend", "quit", "rerun", "anonymous")


class ClassScreen(Frame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    @property
    def ranked(self) -> RankedClass:
        assert self.session.ranked
        return self.session.ranked

    def header(self, width: int) -> list[Line]:
        return [class_line(self.session, width), run_line(self.session, width)]

    def draw(self, width: int, height: int) -> list[Line]:
        beneath = self.kato.beneath(self)
        if self.session.ranked is None and beneath is not self and isinstance(beneath, ClassScreen):
            return beneath.draw(width, height)  # it is about to be closed
        return super().draw(width, height)

    def perform(self, key: Key) -> None:
        if self.session.ranked or key.action in _BEFORE_THE_RANKING:
            if self.session.ranked and key.action not in ("back", "quit", "exercises", "course"):
                self.session.pool_exercises()
            super().perform(key)
            self.session.remember_soon()

    def case(self) -> tuple[str, ...]:
        """The submissions that the cursor is on."""
        return ()

    def listed(self) -> PairList | None:
        return self.session.pairs

    def do_level(self, level: str) -> None:
        self.session.show_level(level)

    def do_undo(self) -> None:
        self.session.judging.undo()

    def do_course(self) -> None:
        self.kato.open_course()

    def do_rerun(self) -> None:
        self.session.rerun()

    def do_anonymous(self) -> None:
        self.session.set_anonymous(not self.session.anonymous)

    def do_techniques(self) -> None:
        settings.SettingsMenus(self.kato, self.session).main()

    def do_exercises(self) -> None:
        if menu := settings.exercise_menu(self.session):
            self.kato.open(menu)
        else:
            self.kato.say("This class has no exercises. Name them under [exercises] in its kato.toml.")

    def do_graders(self) -> None:
        graders.menu(self.kato, self.session, self.case())

    def do_marks(self) -> None:
        handed_out.menu(self.kato, self.session)

    def do_warnings(self) -> None:
        self.kato.open(
            Text("Skipped files, unparsed statements and notices", listings.warnings(self.session))
        )

    def do_export(self) -> None:
        exporting.Exporting(self.kato, self.session).begin(self.case(), self.listed())

    def do_references(self) -> None:
        from kato_tui.screens.references import ReferencesScreen

        if not self.ranked.summary.references:
            self.kato.say("This class has no known source. Name one with --reference, or in its kato.toml.")
        elif not isinstance(self, ReferencesScreen):
            self.kato.open(ReferencesScreen(self.session))

    def do_student(self) -> None:
        from kato_tui.screens.table import StudentScreen

        self.ask_which(self.case(), lambda id_: self.kato.open(StudentScreen(self.session, id_)))

    def ask_which(self, ids: Sequence[str], then: Callable[[str], object]) -> None:
        keys = "ab" if len(ids) == 2 else [""] * len(ids)
        items = [
            Item(self.ranked.label(id_), partial(then, id_), key) for id_, key in zip(ids, keys, strict=False)
        ]
        if items:
            self.kato.open(Menu("Which student?", items))


class OnAPair(ClassScreen):
    """The table and the open pair: both have a list of pairs with a cursor."""

    def __init__(self, session: Session, pairs: PairList | None = None) -> None:
        """Works on `pairs`, or without them on the class's main list."""
        super().__init__(session)
        self._own_pairs, self._revision = pairs, session.revision

    @property
    def pairs(self) -> PairList:
        if self._own_pairs is None:
            assert self.session.pairs is not None
            return self.session.pairs
        if self._revision != self.session.revision:
            self._revision = self.session.revision
            self._own_pairs.follow(self.ranked, self.session.level)
        return self._own_pairs

    def case(self) -> tuple[str, ...]:
        return self.ranked.in_order(self.pairs.pair) if self.pairs.pair else ()

    def listed(self) -> PairList:
        return self.pairs

    def do_judge(self, verdict: str) -> None:
        if pair := self.pairs.pair:
            self.session.judging.judge([pair], verdict)

    def do_rule(self) -> None:
        """Asks for a ruling, which overrides every grader's verdict on the pair."""
        pair, row = self.pairs.pair, self.pairs.row
        if pair is None or row is None:
            return
        rule = partial(self.session.judging.judge, [pair], final=True)
        items = [
            Item("Confirm the pair", partial(rule, "confirmed"), "c"),
            Item("Clear the pair", partial(rule, "cleared"), "x"),
        ]
        if pair in self.ranked.verdicts and self.ranked.verdicts[pair].ruling:
            items.append(Item("Lift the ruling", partial(rule, "open"), "o"))
        text = f"{listings.standing(self.ranked, row)}\nA ruling is the pair's verdict until another ruling."
        self.kato.open(Menu(f"Final ruling on {self.ranked.title(pair)}", items, text))

    def do_next_unjudged(self) -> None:
        if not self.pairs.next_unjudged():
            self.kato.say(graders.nothing_next(self.pairs, self.session.options.assignment))

    def do_note(self) -> None:
        pair, judging = self.pairs.pair, self.session.judging
        if pair is None:
            return
        masked = self.ranked.mask.free_text
        saved = masked(judging.own_note(pair))

        def finish(text: str) -> None:
            self.session.noting = None
            if text.strip() == saved:
                judging.keep_draft(pair, lambda: "")
            else:
                judging.note(pair, text.strip())

        def resume(draft: str) -> None:
            if draft and prompt.field.text == saved:
                prompt.field.set(masked(draft))
                self.kato.redraw()

        prompt: Prompt = Prompt(
            "Note",
            saved,
            finish,
            advice=f"On {self.ranked.title(pair)}. What you type is kept if the connection drops.",
            changed=lambda _: judging.keep_draft(pair, lambda: prompt.field.text),
            cancelled=lambda: finish(saved),
        )
        judging.draft(pair, resume)
        self.session.noting = pair
        self.session.remember()
        self.kato.open(prompt)

    def do_history(self) -> None:
        if pair := self.pairs.pair:
            ranked = self.ranked
            heading = f"Verdicts on {ranked.title(pair)}"
            self.session.judging.history(
                pair, lambda entries: self.kato.open(Text(heading, listings.history(ranked, pair, entries)))
            )

    def do_clusters(self) -> None:
        from kato_tui.screens.clusters import ClustersScreen

        self.kato.open(ClustersScreen(self.session, self.case()))

    def do_histogram(self) -> None:
        from kato_tui.screens.histogram import HistogramScreen

        self.kato.open(HistogramScreen(self.session, self.pairs.pair))
