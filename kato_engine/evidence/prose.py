"""The comments and unreadable statements of a submission, and the traits that they give."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from kato_engine.base.hashes import hash_of
from kato_engine.model.report import SharedComment
from kato_engine.model.rules import Span
from kato_engine.model.submissions import Submission

_WORD = re.compile(r"\w+")
_FEWEST_WORDS = 2
_PHRASE = 4
_FULL_LENGTH = 15  # characters
_MOST_PHRASES = 60  # of one comment


class Passage(NamedTuple):
    """A comment, or a statement that could not be parsed."""

    key: str  # equal for passages that differ only in layout, and for comments in case and punctuation
    text: str
    path: str
    line: int
    span: Span


def comments_of(
    submission: Submission, set_aside: Collection[str] = (), fewest_words: int = _FEWEST_WORDS
) -> Iterator[Passage]:
    """Lists each comment that says something and was not handed out, except in the files `set_aside`."""
    for file in submission.files:
        for comment in () if file.path in set_aside else file.comments:
            words = _WORD.findall(comment.text.casefold())
            if len(words) >= fewest_words and not comment.starter:
                yield Passage(" ".join(words), comment.text.strip(), file.path, comment.line, comment.span)


def slips_of(submission: Submission, set_aside: Collection[str] = ()) -> Iterator[Passage]:
    """Lists the statements that could not be parsed, except in the files `set_aside`."""
    for file in submission.files:
        for problem in () if file.path in set_aside else file.problems:
            if text := file.text[slice(*problem.span)].strip():
                yield Passage("".join(text.split()), text, file.path, problem.line, problem.span)


@lru_cache(maxsize=1 << 14)
def phrases(key: str) -> tuple[int, ...]:
    """Hashes every four words in a row, so that an edited comment keeps most of its traits."""
    words = key.split()[: _MOST_PHRASES + _PHRASE - 1]
    starts = range(max(len(words) - _PHRASE, 0) + 1)
    return tuple(sorted({hash_of("%" + " ".join(words[start : start + _PHRASE])) for start in starts}))


def share_of_a_phrase(key: str) -> float:
    """Says how far a passage counts. Two students easily hit on the same short label."""
    return min(len(key) / _FULL_LENGTH, 1) ** 2


class CommentCounts:
    """The comments of a class, counted when first asked for."""

    def __init__(self, submissions: Sequence[Submission]) -> None:
        self._submissions = submissions

    @cached_property
    def _holders(self) -> Counter[str]:
        students = (each for each in self._submissions if not each.is_reference)
        return Counter(key for each in students for key in {one.key for one in comments_of(each)})

    def shared(self, a: int, b: int) -> tuple[SharedComment, ...]:
        """Lists the comments that two submissions have word for word, rarest first."""
        others = {each.key: each for each in reversed([*comments_of(self._submissions[b])])}
        shared = [
            SharedComment(each.text, each.path, each.line, other.path, other.line, self._holders[each.key])
            for each in comments_of(self._submissions[a])
            if (other := others.pop(each.key, None))
        ]
        return tuple(sorted(shared, key=lambda each: each.holders))
