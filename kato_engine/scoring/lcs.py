"""What the two LCS tests compare, and where the text that two submissions have in common stands."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kato_engine.model.columns import LCS_COMMENTS
from kato_engine.model.rules import Comment, Directive, Span, Statement
from kato_engine.model.submissions import SourceFile, Submission

MOST_CHARACTERS = 100_000  # the cost is quadratic, so longer programs are compared by statement
_MOST_TABLE_BITS = 1 << 28
_CHARACTER = re.compile(r"\S")
_WORD = re.compile(r"[^\s%]+")
_LETTER_OR_DIGIT = re.compile(r"[^\W_]")

SpansByFile = dict[str, tuple[Span, ...]]


class Unit(NamedTuple):
    """A character, a word or a statement, and where it was typed."""

    text: str
    path: str
    span: Span


class CommonText(NamedTuple):
    """Each side maps a file's path to spans in its text, in order; neighbours are joined."""

    a: SpansByFile
    b: SpansByFile


def own_text(file: SourceFile) -> str:
    """The file's text with spaces in place of starter code, so that spans still hold."""
    parts: list[Statement | Directive | Comment] = [*file.statements, *file.directives, *file.comments]
    if not any(part.starter for part in parts):
        return file.text
    codes = np.frombuffer(file.text.encode("utf-32-le", "surrogatepass"), np.uint32)
    own = np.ones(len(codes), bool)
    for part in parts:  # comments come last: a student's own may stand inside a starter rule
        own[part.span.start : part.span.end] = not part.starter
    return np.where(own, codes, np.uint32(ord(" "))).tobytes().decode("utf-32-le", "surrogatepass")


def cleansed_text(submission: Submission) -> str:
    """The student's own text, comments and unparsed statements included, without white space."""
    return "".join(word for file in submission.text_files for word in own_text(file).split())


def characters(submission: Submission) -> Iterator[Unit]:
    for file in submission.text_files:
        for found in _CHARACTER.finditer(own_text(file)):
            yield Unit(found[0], file.path, Span(*found.span()))


def statements(submission: Submission) -> Iterator[Unit]:
    """The cleansed text, cut where a rule, directive, comment or unparsed statement starts."""
    for file in submission.text_files:
        text = own_text(file)
        spans = [
            part.span
            for parts in (file.statements, file.directives, file.comments, file.problems)
            for part in parts
        ]
        cuts, covered = [0], 0
        for span in sorted(spans):
            if span.start >= covered:  # a comment inside a rule stays with that rule
                cuts += span
                covered = span.end
        for start, end in zip(cuts, [*cuts[1:], len(text)], strict=True):
            if cleansed := "".join(text[start:end].split()):
                yield Unit(cleansed, file.path, Span(start, end))


def comment_words(submission: Submission) -> Iterator[Unit]:
    """A line of dashes or stars is no word."""
    for file in submission.text_files:
        for comment in file.comments:
            if comment.starter:
                continue
            start = max(file.text.find(comment.text, *comment.span), comment.span.start)
            for found in _WORD.finditer(comment.text):
                if _LETTER_OR_DIGIT.search(found[0]):
                    yield Unit(found[0], file.path, Span(start + found.start(), start + found.end()))


def by_statement(a: Submission, b: Submission) -> bool:
    """Whether the LCS program test compares these two by whole statements."""
    return max(len(cleansed_text(a)), len(cleansed_text(b))) > MOST_CHARACTERS


def common_text(test: str, a: Submission, b: Submission) -> CommonText:
    """Finds one longest common subsequence of the comments, or else of the programs."""
    of_programs = statements if by_statement(a, b) else characters
    units_of = comment_words if test == LCS_COMMENTS.name else of_programs
    units_a, units_b = list(units_of(a)), list(units_of(b))
    numbers: dict[str, int] = {}
    codes_a, codes_b = (
        [numbers.setdefault(unit.text, len(numbers)) for unit in units] for units in (units_a, units_b)
    )
    blocks = _common_blocks(codes_a, codes_b)
    return CommonText(
        _joined(a, (unit for start, _, size in blocks for unit in units_a[start : start + size])),
        _joined(b, (unit for _, start, size in blocks for unit in units_b[start : start + size])),
    )


def _common_blocks(a: list[int], b: list[int]) -> list[tuple[int, int, int]]:
    """(start in a, start in b, size) for each run of one LCS.

    rapidfuzz keeps a bit for every two units, over a gigabyte at our limit, so large inputs are first halved
    at a point that an LCS passes through (Hirschberg).
    """
    from rapidfuzz.distance import LCSseq

    if len(a) * len(b) <= _MOST_TABLE_BITS or len(a) < 2:
        return [(block.a, block.b, block.size) for block in LCSseq.editops(a, b).as_matching_blocks()]
    half = len(a) // 2
    forward = _prefix_lengths(a[:half], b)
    backward = _prefix_lengths(a[half:][::-1], b[::-1])[::-1]
    cut = int(np.argmax(forward + backward))
    later = [(i + half, j + cut, size) for i, j, size in _common_blocks(a[half:], b[cut:])]
    return _common_blocks(a[:half], b[:cut]) + later


def _prefix_lengths(a: list[int], b: list[int]) -> NDArray[np.int64]:
    """The LCS length of a with each prefix of b, by Hyyrö's bit-parallel row in one big integer."""
    places: dict[int, list[int]] = {}
    for place, code in enumerate(b):
        places.setdefault(code, []).append(place)
    everything = row = (1 << len(b)) - 1
    masks: dict[int, int] = {}
    for code in a:
        mask = masks.get(code)
        if mask is None:
            mask = sum(1 << place for place in places.get(code, ()))
            if mask.bit_count() > 8:  # rare units are cheap to rebuild and too many to keep
                masks[code] = mask
        matched = row & mask
        row = ((row + matched) | (row - matched)) & everything
    steps = np.frombuffer((row ^ everything).to_bytes(len(b) // 8 + 1, "little"), np.uint8)
    return np.concatenate(([0], np.cumsum(np.unpackbits(steps, bitorder="little")[: len(b)], dtype=np.int64)))


def _joined(submission: Submission, units: Iterable[Unit]) -> SpansByFile:
    texts = {file.path: file.text for file in submission.text_files}
    spans: dict[str, list[Span]] = {}
    for _, path, span in units:
        earlier = spans.setdefault(path, [])
        if earlier and not texts[path][earlier[-1].end : span.start].strip(" \t"):
            earlier[-1] = Span(earlier[-1].start, span.end)
        else:
            earlier.append(span)
    return {path: tuple(found) for path, found in spans.items()}
