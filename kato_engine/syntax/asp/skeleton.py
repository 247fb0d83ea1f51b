"""Parses each skeleton once: a text with its names, variables, numbers and strings blanked.

The grammar reads a stand-in text with numbered words. Its result is a template, which is filled with
the words and offsets of every text that has the same skeleton. A plain call, such as `at(X,pair(1,T+1))`, is
blanked as one word, and put together from its arguments.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate
from operator import itemgetter
from typing import Any

from kato_engine.model.rules import ANONYMOUS, Kind, Literal, Span, Term
from kato_engine.syntax.asp import grammar
from kato_engine.syntax.asp.lexical import STRING, WORD
from kato_engine.syntax.asp.terms import number_term, word_term
from kato_engine.syntax.problems import MOST_DEPTH

# Words that some grammar or builder looks at. They stay in the skeleton.
_WORDS = (
    "not non NOT v mod div pow count sum min max avg even odd minimize maximize minimise maximise false "
    "caused executable nonexecutable inertial default total forbidden requires if after where costs "
    "noConcurrency securePlan"
)
KEYWORDS = frozenset(_WORDS.split())
LONGEST_CACHED = 2000

_INSIDE = r"[A-Za-z0-9_ ,.+*/-]++"
_BRACKETS = rf"\((?:{_INSIDE}|\((?:{_INSIDE}|\({_INSIDE}\))++\))++\)"
_ARGUMENT = re.compile(rf"(?:[A-Za-z0-9_ .+*/-]++|{_BRACKETS})++")
_CALL = re.compile(rf"[a-z][A-Za-z0-9_]*+{_BRACKETS}")
_TOKEN = re.compile(rf"({STRING}|[#@&](?![0-9A-Z]){WORD}|{WORD})")
_TOKEN_OR_CALL = re.compile(rf"({_CALL.pattern}|{_TOKEN.pattern[1:]}")
_SIGN = re.compile(r"\W")
_EMPTY_CALL = re.compile(r"\(\s*+\)")
# White space beside a comma or inside a brace never matters.
_WITHOUT_LAYOUT = re.compile(r"\S++|(?<![\s,{])\s(?!\s*+[,}])")
_STAND_IN = "slot"

Filler = Callable[[list[Any], list[int]], Any]  # takes the words' terms and the tokens' offsets
TermFiller = Callable[[list[Any]], Any]
# Skips the Python-level __new__ of a named tuple, which would double the cost of filling.
new: Callable[..., Any] = tuple.__new__


class _DoesNotFit(Exception):
    """The text needs the grammar after all: a word has a part in it that its stand-in cannot play."""


@lru_cache(maxsize=1 << 16)
def leaf(word: str) -> Term | None:
    """The term for a word that a skeleton blanks."""
    if word[0] == '"':
        return Term(Kind.STRING, word)
    if word.isdigit() and word.isascii():
        return number_term(word)
    if word == "_":
        return ANONYMOUS
    return word_term(word) if word not in KEYWORDS and word.lstrip("_'")[:1].isalpha() else None


def call(files: tuple[str, ...], text: str) -> Term | None:
    """The term for a plain call: a name whose arguments hold only words, arithmetic and round brackets."""
    name, _, inside = text[:-1].partition("(")
    if not (_CALL.fullmatch(text) and leaf(name)):
        return None
    arguments: Any = tuple([_argument(files, each) for each in _ARGUMENT.findall(inside)])
    is_whole = all(arguments) and ",," not in f",{inside},"
    return Term(Kind.SYMBOL, name, arguments) if is_whole else None


_cached_call = lru_cache(maxsize=1 << 16)(call)


@lru_cache(maxsize=1 << 16)
def _argument(files: tuple[str, ...], text: str) -> Term | None:
    if not (text := text.strip()):
        return None
    term: Term | None = leaf(text) if text.isidentifier() or text.isdigit() else call(files, text)
    return term or read(files, "term", text, calls=False)


def read(files: tuple[str, ...], entry: str, text: str, calls: bool = True) -> Any:
    """What grammar.run gives, but None for a failure. Without `calls`, only single words are blanked."""
    # X() is no variable, and a theory atom keeps its words in its name.
    if len(text) <= LONGEST_CACHED and not _EMPTY_CALL.search(text) and not ("&" in text and "{" in text):
        # Only the grammar tells whether a term is too deep, which takes a sign for each level.
        calls = calls and (len(text) <= MOST_DEPTH or len(_SIGN.findall(text)) <= MOST_DEPTH)
        tokens: list[Any] = (_TOKEN_OR_CALL if calls else _TOKEN).split(text)
        offsets = [0, *accumulate(map(len, tokens))]
        words = tokens[1::2]
        leaves = [_cached_call(files, word) if word[-1] == ")" else leaf(word) for word in words]
        if all(leaves):
            tokens[1::2] = [None] * len(words)
        elif any(word[-1] == ")" and not term for term, word in zip(leaves, words, strict=True)):
            return read(files, entry, text, calls=False)
        else:
            tokens[1::2] = [None if term else word for term, word in zip(leaves, words, strict=True)]
        try:
            filler = _template(files, entry, tuple(tokens))
            return filler(leaves, offsets) if filler else None
        except _DoesNotFit:
            pass
    result = grammar.run(files, entry, text)
    return None if isinstance(result, grammar.Failure) else result


@lru_cache(maxsize=1 << 13)
def _template(files: tuple[str, ...], entry: str, skeleton: tuple[str | None, ...]) -> Filler | None:
    """Makes the template for a skeleton. Those that differ only in layout share one run of the grammar."""
    tokens = [f"{_STAND_IN}{index // 2}" if token is None else token for index, token in enumerate(skeleton)]
    # For each character that is kept, its token and its distance from that token's start.
    places = [(index, at) for index, token in enumerate(tokens) for at in range(len(token))]
    text = "".join(tokens)
    if any(not between for between in skeleton[2:-1:2]):  # two words touch, as in p"q"
        raise _DoesNotFit
    kept = [found.span() for found in _WITHOUT_LAYOUT.finditer(text)]
    result = _parse(files, entry, "".join([text[start:end] for start, end in kept]))
    if isinstance(result, grammar.Failure):
        return None
    slots = {tokens[index]: index // 2 for index, token in enumerate(skeleton) if token is None}
    compiler = _Compiler(slots, [place for start, end in kept for place in places[start:end]])
    filler = compiler.compile(result)
    if compiler.unused:
        raise _DoesNotFit
    return filler


_parse = lru_cache(maxsize=1 << 11)(grammar.run)


class _Compiler:
    """Turns a parsed stand-in into nested functions that rebuild it."""

    def __init__(self, slots: dict[str, int], places: list[tuple[int, int]]) -> None:
        self._slots = slots
        self._places = places
        self.unused = set(slots)

    def compile(self, value: Any) -> Filler:
        if isinstance(value, Term):
            term = self._term(value, is_atom=False)
            return lambda words, at: term(words)
        if isinstance(value, Span):
            return self._span(value)
        if isinstance(value, Literal):
            atom, span = self._term(value.atom, is_atom=True), self._span(value.span)
            nots, strong = value.nots, value.strong
            return lambda words, at: new(Literal, (atom(words), nots, strong, span(words, at)))
        if type(value) is tuple and len(value) == 1:
            only = self.compile(value[0])
            return lambda words, at: (only(words, at),)
        if isinstance(value, tuple) and value:
            sort, fields = type(value), [self.compile(field) for field in value]
            return lambda words, at: new(sort, [field(words, at) for field in fields])
        return lambda words, at: value

    def _span(self, span: Span) -> Filler:
        (first, start), (last, end) = self._places[span.start], self._places[span.end - 1]
        if last % 2:  # it ends with a word, whose length differs from the stand-in's
            last, end = last + 1, -1
        return lambda words, at: shared_span(at[first] + start, at[last] + end + 1)

    def _term(self, term: Term, is_atom: bool) -> TermFiller:
        kind, name, arguments = term.kind, term.name, term.arguments
        slot = self._slots.get(name)
        self.unused.discard(name)
        if not arguments and slot is None:
            return lambda words: term
        if not arguments and slot is not None and not is_atom:
            return itemgetter(slot)
        fill = self._arguments(arguments)
        if slot is None:
            return lambda words: Term(kind, name, fill(words))

        def named(words: list[Any]) -> Any:
            word = words[slot]
            if word.arguments:
                if arguments or kind is not Kind.SYMBOL:
                    raise _DoesNotFit
                return word
            if word.kind is not kind and not word.is_variable:
                raise _DoesNotFit
            return Term(kind, word.name, fill(words))

        return named

    def _arguments(self, arguments: tuple[Term, ...]) -> TermFiller:
        """Compiles arguments. The common shapes are spelt out, since most of a class's time goes here."""
        fillers = [self._term(argument, is_atom=False) for argument in arguments]
        if len(arguments) > 1 and all(each.name in self._slots and not each.arguments for each in arguments):
            return itemgetter(*[self._slots[argument.name] for argument in arguments])
        match fillers:
            case [first]:
                return lambda words: (first(words),)
            case [first, second]:
                return lambda words: (first(words), second(words))
        return lambda words: tuple([fill(words) for fill in fillers])


@lru_cache(maxsize=1 << 15)
def shared_span(start: int, end: int) -> Span:
    return Span(start, end)
