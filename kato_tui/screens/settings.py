"""The menus that change what is computed. Each choice cancels the run in progress and starts another."""

import shlex
from functools import partial
from typing import Any

from kato_engine.base.wording import counted
from kato_engine.model.columns import TEXT_TESTS
from kato_engine.model.techniques import HIERARCHY, LETTER_NAMES, LEVELS, label_of, letters_of
from kato_tui.review.remembered import in_words
from kato_tui.review.session import Session
from kato_tui.screens import handed_out
from kato_tui.screens.base import Host
from kato_tui.screens.dialogs import Item, Menu
from kato_tui.screens.prompt import Prompt, typed_path

_LEVEL_WORDS = {
    "t1": "Rules as they were typed",
    "t2": LETTER_NAMES["v"],
    "t3": f"τ2, {LETTER_NAMES['c']}, {LETTER_NAMES['o']}",
    "t4": f"τ3, {LETTER_NAMES['p']}",
    "t5": f"τ4, {LETTER_NAMES['r']}",
}
_LETTER_EXAMPLES = {
    "v": "p(X) is p(Y)",
    "c": "X > Y is Y < X",
    "o": "X + Y is Y + X",
    "p": "flow(X) is rate(X)",
    "r": "aliases, helpers, dead rules",
}


class SettingsMenus:
    def __init__(self, kato: Host, session: Session) -> None:
        assert session.ranked
        self._kato, self._session, self._masked = kato, session, session.ranked.mask.free_text

    def main(self) -> None:
        session, options = self._session, self._session.options
        now = options.techniques
        is_own_set = now != HIERARCHY and not (len(now) == 1 and now[0] in LEVELS)
        starter = [counted(len(options.templates), "path"), f"{len(options.handed_out)} marked as handed out"]
        files = " ".join([*options.include, *(f"not {glob}" for glob in options.exclude)])
        items = [
            Item("Techniques"),
            Item(
                "The hierarchy",
                partial(self._run, HIERARCHY),
                "h",
                "τ1 to τ4, by evidence",
                chosen=now == HIERARCHY,
            ),
            *(
                Item(
                    f"{label_of(level)} alone",
                    partial(self._run, (level,)),
                    level[1],
                    words,
                    chosen=now == (level,),
                )
                for level, words in _LEVEL_WORDS.items()
            ),
            Item(
                "Any set of techniques…",
                self._letters,
                "a",
                ", ".join(map(label_of, now)) * is_own_set,
                chosen=is_own_set,
            ),
            Item("The class"),
            Item("Tests…", self._tests, "t", f"{len(options.tests)} of {len(TEXT_TESTS)} text tests"),
        ]
        rereading = [
            Item("Starter code…", self._starter, "s", ", ".join(starter)),
            Item("Files that count…", self._files, "f", self._masked(files) or "all"),
            Item("Pick up late hand-ins", session.rerun, "l", "reads the class again"),
        ]
        if session.ranked and not session.ranked.is_saved_case:
            items += rereading
        if session.choices:
            changed = in_words(session.choices)
            items.append(Item("Back to the class's settings…", self._reset, "d", changed))
        self._kato.open(Menu("What to compare", items))

    def _run(self, techniques: tuple[str, ...]) -> None:
        last = techniques[-1]
        self._session.choose(
            techniques=techniques, level=last, sort="evidence" if len(techniques) > 1 else last
        )
        if len(techniques) == 1:
            self._kato.say(
                f"Ranking by similarity under {label_of(last)}. The cursor keeps its pair; g goes to the top."
            )

    def _letters(self) -> None:
        def run() -> None:
            letters = "".join(item.key for item in items if item.ticked)
            letters = letters and letters_of(letters)
            self._run((next((level for level, its in LEVELS.items() if its == letters), letters),))

        now = letters_of(self._session.level)
        items = [
            Item(name, run, letter, _LETTER_EXAMPLES[letter], ticked=letter in now)
            for letter, name in LETTER_NAMES.items()
        ]
        self._kato.open(Menu("Any set of techniques", items, "Tick the disguises to undo. Enter runs them."))

    def _tests(self) -> None:
        def run() -> None:
            self._session.choose(tests=tuple(test for test, item in items.items() if item.ticked))

        items = {
            test: Item(TEXT_TESTS[test].title, run, ticked=test in self._session.options.tests)
            for test in TEXT_TESTS
        }
        self._kato.open(Menu("Tests", list(items.values()), "Tick the text tests to run. Enter runs them."))

    def _starter(self) -> None:
        session, options = self._session, self._session.options

        def add(text: str) -> None:
            if text.strip():
                session.choose(templates=(*options.templates, typed_path(text).absolute()))

        def without(name: str, value: object) -> None:
            now = session.own_marks if name == "handed_out" else options.templates
            changes: dict[str, Any] = {name: tuple(each for each in now if each != value)}
            session.choose(**changes)

        advice = "A file or folder with code or text that everyone was given."
        ask = partial(Prompt, "Starter code", "", add, advice=advice, is_path=True)
        items = [Item("Add a file or folder…", lambda: self._kato.open(ask()), "a")]
        if options.handed_out:
            items.append(
                Item("Share marks, or take them back…", partial(handed_out.menu, self._kato, session), "Z")
            )
        if options.templates or session.own_marks:
            items.append(Item("Choose one to remove it"))
        items += [
            Item(self._masked(str(path)), partial(without, "templates", path)) for path in options.templates
        ]
        for text in session.own_marks:
            items.append(Item(handed_out.shown(session, text), partial(without, "handed_out", text)))
        note = (
            "It is left out of every score, as is a folder _template/ in the class. In a pair, z adds a rule."
        )
        self._kato.open(Menu("Starter code", items, note))

    def _files(self) -> None:
        options = self._session.options

        def ask(name: str, label: str) -> Item:
            def choose(text: str) -> None:
                try:
                    changes: dict[str, Any] = {name: tuple(shlex.split(text))}
                except ValueError:
                    self._kato.say("A quotation mark is not closed, so nothing was changed.", "warning")
                else:
                    self._session.choose(**changes)

            now = " ".join(f'"{glob}"' if " " in glob else glob for glob in getattr(options, name))
            advice = "Patterns with spaces between them, such as *.dl part1*. Empty for no rule."
            prompt = partial(Prompt, label, now, choose, advice=advice)
            return Item(
                f"{label}…", lambda: self._kato.open(prompt()), name[0], self._masked(now) or "no rule"
            )

        self._kato.open(Menu("Files that count", [ask("include", "Only these"), ask("exclude", "Not these")]))

    def _reset(self) -> None:
        session = self._session
        defaults = {name: getattr(session.base, name) for name in session.choices}
        before = dict(session.choices)

        def reset() -> None:
            session.judging.add_step(lambda: session.choose(**before))
            session.choose(sort="evidence", **defaults)

        text = f"This drops your choice of {in_words(before)}. Verdicts stay."
        self._kato.open(
            Menu(
                "Back to the class's settings",
                [Item("Keep them", lambda: None, "n"), Item("Drop them", reset, "y")],
                text,
            )
        )


def exercise_menu(session: Session) -> Menu | None:
    """Offers the exercises that are named or suggested, if there are any."""
    assert session.ranked
    options, mask = session.options, session.ranked.mask
    named = options.exercises or session.ranked.summary.suggested_exercises
    if not named:
        return None

    def switch(name: str | None) -> None:
        session.choose(exercises=named, exercise=name)

    is_pooled = not (options.exercise or session.awaits_exercise)
    items = [Item("All files as one program", partial(switch, None), "0", chosen=is_pooled)]
    items += [
        Item(
            name,
            partial(switch, name),
            str(n) * (n < 10),
            mask.free_text(" ".join(globs)),
            chosen=name == options.exercise,
        )
        for n, (name, globs) in enumerate(named, 1)
    ]
    offer = "Most submissions share these file names. " * (not options.exercises)
    text = f"{offer}Each exercise has its own ranking and verdicts."
    if not session.awaits_exercise:
        return Menu("Exercises", items, text)
    text += " Reading all files as one program can hide a copy of one exercise. E switches later."
    return Menu("Which exercise?", [*items[1:], items[0]], text)
