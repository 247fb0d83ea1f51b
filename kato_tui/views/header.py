"""The two lines at the top: the class and how much is judged; the run's progress and the store."""

import numpy as np

from kato_engine.base.wording import counted
from kato_engine.model.columns import stage_fields
from kato_engine.model.techniques import label_of
from kato_tui.look.line import Line, joined, spread
from kato_tui.review.session import Attempt, Session

_EARLY_STAGES = {"read": "Reading", "evidence": "Weighing evidence"}


def notices(session: Session) -> list[str]:
    summary = session.ranked.summary if session.ranked else None
    found = [
        session.judging.warning,
        session.judging.lookalike,
        *session.notices_on_graders(),
        *(summary.notices if summary else ()),
        *session.attempt.notices,
    ]
    return list(dict.fromkeys(filter(None, found)))


def class_line(session: Session, width: int) -> Line:
    ranked = session.ranked
    if ranked is None:
        name = session.attempt.summary.name if session.attempt.summary else session.base.source.name
        return (
            Line(" kato ", "accent strong")
            .add("" if session.anonymous else name, "strong")
            .fit(width)
            .on("bar")
        )
    summary = ranked.summary
    judged = np.count_nonzero(ranked.flagged & ~ranked.unjudged())
    flagged = int(np.count_nonzero(ranked.flagged))
    tally = Line(f" {judged} of {counted(flagged, 'flagged pair')} judged ", "strong")
    if own := next((share for share in ranked.shares() if share.grader == ranked.grader), None):
        tally = Line(f" judged {own.judged} of your {own.flagged}", "strong")
        tally.add(f", {judged} of all {flagged} ")
    name = ranked.mask.free_text(summary.name) + (f" · {summary.exercise}" if summary.exercise else "")
    counts = (len(summary.skipped), sum(len(s.problems) for s in summary.submissions), len(notices(session)))
    not_checked = sum(bool(submission.not_checked) for submission in summary.submissions)
    room = width - tally.width
    title = Line(name, "strong")
    for size, troubles in _wordings(len(ranked.ids) - len(summary.references), not_checked, *counts):
        rest = joined((Line(size), Line(f"{troubles} (w)" if troubles else "", "warning")))
        if title.width + rest.width + len(" kato   ") <= room:
            break
    title = title.fit(min(title.width, max(room - rest.width - len(" kato   "), 6)))
    return spread(Line(" kato ", "accent strong") + joined((title, rest)), tally, width).on("bar")


def _wordings(
    size: int, not_checked: int, skipped: int, unparsed: int, noticed: int
) -> list[tuple[str, str]]:
    """Gives the class's size and its troubles, from the fullest wording to the shortest."""
    first = [f"{not_checked} not checked"] if not_checked else []

    def listed(*texts: str) -> str:
        others = (text for text, count in zip(texts, (skipped, unparsed, noticed), strict=False) if count)
        return ", ".join((*first, *others))

    notice = counted(noticed, "notice")
    full = listed(f"{counted(skipped, 'file')} skipped", f"{counted(unparsed, 'statement')} unparsed", notice)
    short = listed(f"{skipped} skipped", f"{unparsed} unparsed", notice)
    shortest = listed(f"{skipped} skipped", f"{unparsed} unparsed") or short
    return [
        (counted(size, "submission"), full),
        (counted(size, "submission"), short),
        ("", short),
        ("", shortest),
        ("", listed() or shortest),
    ]


def run_line(session: Session, width: int) -> Line:
    store, shared = session.judging.store, session.options.store
    if store is None:
        where = Line("NO STORE" if session.ranked else "", "warning strong")
    else:
        place = "private" if shared is None else str(shared) if len(str(shared)) < width // 4 else shared.name
        where = Line(f"store: {place}" + (f", as {store.reviewer}" if shared else ""), "muted")
    right = joined((Line("ANONYMOUS" * session.anonymous, "warning strong"), where)).add(" ")
    left = progress(session.attempt)
    if session.marks_have_changed:
        left = Line("Shared marks changed. R ranks again.", "warning strong")
    return spread(Line(" ") + left, right.fit(min(right.width, width // 2)), width).on("bar")


def progress(attempt: Attempt) -> Line:
    if attempt.stopped:
        return Line("The engine has stopped. R runs it again.", "warning strong")
    ranking = attempt.ranking
    if ranking is None or not attempt.shown:
        if ranking is not None:
            return Line("Opening the verdicts…")
        stage = attempt.progress.get("evidence") or attempt.progress.get("read")
        how_far = f" {stage.done * 100 // stage.total}%" if stage and stage.total > 1 else ""
        return Line(f"{_EARLY_STAGES[stage.stage if stage else 'read']}…{how_far}")
    stages = [(label_of(technique), [stage_fields(technique)[0]]) for technique in ranking.techniques]
    if attempt.options.tests:
        stages.append(("text", [stage_fields(test)[0] for test in attempt.options.tests]))
    parts = []
    for label, fields in stages:
        columns = [ranking.scores[name] for name in fields if name in ranking.scores]
        missing = 0 if attempt.finished else sum(np.count_nonzero(np.isnan(column)) for column in columns)
        done = 100 - -(-100 * missing // max(ranking.tested * len(columns), 1))
        parts.append(
            Line(f"{label} ").add("✓" if done == 100 else f"{done}%", "cleared" if done == 100 else "")
        )
    if ranking.tested < ranking.pair_count:
        parts.append(Line(f"on the top {ranking.tested:,} pairs", "muted"))
    return joined(parts)
