"""Reads a statement with as few calls of the grammar as possible, and with the same result.

A class repeats few rules to the letter, but most of its literals. So a rule is cut into its head and
the pieces of its body, and each is looked up by its text and then by its skeleton.
"""

import re
from functools import lru_cache

from kato_engine.model import Aggregate, Element, Kind, Literal, Part, Rule, Span, Term
from kato_engine.syntax import skeleton
from kato_engine.syntax.grammar import check_length
from kato_engine.syntax.skeleton import LONGEST_CACHED, leaf, new


def _brackets(depth: int) -> str:
    inner = f"|{_brackets(depth - 1)}" if depth else ""
    return rf'[(\[{{](?>(?:[^][(){{}}"]++|"[^"\\]*+"{inner})*)[)\]}}]'


_NESTED = rf'"[^"\\]*+"|{_brackets(6)}'
_PIECE = re.compile(
    # After a colon, commas go on with the condition.
    rf'\s*+((?>(?:[^][(){{}}",;:]++|{_NESTED})+)(?>:(?:[^][(){{}}";]++|{_NESTED})*)?)(?:[,;](?!\Z)|\Z)'
)
_FLAT_FACT = re.compile(r"([a-z]\w*+)\(([\w, ]++)\)\.")


def read(files: tuple[str, ...], entry: str, text: str) -> Rule | None:
    """None where the grammar fails. Raises Refused past a limit."""
    if len(text) > LONGEST_CACHED:
        check_length(text)
        return _read(files, entry, text)
    return _cached_read(files, entry, text)


def _read(files: tuple[str, ...], entry: str, text: str) -> Rule | None:
    rule = (_flat_fact(text) or _by_pieces(files, text)) if entry == "statement" else None
    return rule or skeleton.read(files, entry, text)


_cached_read = lru_cache(maxsize=1 << 15)(_read)


def _flat_fact(text: str) -> Rule | None:
    found = _FLAT_FACT.fullmatch(text)
    if not found:
        return None
    name = leaf(found[1])
    arguments = tuple(map(_flat_argument, found[2].split(",")))
    if name is None or None in arguments:
        return None
    atom = new(Term, (Kind.SYMBOL, name[1], arguments))
    fact: Rule = new(Rule, ((new(Literal, (atom, 0, False, _span(0, len(text) - 1))),), (), "", (), (), ""))
    return fact


@lru_cache(maxsize=1 << 16)
def _flat_argument(text: str) -> Term | None:
    word = text.strip()
    return leaf(word) if word and " " not in word else None


@lru_cache(maxsize=1 << 15)
def _span(start: int, end: int) -> Span:
    return Span(start, end)


def _by_pieces(files: tuple[str, ...], text: str) -> Rule | None:
    """None wherever the cut is in doubt."""
    if text.startswith(":~"):
        end = text.rfind(".", 0, text.rfind("[")) if text.endswith("]") else len(text) - 1
        frame = skeleton.read(files, "statement", ":~" + text[end:]) if end > 0 else None
        body = _body(files, text, 2, end) if frame else None
        return Rule((), body, frame.keyword, frame.terms) if body else None
    neck = text.find(":-")
    if neck < 0 or text[-1] != ".":
        return None
    head = _parts(files, "head", text[:neck].rstrip()) if neck else ()
    body = None if head is None else _body(files, text, neck + 2, len(text) - 1)
    return new(Rule, (head, body, "", (), (), "")) if body else None


def _body(files: tuple[str, ...], text: str, position: int, end: int) -> tuple[Part, ...] | None:
    body = []
    while position < end:
        piece = _PIECE.match(text, position, end)
        parts = _parts(files, "body", piece[1].rstrip()) if piece else None
        if piece is None or parts is None:
            return None
        start = piece.start(1)
        for part in parts:
            body.append(_shift(part, start) if isinstance(part, Literal) else _shift_aggregate(part, start))
        position = piece.end()
    return tuple(body)


def _parts(files: tuple[str, ...], entry: str, text: str) -> tuple[Part, ...] | None:
    parts: tuple[Part, ...] | None
    parts = (_cached_parts if len(text) <= LONGEST_CACHED else skeleton.read)(files, entry, text)
    return parts


_cached_parts = lru_cache(maxsize=1 << 16)(skeleton.read)


def _shift(literal: Literal, by: int) -> Literal:
    atom, nots, strong, (start, end) = literal
    shifted: Literal = new(Literal, (atom, nots, strong, _span(start + by, end + by)))
    return shifted


def _shift_aggregate(aggregate: Aggregate, by: int) -> Aggregate:
    function, elements, left, right, nots, (start, end) = aggregate
    elements = tuple(
        Element(terms, literal and _shift(literal, by), tuple([_shift(each, by) for each in condition]))
        for terms, literal, condition in elements
    )
    return Aggregate(function, elements, left, right, nots, _span(start + by, end + by))
