"""Inside the engine process: what the reviewer may ask about a run."""

import copy
from dataclasses import replace
from pathlib import Path

from kato_engine.model.rules import Rule
from kato_engine.model.submissions import Submission
from kato_engine.run import Run
from kato_tui.worker.messages import CommonText, Explain, Export, Fingerprints, Holding, Question, Sources

_NO_RULE = Rule()


def answer(run: Run, question: Question) -> object:
    match question:
        case Sources(a, b):
            return _as_text(run.submission(a)), _as_text(run.submission(b))
        case Explain(a, b, technique):
            report = run.explain(a, b, technique)
            return replace(report, a=_as_text(report.a), b=_as_text(report.b))
        case CommonText(a, b, test):
            from kato_engine.scoring.lcs import common_text

            return tuple(common_text(test, run.submission(a), run.submission(b)))
        case Fingerprints(a, b):
            from kato_engine.scoring.fingerprint import attributes

            return attributes(run.submission(a)), attributes(run.submission(b))
        case Holding(text, anonymous):
            from kato_engine.names.pseudonyms import Mask

            shown, sought = Mask(run.summary, anonymous).text, text.casefold()
            everyone = run.class_.submissions
            return tuple(s.id for s in everyone if any(sought in shown(file).casefold() for file in s.files))
        case Export():
            return _export(run, question)


def _as_text(submission: Submission) -> Submission:
    """Leaves out the rules but not their places, since unpickling them would hold up the reviewer's keys."""
    files = tuple(
        replace(file, statements=tuple(statement._replace(rule=_NO_RULE) for statement in file.statements))
        for file in submission.files
    )
    return replace(submission, files=files)


def _export(run: Run, order: Export) -> list[str]:
    """Writes the export, and gives what the grader should be warned of."""
    from kato_engine.export.confirmed import export_confirmed
    from kato_engine.export.deliver import export
    from kato_engine.store.verdicts import Verdicts

    verdicts = Verdicts.open(run.options, run.summary, run.handin)
    rows = None if order.rows is None else order.rows.tolist()
    shown = copy.copy(run)  # anonymous mode is switched without a new run
    shown.options = replace(
        run.options, anonymous=order.anonymous, statement=order.statement, full=order.full
    )
    if order.confirmed:
        return export_confirmed(shown, verdicts, Path(order.destination)).warnings
    export(shown, verdicts, order.destination, rows=rows, case=order.case, student=order.student)
    return []
