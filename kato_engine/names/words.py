"""Splits text into the words that a name can be made of."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from kato_engine.names.spellings import ACCENTS_AND_JOINERS, folded

RUN = re.compile(rf"[^\W_](?:[^\W_]|[{ACCENTS_AND_JOINERS}])*")  # from separator to separator
_ACCENT = re.compile(f"[{ACCENTS_AND_JOINERS}]")


class Word(NamedTuple):
    start: int
    end: int
    folded: str


def words_in(text: str) -> list[Word]:
    """The words of a text. They end at separators, digits and the capitals of camelCase.

    Each character of a script without spaces, such as Chinese, is a word.
    """
    return [
        Word(run.start() + start, run.start() + end, letters)
        for run in RUN.finditer(text)
        for start, end, letters in _words_of_run(run[0])
    ]


def name_words(name: str) -> list[str]:
    """The words between which a name may be typed with a separator. `s01` is one, `BorisQuill` two."""
    words: list[str] = []
    for before, word in pairwise([None, *words_in(name)]):
        assert word
        goes_on = before and before.end == word.start and not name[word.start].isupper()
        words.append((words.pop() if goes_on else "") + name[word.start : word.end])
    return words


@lru_cache(maxsize=10_000)
def _words_of_run(run: str) -> tuple[Word, ...]:
    places = [place for place, character in enumerate(run) if not _ACCENT.match(character)]
    letters = [run[place] for place in places]
    starts = [
        place
        for number, place in enumerate(places)
        if number == 0 or _starts_a_word(letters[number - 1], *letters[number : number + 2])
    ]
    return tuple(Word(start, end, folded(run[start:end])) for start, end in pairwise([*starts, len(run)]))


def _starts_a_word(before: str, letter: str, after: str = "") -> bool:
    if before.isdigit() != letter.isdigit():
        return True
    if "W" in (unicodedata.east_asian_width(before), unicodedata.east_asian_width(letter)):
        return True
    return letter.isupper() and (not before.isupper() or after.islower())
