"""Finds submissions that are the same down to their comments. No number of them is ordinary."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from kato_engine.base.hashes import Hashes, Indices
from kato_engine.evidence.prose import Passage, comments_of
from kato_engine.model.submissions import Submission

_WORD = re.compile(r"[^\W\d_]{2}")


def identical_groups(
    submissions: Sequence[Submission],
    set_aside: Sequence[Collection[str]],
    verbatim: Hashes,
    literals: Indices,
) -> list[list[int]]:
    """Lists the groups with the same rules and the same comments, at least one of which is their own.

    A comment that many others have came with the assignment, even if no starter code says so. One that
    heads or ends a file and that nobody else has, such as the student's name, makes no difference.
    """
    with_rules = np.flatnonzero(literals).tolist()
    repeated = Counter(verbatim[with_rules].tolist())
    if max(repeated.values(), default=0) < 2:
        return []
    comments = {at: _worded_comments(submissions[at], set_aside[at]) for at in with_rules}
    holders = Counter(key for own in comments.values() for key in {each.key for each in own})
    groups: defaultdict[tuple[int, frozenset[str]], list[int]] = defaultdict(list)
    for at in with_rules:
        keys = frozenset(
            each.key for each in comments[at] if holders[each.key] > 1 or _is_inside(each, submissions[at])
        )
        groups[int(verbatim[at]), keys].append(at)

    def has_own(keys: frozenset[str], size: int) -> bool:
        most_others = min(size - 1, (len(with_rules) - size) // 2)
        return any(holders[key] - size <= most_others for key in keys)

    return [group for (_, keys), group in groups.items() if len(group) > 1 and has_own(keys, len(group))]


def _is_inside(comment: Passage, submission: Submission) -> bool:
    """Says whether a comment stands among the statements of its file."""
    own = next(file.statements for file in submission.files if file.path == comment.path)
    return not own or own[0].line <= comment.line <= own[-1].line


def _worded_comments(submission: Submission, set_aside: Collection[str]) -> list[Passage]:
    """Lists the comments that have a word. One is enough here, but a label such as 2b is none."""
    return [each for each in comments_of(submission, set_aside, 1) if _WORD.search(each.key)]
