"""Sums up a class without its programs, as screens and stores need it."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from kato_engine.intake.outline import outline
from kato_engine.model.rules import Literal, Statement
from kato_engine.model.submissions import Class, ClassSummary, FileSummary, Submission, SubmissionSummary


def summarize(class_: Class) -> ClassSummary:
    counter = _RuleCounter(class_.submissions)
    submissions = tuple(
        SubmissionSummary(
            id=submission.id,
            name=submission.name,
            files=tuple(FileSummary(file.path, file.dialect, file.sha256) for file in submission.files),
            rules=counter.distinct_rules(submission),
            problems=tuple(problem for file in submission.files for problem in file.problems),
            archive=submission.archive,
            owner=submission.owner,
            not_checked=submission.not_checked,
        )
        for submission in class_.submissions
    )
    return ClassSummary(
        class_.name,
        submissions,
        class_.skipped,
        class_.notices,
        class_.exercise,
        class_.suggested_exercises,
        mentioned=class_.mentioned,
    )


class _RuleCounter:
    """Counts distinct rules. A text that several submissions hold is gone through once."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._holders = Counter((file.text, file.dialect) for s in submissions for file in s.files)
        self._shared: dict[tuple[str, str], dict[Hashable, set[Hashable]]] = {}

    def distinct_rules(self, submission: Submission) -> int:
        if all(self._holders[file.text, file.dialect] == 1 for file in submission.files):
            return _distinct(submission.own_statements)
        own: dict[Hashable, list[Statement]] = defaultdict(list)
        shared: dict[Hashable, list[set[Hashable]]] = defaultdict(list)
        for file in submission.files:
            text = file.text, file.dialect
            if self._holders[text] == 1:
                _sort_by_outline(file.statements, own)
                continue
            if text not in self._shared:
                groups = _sort_by_outline(file.statements, defaultdict(list))
                self._shared[text] = {shape: _keys(group) for shape, group in groups.items()}
            for shape, keys in self._shared[text].items():
                shared[shape].append(keys)
        count = 0
        for shape in own.keys() | shared.keys():
            group, sets = own.get(shape, []), shared.get(shape, [])
            if len(group) + len(sets) == 1:
                count += len(sets[0]) if sets else 1
            elif sets:
                count += len(_keys(group).union(*sets))
            else:
                count += _distinct(group)
        return count


def _sort_by_outline(
    statements: Sequence[Statement], groups: dict[Hashable, list[Statement]]
) -> dict[Hashable, list[Statement]]:
    for statement in statements:
        if not statement.starter:
            groups[outline(statement.rule)].append(statement)
    return groups


def _distinct(statements: Sequence[Statement]) -> int:
    """Counts distinct rules. Those with other atoms differ, so that few need their full key."""
    alike: dict[Hashable, list[Statement]] = defaultdict(list)
    for statement in statements:
        parts = statement.rule.head + statement.rule.body
        atoms = [part.atom for part in parts if type(part) is Literal and part.atom.is_symbol]
        alike[frozenset(atoms)].append(statement)
    return sum(len(_keys(group)) if len(group) > 1 else 1 for group in alike.values())


def _keys(statements: Sequence[Statement]) -> set[Hashable]:
    from kato_engine.canonical import rule_key

    return {rule_key(statement.rule, "") for statement in statements}
