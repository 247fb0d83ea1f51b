"""Finds the large files of facts that most of a class holds, such as the instance that came with the task.

In the text tests such a file would make every pair look alike, and would take most of the time.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kato_engine.intake import limits
from kato_engine.intake.classifying import is_fact
from kato_engine.intake.notices import OnReading
from kato_engine.intake.students import some_of
from kato_engine.intake.unread import MOST_NAMED
from kato_engine.model.submissions import SourceFile, Submission

_FEWEST_HOLDERS = 3


def marked(submissions: Sequence[Submission]) -> list[Submission]:
    """Sets `common_facts` of those files, in every submission that has one. Each year counts for itself."""
    sizes = Counter(submission.archive for submission in submissions)
    files: dict[str, SourceFile] = {}
    holders: Counter[tuple[str, str]] = Counter()
    for submission in submissions:
        large = {file.text: file for file in submission.files if len(file.statements) > limits.COMMON_FACTS}
        files |= large
        holders.update((submission.archive, text) for text in large)
    common = {
        text
        for (year, text), count in holders.items()
        if count >= _FEWEST_HOLDERS and count > sizes[year] / 2 and _holds_only_facts(files[text])
    }
    copies = {id(file): file for each in submissions for file in each.files if file.text in common}
    new = {address: replace(file, common_facts=True) for address, file in copies.items()}  # shared as before

    def mark(submission: Submission) -> Submission:
        return replace(submission, files=tuple(new.get(id(file), file) for file in submission.files))

    return list(map(mark, submissions) if common else submissions)


def _holds_only_facts(file: SourceFile) -> bool:
    return not file.problems and all(is_fact(statement.rule) for statement in file.statements)


def notices(submissions: Sequence[Submission]) -> Iterator[str]:
    """Names each marked file by its most usual path. Starter code never was in the text tests."""
    paths: dict[str, Counter[str]] = {}
    is_starter: dict[str, bool] = {}
    for file in (file for submission in submissions for file in submission.files if file.common_facts):
        if file.text not in paths:
            is_starter[file.text] = all(statement.starter for statement in file.statements)
        paths.setdefault(file.text, Counter())[file.path] += 1
    if names := sorted({own.most_common(1)[0][0] for text, own in paths.items() if not is_starter[text]}):
        yield OnReading.COMMON_FACTS.of(some_of(names, MOST_NAMED))
