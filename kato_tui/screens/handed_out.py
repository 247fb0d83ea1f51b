"""Marks rules and comments as handed out, shares such marks, and takes them back."""

from collections.abc import Sequence
from functools import partial

from kato_engine.base.wording import counted
from kato_engine.syntax import DIALECTS
from kato_tui.review.session import Session
from kato_tui.screens.base import Host
from kato_tui.screens.dialogs import Item, Menu


def mark(kato: Host, session: Session, spellings: Sequence[str], what: str) -> None:
    """Makes a rule or comment count as handed out for this grader alone, and ranks again."""
    new = [text for text in dict.fromkeys(spellings) if text not in session.options.handed_out]

    def undo() -> None:
        _drop_own(session, new)
        kato.say("Undone: it no longer counts as handed out.")

    if new:
        session.judging.add_step(undo)
        session.choose(handed_out=(*session.own_marks, *new))
        kato.say(f"This {what} now counts as handed out, for you. Z shares that, u undoes.")


def shown(session: Session, text: str) -> str:
    """Gives a mark's text on one line. Anonymous mode shows no comment, not even inside a rule."""
    openers = tuple(opener for dialect in DIALECTS for opener in dialect.comment_openers)
    if session.anonymous and any(opener in text for opener in openers):
        return "a comment" if text.startswith(openers) else "a rule with a comment"
    return " ".join(text.split())


def menu(kato: Host, session: Session) -> None:
    if session.is_saved_run:
        kato.say("A saved run keeps the marks that it was ranked with. Open the class itself to share any.")
        return
    own = [text for text in session.own_marks if text not in session.base.handed_out]
    shared = session.shared_marks
    if not (own or shared):
        kato.say("Nothing is marked as handed out. In an open pair, z marks a rule or comment.")
        return
    items = []
    if own:
        items += [Item("Yours alone. Choose one to share it")]
        items += [Item(shown(session, text), partial(_share, kato, session, [text])) for text in own]
        items += [Item("Share all of them", partial(_share, kato, session, own), "s")]
    if shared:
        items += [Item("Shared. Choose one to take it back for everyone")]
        items += [
            Item(shown(session, each.text), partial(_take_back, kato, session, each.text), detail=each.author)
            for each in shared
        ]
    about = "A shared mark holds for all graders of this store, and for kato scan and the other commands."
    kato.open(Menu("Marked as handed out", items, about))


def _drop_own(session: Session, texts: Sequence[str]) -> None:
    session.choose(handed_out=tuple(each for each in session.own_marks if each not in texts))


def _share(kato: Host, session: Session, texts: Sequence[str]) -> None:
    """Moves marks to the store. No private copy stays, so that taking one back holds for this grader too."""
    judging, marks = session.judging, counted(len(texts), "mark")

    def shared() -> None:
        _drop_own(session, texts)
        kato.say(f"Saved: {marks} shared. The other graders are told. u undoes.", "cleared")

    def private_again() -> None:
        session.choose(handed_out=tuple(dict.fromkeys((*session.own_marks, *texts))))
        kato.say(f"Undone: {marks} yours alone again.")

    judging.add_step(lambda: judging.arrange(lambda store: store.share_marks(texts, False), private_again))
    judging.arrange(lambda store: store.share_marks(texts), shared)


def _take_back(kato: Host, session: Session, text: str) -> None:
    def save(shared: bool, message: str) -> None:
        def saved() -> None:
            session.rerun()
            kato.say(message, "cleared")

        session.judging.arrange(lambda store: store.share_marks([text], shared), saved)

    session.judging.add_step(lambda: save(True, "Undone: the mark is shared again."))
    save(False, "Saved: the mark is taken back. The other graders are told. u undoes.")
