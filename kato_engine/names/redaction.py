"""Takes students' names out of text that others wrote: comments, notes, file names and settings."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from kato_engine.names.spellings import folded, reads_as_name, spellings

WITHHELD = "\ufdd0"  # a noncharacter; a page shows each run of them as [name]
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f])+")
_SHORTEST_NAME = 2
_SHORTEST_PART = 3

Words = tuple[str, ...]


class Redactor:
    """Finds a name whatever its case, accents and separators. The text keeps its length, so spans hold.

    A person is the names that they go by, such as an id and a full name.
    """

    def __init__(self, hidden: Sequence[Iterable[str]], shown: Iterable[str]) -> None:
        people = [{words for name in names if name for words in _as_words(name)} for names in hidden]
        kept = {words for name in shown for words in _as_words(name)}
        wholes = {name for person in people for name in person if _is_telling(name)} - kept
        self._wholes = wholes | {("".join(name),) for name in wholes}
        # A part that most ids have, such as "student" or "hw3", is nobody's name.
        holders = Counter(part for person in people for part in {word for name in person for word in name})
        kept_parts = {word for name in kept for word in name}
        self._parts: set[Words] = {
            (part,)
            for part, count in holders.items()
            if part not in kept_parts and count <= max(2, len(people) / 2) and _is_name_part(part)
        }
        self._kept = kept
        self._longest = max(map(len, self._wholes | kept), default=1)

    def prose(self, text: str) -> str:
        """A first or last name alone is taken out too."""
        return self._without(text, self._parts)

    def code(self, text: str) -> str:
        """Only whole names, since the variable Max is not the student Max Roth."""
        return self._without(text, set())

    def _without(self, text: str, parts: set[Words]) -> str:
        found = list(_WORD.finditer(text))
        words = tuple(folded(word[0]) for word in found)
        pieces, done, index = [], 0, 0
        while index < len(words):
            possible_parts = parts if reads_as_name(found[index][0]) else set()
            size, hide = self._name_at(words[index : index + self._longest], possible_parts)
            if hide:
                start, end = found[index].start(), found[index + size - 1].end()
                pieces += [text[done:start], re.sub(r"[^\n]", WITHHELD, text[start:end])]
                done = end
            index += size
        return "".join([*pieces, text[done:]])

    def _name_at(self, words: Words, parts: set[Words]) -> tuple[int, bool]:
        for size in range(len(words), 0, -1):
            name = words[:size]
            if name in self._kept:
                return size, False
            if name in self._wholes or name in parts:
                return size, True
        return 1, False


def _as_words(name: str) -> set[Words]:
    return {tuple(_WORD.findall(spelling)) for spelling in spellings(name)}


def _is_telling(name: Words) -> bool:
    """An id such as "a" or "12" cannot be told from ordinary text."""
    joined = "".join(name)
    return len(joined) >= (_SHORTEST_PART if joined.isdigit() else _SHORTEST_NAME)


def _is_name_part(word: str) -> bool:
    """A long number is a student number."""
    if word.isdigit():
        return len(word) >= 2 * _SHORTEST_PART
    return len(word) >= (_SHORTEST_NAME if word.isalpha() else _SHORTEST_PART)
