"""Reads a statement with as few calls of the grammar as possible, and with the same result.

A class repeats few rules to the letter, but most of its literals. So a rule is cut into its head and
the pieces of its body, and each is looked up by its text and then by its skeleton.
"""

import re
from functools import lru_cache
from typing import Any

from kato_engine.model.rules import Aggregate, Element, Literal, Part, Rule
from kato_engine.syntax.asp import skeleton
from kato_engine.syntax.asp.skeleton import LONGEST_CACHED, leaf, new, shared_span
from kato_engine.syntax.problems import MOST_DEPTH, check_length


def _brackets(depth: int) -> str:
    inner = f"|{_brackets(depth - 1)}" if depth else ""
    return rf'[(\[{{](?>(?:[^][(){{}}"]++|"[^"\\]*+"{inner})*)[)\]}}]'


_NESTED = rf'"[^"\\]*+"|{_brackets(6)}'
_PIECE = re.compile(
    # After a colon, commas go on with the condition.
    rf'\s*+((?>(?:[^][(){{}}",;:]++|{_NESTED})+)(?>:(?:[^][(){{}}";]++|{_NESTED})*)?)(?:[,;](?!\Z)|\Z)'
)
_FLAT = r' *+(?:\w++|"[^"\\\n,]*+") *+'
FLAT_FACT = re.compile(rf"\s*+([a-z]\w*+)\(({_FLAT}(?:,{_FLAT}){{0,99}})\)\.(?!\.)")


def read(files: tuple[str, ...], entry: str, text: str) -> Rule | None:
    """Reads a statement, or gives None where the grammar fails. Raises Refused past a limit."""
    if len(text) > LONGEST_CACHED:
        check_length(text)
        return _read(files, entry, text)
    return _cached_read(files, entry, text)


def _read(files: tuple[str, ...], entry: str, text: str) -> Rule | None:
    rule = _by_pieces(files, text) if entry == "statement" else None
    return rule or skeleton.read(files, entry, text)


_cached_read = lru_cache(maxsize=1 << 15)(_read)


def flat_fact(found: re.Match[str]) -> Rule | None:
    """The rule for a match of FLAT_FACT."""
    name = leaf(found[1])
    arguments: Any = tuple(map(leaf, map(str.strip, found[2].split(","))))
    if name is None or not all(arguments):
        return None
    atom = name.with_arguments(arguments)
    literal = new(Literal, (atom, 0, False, shared_span(0, found.end() - found.start(1) - 1)))
    fact: Rule = new(Rule, ((literal,), (), "", (), (), ""))
    return fact


def _by_pieces(files: tuple[str, ...], text: str) -> Rule | None:
    """Reads the head and each piece of the body apart, or gives None wherever the cut is in doubt."""
    if text.startswith(":~"):
        end = text.rfind(".", 0, text.rfind("[")) if text.endswith("]") else len(text) - 1
        frame = skeleton.read(files, "statement", ":~" + text[end:]) if end > 0 else None
        body = _body(files, text, 2, end) if frame else None
        return Rule((), body, frame.keyword, frame.terms) if frame and body else None
    neck = text.find(":-")
    if neck < 0 or text[-1] != ".":
        return None
    head = _head(files, text[:neck].rstrip()) if neck else ()
    body = None if head is None else _body(files, text, neck + 2, len(text) - 1)
    return new(Rule, (head, body, "", (), (), "")) if body else None


def _head(files: tuple[str, ...], text: str) -> tuple[Part, ...] | None:
    """Reads a head. One literal is read as a body, where it means the same and is likely to be cached."""
    if "{" not in text and "[" not in text:
        parts = _parts(files, "body", text)
        if parts and len(parts) == 1:
            return parts
    return _parts(files, "head", text)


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
    lookup = _cached_parts if len(text) <= LONGEST_CACHED else skeleton.read
    parts: tuple[Part, ...] | None = lookup(files, entry, text)
    return parts


@lru_cache(maxsize=1 << 16)
def _cached_parts(files: tuple[str, ...], entry: str, text: str) -> Any:
    if entry == "body" and len(text) <= MOST_DEPTH:  # a longer one may be too deep
        nots = int(text.startswith("not "))
        if atom := skeleton.call(files, text[4:] if nots else text):
            return (new(Literal, (atom, nots, False, shared_span(0, len(text)))),)
    return skeleton.read(files, entry, text)


def _shift(literal: Literal, by: int) -> Literal:
    atom, nots, strong, (start, end) = literal
    shifted: Literal = new(Literal, (atom, nots, strong, shared_span(start + by, end + by)))
    return shifted


def _shift_aggregate(aggregate: Aggregate, by: int) -> Aggregate:
    function, elements, left, right, nots, (start, end) = aggregate
    elements = tuple(
        Element(terms, literal and _shift(literal, by), tuple([_shift(each, by) for each in condition]))
        for terms, literal, condition in elements
    )
    return Aggregate(function, elements, left, right, nots, shared_span(start + by, end + by))
