"""Parses each skeleton once: a text with its names, variables, numbers and strings blanked.

The grammar reads a stand-in text with numbered words. Its result is a template, which is filled with
the words and offsets of every text that has the same skeleton.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate
from typing import Any

from kato_engine.model import Kind, Literal, Span, Term
from kato_engine.syntax import grammar
from kato_engine.syntax.lexical import STRING, WORD
from kato_engine.syntax.terms import number_term, word_term

# Words that some grammar or builder looks at. They stay in the skeleton.
KEYWORDS = frozenset(
    "not non NOT v mod div pow count sum min max avg even odd minimize maximize minimise maximise false "
    "caused executable nonexecutable inertial default total forbidden requires if after where costs "
    "noConcurrency securePlan".split()
)
LONGEST_CACHED = 2000

_TOKEN = re.compile(rf"({STRING}|[#@&](?![0-9A-Z]){WORD}|{WORD})")
_NAME = re.compile(r"[_']*+[^\W\d_]")
_STAND_IN = {Kind.SYMBOL: "a{}", Kind.VARIABLE: "A{}", Kind.NUMBER: "9{}", Kind.STRING: '"{}"'}
_THEORY = re.compile(r"&[^{&]*+\{")

Filler = Callable[[list[Any], list[int]], Any]  # takes the words' terms and the tokens' offsets
# Skips the Python-level __new__ of a named tuple, which would double the cost of filling.
new: Callable[..., Any] = tuple.__new__


@lru_cache(maxsize=1 << 16)
def leaf(word: str) -> Term | None:
    """The term for a word that a skeleton blanks."""
    if word[0] == '"':
        return Term(Kind.STRING, word)
    if word.isascii() and word.isdigit():
        return number_term(word)
    if word in KEYWORDS or not _NAME.match(word) or not word.lstrip("_'")[0].isalpha():
        return None
    return word_term(word)


@lru_cache(maxsize=1 << 17)
def _shared_term(kind: Kind, name: str, arguments: tuple[Term, ...]) -> Any:
    return new(Term, (kind, name, arguments))


def read(files: tuple[str, ...], entry: str, text: str) -> Any:
    """What grammar.run gives, but None for a failure."""
    if len(text) <= LONGEST_CACHED and not ("&" in text and _THEORY.search(text)):
        tokens = _TOKEN.split(text)
        offsets = [0, *accumulate(map(len, tokens))]
        leaves = list(map(leaf, tokens[1::2]))
        tokens[1::2] = [
            term[0] if term else f" {word}" for term, word in zip(leaves, tokens[1::2], strict=True)
        ]
        try:
            filler = _template(files, entry, tuple(tokens))
        except _NoTemplate:
            pass
        else:
            return filler(leaves, offsets) if filler else None
    result = grammar.run(files, entry, text)
    return None if isinstance(result, grammar.Failure) else result


class _NoTemplate(Exception):
    """The grammar did not take each blanked word for one term."""


@lru_cache(maxsize=1 << 13)
def _template(files: tuple[str, ...], entry: str, skeleton: tuple[str, ...]) -> Filler | None:
    tokens = list(skeleton)
    slots = {}
    for slot, word in enumerate(skeleton[1::2]):
        if isinstance(word, Kind):
            word = _STAND_IN[word].format(slot)
            slots[word] = slot
        tokens[2 * slot + 1] = word.lstrip()
    result = grammar.run(files, entry, "".join(tokens))
    if isinstance(result, grammar.Failure):
        return None
    compiler = _Compiler(slots, tokens)
    filler = compiler.compile(result)
    if compiler.unused:
        raise _NoTemplate
    return filler


class _Compiler:
    """Turns a parsed stand-in into nested functions that rebuild it."""

    def __init__(self, slots: dict[str, int], tokens: list[str]) -> None:
        self._slots = slots
        self.unused = set(slots)
        # Each offset in the stand-in, as a token and a distance from that token's start.
        self._places = [(index, at) for index, token in enumerate(tokens) for at in range(len(token))]
        self._places.append((len(tokens), 0))

    def compile(self, value: Any) -> Filler:
        if isinstance(value, Term):
            return self._term(value)
        if isinstance(value, Span):
            (first, start), (last, end) = self._places[value.start], self._places[value.end]
            return lambda words, at: new(Span, (at[first] + start, at[last] + end))
        if isinstance(value, Literal):
            atom, span = self._term(value.atom), self.compile(value.span)
            nots, strong = value.nots, value.strong
            return lambda words, at: new(Literal, (atom(words, at), nots, strong, span(words, at)))
        if isinstance(value, tuple) and value:
            sort, fields = type(value), [self.compile(field) for field in value]
            return lambda words, at: new(sort, [field(words, at) for field in fields])
        return lambda words, at: value

    def _term(self, term: Term) -> Filler:
        kind, name, arguments = term
        slot = self._slots.get(name)
        self.unused.discard(name)
        if slot is None and not arguments:
            return lambda words, at: term
        # A predicate or function may be spelt as a variable or a string.
        if slot is not None and not arguments and (kind is not Kind.SYMBOL or name[0] == "a"):
            return lambda words, at: words[slot]
        fillers = [self._term(argument) for argument in arguments]
        if slot is None:
            return lambda words, at: _shared_term(kind, name, tuple([fill(words, at) for fill in fillers]))
        return lambda words, at: _shared_term(
            kind, words[slot][1], tuple([fill(words, at) for fill in fillers])
        )
