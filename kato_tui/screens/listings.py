"""The longer texts that dialogs show: warnings, a pair's history, and all that is known about a pair."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from kato_engine.base.wording import counted, percent, rounded_down
from kato_engine.model.columns import BY_STATEMENT, TEXT_TESTS
from kato_engine.model.report import Match, PairReport
from kato_engine.model.techniques import label_of
from kato_engine.model.verdicts import Entry
from kato_tui.look.line import Line, joined
from kato_tui.look.words import share
from kato_tui.review.ranked_class import Pair, RankedClass
from kato_tui.review.session import Session
from kato_tui.views import why
from kato_tui.views.header import notices
from kato_tui.views.pair_table import VERDICT_ROLES


def _section(heading: str, lines: Iterable[Line]) -> list[Line]:
    body = [Line("  ") + line for line in lines]
    return [Line(heading, "strong"), *body, Line()] if body else []


def standing(ranked: RankedClass, row: int) -> Line:
    """Each grader's verdict and note, or else why the pair is flagged or not."""
    verdict = ranked.verdicts.get(ranked.pair(row))
    grader = ranked.grader_of(row)
    case = (
        Line("Your case." if grader == ranked.grader else f"{grader}'s case.", "accent") if grader else Line()
    )
    if verdict is None:
        return joined((case, Line(ranked.why(row) + ".", "" if ranked.flagged[row] else "muted")))
    parts = [Line("Stale: a submission has changed since.", "warning")] * verdict.stale
    for each in sorted(verdict.rows, key=lambda each: not each.final):
        note = f": {ranked.mask.free_text(each.note)}" if each.note else ""
        words = "Note" if each.verdict == "open" else each.verdict.capitalize()
        parts.append(
            Line(words, VERDICT_ROLES[each.verdict]).add(
                f" by {'the ruling of ' * each.final}{each.reviewer}{note}"
            )
        )
    return joined((*parts, case))


def warnings(session: Session) -> list[Line]:
    assert session.ranked
    ranked, summary = session.ranked, session.ranked.mask.summary()
    problems = [
        Line(f"{submission.name}  {problem.path}:{problem.line}", "accent").add(f"  {problem.message}")
        for submission in summary.submissions
        for problem in submission.problems
    ]
    not_checked = [
        Line(s.name, "accent").add(f"  {s.not_checked}") for s in summary.submissions if s.not_checked
    ]
    store = session.judging.store
    lines = [
        *_section(f"{counted(len(not_checked), 'submission')} not checked", not_checked),
        *_section("Notices", (Line(ranked.mask.free_text(text)) for text in notices(session))),
        *_section(
            f"{counted(len(summary.skipped), 'file')} skipped",
            (Line(skipped.path, "accent").add(f"  {skipped.reason}") for skipped in summary.skipped),
        ),
        *_section(f"{counted(len(problems), 'statement')} unparsed", problems),
        *_section("Without a rule of their own", (Line(s.name) for s in summary.submissions if not s.rules)),
    ] or [Line("Every file was read, and every statement parsed."), Line()]
    return (lines + _section("Verdicts are kept in", [Line(str(store.path))] if store else []))[:-1]


def history(ranked: RankedClass, pair: Pair, entries: Sequence[Entry]) -> list[Line]:
    lines = []
    for entry in reversed(entries):
        when = datetime.fromisoformat(entry.time).astimezone().strftime("%Y-%m-%d %H:%M")
        how = {"undo": "undo, back to ", "note": "note; still "}.get(entry.action, "")
        line = Line(f"{when}  ", "muted").add(f"{entry.reviewer}  {how}")
        line.add(entry.verdict, VERDICT_ROLES[entry.verdict]).add(" (ruling)" * entry.final, "strong")
        if (evidence := entry.scores.get("evidence")) is not None:
            line.add(f"  at evidence {share(rounded_down(evidence))}", "muted")
        lines += [line, Line(f"    {ranked.mask.free_text(entry.note)}")] if entry.note else [line]
    if pair in ranked.verdicts and ranked.verdicts[pair].stale:
        lines.insert(0, Line("Stale: a submission has changed since it was judged.", "warning"))
    return lines or [Line("This pair has not been judged.")]


def containment(report: PairReport, a: str, b: str) -> str:
    there, back = percent(report.similarity_ab), percent(report.similarity_ba)
    return f"{there} of {a} is in {b}; {back} of {b} is in {a}"


def everything(ranked: RankedClass, row: int, report: PairReport) -> list[Line]:
    ranking, mask = ranked.ranking, ranked.mask
    labels = {name: label_of(name) for name in ranking.techniques}
    labels |= {name: test.title for name, test in TEXT_TESTS.items()}
    scores = [Line(f"{'':16}{'A in B':>8}{'B in A':>8}  Confidence", "muted")]
    for measure, label in labels.items():
        values, confidence = ranked.both_ways(measure, row), ranked.value("confidence", measure, row)
        if None not in values:
            line = Line(f"{label:16}" + "".join(f"{share(value):>8}" for value in values))
            scores.append(line.add("" if confidence is None else f"  {confidence:10.4f}"))
    if ranking.score(BY_STATEMENT, row):
        scores.append(Line("The programs are long, so their LCS is by whole statements.", "muted"))
    shares = containment(report, ranked.label(report.a.id), ranked.label(report.b.id))
    reasons = [f"{reason.text} {why.lines_of(reason)}" for reason in report.placed_reasons]
    reasons += [f"{ranked.why(row)}.", f"At {label_of(report.technique)}, {shares}."]
    if report.lower_bound:
        reasons.append("A search ran out of steps, so the similarity is a lower bound.")
    comments = (
        Line(
            f"{mask.path(report.a.id, c.path_a)}:{c.line_a} and {mask.path(report.b.id, c.path_b)}:{c.line_b}"
        )
        .add(f"  in {c.holders} of {report.class_size}", "muted")
        .add("" if ranked.anonymous else f"  {c.text.strip()}", "comment")
        for c in report.shared_comments
    )
    disguises = [Line(each.text) for each in report.differences if not each.submission] + [
        Line(f"{ranked.label(d.submission)} {mask.path(d.submission, d.path)}:{d.line}", "accent").add(
            f"  {d.text}"
        )
        for d in report.disguises
    ]
    return [
        *_section("Reasons", map(Line, reasons)),
        *_section("Also in their ring", map(Line, sorted(map(ranked.label, report.ring)))),
        *_section("Differences in form only", disguises),
        *_section("Scores", scores),
        *_section(
            f"Predicates renamed under {label_of(report.technique)}",
            (Line(f"{a} → {b}") for a, b in report.renaming),
        ),
        *_section("Shared comments", comments),
    ][:-1]


def holders(ranked: RankedClass, report: PairReport, match: Match) -> list[Line]:
    pair = (report.a.id, report.b.id)
    sides = (
        [(match.a, "This rule")] if match.full else [(match.a, "The left rule"), (match.b, "The right rule")]
    )
    lines = []
    for rule, which in sides:
        held = match.holders if match.full else rule.holders
        others = sorted(ranked.label(id_) for id_ in held if id_ not in pair)
        heading = f"{which} is in {len(held)} of {report.class_size} submissions, at any level"
        names = Line(f"Also in {', '.join(others)}." if others else "Nobody else has it.")
        lines += _section(heading, [Line(" ".join(rule.text.split()), "muted"), names])
    return lines[:-1]
