"""Names the pieces of a text for colouring. It needs no grammar, and takes broken text as it comes."""

import re
from collections.abc import Iterator

from kato_engine.model.rules import Kind, Span
from kato_engine.syntax.asp.dialect import AspDialect
from kato_engine.syntax.asp.lexical import STRING, WORD, asides, blank
from kato_engine.syntax.asp.terms import word_term

_TOKEN = re.compile(
    rf"(?P<string>{STRING})|(?P<directive>#sum\+|#[A-Za-z_]\w*+)|(?P<number>[0-9]\w*+)|(?P<word>{WORD})"
    r"|(?P<operator>:[-~]|\.\.|[<>=!]=|<>|\*\*|[-+*/\\<>=|&?^~@:])|(?P<mark>[][(){}.])"
)
_OPENS = re.compile(r"\s*+\(")
_OPERAND = re.compile(r"\s*+(?:[-+*\\<>=!{]|\.\.|/(?!\s*+[0-9]++\s*+\.))")
_BEFORE_TERM = frozenset(("<", ">", "=", "<=", ">=", "==", "!=", "<>", "+", "*", "/", "\\", "..", "}", "**"))


def tokens(text: str, dialect: AspDialect) -> Iterator[tuple[Span, str]]:
    found = list(asides(text, dialect.block_comments))
    waiting = found[::-1]
    for span, name in _code_tokens(blank(text, found), dialect.keywords):
        while waiting and waiting[-1].start < span.start:
            kind, start, end, _ = waiting.pop()
            yield Span(start, end), "directive" if kind == "script" else "comment"
        yield span, name
    for kind, start, end, _ in reversed(waiting):
        yield Span(start, end), "directive" if kind == "script" else "comment"


def _code_tokens(code: str, keywords: frozenset[str]) -> Iterator[tuple[Span, str]]:
    depth = 0
    previous = ""
    after_operand = False
    for token in _TOKEN.finditer(code):
        text, name = token[0], token.lastgroup or ""
        if name == "word":
            name = _word(code, token, previous, after_operand, depth, keywords)
        if text in ("(", "["):
            depth += 1
        elif text in (")", "]"):
            depth = max(0, depth - 1)
        elif text in (".", ":-"):
            depth = 0
        if name != "mark":
            yield Span(*token.span()), name
        previous = text
        after_operand = text == ")" or name in ("predicate", "variable")
        if after_operand and code[token.end() : token.end() + 1] in ",;":
            after_operand = False


def _word(
    code: str, token: re.Match[str], previous: str, after_operand: bool, depth: int, keywords: frozenset[str]
) -> str:
    word, end = token[0], token.end()
    if word == "not" or (word in ("non", "NOT") and re.match(r"\s+[-~\w]", code[end : end + 20])):
        return "keyword"
    if depth == 0 and ((word == "v" and after_operand) or word in keywords):
        return "keyword"
    if (word == "_" or word_term(word).kind is Kind.VARIABLE) and not _OPENS.match(code, end):
        return "variable"
    if depth or previous in _BEFORE_TERM or _OPERAND.match(code, end):
        return "constant"
    return "predicate"
