"""A class without its programs, as screens and stores need it."""

from collections import defaultdict
from collections.abc import Hashable

from kato_engine.intake.outline import outline
from kato_engine.model.rules import Statement
from kato_engine.model.submissions import Class, ClassSummary, FileSummary, Submission, SubmissionSummary


def summarize(class_: Class) -> ClassSummary:
    submissions = tuple(
        SubmissionSummary(
            id=submission.id,
            name=submission.name,
            files=tuple(FileSummary(file.path, file.dialect, file.sha256) for file in submission.files),
            rules=_distinct_rules(submission),
            problems=tuple(problem for file in submission.files for problem in file.problems),
            archive=submission.archive,
        )
        for submission in class_.submissions
    )
    return ClassSummary(
        class_.name, submissions, class_.skipped, class_.notices, class_.exercise, class_.suggested_exercises
    )


def _distinct_rules(submission: Submission) -> int:
    from kato_engine.canonical import distinct

    alike: dict[Hashable, list[Statement]] = defaultdict(list)
    for statement in submission.own_statements:
        alike[outline(statement.rule)].append(statement)
    return sum(len(distinct(group)) if len(group) > 1 else 1 for group in alike.values())
