"""Runs one assignment as far as evidence and flags, and follows its verdicts from then on."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from kato_engine.model.course import AssignmentResult, Finding, Judgement
from kato_engine.model.options import Options
from kato_engine.model.verdicts import OPEN
from kato_engine.run import Run
from kato_engine.store import standing
from kato_engine.store.dealing import cases_of
from kato_engine.store.standing import Pair, PairVerdict
from kato_engine.store.verdicts import Verdicts


class Assignment:
    """One assignment of a course, with its rankings and their verdicts.

    Where exercises are named and none is chosen, each is ranked on its own, since pooling costs flags.
    """

    def __init__(self, options: Options) -> None:
        """Reads and ranks the class, or takes its cached results. Raises KatoError."""
        self.options = options
        names = [name for name, _ in options.exercises if not options.exercise]
        runs = [Run(replace(options, exercise=name)) for name in names] or [Run(options)]
        self._exercises = [_Exercise(run) for run in runs]
        summaries, handin = [run.summary for run in runs], runs[0].handin
        notices = (text for run in runs for text in (*run.summary.notices, *run.notices, run.summary.gaps))
        self._unjudged = AssignmentResult(
            options.assignment or summaries[0].name,
            summaries[0],
            exercises=tuple(names),
            not_handed_in=handin.not_handed_in,
            unlisted=handin.unlisted,
            not_checked=tuple(
                sorted({s.id for each in summaries for s in each.submissions if s.not_checked})
            ),
            notices=tuple(dict.fromkeys(filter(None, notices))),
        )

    def has_new_verdicts(self) -> bool:
        return any(exercise.verdicts.changed() for exercise in self._exercises)

    def result(self) -> AssignmentResult:
        """Gives the flagged pairs with the verdicts as they are in the store now."""
        name, first = self._unjudged.name, self._exercises[0].verdicts
        findings = [found for exercise in self._exercises for found in exercise.findings(name)]
        if not self.options.exercise:
            findings += self._judged_elsewhere(name)
        warnings = [each.verdicts.settings_warning() for each in self._exercises] + [first.lookalike_notice()]
        notices = (*self._unjudged.notices, *dict.fromkeys(filter(None, warnings)))
        graders = dict.fromkeys(filter(None, (*self.options.graders, *(each.grader for each in findings))))
        return replace(
            self._unjudged,
            findings=tuple(findings),
            graders=tuple(graders),
            notices=notices,
            judged_references=first.references,
        )

    def _judged_elsewhere(self, name: str) -> Iterator[Finding]:
        """Gives the verdicts on the pooled class, or on exercises that the settings do not name."""
        verdicts = self._exercises[0].verdicts
        entries = verdicts.entries_of_every_exercise()
        for exercise in sorted({e.exercise for e in entries} - {each.name for each in self._exercises}):
            own = (entry for entry in entries if entry.exercise == exercise)
            judged = standing.joined(standing.current_rows(own, verdicts.reviewed.is_stale))
            yield from (_judged(Finding(name, exercise, *pair), judged) for pair in _decided(judged))


class _Exercise:
    """One ranking with its verdicts. It lets go of the programs."""

    def __init__(self, run: Run) -> None:
        self._ranking, self._summary = run.flag(), run.summary
        self.name = self._summary.exercise
        self._cases = cases_of(self._summary, self._ranking) if run.options.graders else []
        self.verdicts = Verdicts.open(run.options, self._summary, run.handin)

    def findings(self, assignment: str) -> Iterator[Finding]:
        ranking, submissions, index_of = self._ranking, self._summary.submissions, self._summary.index_of
        judged, deal = self.verdicts.by_pair(), self.verdicts.deal(self._cases)
        rows: dict[Pair, int | None] = {
            (submissions[ranking.a[row]].id, submissions[ranking.b[row]].id): row
            for row in ranking.flagged().nonzero()[0].tolist()
        }
        flagged = set(rows)
        for a, b in _decided(judged):
            if (a, b) not in rows:
                is_there = a in index_of and b in index_of
                rows[a, b] = ranking.row_of(index_of[a], index_of[b]) if is_there else None
        for pair, row in rows.items():
            evidence = None if row is None else float(ranking.evidence[row])
            found = Finding(
                assignment, self.name, *pair, evidence, pair in flagged, grader=deal.grader_of(pair)
            )
            yield _judged(found, judged)


def _decided(judged: Mapping[Pair, PairVerdict]) -> list[Pair]:
    """Leaves out the pairs that only have a note."""
    return [pair for pair, found in judged.items() if found.verdict != OPEN]


def _judged(finding: Finding, judged: Mapping[Pair, PairVerdict]) -> Finding:
    found = judged.get((finding.a, finding.b))
    if found is None:
        return finding
    judgements = tuple(
        Judgement(row.reviewer, row.verdict, row.note, row.time, row.final) for row in found.rows
    )
    return finding._replace(verdict=found.verdict, stale=found.stale, judgements=judgements)
