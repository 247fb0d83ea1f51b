"""The steps of `e`: what to export, where to, and whether a file may be replaced."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from textwrap import shorten
from typing import Any

from kato_engine.base.wording import counted
from kato_tui.review.pairs import PairList
from kato_tui.review.session import Session
from kato_tui.screens.base import Host
from kato_tui.screens.dialogs import Item, Menu
from kato_tui.screens.prompt import Prompt, typed_path
from kato_tui.worker.messages import Answer, Export

_FORMATS = "The ending chooses the format: .html, .pdf, .csv, .json or .kato. A database URL works too."
_FOLDER = "A folder, for one document on each confirmed case and one for each student in it."
_STATEMENT = "Your own words, for the first page. The student's version shows them too."
_SHOWN_OF_STATEMENT = 30


class Exporting:
    def __init__(self, kato: Host, session: Session) -> None:
        assert session.ranked
        self._kato, self._session, self._ranked = kato, session, session.ranked
        options = session.options
        self._order = Export("", session.anonymous, statement=options.statement, full=options.full)

    def begin(self, case: tuple[str, ...], listed: PairList | None) -> None:
        ranked, items = self._ranked, []
        if case:
            what = ranked.title((case[0], case[1])) if len(case) == 2 else f"a cluster of {len(case)}"
            name = (
                "-".join(map(ranked.mask.id, case))
                if len(case) == 2
                else f"cluster-{ranked.mask.id(case[0])}"
            )
            order = replace(self._order, case=case)
            items += [
                Item("This case", partial(self._ask, order, f"{name}.html"), "c", what),
                Item(
                    "This case, for a student…",
                    partial(self._student, order),
                    "s",
                    "no notes, no other names",
                ),
            ]
        if listed is not None and len(listed) and (listed.query or listed.around or listed.among):
            order = replace(self._order, rows=listed.order.copy())
            items.append(
                Item(
                    "The pairs listed",
                    partial(self._ask, order, "pairs.csv"),
                    "f",
                    counted(len(listed), "pair"),
                )
            )
        order = self._order

        def change(**changes: Any) -> None:
            self._order = replace(order, **changes)
            self.begin(case, listed)

        statement = Prompt(
            "Statement",
            " ".join(order.statement.split()),
            lambda text: change(statement=text),
            advice=_STATEMENT,
            cancelled=change,
        )
        items += [
            Item("The whole class", partial(self._ask, order, "class.html"), "a"),
            Item(
                "Every confirmed case",
                partial(self._ask, replace(order, confirmed=True), "confirmed"),
                "e",
                "into a folder",
            ),
            Item("In the documents"),
            Item(
                "Your statement…",
                partial(self._kato.open, statement),
                "t",
                shorten(order.statement, _SHOWN_OF_STATEMENT, placeholder="…") or "none",
            ),
            Item(
                "Length",
                partial(change, full=not order.full),
                "u",
                "every match and both sources" if order.full else "a few pages",
            ),
        ]
        self._kato.open(Menu("Export anonymously" if order.anonymous else "Export", items))

    def _student(self, order: Export) -> None:
        ranked = self._ranked
        items = [
            Item(
                ranked.label(id_),
                partial(self._ask, replace(order, student=id_), f"for-{ranked.mask.id(id_)}.html"),
            )
            for id_ in order.case or ()
        ]
        self._kato.open(Menu("For which student?", items))

    def _ask(self, order: Export, ending: str) -> None:
        summary = self._ranked.summary
        parts = filter(None, (self._ranked.mask.free_text(summary.name), summary.exercise, ending))
        name = Path(re.sub(r"[^\w.-]+", "_", "-".join(parts)))
        source = self._session.base.source.resolve()
        if Path.cwd().is_relative_to(source):  # there it would be read as a submission next time
            name = source.parent / name
        advice = _FOLDER if order.confirmed else _FORMATS
        self._kato.open(
            Prompt("Export to", str(name), partial(self._check, order), advice=advice, is_path=True)
        )

    def _check(self, order: Export, text: str) -> None:
        if "://" in text and not order.confirmed:
            self._send(
                replace(order, destination=text.strip()), "the database"
            )  # the URL may hold a password
        elif text.strip():
            path = typed_path(text).absolute()
            send = partial(self._send, replace(order, destination=path), str(path))
            if order.confirmed and _exists(path):
                items = [Item("Leave it as it is", lambda: None, "n"), Item("Write into it", send, "y")]
                warning = f"{path} exists. Documents of the same name will be replaced."
                self._kato.open(Menu("Use this folder?", items, warning))
            else:
                once_free_to_write(self._kato, path, send)

    def _send(self, order: Export, shown: str) -> None:
        kato, session = self._kato, self._session
        if session.ranked is not self._ranked or not session.attempt.shown or session.attempt.stopped:
            kato.alert(
                "Not exported", "The class is being ranked again, or the engine has stopped. Try again."
            )
            return
        done = report_on_export(kato, shown)
        kato.say("Exporting…" if session.attempt.finished else "Exporting as soon as the run has finished…")
        session.after_saving(lambda: session.engine.ask(order, done))


def once_free_to_write(kato: Host, path: Path, write: Callable[[], None]) -> None:
    """Writes at once, or where the file exists after asking."""
    if _exists(path):
        items = [Item("Keep it", lambda: None, "n"), Item("Replace it", write, "y")]
        kato.open(Menu("Replace this file?", items, f"{path} exists."))
    else:
        write()


def report_on_export(kato: Host, shown: str) -> Callable[[Answer], None]:
    """Counts an export as begun, and gives the function that says how it ended."""

    def done(answer: Answer) -> None:
        kato.exporting -= 1
        if answer.error:
            kato.say("")
            kato.alert("Not exported", answer.error)
        else:
            kato.say(f"Exported to {shown}.", "cleared")
            if answer.value:
                kato.alert("Exported, but please note", "\n".join(answer.value))

    kato.exporting += 1
    return done


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # the export itself explains what is wrong with the path
        return False
