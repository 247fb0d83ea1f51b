"""The menu of graders and tutorial groups, and what the reviewer says about a grader's share."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from kato_engine.base.wording import counted
from kato_tui.review import query
from kato_tui.review.pairs import PairList
from kato_tui.review.ranked_class import RankedClass
from kato_tui.review.session import Session
from kato_tui.screens.base import Host
from kato_tui.screens.dialogs import Item, Menu


def menu(kato: Host, session: Session, at: tuple[str, ...]) -> None:
    """Shows everyone's progress. `at` is the pair or cluster that the cursor is on."""
    ranked = session.ranked
    assert ranked

    def show(word: str) -> None:
        if session.pairs is not None:
            kato.back_to_top()
            session.pairs.query = f"{word} flagged"
            session.pairs.arrange()
            session.pairs.move_to(0)
            session.remember_soon()

    shares = [
        Item(
            share.grader + " (you)" * (share.grader == ranked.grader),
            partial(show, query.word_for("grader", share.grader)),
            str(number) * (number < 10),
            _progress(share.judged, share.flagged)
            + ", not among the graders" * (share.grader not in ranked.deal.graders),
        )
        for number, share in enumerate(ranked.shares(), 1)
    ]
    items = [Item("Graders"), *shares, *_changes(kato, session, at)] if shares else []
    if groups := _groups(ranked, show):
        items += [Item("Tutorial groups"), *groups]
    if items:
        kato.open(Menu("Who judges what", items, "Choose a name to list its flagged pairs."))
    else:
        kato.say('To deal the cases out, name the graders in kato.toml: graders = ["tutor1", "tutor2"].')


def nothing_next(pairs: PairList, assignment: str) -> str:
    """Says why `f` has found no pair. In a course, that holds only for the open `assignment`."""
    where = f" in {assignment}" if assignment else ""
    return f"{_what_is_left(pairs, where)} {pairs.ranked.lacking()}".rstrip()


def _what_is_left(pairs: PairList, where: str) -> str:
    ranked = pairs.ranked
    waiting = ranked.waiting()
    if not waiting.any():
        return (
            f"Every flagged pair{where} is judged." if ranked.flagged.any() else f"No pair{where} is flagged."
        )
    if (waiting & ranked.own_rows()).any():
        whose = " of yours" * (ranked.has_share and not query.names_a_grader(pairs.query))
        return f"No unjudged flagged pair{whose} is in this list, but the class has more."
    left = Counter(map(ranked.grader_of, waiting.nonzero()[0].tolist()))
    has_cases = (ranked.flagged & ranked.own_rows()).any()
    done = f"Your share{where} is judged" if has_cases else f"No case{where} is yours"
    others = ", ".join(f"{grader} has {counted(count, 'pair')}" for grader, count in sorted(left.items()))
    return f"{done}; {others} left. D lists them, and lets you take over a case."


def _progress(judged: int, flagged: int) -> str:
    return f"{judged} of {counted(flagged, 'flagged pair')} judged"


def _changes(kato: Host, session: Session, at: tuple[str, ...]) -> list[Item]:
    ranked, arranging = session.ranked, session.arranging
    assert ranked
    items = [Item("Changes")]
    if len(at) > 1:
        members = ranked.deal.case_of((at[0], at[1]))
        holders = ranked.graders_of(members)
        before = ranked.deal.grader_of((at[0], at[1])) or next(iter(holders), "")
        give = partial(arranging.give, members, before=before)
        size = counted(len(members), "submission")
        about = f"{size}, now {' and '.join(map(ranked.whose, holders or ['']))}"
        if holders != [ranked.grader]:
            items.append(Item("Take over this case", partial(give, ranked.grader), "t", about))
        others = [name for name in ranked.deal.graders if name != ranked.grader and [name] != holders]
        if others:
            choices = [Item(name, partial(give, name), str(n) * (n < 10)) for n, name in enumerate(others, 1)]
            ask = partial(Menu, "Give this case to", choices)
            items.append(Item("Give this case to…", lambda: kato.open(ask()), "g", about))
    text = (
        "The cases that nobody has begun or was given are dealt evenly among "
        f"{', '.join(ranked.deal.graders)}. The others are told."
    )
    answers = [Item("Leave them", lambda: None, "n"), Item("Deal them again", arranging.deal_again, "y")]
    items.append(Item("Deal again…", lambda: kato.open(Menu("Deal again", answers, text)), "d"))
    return items


def _groups(ranked: RankedClass, show: Callable[[str], None]) -> list[Item]:
    items = []
    judged = ~ranked.unjudged()
    for group in ranked.groups():
        rows = ranked.in_groups([group]) & ranked.flagged
        progress = _progress(int((rows & judged).sum()), int(rows.sum()))
        items.append(Item(group, partial(show, query.word_for("group", group)), detail=progress))
    return items
