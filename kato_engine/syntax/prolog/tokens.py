"""Names the pieces of a Prolog text for colouring. It needs no grammar, and takes broken text as it comes."""

import heapq
import re
from collections.abc import Iterator

from kato_engine.model.rules import Kind, Span
from kato_engine.syntax.prolog import lexical
from kato_engine.syntax.prolog.constants import word_term
from kato_engine.syntax.prolog.lexical import NUMBER, QUOTED_ATOM, STRING, SYMBOL_CHARACTER, WORD
from kato_engine.syntax.prolog.operators import STANDARD

_TOKEN = re.compile(
    rf"(?P<word>{WORD})|(?P<number>{NUMBER})|(?P<string>{QUOTED_ATOM}|{STRING})|(?P<stop>\.(?!\S))"
    rf"|(?P<operator>{SYMBOL_CHARACTER}++|[;|])|(?P<keyword>!)|(?P<mark>[][(){{}},])"
)
_BEFORE_GOAL = frozenset((".", ":-", "-->", "=>", "?-", ",", ";", "|", "->", "*->", "\\+", "not", "(", "{"))
_BEFORE_OPERATOR = re.compile(r"\s*+(?:[=<>+*/@#^\\]|-(?!-?>))")


def tokens(text: str) -> Iterator[tuple[Span, str]]:
    places = list(lexical.comments(text))
    comments = ((Span(place.start, place.end), "comment") for place in places)
    return heapq.merge(comments, _code_tokens(lexical.blank(text, places)))


def _code_tokens(code: str) -> Iterator[tuple[Span, str]]:
    in_data: list[bool] = []  # for each open bracket, whether it holds data and not goals
    previous, previous_name, starts_directive = ".", "", False
    for token in _TOKEN.finditer(code):
        text, name = token[0], token.lastgroup or ""
        if name == "word":
            at_goal = previous in _BEFORE_GOAL and not (in_data and in_data[-1])
            name = "directive" if starts_directive else _word(code, token, at_goal, previous_name)
        elif text in ("(", "[", "{"):
            in_data.append(text == "[" or previous not in _BEFORE_GOAL or bool(in_data and in_data[-1]))
        elif text in (")", "]", "}"):
            del in_data[-1:]
        elif name == "stop":
            in_data.clear()
        if name not in ("mark", "stop"):
            yield Span(*token.span()), name
        starts_directive = previous == "." and text in (":-", "?-")
        previous, previous_name = text, "constant" if text in (")", "]") else name


def _word(code: str, token: re.Match[str], at_goal: bool, previous_name: str) -> str:
    word = token[0]
    if word_term(word).kind is not Kind.SYMBOL:
        return "variable"
    after_operand = previous_name in ("variable", "number", "constant")
    if (word == "not" and at_goal) or (after_operand and word in STANDARD.roles):
        return "keyword"
    return "predicate" if at_goal and not _BEFORE_OPERATOR.match(code, token.end()) else "constant"
