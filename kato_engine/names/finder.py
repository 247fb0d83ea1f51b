"""Finds people's names in text. Pseudonyms and documents both rest on it.

A name is found in any letter case, with or without accents, with any separators or none, and inside
identifiers: `BorisQuill99`, `quillHelper` and `boris_quill` all hold Boris Quill. `tranquillity` does not.
A genitive without an apostrophe, such as `Quills`, is found if it has its capital.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum
from itertools import accumulate
from typing import NamedTuple

from kato_engine.names.spellings import reads_as_name, spellings
from kato_engine.names.words import RUN, Word, name_words, words_in

_SHORTEST_NAME = 2
_SHORTEST_NUMBER = 3
_SHORTEST_NUMBER_PART = 5  # a student number
_SHORTEST_PIECE = 3
_SHORTEST_GENITIVE = 5  # or "This" would be taken for Thi's
_MOST_NAMESAKES = 4  # in a small class
_MAIL_DOMAIN = re.compile(r"@\S+")
_EVERYDAY_WORD = re.compile(
    r"and|the|for|not|with|all|one|two|late|anon|group|team|attempt|class|copy|"
    r"(file|student|submission|assignment|assignsubmission|solution|archive|rule)s?"
)


class Found(NamedTuple):
    start: int
    end: int
    owners: frozenset[str]  # several where they share the name


class _Kind(IntEnum):
    """The kinds of text that the finder knows. Where one text is of several kinds, the first counts."""

    KEPT = 0
    WHOLE = 1
    LITERAL = 2
    PART = 3


class _Name(NamedTuple):
    kind: _Kind
    owner: str
    gaps: frozenset[int]  # where, in its letters run together, it may have a separator


class NameFinder:
    """Finds people's names in text.

    `people` gives any texts that each person goes by: ids, names, numbers, e-mail addresses.

    `literals`, such as paths, are found only as a whole. `kept` names may be shown, and are passed over.
    """

    def __init__(
        self,
        people: Mapping[str, Iterable[str]],
        literals: Iterable[tuple[str, str]] = (),
        kept: Iterable[str] = (),
    ) -> None:
        self._names: dict[str, set[_Name]] = {}
        kept_words = set()
        for text in kept:
            self._add(text, _Kind.KEPT, "")
            kept_words |= {spelling for word in name_words(text) for spelling in spellings(word)}
        for owner, text in literals:
            self._add(text, _Kind.LITERAL, owner)
        parts: dict[str, set[str]] = {}
        for owner, texts in people.items():
            for text in set(texts):
                self._add(text, _Kind.WHOLE, owner)
                parts.setdefault(owner, set()).update(_parts_of(text))
        # A part that most ids have, such as "hw3", is nobody's name.
        holders = Counter(part for own in parts.values() for part in own)
        for owner, own in parts.items():
            for part in own - kept_words:
                if holders[part] <= max(_MOST_NAMESAKES, len(people) / 2):
                    self._names.setdefault(part, set()).add(_Name(_Kind.PART, owner, frozenset()))
        self._sorted = sorted(self._names)

    def find(self, text: str, parts: bool = True) -> Iterator[Found]:
        """The names in a text, from left to right. With `parts`, a first or last name alone counts too."""
        words, index = words_in(text), 0
        while index < len(words):
            size, names = self._longest_at(text, words, index, parts)
            kind = min((name.kind for name in names), default=_Kind.KEPT)
            if kind is not _Kind.KEPT:
                owners = frozenset(name.owner for name in names if name.kind is kind)
                yield Found(words[index].start, words[index + size - 1].end, owners)
            index += size

    def _longest_at(
        self, text: str, words: Sequence[Word], index: int, parts: bool
    ) -> tuple[int, list[_Name]]:
        """How many words from `index` on are a name, and whose. One word and nobody's, if none is."""
        best: tuple[int, list[_Name]] = 1, []
        letters, gaps = "", set()
        for last in range(index, len(words)):
            if letters and words[last].start > words[last - 1].end:
                gaps.add(len(letters))
            letters += words[last].folded
            at = bisect_left(self._sorted, letters)
            goes_on = at < len(self._sorted) and self._sorted[at].startswith(letters)
            names = self._names.get(letters, ())
            if not names and _may_be_genitive(text[words[last].start : words[last].end]):
                names = self._names.get(letters[:-1], ())
            if not (goes_on or names):
                break
            is_part = parts and not gaps and reads_as_name(text[words[index].start : words[last].end])
            # Canvas runs names together, so a gap between two long pieces is allowed anywhere.
            odd = {gap for gap in gaps if not _splits_in_two(letters, gap)}
            if fitting := [n for n in names if (is_part if n.kind is _Kind.PART else odd <= n.gaps)]:
                best = last - index + 1, fitting
        if best[0] == 1 and index + 1 < len(words):  # the last name first
            first, second = words[index].folded, words[index + 1].folded
            turned = [name for name in self._names.get(second + first, ()) if name.kind <= _Kind.WHOLE]
            if turned and _splits_in_two(second + first, len(second)):
                return 2, turned
        return best

    def _add(self, text: str, kind: _Kind, owner: str) -> None:
        words = name_words(text)
        for order in (words, words[::-1]) if len(words) == 2 and kind < _Kind.LITERAL else (words,):
            for spelling in spellings(" ".join(order)):
                pieces = spelling.split()
                letters = "".join(pieces)
                # An id such as "a" or "12" cannot be told from ordinary text.
                if len(letters) >= (_SHORTEST_NUMBER if letters.isdigit() else _SHORTEST_NAME):
                    gaps = frozenset(accumulate(map(len, pieces)))
                    self._names.setdefault(letters, set()).add(_Name(kind, owner, gaps))


def _may_be_genitive(typed: str) -> bool:
    return len(typed) >= _SHORTEST_GENITIVE and typed[0].isupper() and typed.endswith("s")


def _splits_in_two(letters: str, gap: int) -> bool:
    return letters.isalpha() and _SHORTEST_PIECE <= gap <= len(letters) - _SHORTEST_PIECE


def _parts_of(text: str) -> Iterator[str]:
    """The pieces of a name that point to its bearer on their own."""
    text = _MAIL_DOMAIN.sub("", text)
    words = (text[word.start : word.end] for word in words_in(text))
    for piece in {*RUN.findall(text), *name_words(text), *words}:
        for part in spellings(piece):
            shortest = _SHORTEST_NAME if part.isalpha() else _SHORTEST_PIECE
            is_telling = len(part) >= (_SHORTEST_NUMBER_PART if part.isdigit() else shortest)
            if is_telling and not _EVERYDAY_WORD.fullmatch(part):
                yield part
